"""Plots of a study's results. A design has the same colour and mark in all of them."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from html import escape

from PySide6.QtGui import QFontMetrics

from pkboin.rounding import fixed
from pkboin.text import amount
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.simulation import SIGNS, Series

Points = Sequence[tuple[float, float]]
Ticks = Sequence[tuple[float, str]]

_LOOKS = (
    (theme.BLUE, "o"),
    ("#E69F00", "s"),
    (theme.TEAL, "t1"),
    (theme.RED, "d"),
    (theme.MUTED, "x"),
    (theme.PURPLE, "t"),
    ("#56B4E9", "+"),
    ("#8A3B00", "t2"),
)


class _DesignsPlot(base.Plot):
    """`order` has the names of all the designs, and gives each its look."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.order: Sequence[str] = ()
        self._drawn: dict[tuple[base.Graphic, int], Series] = {}

    def _look(self, name: str) -> tuple[str, str]:
        return _LOOKS[self.order.index(name) % len(_LOOKS)]

    def _clear(self) -> None:
        self.spots = []
        for series in self._drawn.values():
            series.show([])

    def _series(self, panel: base.Graphic, name: str, size: int = 9) -> Series:
        if (key := (panel, self.order.index(name))) not in self._drawn:
            self._drawn[key] = Series(panel, *self._look(name), size, layer=0.5 / (1 + key[1]))
        return self._drawn[key]

    def _name_designs(self, names: Sequence[str]) -> None:
        self.set_key([(SIGNS[self._look(name)[1]], self._look(name)[0], name) for name in names])


class CurvesPlot(_DesignsPlot):
    """Panels that share their horizontal axis, each with a curve for each design."""

    def __init__(self, title: str, panels: int = 1, stacked: bool = False) -> None:
        super().__init__(title)
        self._panels = [self.add_panel(0, below=bool(n)) if stacked else self.add_panel(n) for n in range(panels)]
        for panel in self._panels:
            panel.showGrid(y=True, alpha=0.2)
        self.level = base.Limit(self._panels[0], theme.INK)
        self.place = base.Limit(self._panels[0], theme.MUTED, base.DOT, angle=90)
        self.level.place(None)
        self.place.place(None)

    def display(
        self,
        axis: str,
        ticks: Ticks,
        data: Mapping[str, Mapping[str, Points]],
        least_top: float = 1,
        joined: bool = True,
    ) -> None:
        """`data` gives, under each panel's title, each design's points."""
        self._clear()
        texts, left, right = dict(ticks), min(x for x, _ in ticks), max(x for x, _ in ticks)
        margin = ((right - left) * 0.05 if joined else 0.5) or abs(right) or 1
        for panel, (title, curves) in zip(self._panels, data.items(), strict=True):
            top = _top([least_top, *(y for points in curves.values() for _, y in points)])
            _entitle(panel, title)
            panel.setRange(xRange=(left - margin, right + margin), yRange=(-0.03 * top, top), padding=0)
            base.set_ticks(panel, "left", [(tick, amount(tick)) for tick in base.round_ticks(0, top, 7)])
            base.set_ticks(panel, "bottom", ticks)
            base.set_axis_title(panel, "bottom", axis)
            for name, points in curves.items():
                self._series(panel, name, 9 if len(points) < 12 else 6).show(sorted(points), joined)
                self.spots += [(panel, x, y, partial(_tip, name, texts.get(x, f"{x:g}"), y)) for x, y in points]
        self._name_designs(list(next(iter(data.values()))))


class RowsPlot(_DesignsPlot):
    """A row for each scenario or design, with the measure running across."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._panel = self.add_panel()
        self._panel.invertY()
        self._panel.showGrid(x=True, alpha=0.2)
        self._line = cache(self._new_line)
        self._lines: list[base.Graphic] = []

    def dots(self, title: str, rows: Sequence[str], values: Mapping[str, Sequence[float]]) -> None:
        """Each design's value in each row."""
        self._frame(title, rows, [x for each in values.values() for x in each])
        for index, across in enumerate(zip(*values.values(), strict=True)):
            base.set_points(self._line(index, theme.RULE), [(0, index), (max(across), index)])
        for order, (name, each) in enumerate(values.items()):
            shift = 0.4 * ((order + 0.5) / len(values) - 0.5)
            self._series(self._panel, name).show([(x, y + shift) for y, x in enumerate(each)], joined=False)
            self.spots += [(self._panel, x, y + shift, partial(_tip, name, rows[y], x)) for y, x in enumerate(each)]
        self._name_designs(list(values))

    def boxes(self, title: str, values: Mapping[str, Sequence[float]], marks: Mapping[str, Sequence[float]]) -> None:
        """Each design's values, under a box drawn from its five `marks`."""
        self._frame(title, list(values), [x for each in values.values() for x in each])
        for y, (name, each) in enumerate(values.items()):
            scattered = [(x, y + 0.1 + 0.32 * (index * 0.618 % 1)) for index, x in enumerate(each)]
            self._series(self._panel, name, 3).show(scattered, joined=False)
            least, low, median, high, most = marks[name]
            top, middle, bottom = y - 0.36, y - 0.18, y
            outline = [(least, middle), (low, middle), (low, top), (median, top), (median, bottom), (median, top)]
            outline += [(high, top), (high, middle), (most, middle), (high, middle), (high, bottom), (low, bottom)]
            base.set_points(self._line(y, self._look(name)[0]), [*outline, (low, middle)])
            self.spots.append((self._panel, median, middle, partial(_tip, name, "median", median)))
        key = "A dot is a scenario. A box has the quartiles, and its whiskers the 5th and 95th percentiles."
        self.set_key([("", theme.INK, sentence) for sentence in key.replace(". ", ".|").split("|")])

    def _new_line(self, row: int, colour: str) -> base.Graphic:
        self._lines.append(line := base.add_curve(self._panel, base.pen(colour)))
        line.setZValue(-1)
        return line

    def _frame(self, title: str, rows: Sequence[str], values: Sequence[float]) -> None:
        self._clear()
        for line in self._lines:
            base.set_points(line, [])
        top = _top([1, *values])
        _entitle(self._panel, title)
        self._panel.setRange(xRange=(-0.02 * top, top), yRange=(-0.6, len(rows) - 0.4), padding=0)
        base.set_ticks(self._panel, "bottom", [(tick, amount(tick)) for tick in base.round_ticks(0, top, 7)])
        names = [text if len(text) <= 28 else f"{text[:27]}…" for text in rows]
        base.set_ticks(self._panel, "left", list(enumerate(names)))
        self._panel.getAxis("left").setWidth(max(map(QFontMetrics(base.small_font()).horizontalAdvance, names)) + 16)


def _top(values: Sequence[float]) -> float:
    return 1.06 * max(values)


def _entitle(panel: base.Graphic, title: str) -> None:
    panel.setTitle(escape(title), color=theme.INK, size="13px", bold=True)


def _tip(name: str, where: str, value: float) -> str:
    return f"{name}, {where}: {fixed(value, 1)}"
