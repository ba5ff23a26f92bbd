"""Sharing a page's width between a table's columns, by what they hold."""

from collections.abc import Callable, Iterable

from pkboin.reports.content import Cell, Entry, Table, text_of
from pkboin.reports.figures import Figure

_LONGEST_KEPT_WHOLE = 14


def column_widths(table: Table, room: float, measure: Callable[[str], float], *, dates_wrap: bool) -> list[float]:
    """`measure` gives the width of a cell that holds one line. A date that a spreadsheet cannot fit shows as ####.

    Room goes first to whole words, then to whole figures and short labels, then to longer texts, and last to headings.
    """
    if table.even:
        first = max(measure(text_of(row[0])) for row in table.rows)
        return [first, *[(room - first) / (len(table.columns) - 1)] * (len(table.columns) - 1)]
    words, labels, wanted = [], [], []
    for index, column in enumerate(table.columns):
        entries = {text_of(row[index]): row[index] for row in table.rows}
        pieces = {piece for entry in entries.values() for piece in _unbreakable(entry)} | {*column.heading.split(" ")}
        rigid = {text for text, entry in entries.items() if not dates_wrap and _is_figure(entry)}
        words.append(min(max(map(measure, rigid.union(*(piece.split(" ") for piece in pieces)))), room / 4))
        labels.append(min(max(map(measure, pieces)), room / 4))
        lines = {line for text in entries for line in text.split("\n")}
        wanted.append(min(max([labels[-1], *(column.zoom * measure(line) for line in lines)]), room))
    whole = [max(width, measure(column.heading)) for width, column in zip(wanted, table.columns, strict=True)]
    letters = [sum(len(text_of(row[index])) for row in table.rows) ** 0.6 + 1 for index in range(len(words))]
    widths, alike = [0.0] * len(words), [1.0] * len(words)
    for aim, shares in ((words, alike), (labels, alike), (wanted, letters), (whole, letters)):
        widths = _towards(widths, aim, room, shares)
    return [width + (room - sum(widths)) / len(widths) for width in widths]


def _towards(widths: list[float], wanted: list[float], room: float, shares: list[float]) -> list[float]:
    """Columns that lack little get it all, and the others divide the rest by their shares."""
    widths, waiting = list(widths), sum(shares)
    for index in sorted(range(len(widths)), key=lambda index: (wanted[index] - widths[index]) / shares[index]):
        widths[index] = min(wanted[index], widths[index] + (room - sum(widths)) * shares[index] / waiting)
        waiting -= shares[index]
    return widths


def _unbreakable(entry: Entry) -> Iterable[str]:
    text = text_of(entry)
    return [text] if _is_figure(entry) or len(text) <= _LONGEST_KEPT_WHOLE else text.split()


def _is_figure(entry: Entry) -> bool:
    return isinstance(entry.value if isinstance(entry, Cell) else entry, Figure)
