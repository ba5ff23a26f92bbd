"""The fields of a patient list, and the user's answers about a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pkboin.days import Day
from pkboin.design import Design
from pkboin.files.tables.column import folded
from pkboin.files.tables.sheet import Cell
from pkboin.patients import MEASURE_PREFIX, pk_fields

DAY_FIELDS = ("start_date", "dlt_date", "response_date", "left_date")
TEXT_FIELDS = ("note", "dlt_term", "left_reason")
DETAILS = ("dlt_term", "dlt_grade", "left_date", "left_reason")


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers about a file.

    `columns` maps a header to a Patient field, or to "" to ignore it. `values` maps a field and a cell's text to
    the text to read in its place. `where` pairs a header with a value that its rows must have, or with several that
    they may, and `where_not` with one that they must not. `header_row` is numbered as in a spreadsheet.
    """

    day_first: bool | None = None
    dose_as: str | None = None
    decimal: str | None = None
    day_zero: Day | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    where: tuple[tuple[str, str], ...] = ()
    where_not: tuple[tuple[str, str], ...] = ()

    @property
    def filtered(self) -> list[str]:
        return list(dict.fromkeys(header for header, _ in (*self.where, *self.where_not)))

    def updated(self, newer: "ReadOptions") -> "ReadOptions":
        """These answers, but for those that `newer` gives again."""
        given: dict[str, Any] = {name: value for name, value in vars(newer).items() if value is not None}
        taken, filtered = set(newer.columns.values()) - {""}, set(map(folded, newer.filtered))
        given["columns"] = {h: name for h, name in self.columns.items() if name not in taken} | dict(newer.columns)
        given["values"] = {
            name: {**self.values.get(name, {}), **newer.values.get(name, {})} for name in (*self.values, *newer.values)
        }
        for name in ("where", "where_not"):
            given[name] = (*(pair for pair in getattr(self, name) if folded(pair[0]) not in filtered), *given[name])
        return replace(self, **given)


class Source(NamedTuple):
    """A field's cells, one for each patient, under their header.

    From a file, each cell also has the number of the row that it came from, and its unit if the file gives any.
    """

    header: str
    cells: Sequence[Cell]
    row_numbers: Sequence[int] = ()
    units: Sequence[str] = ()


def list_fields(design: Design) -> tuple[str, ...]:
    """The fields that have a column in this design's lists, in the clean form's order."""
    return (
        *("id", "cohort", "dose", "dlt", "response", *pk_fields(design), *("pk_reached",) * design.binary_pk),
        *("start_date", "dlt_date", "response_date", "backfill", "evaluable", "note", *DETAILS),
    )


def is_measure(field: str) -> bool:
    return field == "auc" or field.startswith(MEASURE_PREFIX)


def clean_header(field: str) -> str:
    return "patient" if field == "id" else field.removeprefix(MEASURE_PREFIX)


def unit_of(design: Design, field: str) -> str:
    return next((m.unit for m in design.pk_measures if field == MEASURE_PREFIX + m.name), design.pk_unit)


def squashed(header: str) -> str:
    """Only the letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", folded(header).replace("∞", "inf").replace("τ", "tau"))


def flag(name: str, left: str, right: str) -> str:
    """As it can be typed in any shell."""
    setting = " ".join(f"{left}={right}".split())
    return f"--{name} {setting}" if re.fullmatch(r"[\w=.:!-]+", setting) else f'--{name} "{setting}"'
