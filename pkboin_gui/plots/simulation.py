"""Plots for the Simulate page: a scenario's true curves, and the links from exposure to outcomes."""

from collections.abc import Sequence
from functools import partial

from pkboin.design import Design
from pkboin.simulation.scenarios import OUTCOMES, Scenario, exposures, rates
from pkboin.simulation.settings import Settings
from pkboin.text import amount, percent
from pkboin_gui import theme
from pkboin_gui.plots import base

SIGNS = {"o": "●", "s": "■", "t1": "▲", "d": "◆", "x": "✖", "t": "▼", "+": "✚", "t2": "▶"}


class Series:
    def __init__(self, panel: base.Graphic, colour: str, symbol: str, size: int = 8, layer: float = 0) -> None:
        self._line, self._points = base.add_curve(panel, base.pen(colour)), base.add_points(panel, symbol, colour, size)
        for item in (self._line, self._points):
            item.setZValue(layer)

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
        self._series = [Series(self._rates, colour, symbol) for _, colour, symbol in self._STYLES]
        self._pk = Series(self._exposure, theme.PURPLE, "s")
        self._obd = base.Limit(self._rates, theme.BLUE, base.SOLID, angle=90)
        self._limits = base.Limit(self._rates, theme.RED), base.Limit(self._rates, theme.TEAL, base.DOT, under=True)
        self._target = base.Limit(self._exposure, theme.PURPLE)

    def display(self, design: Design, scenario: Scenario | None, with_pk: Design | None) -> None:
        """Exposure is drawn against the target of `with_pk`, if any of the designs compared uses PK."""
        curves: list[Sequence[float]] = [(), (), ()]
        if scenario:
            curves = [*(rates(design, scenario, outcome) for outcome in OUTCOMES), scenario.utilities(design)]
        pk, obd = (
            exposures(with_pk, scenario) if scenario and with_pk else (),
            scenario.true_obd(design) if scenario else None,
        )
        texts, title = base.short_labels(design.labels)
        target = (with_pk or design).exposure_target
        top = 1.15 * max([target, *pk])
        self._exposure.setVisible(bool(with_pk))
        self._exposure.setMaximumHeight(100_000 if with_pk else 0)
        base.set_axis_title(self._rates, "bottom", "" if with_pk else title)
        for panel, height in ((self._rates, 1.05), (self._exposure, top)):
            panel.setRange(xRange=(0.6, design.dose_count + 0.9), yRange=(0, height), padding=0)
            base.set_ticks(panel, "bottom", list(enumerate(texts, 1)))
        base.set_axis_title(self._exposure, "bottom", title)
        base.set_axis_title(
            self._exposure, "left", "Exposure index" if design.pk_measures else f"Mean {design.pk_name}"
        )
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
        self._target.place(target, "Target")
        verdict = f"True OBD: {design.label(obd) if obd else 'none'}" if scenario else "No valid scenario is selected"
        self.set_key(
            [*((SIGNS[symbol], colour, name) for name, colour, symbol in self._STYLES), ("★", theme.BLUE, verdict)]
        )


class LinkPlot(base.Plot):
    """A patient's chance of each outcome against their own exposure, at a dose with typical rates."""

    _STYLES = (("toxicity", "DLT", 0.2, theme.RED, base.SOLID), ("efficacy", "response", 0.5, theme.TEAL, base.DASH))

    def __init__(self) -> None:
        super().__init__("Links from exposure to outcomes")
        self._panel = panel = self.add_panel(bottom="A patient's exposure, as a multiple of the dose's mean")
        panel.setTitle("A patient's chance of each outcome", color=theme.INK, size="13px", bold=True)
        panel.setRange(xRange=(0, 3.05), yRange=(-0.02, 1.05), padding=0)
        base.set_percent_axis(panel, "left")
        base.set_ticks(panel, "bottom", [(half / 2, f"{half / 2:g}") for half in range(7)])
        base.Limit(panel, theme.FAINT, base.DOT, angle=90).place(1)
        self.curves = {
            name: base.add_curve(panel, base.pen(colour, 2, line)) for name, *_, colour, line in self._STYLES
        }
        self.set_key(
            [
                ("━" if line == base.SOLID else "╍", colour, f"{title}, at a dose whose rate is {percent(rate)}")
                for _, title, rate, colour, line in self._STYLES
            ]
        )

    def display(self, settings: Settings | None) -> None:
        self.spots = []
        for outcome, title, rate, _, _ in self._STYLES:
            points = list(zip(*settings.link(outcome).curve(rate), strict=True)) if settings else []
            base.set_points(self.curves[outcome], points)
            self.spots += [
                (self._panel, x, y, partial("At {:g} times: {} {}".format, x, title, percent(y)))
                for x, y in points[::10]
            ]
