"""A sweep: the same simulation at several values of one setting."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pkboin.design import FIELDS, Design
from pkboin.errors import InputError, Problem
from pkboin.simulation.cases import Case
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import CHOICES, Settings
from pkboin.study.arms import Arm
from pkboin.study.terms import TITLES
from pkboin.text import listing, parse_number

_PAIRS = {"utilities": ("utility_neither", "utility_both"), "windows": ("dlt_window", "response_window")}
_PAIR_TITLES = {"utilities": "Utilities (neither/both)", "windows": "Windows in days (DLT/response)"}
_SWITCH = {"no": False, "yes": True, "false": False, "true": True}
_WORDS = {
    "pk_floor": "closest below_target",
    "suspend": "over_half half_per_outcome",
    "stay_on_one_of_three": "no yes",
    "no_way_down": "stay stop",
    "bound_mtd": "no yes",
    "pk_combine": "weighted mahalanobis",
    "pk_outcome": "continuous binary",
    **{name: " ".join(choices) for name, choices in CHOICES.items()},
}
_EXAMPLES = {
    "max_patients": "24 30 36 45 60",
    "cohort_size": "1 2 3 4",
    "start_dose": "",
    "pk_target": "",
    "max_toxicity": "0.25 0.3 0.35 0.4",
    "min_efficacy": "0.15 0.2 0.25 0.3",
    "utilities": "40/60 0/100",
    "utility_neither": "20 30 40 50",
    "utility_both": "40 50 60 70",
    "windows": "30/60 45/90 90/120",
    "dlt_window": "21 28 42 56",
    "response_window": "42 56 84 120",
    "safety_cutoff": "0.8 0.9 0.95",
    "futility_cutoff": "0.8 0.9 0.95",
    "pk_cutoff": "0.8 0.9 0.95",
    "settle_at": "3 6 9 12",
    "explore_at": "6 9 12",
    "stop_at": "9 12 15 18",
    "titrate_up_to": "",
    "toxicity_first": "0 6 9 12",
    "pk_share": "0.3 0.5 0.7",
    "pk_correlation": "0 0.2 0.4",
    "cv": "0.1 0.25 0.4",
    "g_p": "0 0.5 1 1.5 2",
    "g_toxicity": "0 0.25 0.5 1",
    "g_efficacy": "0 0.25 0.5 1",
    "correlation": "0 0.2 0.4",
    "accrual_days": "5 10 20 30",
    "late_share": "0.3 0.5 0.7 0.9",
    "auc_delay": "0 14 30 60",
    **_WORDS,
}
SWEEPABLE = {name: _PAIR_TITLES.get(name) or TITLES[name] for name in _EXAMPLES}
"""The title of each setting that holds one value. Lists, such as levels, are compared as variants."""


@dataclass(frozen=True)
class Sweep:
    """`values` are as typed. A paired setting takes values such as 30/60."""

    setting: str
    values: tuple[str, ...]

    @property
    def title(self) -> str:
        return SWEEPABLE[self.setting]

    @property
    def fields(self) -> tuple[str, ...]:
        return _PAIRS.get(self.setting, (self.setting,))

    @property
    def numbers(self) -> tuple[float, ...] | None:
        """The values' places on an axis to scale. Words and pairs have none."""
        return None if self.setting in (*_WORDS, *_PAIRS) else tuple(map(parse_number, self.values))

    def cases(
        self, arms: Sequence[Arm], scenarios: Sequence[Scenario], settings: Settings
    ) -> list[dict[str, tuple[Case, ...]]]:
        """At each value, each arm's cases. Raises `InputError`, naming every value that is impossible."""
        if self.setting in _replaced(arms[0].design):
            raise InputError(f"this design does not use {self.setting}, so sweeping it would change nothing")
        cases, problems = [], list[Problem]()
        for value in self.values:
            try:
                changes = self._changes(value)
                if self.fields[0] in FIELDS:
                    changed = [(replace(arm, design=replace(arm.design, **changes)), settings) for arm in arms]
                else:
                    changed = [(arm, replace(settings, **changes)) for arm in arms]
            except InputError as error:
                problems += error.within(f"sweep value “{value}”").problems
            else:
                cases.append({arm.name: arm.cases(scenarios, own) for arm, own in changed})
        if problems:
            raise InputError(*problems)
        return cases

    def _changes(self, value: str) -> dict[str, Any]:
        if self.setting in _WORDS:
            if (word := value.lower()) in _SWITCH and "yes" in _WORDS[self.setting].split():
                return {self.setting: _SWITCH[word]}
            return {self.setting: word}
        numbers = [parse_number(number) for number in value.split("/")]
        if len(numbers) != len(self.fields):
            raise InputError(f"each value must look like {(_EXAMPLES[self.setting] or '1').split()[0]}")
        return dict(zip(self.fields, numbers, strict=True))


def typed_sweep(setting: str, values: str) -> Sweep:
    """`values` are separated by spaces, commas or semicolons, and take a decimal point."""
    setting = setting.strip().replace("-", "_")
    if setting not in SWEEPABLE:
        nearest = difflib.get_close_matches(setting, SWEEPABLE, n=3, cutoff=0)
        raise InputError(f"“{setting}” cannot be swept: did you mean {listing(nearest, 'or')}?")
    if re.search(r"\d,\d", values) and re.search(r"[\s;]", values.strip()):
        raise InputError(f"in “{values}” a comma could be a decimal sign or a separator: write decimals with a point")
    if not (words := tuple(dict.fromkeys(re.findall(r"[^\s,;]+", values)))):
        raise InputError("a sweep needs at least one value")
    return Sweep(setting, words)


def sweepable_for(design: Design) -> dict[str, str]:
    """The settings that can change this design's results."""
    unused = _replaced(design) | {name for name in SWEEPABLE if name.startswith(("pk_", "auc_")) and not design.uses_pk}
    unused |= set() if design.time_to_event else {"suspend"}
    unused |= set() if design.binary_pk else {"pk_share"}
    unused |= set() if design.pk_measures else {"pk_combine", "pk_correlation"}
    return {name: title for name, title in SWEEPABLE.items() if name not in unused}


def example_values(setting: str, design: Design) -> str:
    if setting == "pk_target":
        return " ".join(f"{design.pk_target * factor:.10g}" for factor in (0.5, 0.75, 1, 1.5, 2))
    return _EXAMPLES[setting] or " ".join(map(str, range(setting == "start_dose", min(design.dose_count, 3) + 1)))


def _replaced(design: Design) -> set[str]:
    """The settings whose place an option takes."""
    by_measures = {"pk_target"} if design.pk_measures else set()
    return by_measures | ({"utilities", *_PAIRS["utilities"]} if design.utilities else set())
