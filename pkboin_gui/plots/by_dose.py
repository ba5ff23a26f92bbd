"""Toxicity and efficacy by dose: their rates, and with graded outcomes their levels."""

from collections.abc import Sequence
from functools import partial

import pyqtgraph as pg

from pkboin.design import Design
from pkboin.explain.decision import DoseSummary, Interval
from pkboin.explain.standing import mtd_to_mark
from pkboin.explain.tables import deescalation_legend, escalation_legend
from pkboin.record.view import Decided
from pkboin.text import count, percent
from pkboin_gui import theme
from pkboin_gui.plots import base
from pkboin_gui.plots.base import DOT, Graphic, KeyEntry, Limit
from pkboin_gui.plots.trial_plot import Estimates, TrialPlot, doses_reached

_SHADES_OF_NO = ("#D5DCE3", "#A9B6C2", "#8795A3", "#6B7A89")
_SHADES_OF_YES = {
    "dlt": ("#D9594C", "#B42318", "#7F160E", "#4D0C07"),
    "response": ("#2E9E8E", "#0B5E52", "#073F37", "#03241F"),
}


class RatesPlot(TrialPlot):
    TITLE = "DLT and response rates"

    def __init__(self) -> None:
        super().__init__()
        self._toxicity, self._efficacy = (self.add_panel(place, margins=["top"]) for place in range(2))
        for panel, title in ((self._toxicity, "DLTs"), (self._efficacy, "Responses")):
            panel.setTitle(title, color=theme.INK, size="13px", bold=True)
            base.set_percent_axis(panel, "left")
            panel.setPreferredWidth(1000)  # equal shares, whatever the titles' lengths
        self._deescalate, self._escalate = Limit(self._toxicity, theme.RED), Limit(self._toxicity, theme.BLUE, DOT)
        self._minimum = Limit(self._efficacy, theme.ORANGE)
        self._fit = base.add_curve(self._toxicity, base.pen(theme.PURPLE, 1.6))
        self._dlts, self._responses = Estimates(self._toxicity), Estimates(self._efficacy)
        self._mtd = base.add_points(self._toxicity, "o", theme.PURPLE, 22, filled=False)

    def draw(self, decided: Decided) -> None:
        design, decision = decided.trial.design, decided.decision
        doses, mtd = doses_reached(decision), mtd_to_mark(decision)
        tried = [dose for dose in doses if dose.n]
        self._deescalate.place(design.deescalation_boundary)
        self._escalate.place(design.escalation_boundary)
        self._minimum.place(design.min_efficacy)
        self._dlts.show([(dose, dose.toxicity, dose.toxicity_interval) for dose in tried])
        self._responses.show([(dose, dose.efficacy, dose.efficacy_interval) for dose in tried])
        base.set_points(self._fit, [(dose.dose, dose.toxicity_fit or 0) for dose in tried])
        base.set_points(self._mtd, [(dose.dose, dose.toxicity_fit or 0) for dose in tried if dose.dose == mtd])
        dlts = [(d, d.dlts, d.pending_dlts, d.toxicity, d.toxicity_interval) for d in tried]
        responses = [(d, d.responses, d.pending_responses, d.efficacy, d.efficacy_interval) for d in tried]
        for panel, noun, rates in ((self._toxicity, "DLT", dlts), (self._efficacy, "response", responses)):
            panel.setRange(xRange=(0.4, len(doses) + 0.6), yRange=(-0.05, 1.05), padding=0)
            base.set_dose_axis(panel, "bottom", doses)
            panel.getAxis("top").setHeight(32 if decision.pending else 18)
            ticks = [(d.dose, f"{events}/{d.n}" + f"\n{late} pend." * bool(late)) for d, events, late, *_ in rates]
            base.set_ticks(panel, "top", ticks)
            for dose, events, late, rate, interval in rates:
                if rate is not None and interval:
                    text = partial(_rate_text, dose, count(events, noun), late, rate, interval)
                    self.spots += [(panel, dose.dose, height, text) for height in (rate, *interval)]
        self.set_key(
            [
                *base.status_key(decision),
                ("│", theme.FAINT, "95% interval"),
                ("━", theme.PURPLE, "isotonic fit"),
                *[("◯", theme.PURPLE, "MTD" if decision.action == "complete" else "MTD so far")] * bool(mtd),
                ("╍", theme.ORANGE, f"minimum response, {percent(design.min_efficacy)}"),
                ("╍", theme.RED, deescalation_legend(design)),
                ("┅", theme.BLUE, escalation_legend(design)),
            ]
        )


class LevelsPlot(TrialPlot):
    TITLE = "Levels"

    @classmethod
    def subjects(cls, design: Design) -> dict[str, str]:
        names = {"dlt": "Levels of toxicity", "response": "Levels of response"}
        return {outcome: name for outcome, name in names.items() if design.scale(outcome).graded}

    def __init__(self) -> None:
        super().__init__()
        self._panel = self.add_panel(margins=["top"])
        base.set_axis_title(self._panel, "left", "Patients with a known level")
        self._bars = pg.BarGraphItem(x=[], height=[], width=0.6, pen=base.pen(theme.PAPER, 1))
        self._panel.addItem(self._bars)

    def draw(self, decided: Decided) -> None:
        scale, doses, panel = decided.trial.design.scale(self.subject), doses_reached(decided.decision), self._panel
        shades = [*_SHADES_OF_NO[: scale.yes_from], *_SHADES_OF_YES[self.subject]]
        tallies = [dose.toxicity_levels if self.subject == "dlt" else dose.efficacy_levels for dose in doses]
        blocks = [
            (dose, level, sum(tally[:level]), patients)
            for dose, tally in zip(doses, tallies, strict=True)
            for level, patients in enumerate(tally)
            if patients
        ]
        self._bars.setVisible(bool(blocks))
        if blocks:
            at, levels, bottoms, heights = zip(*blocks, strict=True)
            self._bars.setOpts(x=[d.dose for d in at], y0=bottoms, height=heights, brushes=[shades[n] for n in levels])
        top = max(3, *map(sum, tallies))
        _frame(panel, doses, top)
        base.set_ticks(
            panel, "top", [(d.dose, f"{sum(t)} of {d.n}") for d, t in zip(doses, tallies, strict=True) if d.n]
        )
        levels_key: list[KeyEntry] = [("▇", shade, name) for shade, name in zip(shades, scale.names, strict=False)]
        self.set_key([*levels_key, *base.status_key(decided.decision)])
        for dose, level, bottom, patients in blocks:
            text = partial("{}: {} {}".format, dose.label, patients, scale.names[level])
            self.spots.append((panel, dose.dose, bottom + patients / 2, text))


def _frame(panel: Graphic, doses: Sequence[DoseSummary], top: int) -> None:
    panel.setRange(xRange=(0.4, len(doses) + 0.6), yRange=(0, 1.04 * top), padding=0)
    base.set_dose_axis(panel, "bottom", doses)
    base.set_ticks(panel, "left", [(tick, f"{tick:g}") for tick in base.round_ticks(0, top, min(top, 6))])


def _rate_text(dose: DoseSummary, events: str, pending: int, rate: float, interval: Interval) -> str:
    low, high = map(percent, interval)
    counts = f"{events} in {count(dose.n, 'patient')}" + f", {pending} pending" * bool(pending)
    return f"{dose.label}: {counts}\nRate {percent(rate)} (95% credible interval {low} to {high})"
