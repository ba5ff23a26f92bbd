"""Decisions on synthetic trials, each read from a patient list as a user's would be."""

import json
import math
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pkboin.api import decide
from pkboin.design import Design
from pkboin.explain.decision import Decision
from pkboin.selfcheck.check import KNOWN_ANSWERS, Probe

SOURCE = (
    "A separate implementation of the method, on synthetic patients. "
    "Each dose's statistics must also agree with it to one part in a million."
)

PLAIN, WITH_OPTIONS = "decisions.jsonl", "options.jsonl"
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class KnownCase:
    """`patients` is a patient list as CSV, and `expect` is part of what `pkboin decide --json` must print."""

    name: str
    design: Mapping[str, Any]
    as_of: str
    patients: str
    expect: Mapping[str, Any]

    @property
    def method(self) -> str:
        return str(self.design.get("method", Design.method))

    @property
    def expected(self) -> str:
        return self._worded(self.expect)

    def actual(self, decision: Decision) -> str:
        return self._worded(decision.to_dict())

    def write_list(self, folder: Path) -> Path:
        path = folder / "patients.csv"
        path.write_text(self.patients, encoding="utf-8")
        return path

    def _worded(self, answer: Mapping[str, Any]) -> str:
        parts = [answer["action"], f"dose {answer['dose'] or 'none'}"]
        for field, title in (("mtd", "MTD"), ("pk_floor", "PK floor"), ("next_patients", "patients")):
            if field in self.expect:
                parts.append(f"{title} {answer[field] or 'none'}")
        if gone := sorted((int(dose), cause) for dose, cause in answer["eliminated"].items()):
            parts.append("eliminated " + ", ".join(f"{dose} ({cause})" for dose, cause in gone))
        if answer["cautions"]:
            parts.append("cautions " + ", ".join(answer["cautions"]))
        return "; ".join([*parts, self._statistics(answer)])

    def _statistics(self, answer: Mapping[str, Any]) -> str:
        compared = 0
        for level, (known, found) in enumerate(zip(self.expect["doses"], answer["doses"], strict=True), 1):
            for name, value in known.items():
                if not _agree(value, found[name]):
                    return f"{name} of dose {level} is {found[name]}, not {value}"
                compared += 1
        return f"{compared} statistics as known"


def known_cases(file: str = PLAIN) -> list[KnownCase]:
    lines = (KNOWN_ANSWERS / file).read_text(encoding="utf-8").splitlines()
    return [KnownCase(**json.loads(line)) for line in lines]


def checks(file: str = PLAIN) -> Iterator[Probe]:
    for case in known_cases(file):
        name = case.name if case.name.startswith(case.method) else f"{case.method}: {case.name}"
        yield Probe(name, case.expected, partial(_decided, case))


def _decided(case: KnownCase) -> str:
    with tempfile.TemporaryDirectory() as folder:
        return case.actual(decide(case.write_list(Path(folder)), Design(**case.design), as_of=case.as_of))


def _agree(known: float | None, found: float | None) -> bool:
    if known is None or found is None:
        return known is found
    return math.isclose(known, found, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
