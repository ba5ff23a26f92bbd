"""The queries, or the bad cells that stop a decision. Each leads to its cells."""

import itertools
from collections.abc import Callable, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import Signal

from pkboin.explain.queries import WEIGHT_NAMES, Query, Weight
from pkboin.patients import heading
from pkboin.record.view import View
from pkboin_gui import theme
from pkboin_gui.widgets import prose

_MOST_LINKS, _MOST_PROBLEMS = 12, 50
_COLOURS = {Weight.HIGH: theme.RED, Weight.MEDIUM: theme.AMBER, Weight.LOW: theme.MUTED, Weight.NONE: theme.MUTED}


class QueryList(prose.Prose):
    cell_wanted = Signal(str, str)
    """A patient's ID and a field."""
    bad_cell_wanted = Signal(str, str)
    """A row's key and a field, since the ID may be what is wrong."""

    def __init__(self) -> None:
        super().__init__("Queries")
        self._links: list[Callable[[], None]] = []
        self.anchorClicked.connect(lambda url: self._links[int(url.fragment())]())

    def display(self, view: View, queries: Sequence[Query]) -> None:
        self._links = []
        if view.decided is None:
            self.show_html(self._problems(view))
            return
        groups = itertools.groupby(queries, lambda query: query.weight)
        parts = (_title(WEIGHT_NAMES[w], _COLOURS[w]) + "".join(self._query(view, q) for q in own) for w, own in groups)
        self.show_html("".join(parts) or prose.paragraph("There are no queries.", theme.MUTED))

    def _query(self, view: View, query: Query) -> str:
        cells, links = query.cells[:_MOST_LINKS], []
        for field in dict.fromkeys(field for _, field in cells):
            own = (self._link(who, partial(self.cell_wanted.emit, who, field)) for who, name in cells if name == field)
            links.append(f"{escape(heading(view.design, field))}{' of patient' * (field != 'id')} {', '.join(own)}")
        more = f" and {len(query.cells) - len(cells)} more" * (len(query.cells) > len(cells))
        text = (
            self._link(query.text, partial(self.cell_wanted.emit, *cells[0]), plain=True)
            if cells
            else escape(query.text)
        )
        return _entry(text, f"Go to: {'; '.join(links)}{more}" * bool(cells))

    def _problems(self, view: View) -> str:
        if not view.problems:
            return _title("There is no decision", theme.RED) + "".join(map(prose.paragraph, view.complaints))
        parts = [_title("There is no decision until these are corrected", theme.RED)]
        for problem, text in zip(view.problems[:_MOST_PROBLEMS], view.complaints, strict=False):
            if problem.row is None:
                parts.append(_entry(escape(text), ""))
            else:
                go = partial(self.bad_cell_wanted.emit, view.rows[problem.row].key, problem.field or "id")
                parts.append(_entry(self._link(text, go, plain=True), self._link("Go to the cell", go)))
        return "".join(parts)

    def _link(self, text: str, follow: Callable[[], None], plain: bool = False) -> str:
        self._links.append(follow)
        style = f' style="color:{theme.INK}; text-decoration:none"' * plain
        return f'<a href="#{len(self._links) - 1}"{style}>{escape(text)}</a>'


def _title(text: str, colour: str) -> str:
    return f'<h4 style="margin-top:10px; margin-bottom:4px; color:{colour}">{text}</h4>'


def _entry(text: str, links: str) -> str:
    under = f'<br><span style="color:{theme.MUTED}; font-size:12px">{links}</span>' * bool(links)
    return f'<p style="margin-top:0; margin-bottom:9px">{text}{under}</p>'
