"""The parts of a document, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pkboin.explain.flowchart import Flowchart

DAGGER = "†"
CASE = "–"
"""The marker of an item within an item."""


@dataclass(frozen=True)
class Heading:
    """A section is numbered, and an appendix lettered. A `minor` heading is neither."""

    text: str
    minor: bool = False
    appendix: bool = False
    new_page: bool = False


@dataclass(frozen=True)
class Prose:
    """A paragraph, or with a `marker` an item of a list. Its `lead` is set in bold."""

    text: str
    marker: str = ""
    lead: str = ""


@dataclass(frozen=True)
class Blank:
    """A marked place for what only the sponsor can write."""

    lead: str
    wanted: str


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
class Flow:
    caption: str
    chart: Flowchart


@dataclass(frozen=True)
class Curves:
    """Percentages, by name, over numbers drawn to scale."""

    caption: str
    x_title: str
    y_title: str
    across: Sequence[float]
    lines: Mapping[str, Sequence[float]]


Block = Heading | Prose | Blank | Grid | Flow | Curves


def bullet(text: str) -> Prose:
    return Prose(text, "•")


def convention(text: str) -> Prose:
    """A rule on a point that the published design leaves open, or settles otherwise."""
    return Prose(text, DAGGER)
