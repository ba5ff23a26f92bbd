"""Each dose's posterior, one above another, with the area that the rules use shaded."""

from collections.abc import Callable
from functools import partial

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import DoseSummary
from pkboin.explain.estimates import Curve, Quantity, posterior_curves
from pkboin.explain.exposure import measure_unit
from pkboin.record.view import Decided
from pkboin.text import amount, percent, sentence_case
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.trial_plot import TrialPlot, doses_reached

# The axis, the name of the limit, and the name of the shaded area.
QUANTITIES: dict[Quantity, tuple[str, str, str]] = {
    "utility": ("Utility", "Benchmark", "Desirability"),
    "toxicity": ("DLT rate", "Limit", "Pr(toxic)"),
    "efficacy": ("Response rate", "Minimum", "Pr(futile)"),
    "exposure": ("Mean exposure", "Target", "Pr(PK low)"),
}
_HEIGHT = 0.85


class _Ridge:
    def __init__(self, panel: base.Graphic) -> None:
        self.shade, self.line = base.add_curve(panel, None), base.add_curve(panel, base.pen(theme.INK))
        self.text = base.add_text(panel, theme.INK, (1, 1))
        self.drawn: object = None

    def show(self, dose: DoseSummary | None, curve: Curve | None, size: int, right: float, peak: float) -> None:
        # A curve follows from its dose's numbers, its limit and the axis, so the rest need not be compared.
        if (drawn := (dose, curve and (curve.limit, curve.area), size, right, peak)) == self.drawn:
            return
        self.drawn = drawn
        for item in (self.shade, self.line, self.text):
            item.setVisible(curve is not None)
        if dose is None or curve is None:
            return
        colour = theme.STATUS_COLOURS["open" if dose.status == "admissible" else dose.status]
        height = dose.dose + _HEIGHT * curve.density / (peak or curve.density.max())
        shaded = curve.x >= curve.limit if curve.area_is_above else curve.x <= curve.limit
        style = base.DASH if dose.status == "eliminated" else base.DOT if not dose.n else base.SOLID
        self.line.setData(
            x=curve.x, y=height, pen=base.pen(colour, 2.2 if dose.status == "recommended" else 1.3, style)
        )
        self.shade.setData(x=curve.x[shaded], y=height[shaded], fillLevel=dose.dose, brush=base.faded(colour, 80))
        self.text.setColor(colour)
        base.set_text(self.text, f"{percent(min(max(curve.area, 1e-9), 1 - 1e-9))}, n = {size}", right, dose.dose)


class PosteriorPlot(TrialPlot):
    TITLE = "Posteriors"

    @classmethod
    def subjects(cls, design: Design) -> dict[str, str]:
        return {name: name.capitalize() for name in QUANTITIES if design.uses_pk or name != "exposure"}

    def __init__(self) -> None:
        super().__init__()
        self._panel = self.add_panel()
        self._limit = base.Limit(self._panel, theme.INK, angle=90, under=True)
        self._column = base.add_text(self._panel, theme.MUTED, (1, 0))
        self._ridges: list[_Ridge] = []

    def draw(self, decided: Decided) -> None:
        design, doses, panel = decided.trial.design, tuple(doses_reached(decided.decision)), self._panel
        quantity = next(name for name in QUANTITIES if name == self.subject)
        curves = posterior_curves(design, doses, quantity)
        axis, limit_name, area_name = QUANTITIES[quantity]
        drawn = next((curve for curve in curves if curve), None)
        is_rate = quantity != "exposure" or design.binary_pk
        show = percent if is_rate else amount
        end = 1.0 if is_rate else float(drawn.x[-1]) if drawn else 2.0 * design.mean_target
        if quantity == "exposure":
            unit = "" if is_rate else measure_unit(design)
            axis = sentence_case(phrases.pk_statistic(design)) + f" ({unit})" * bool(unit)
        right, top = 1.3 * end, len(doses) + 1 + 0.07 * (len(doses) + 1)
        panel.setRange(xRange=(-0.03 * end, right), yRange=(0.85, top), padding=0)
        base.set_ticks(panel, "bottom", [(tick, show(tick)) for tick in base.round_ticks(0, end)])
        base.set_axis_title(panel, "bottom", axis)
        base.set_dose_axis(panel, "left", doses)
        self._limit.place(drawn.limit if drawn else None, f"{limit_name} {show(drawn.limit)}" if drawn else "")
        base.set_text(self._column, area_name, right, top)
        side = "over" if quantity in ("utility", "toxicity") else "under"
        shading = f"{area_name}: the chance of being {side} the {limit_name.lower()}"
        self.set_key([("▇", theme.FAINT, shading), *base.status_key(decided.decision)])
        # Rates share a scale, so that equal areas look equal. Exposures differ too much in spread for that.
        peak = max((curve.density.max() for curve in curves if curve), default=1) if is_rate else 0
        self._ridges += [_Ridge(panel) for _ in range(len(doses) - len(self._ridges))]
        for ridge in self._ridges[len(doses) :]:
            ridge.show(None, None, 0, right, 1)
        for ridge, dose, curve in zip(self._ridges, doses, curves, strict=False):
            ridge.show(dose, curve, dose.aucs if quantity == "exposure" else dose.n, right, peak)
            if curve:
                text = partial(_text, dose, quantity, curve, show)
                self.spots += [(panel, end * step / 10, dose.dose + _HEIGHT / 2, text) for step in range(12)]


def _text(dose: DoseSummary, quantity: Quantity, curve: Curve, show: Callable[[float], str]) -> str:
    interval = getattr(dose, "pk_interval" if quantity == "exposure" else f"{quantity}_interval")
    spread = f"95% credible interval {show(interval[0])} to {show(interval[1])}" if interval else "Untried: the prior"
    return f"{dose.label}\n{QUANTITIES[quantity][2]} {percent(curve.area)}\n{spread}"
