"""What reading one column gives."""

import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Generic, TypeVar

from pkboin.files.tables.sheet import Cell

T = TypeVar("T")

# How R, SAS, pandas, databases and people write "no value".
MISSING = frozenset({"", "na", "n/a", "n.a.", "nan", "nat", "<na>", ".", "null", "\\n", "missing", "pending", "tbd"})
DASHES = frozenset({"-", "--", "–", "—"})


@dataclass(frozen=True)
class Question:
    """Two readings are possible and differ. Each choice is a label and a value for the ReadOptions field `option`."""

    option: str
    text: str
    choices: tuple[tuple[str, object], ...]
    flags: str


@dataclass
class Column(Generic[T]):
    """Values and problems by the cell's index. A cell in neither waits for the question's answer."""

    values: dict[int, T] = field(default_factory=dict)
    problems: dict[int, str] = field(default_factory=dict)
    question: Question | None = None
    warnings: list[str] = field(default_factory=list)


class CellError(ValueError):
    """Why a cell cannot be read, as the end of a sentence that starts with its text."""


def read_each(cells: Iterable[tuple[int, Cell]], read: Callable[[Cell], T]) -> Column[T]:
    column: Column[T] = Column()
    read_once = cache(read)
    for index, cell in cells:
        try:
            if cell.error:
                raise CellError(cell.error)
            column.values[index] = read_once(cell)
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
