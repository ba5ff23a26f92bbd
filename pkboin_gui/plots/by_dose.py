"""Toxicity, efficacy and exposure by dose."""

from collections.abc import Sequence
from functools import partial

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import DoseSummary, Interval
from pkboin.record.view import Decided
from pkboin.text import amount, count, percent
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.base import DOT, Graphic, Limit
from pkboin_gui.plots.trial_plot import TrialPlot

_SYMBOLS = {
    "recommended": ("star", 16, True),
    "admissible": ("d", 12, False),
    "open": ("o", 8, True),
    "eliminated": ("x", 10, True),
}


class _Estimates:
    """A point and an interval for each dose, drawn in the style of the dose's status."""

    def __init__(self, panel: Graphic) -> None:
        self._items = {
            status: (
                base.add_curve(panel, base.pen(colour, 1.4), connect="pairs"),
                base.add_points(panel, _SYMBOLS[status][0], colour, *_SYMBOLS[status][1:]),
            )
            for status, colour in theme.STATUS_COLOURS.items()
        }

    def show(self, estimates: Sequence[tuple[DoseSummary, float | None, Interval | None]]) -> None:
        for status, (bars, points) in self._items.items():
            own = [(dose.dose, value, interval) for dose, value, interval in estimates if dose.status == status]
            base.set_points(points, [(x, value) for x, value, _ in own if value is not None])
            base.set_points(bars, [(x, end) for x, _, interval in own for end in interval or ()])


class _Flag:
    """A ring and a word at one dose's fit."""

    def __init__(self, panel: Graphic) -> None:
        self._ring = base.add_points(panel, "o", theme.PURPLE, 22, filled=False)
        self._text = base.add_text(panel, theme.PURPLE, (1.05, 1.2))

    def place(self, dose: int | None, height: float | None, text: str) -> None:
        points = [(dose, height)] if dose and height is not None else []
        base.set_points(self._ring, points)
        self._text.setAnchor((1.05 if (dose or 0) > 2 else -0.05, 1.3))
        base.set_text(self._text, text * bool(points), *(points[0] if points else (0, 0)))


class RatesPlot(TrialPlot):
    TITLE = "Toxicity and efficacy"

    def __init__(self) -> None:
        super().__init__()
        self._toxicity, self._efficacy = self.add_panel(0), self.add_panel(1)
        for panel, title in ((self._toxicity, "DLT rate"), (self._efficacy, "Response rate")):
            panel.setTitle(title, color=theme.INK, size="13px", bold=True)
            base.set_percent_axis(panel, "left")
        self._deescalate, self._escalate = (
            Limit(self._toxicity, theme.RED),
            Limit(self._toxicity, theme.BLUE, DOT),
        )
        self._minimum = Limit(self._efficacy, theme.ORANGE)
        self._fit = base.add_curve(self._toxicity, base.pen(theme.PURPLE, 1.6))
        self._dlts, self._responses, self._mtd = (
            _Estimates(self._toxicity),
            _Estimates(self._efficacy),
            _Flag(self._toxicity),
        )

    def draw(self, decided: Decided) -> None:
        design, decision = decided.trial.design, decided.decision
        doses, mtd = decision.doses, decision.interim_mtd
        for panel in (self._toxicity, self._efficacy):
            panel.setRange(xRange=(0.3, len(doses) + 0.6), yRange=(-0.04, 1.04), padding=0)
            base.set_dose_axis(panel, "bottom", doses)
        self._deescalate.place(design.deescalation_boundary)
        self._escalate.place(design.escalation_boundary)
        self._minimum.place(design.min_efficacy)
        self._dlts.show([(dose, dose.toxicity, dose.toxicity_interval) for dose in doses])
        self._responses.show([(dose, dose.efficacy, dose.efficacy_interval) for dose in doses])
        base.set_points(self._fit, [(dose.dose, dose.toxicity_fit) for dose in doses if dose.toxicity_fit is not None])
        if decision.action != "complete" and all(dose.pending_dlts == dose.n for dose in doses):
            mtd = None
        self._mtd.place(
            mtd, doses[mtd - 1].toxicity_fit if mtd else None, "MTD" if decision.action == "complete" else "MTD so far"
        )
        self.set_key(
            [
                *base.STATUS_KEY,
                ("│", theme.INK, "95% credible interval"),
                ("━", theme.PURPLE, "isotonic fit"),
                ("◯", theme.PURPLE, "MTD" if decision.action == "complete" else "MTD so far"),
                ("╍", theme.RED, f"de-escalate from {percent(design.deescalation_boundary)}"),
                ("┅", theme.BLUE, f"may escalate up to {percent(design.escalation_boundary)}"),
                ("╍", theme.ORANGE, f"minimum response {percent(design.min_efficacy)}"),
            ]
        )
        for dose in doses:
            fit = f"\nIsotonic fit {percent(dose.toxicity_fit or 0)}"
            for panel, noun, events, rate, interval, more in (
                (self._toxicity, "DLT", dose.dlts, dose.toxicity, dose.toxicity_interval, fit),
                (self._efficacy, "response", dose.responses, dose.efficacy, dose.efficacy_interval, ""),
            ):
                if rate is not None and interval:
                    text = partial(_rate_text, dose, count(events, noun), rate, interval, more)
                    self.spots += [(panel, dose.dose, height, text) for height in (rate, *interval)]


class ExposurePlot(TrialPlot):
    TITLE = "Exposure"

    @staticmethod
    def suits(design: Design) -> bool:
        return design.uses_pk

    def __init__(self) -> None:
        super().__init__()
        self._panel = panel = self.add_panel()
        self._target, self._threshold = Limit(panel, theme.BLUE), Limit(panel, theme.ORANGE, DOT, under=True)
        self._patients = base.add_points(panel, "o", theme.FAINT, 6, filled=False)
        self._fit = base.add_curve(panel, base.pen(theme.PURPLE, 1.6))
        self._means, self._floor = _Estimates(panel), _Flag(panel)

    def draw(self, decided: Decided) -> None:
        design, decision, panel = decided.trial.design, decided.decision, self._panel
        doses, floor = decision.doses, decision.interim_pk_floor
        measured = [patient for patient in decided.trial.seen if patient.auc is not None]
        points = [(p.dose + (0.1 + 0.05 * (index % 3)) * (-1) ** index, p.auc or 0) for index, p in enumerate(measured)]
        top = 1.12 * max([design.pk_target, *(auc for _, auc in points)])
        panel.setRange(xRange=(0.4, len(doses) + 0.6), yRange=(-0.02 * top, top), padding=0)
        base.set_dose_axis(panel, "bottom", doses)
        base.set_ticks(panel, "left", [(tick, amount(tick)) for tick in base.round_ticks(0, top, 6)])
        base.set_axis_title(panel, "left", design.pk_name + f" ({design.pk_unit})" * bool(design.pk_unit))
        self._target.place(design.pk_target, f"Target {amount(design.pk_target)}")
        self._threshold.place(design.exposure_threshold, f"Threshold ζ₁ {amount(design.exposure_threshold)}")
        base.set_points(self._patients, points)
        base.set_points(self._fit, [(dose.dose, dose.pk_fit) for dose in doses if dose.pk_fit is not None])
        self._means.show([(dose, dose.pk_mean, None) for dose in doses])
        self._floor.place(floor, doses[floor - 1].pk_fit if floor else None, "Floor")
        self.set_key(
            [
                ("○", theme.FAINT, "a patient"),
                ("●", theme.INK, "mean"),
                *base.STATUS_KEY,
                ("━", theme.PURPLE, "isotonic fit"),
                ("◯", theme.PURPLE, "PK floor" if decision.action == "complete" else "PK floor so far"),
            ]
        )
        for patient, (x, auc) in zip(measured, points, strict=True):
            self.spots.append((panel, x, auc, partial(_auc_text, decided, f"Patient {patient.id}", auc)))
        for dose in doses:
            if dose.pk_mean is not None:
                fit = "" if dose.pk_fit is None else f" (fit {amount(dose.pk_fit)})"
                who = f"{dose.label}, mean of {dose.aucs}{fit}"
                self.spots.append((panel, dose.dose, dose.pk_mean, partial(_auc_text, decided, who, dose.pk_mean)))


def _rate_text(dose: DoseSummary, events: str, rate: float, interval: Interval, more: str) -> str:
    low, high = map(percent, interval)
    return f"{dose.label}: {events} in {count(dose.n, 'patient')}\nRate {percent(rate)} (95%: {low} to {high}){more}"


def _auc_text(decided: Decided, who: str, value: float) -> str:
    return f"{who}: {phrases.exposure(decided.trial.design, value)}"
