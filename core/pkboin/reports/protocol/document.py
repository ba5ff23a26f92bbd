"""The parts of a document, as plain values."""

from collections.abc import Sequence
from dataclasses import dataclass

DAGGER = "†"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Prose:
    """A paragraph, or with a `marker` an item of a list."""

    text: str
    marker: str = ""


@dataclass(frozen=True)
class Grid:
    """A table whose first row is its headings. `widths` are relative, and `strong` holds (row, column) pairs.

    The first `text_columns` are set to the left. A table with no caption continues the one before.
    """

    caption: str
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]
    text_columns: int = 0
    strong: frozenset[tuple[int, int]] = frozenset()


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes


Block = Heading | Prose | Grid | Picture


def bullet(text: str) -> Prose:
    return Prose(text, "•")


def convention(text: str) -> Prose:
    """A rule on a point that the published design leaves open, or settles otherwise."""
    return Prose(text, DAGGER)
