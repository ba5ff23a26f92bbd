"""What a printed report says, as plain values. `excel.document` and the window's PDF only render them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

from pkboin.conduct.trial import Action
from pkboin.explain.ladder import Ladder
from pkboin.reports.figures import Figure

Tone = Literal["plain", "strong", "note", "chosen", "greyed", "flagged", "dlt", "response", "caution", "alarm"] | Action
Align = Literal["left", "center", "right"]
Ink = Literal["ink", "muted", "pale", "blue", "teal", "purple", "red"]
Marker = Literal["", "circle", "triangle", "diamond", "square", "x"]
Line = Literal["", "solid", "bar", "dash", "dot"]
Item = TypeVar("Item")
Point = tuple[float, float]

_LONGEST_ROW_NAME = 18


@dataclass(frozen=True)
class Title:
    text: str
    subtitle: str = ""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    """A paragraph, or with a `marker` an item of a list."""

    text: str
    tone: Tone = "plain"
    marker: str = ""


def bullets(texts: Iterable[str]) -> list[Text]:
    return [Text(text, marker="•") for text in texts]


@dataclass(frozen=True)
class Banner:
    action: Action
    headline: str
    summary: str


@dataclass(frozen=True, slots=True)
class Cell:
    """A table's entry in a tone of its own."""

    value: str | int | Figure | None
    tone: Tone


Entry = str | int | Figure | Cell | None


def text_of(entry: Entry) -> str:
    value = entry.value if isinstance(entry, Cell) else entry
    return value.text if isinstance(value, Figure) else "" if value is None else str(value)


@dataclass(frozen=True)
class Column:
    """`zoom` enlarges a column of signs, which fonts draw smaller than letters."""

    heading: str
    align: Align = "center"
    zoom: float = 1


def words(heading: str) -> Column:
    return Column(heading, "left")


@dataclass(frozen=True)
class Table:
    """With `even`, the columns after the first are equally wide."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Entry]]
    even: bool = False


def filled(columns: Sequence[Column], rows: Iterable[Sequence[Entry]]) -> Table:
    """A table without the columns in which no row has anything."""
    rows = list(rows)
    kept = [index for index in range(len(columns)) if any(text_of(row[index]) for row in rows)]
    return Table([columns[index] for index in kept], [[row[index] for index in kept] for row in rows])


def even_parts(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """The fewest runs of at most that many, and of about the same length."""
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    return [items[first : first + size] for first in range(0, len(items), size)]


def toned(tone: Tone, *entries: Entry) -> list[Entry]:
    """A row in one tone, but for the cells that have their own."""
    return [entry if tone == "plain" or isinstance(entry, Cell) else Cell(entry, tone) for entry in entries]


@dataclass(frozen=True)
class Blank:
    """A captioned line to write on, and what is already there. It ends at this share of the page's width."""

    caption: str
    ends: float = 1
    text: str = ""


@dataclass(frozen=True)
class Form:
    """A line with no caption is spare, and is left out unless its page has room."""

    lines: Sequence[Sequence[Blank]]


SPARE_LINE = (Blank(""),)


@dataclass(frozen=True)
class DoseLadder:
    """The ladder, and its rungs and key in words, for a renderer that cannot draw it."""

    ladder: Ladder
    table: Table
    key: str


@dataclass(frozen=True)
class Series:
    """A point is a value, and a height counted in the plot's rows from 1. None lifts the pen."""

    name: str
    points: Sequence[Point | None]
    ink: Ink
    marker: Marker = ""
    hollow: bool = False
    line: Line = ""
    keyed: bool = True


@dataclass(frozen=True)
class Scale:
    """An axis whose `ticks` are evenly spaced from 0 to its end."""

    title: str
    ticks: Sequence[Figure]

    @property
    def end(self) -> float:
        return self.ticks[-1].number


@dataclass(frozen=True)
class Plot:
    """Values along a scale, in named `rows` from the bottom up. A row is `pitch` points high."""

    title: str
    scale: Scale
    rows: Sequence[str]
    series: Sequence[Series]
    pitch: float

    @property
    def key(self) -> list[Series]:
        return [series for series in self.series if series.keyed]


def plot_of(title: str, scale: Scale, rows: Sequence[str], series: Iterable[Series], pitch: float) -> Plot:
    """The key names only the series that have something to draw."""
    return Plot(title, scale, rows, [each for each in series if each.points], pitch)


def upright(name: str, value: float, rows: int, ink: Ink, line: Line) -> Series:
    """A line through every row."""
    return Series(name, [(value, 0.5), (value, rows + 0.5)], ink, line=line)


def row_name(name: str) -> str:
    """Labels and IDs differ at their ends, so a long one loses its middle."""
    half = _LONGEST_ROW_NAME // 2
    return name if len(name) <= _LONGEST_ROW_NAME else f"{name[:half]}…{name[1 - half :]}"


@dataclass(frozen=True)
class Plots:
    """Side by side, with the same rows."""

    plots: Sequence[Plot]
    caption: str = ""


Block = Title | Heading | Text | Banner | Table | Form | DoseLadder | Plots


@dataclass(frozen=True)
class Section:
    """A sheet of the workbook."""

    name: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """`header` and `footer` are on every page, and `mark` warns that it is not a real trial.

    `pin` names the record that it was made from, with its hash. It stays in the file, but is not printed.
    """

    header: str
    footer: str
    mark: str
    sections: Sequence[Section]
    pin: str
