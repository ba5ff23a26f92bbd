"""The charts of a decision, and the sheet of numbers that they draw."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from openpyxl.chart import BarChart, LineChart

from pkboin.design import Design
from pkboin.explain.decision import Decision, DoseSummary, Interval
from pkboin.reports.design_facts import exposure_heading
from pkboin.reports.excel.charts import Axes, Trace, bar_chart, line_chart
from pkboin.reports.excel.styles import BLUE, INK, MUTED, ORANGE, TEAL, VERMILION
from pkboin.reports.excel.workbook import Cells, Column, Report, Value
from pkboin.text import percent

CHART_DATA = "Chart data"

_MOST_LETTERS_ON_AN_AXIS = 48


@dataclass(frozen=True)
class DecisionCharts:
    """`cells` refers to each column of the chart data by its heading."""

    design: Design
    decision: Decision
    cells: dict[str, str]

    def rates(self) -> LineChart:
        traces = [
            # The larger marker shows from behind the other where the two rates are equal.
            Trace("DLT", self.cells["DLT rate"], VERMILION, "triangle", marker_size=8),
            self._trace("Response", "Response rate", TEAL, marker="circle"),
            self._boundary(),
        ]
        return line_chart("DLT and response rates", self._shares(), traces)

    def desirability(self) -> BarChart:
        trace = self._trace("Desirability", "Desirability, if open", BLUE)
        return bar_chart("Desirability of open doses", self._shares(), [trace])

    def toxicity(self) -> LineChart:
        traces = [
            *self._estimate("DLT rate", VERMILION),
            self._trace("Isotonic fit", "DLT fit", INK),
            self._boundary(),
        ]
        return line_chart("DLT rate", self._shares(), traces)

    def efficacy(self) -> LineChart:
        least = self._trace(f"Minimum {percent(self.design.min_efficacy)}", "Minimum", MUTED, dash="dash")
        return line_chart("Response rate", self._shares(), [*self._estimate("Response rate", TEAL), least])

    def utility(self) -> LineChart:
        benchmark = self._trace(f"Benchmark {percent(self.design.benchmark)}", "Benchmark", MUTED, dash="dash")
        return line_chart("Mean utility", self._shares(), [*self._estimate("Mean utility", BLUE), benchmark])

    def exposure(self, in_detail: bool = False) -> LineChart:
        detail = [*self._estimate("Mean exposure", BLUE), self._trace("Isotonic fit", "Exposure fit", INK)]
        traces = [
            *(detail if in_detail else [self._trace("Mean", "Mean exposure", BLUE, marker="circle")]),
            self._trace("Target", "Target", MUTED, dash="dash"),
            self._trace("Threshold", "Threshold", MUTED, dash="sysDot"),
        ]
        axes = Axes(
            self.cells["Dose"], self._dose_title(), y_format="#,##0" if self.design.pk_target > 50 else "General"
        )
        return line_chart(f"Mean {exposure_heading(self.design)}", axes, traces)

    def path(self) -> LineChart:
        traces = [self._trace("Dose given", "Level given", BLUE, marker="circle")]
        if any(departure.cohort is not None for departure in self.decision.departures):
            traces.append(Trace("Departure", self.cells["Departure"], ORANGE, "diamond", None, marker_size=10))
        step = math.ceil(self.design.dose_count / 8)
        axes = Axes(
            self.cells["Cohort"], "Cohort", "Dose level", "0;;", step * math.ceil(self.design.dose_count / step), step
        )
        return line_chart("The trial's path", axes, traces)

    def _trace(self, name: str, column: str, colour: str, marker: str = "none", dash: str | None = "solid") -> Trace:
        return Trace(name, self.cells[column], colour, marker, dash)

    def _estimate(self, name: str, colour: str) -> list[Trace]:
        # An observed rate of 0 or 1 lies outside its interval, so the whisker rises from the interval's own foot.
        low, width = self.cells[f"{name}: low"], self.cells[f"{name}: width"]
        interval = Trace("95% interval", low, MUTED, "dash", None, rise=width)
        return [self._trace("Estimate", name, colour, "circle", None), interval]

    def _boundary(self) -> Trace:
        return self._trace(f"DLT boundary {percent(self.design.deescalation_boundary)}", "Boundary", MUTED, dash="dash")

    def _shares(self) -> Axes:
        return Axes(self.cells["Dose"], self._dose_title(), y_format="0%", top=1, step=0.25)

    def _dose_title(self) -> str:
        return "" if labels_fit_an_axis(self.design) else "Dose level"


def labels_fit_an_axis(design: Design) -> bool:
    return max(map(len, design.labels)) * design.dose_count <= _MOST_LETTERS_ON_AN_AXIS


def add_chart_data(report: Report, design: Design, decision: Decision) -> DecisionCharts:
    by_dose = _by_dose(design)
    page = report.page(CHART_DATA, [10] * len(by_dose), landscape=True)
    page.title(CHART_DATA, "What the charts draw. An interval is drawn upward from its low end, by its width.")
    rows = ([value(dose) for value in by_dose.values()] for dose in decision.doses)
    cells = _by_heading(
        list(by_dose), page.table([Column(h, "General" if h == "Dose" else "0.000") for h in by_dose], rows)
    )
    if decision.history:
        page.gap()
        departed, headings = {d.cohort for d in decision.departures}, ["Cohort", "Level given", "Departure"]
        path = ([look.cohort, look.dose, look.dose if look.cohort in departed else None] for look in decision.history)
        cells |= _by_heading(headings, page.table([Column(heading) for heading in headings], path))
    return DecisionCharts(design, decision, cells)


def _by_heading(headings: list[str], table: Cells) -> dict[str, str]:
    return {heading: table.column(index) for index, heading in enumerate(headings)}


def _by_dose(design: Design) -> dict[str, Callable[[DoseSummary], Value]]:
    def estimate(name: str, field: str, interval: str) -> dict[str, Callable[[DoseSummary], Value]]:
        def ends(dose: DoseSummary) -> Interval | None:
            return getattr(dose, interval) or None

        return {
            name: lambda dose: getattr(dose, field),
            f"{name}: low": lambda dose: (pair := ends(dose)) and pair[0],
            f"{name}: width": lambda dose: (pair := ends(dose)) and pair[1] - pair[0],
        }

    columns: dict[str, Callable[[DoseSummary], Value]] = {
        "Dose": lambda dose: dose.label if labels_fit_an_axis(design) else dose.dose,
        **estimate("DLT rate", "toxicity", "toxicity_interval"),
        "DLT fit": lambda dose: dose.toxicity_fit,
        "Boundary": lambda _: design.deescalation_boundary,
        **estimate("Response rate", "efficacy", "efficacy_interval"),
        "Minimum": lambda _: design.min_efficacy,
        **estimate("Mean utility", "mean_utility", "utility_interval"),
        "Benchmark": lambda _: design.benchmark,
        "Desirability, if open": lambda dose: None if dose.status == "eliminated" else dose.desirability,
    }
    if design.uses_pk:
        columns |= estimate("Mean exposure", "pk_mean", "pk_interval")
        columns["Exposure fit"] = lambda dose: dose.pk_fit
        columns |= {"Target": lambda _: design.pk_target, "Threshold": lambda _: design.exposure_threshold}
    return columns
