"""Sharing a page's width between a table's columns, by what they hold."""

from collections.abc import Callable, Iterable

from pkboin.reports.content import Cell, Entry, Table, text_of
from pkboin.reports.figures import Figure

_LONGEST_KEPT_WHOLE = 14


def column_widths(table: Table, room: float, measure: Callable[[str], float]) -> list[float]:
    """`measure` gives the width of a cell that holds one line. Figures and short labels are the last to wrap."""
    if table.even:
        first = max(measure(text_of(row[0])) for row in table.rows)
        return [first, *[(room - first) / (len(table.columns) - 1)] * (len(table.columns) - 1)]
    least, wanted = [], []
    for index, column in enumerate(table.columns):
        entries = {text_of(row[index]): row[index] for row in table.rows}
        pieces = {piece for entry in entries.values() for piece in _unbreakable(entry)} | {*column.heading.split(" ")}
        least.append(min(max(map(measure, pieces)), room / 4))
        lines = {line for text in entries for line in text.split("\n")}
        wanted.append(min(max([least[-1], *(column.zoom * measure(line) for line in lines)]), room))
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    whole = [max(width, measure(column.heading)) for width, column in zip(wanted, table.columns, strict=True)]
    letters = [sum(len(text_of(row[index])) for row in table.rows) ** 0.6 + 1 for index in range(len(least))]
    widths = _towards(_towards(least, wanted, room, letters), whole, room, letters)
    return [width + (room - sum(widths)) / len(widths) for width in widths]


def _towards(widths: list[float], wanted: list[float], room: float, letters: list[float]) -> list[float]:
    """Columns that lack little get it all, and the others share the rest by how much text they have."""
    widths, waiting = list(widths), sum(letters)
    for index in sorted(range(len(widths)), key=lambda index: (wanted[index] - widths[index]) / letters[index]):
        widths[index] = min(wanted[index], widths[index] + (room - sum(widths)) * letters[index] / waiting)
        waiting -= letters[index]
    return widths


def _unbreakable(entry: Entry) -> Iterable[str]:
    text, value = text_of(entry), entry.value if isinstance(entry, Cell) else entry
    return [text] if isinstance(value, Figure) or len(text) <= _LONGEST_KEPT_WHOLE else text.split()
