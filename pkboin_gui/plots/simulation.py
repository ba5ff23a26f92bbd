"""Plots for the Simulate page: a scenario's true curves, and the methods side by side."""

import textwrap
from collections.abc import Mapping, Sequence
from functools import partial

from pkboin.design import METHODS, Design
from pkboin.simulation.scenarios import Scenario
from pkboin.text import amount, percent
from pkboin_gui import theme
from pkboin_gui.plots import base

_SIGNS = {"o": "●", "s": "■", "t1": "▲", "d": "◆", "x": "✖"}


class _Series:
    def __init__(self, panel: base.Graphic, colour: str, symbol: str, size: int = 8) -> None:
        self._line, self._points = base.add_curve(panel, base.pen(colour)), base.add_points(panel, symbol, colour, size)

    def show(self, points: Sequence[tuple[float, float]], joined: bool = True) -> None:
        base.set_points(self._line, points if joined else [])
        base.set_points(self._points, points)


class TruthPlot(base.Plot):
    _STYLES = (("DLT rate", theme.RED, "x"), ("response rate", theme.TEAL, "t1"), ("utility", theme.BLUE, "o"))

    def __init__(self) -> None:
        super().__init__("True curves")
        self._rates, self._exposure = self.add_panel(), self.add_panel(below=True)
        self.canvas.ci.layout.setRowStretchFactor(0, 3)
        self.canvas.ci.layout.setRowStretchFactor(1, 2)
        for panel in (self._rates, self._exposure):
            panel.getAxis("left").setWidth(64)
        base.set_percent_axis(self._rates, "left")
        self._series = [_Series(self._rates, colour, symbol) for _, colour, symbol in self._STYLES]
        self._pk = _Series(self._exposure, theme.PURPLE, "s")
        self._obd = base.Limit(self._rates, theme.BLUE, base.SOLID, angle=90)
        self._limits = base.Limit(self._rates, theme.RED), base.Limit(self._rates, theme.TEAL, base.DOT, under=True)
        self._target = base.Limit(self._exposure, theme.PURPLE)

    def display(self, design: Design, scenario: Scenario | None) -> None:
        curves = (scenario.toxicity, scenario.efficacy, scenario.utilities(design)) if scenario else ((), (), ())
        pk, obd = (scenario.pk, scenario.true_obd(design)) if scenario else ((), None)
        texts, title = base.short_labels(design.labels)
        top = 1.15 * max([design.pk_target, *pk])
        for panel, height in ((self._rates, 1.05), (self._exposure, top)):
            panel.setRange(xRange=(0.6, design.dose_count + 0.9), yRange=(0, height), padding=0)
            base.set_ticks(panel, "bottom", list(enumerate(texts, 1)))
        base.set_axis_title(self._exposure, "bottom", title)
        base.set_axis_title(self._exposure, "left", f"Mean {design.pk_name}")
        base.set_ticks(self._exposure, "left", [(tick, amount(tick)) for tick in base.round_ticks(0, top, 4)])
        self.spots = [(self._exposure, x, y, partial(amount, y)) for x, y in enumerate(pk, 1)]
        for series, curve, (name, _, _) in zip(self._series, curves, self._STYLES, strict=True):
            series.show(list(enumerate(curve, 1)))
            self.spots += [
                (self._rates, x, y, partial("{} {}".format, name, percent(y))) for x, y in enumerate(curve, 1)
            ]
        self._pk.show(list(enumerate(pk, 1)))
        self._obd.place(obd, "★ OBD")
        self._limits[0].place(design.max_toxicity)
        self._limits[1].place(design.min_efficacy)
        self._target.place(design.pk_target, "Target")
        verdict = f"True OBD: {design.label(obd) if obd else 'none'}" if scenario else "No valid scenario is selected"
        self.set_key(
            [*((_SIGNS[symbol], colour, name) for name, colour, symbol in self._STYLES), ("★", theme.BLUE, verdict)]
        )


class MethodsPlot(base.Plot):
    """Panels that share their categories, each with a series for each method."""

    def __init__(self, title: str, panels: int, joined: bool) -> None:
        super().__init__(title)
        self._joined = joined
        self._panels = [self.add_panel(position) for position in range(panels)]
        self._series = [{m: _Series(panel, *theme.METHOD_STYLES[m], 9) for m in METHODS} for panel in self._panels]
        for panel in self._panels:
            panel.showGrid(y=True, alpha=0.25)

    def display(self, categories: Sequence[str], axis: str, data: Mapping[str, Mapping[str, Sequence[float]]]) -> None:
        """`data` gives, under each panel's title, each method's values for the first categories."""
        self.spots = []
        for panel, series, (title, curves) in zip(self._panels, self._series, data.items(), strict=True):
            top = 1.08 * max([1, *(value for values in curves.values() for value in values)])
            panel.setTitle(title, color=theme.INK, size="13px", bold=True)
            panel.setRange(xRange=(0.5, len(categories) + 0.5), yRange=(-0.02 * top, top), padding=0)
            base.set_ticks(panel, "left", [(tick, amount(tick)) for tick in base.round_ticks(0, top, 6)])
            base.set_ticks(
                panel,
                "bottom",
                [(x, textwrap.shorten(text, 16, placeholder="…")) for x, text in enumerate(categories, 1)],
            )
            base.set_axis_title(panel, "bottom", axis)
            for order, method in enumerate(METHODS):
                shift = 0 if self._joined else 0.14 * (order - 1.5)
                points = [(x + shift, value) for x, value in enumerate(curves.get(method, ()), 1)]
                series[method].show(points, self._joined)
                self.spots += [
                    (panel, x, y, partial("{}, {}: {:.1f}".format, method, text, y))
                    for (x, y), text in zip(points, categories, strict=False)
                ]
        methods = [method for method in METHODS if any(method in curves for curves in data.values())]
        self.set_key([(_SIGNS[theme.METHOD_STYLES[m][1]], theme.METHOD_STYLES[m][0], m) for m in methods])
