"""What reading one column gives, and the choices that settle an ambiguous one."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from pkboin.days import Day
from pkboin.design import Design
from pkboin.files.tables.sheet import Cell
from pkboin.patients import MEASURE_PREFIX, pk_fields

T = TypeVar("T")

DAY_FIELDS = ("start_date", "dlt_date", "response_date", "left_date")
TEXT_FIELDS = ("note", "dlt_term", "left_reason")
DETAILS = ("dlt_term", "dlt_grade", "left_date", "left_reason")

# How R, SAS, pandas, databases and people write "no value".
MISSING = frozenset({"", "na", "n/a", "n.a.", "nan", "nat", "<na>", ".", "null", "\\n", "missing", "pending", "tbd"})
DASHES = frozenset({"-", "--", "–", "—"})


@dataclass(frozen=True)
class ReadOptions:
    """The user's answers about a file.

    `columns` maps a header to a Patient field, or to "" to ignore it. `values` maps a field and a cell's text to
    the text to read in its place. `header_row` is numbered as in a spreadsheet.
    """

    day_first: bool | None = None
    dose_as: str | None = None
    decimal: str | None = None
    day_zero: Day | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """Two readings are possible and differ. Each choice is a label and a value for the ReadOptions field `option`."""

    option: str
    text: str
    choices: tuple[tuple[str, object], ...]
    flags: str


class Source(NamedTuple):
    """A column's cells, under its header."""

    header: str
    cells: Sequence[Cell]


@dataclass
class Column(Generic[T]):
    """Values and problems by the cell's index. A cell in neither waits for the question's answer."""

    values: dict[int, T] = field(default_factory=dict)
    problems: dict[int, str] = field(default_factory=dict)
    question: Question | None = None
    warnings: list[str] = field(default_factory=list)


class CellError(ValueError):
    """Why a cell cannot be read, as the end of a sentence that starts with its text."""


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


def read_each(cells: Iterable[tuple[int, Cell]], read: Callable[[Cell], T]) -> Column[T]:
    column: Column[T] = Column()
    for index, cell in cells:
        try:
            if cell.error:
                raise CellError(cell.error)
            column.values[index] = read(cell)
        except CellError as error:
            column.problems[index] = f"{quoted(cell.text) if cell.text else 'the cell'} {error}"
    return column


def quoted(text: str) -> str:
    """A value for a message, on one line and of a sensible length."""
    shown = "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(text[:200].split()))
    return f"“{shown}”" if len(shown) <= 80 else f"“{shown[:77]}…”"


def folded(text: str) -> str:
    """Text without its case, accents, full-width forms or uneven spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())
