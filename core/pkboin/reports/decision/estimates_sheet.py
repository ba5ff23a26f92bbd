"""Each dose's estimates with their intervals, and every number that the rules used."""

from collections.abc import Callable, Sequence
from functools import partial

from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.decision import Decision, DoseSummary, Interval
from pkboin.reports.decision.decision_charts import DecisionCharts
from pkboin.reports.design_facts import exposure_heading
from pkboin.reports.excel import styles
from pkboin.reports.excel.styles import CHANCE, PERCENT, Style
from pkboin.reports.excel.workbook import Cell, Column, Page, Report, Row, Value, amount_cell

_Numbers = Callable[[DoseSummary], Sequence[Value | Cell]]
_DOSE = (Column("Level"), Column("Dose", align="left"))
_INTERVAL = (Column("95% interval: from", PERCENT), Column("to", PERCENT))
_WEIGHT = "0.000"


def dose_style(dose: DoseSummary) -> Style:
    return {"recommended": styles.HIGHLIGHTED, "eliminated": styles.GREYED}.get(dose.status, styles.TABLE_CELL)


def label_width(design: Design, most: float = 32) -> float:
    return min(max(12, *(len(label) + 2 for label in design.labels)), most)


def add_estimates(report: Report, design: Design, decision: Decision, charts: DecisionCharts) -> None:
    page = report.page("Estimates", (6, label_width(design), *[10] * 9))
    page.title(
        "Estimates for each dose", "Intervals are 95% equal-tailed credible intervals of each dose's own posterior."
    )
    _selection(page, design, decision)
    table = partial(_table, page, decision.doses)
    counts = Column("n"), Column("Events"), Column("Pending"), Column("Effective sample size", _WEIGHT)
    rate = Column("Rate", PERCENT), *_INTERVAL
    table(
        "Toxicity (DLTs)",
        [*counts, *rate, Column("Pr(toxic)", CHANCE), Column("Isotonic fit", PERCENT)],
        lambda d: (
            *(d.n, d.dlts, d.pending_dlts, d.dlt_ess),
            *(d.toxicity, *_ends(d.toxicity_interval), d.prob_toxic, d.toxicity_fit),
        ),
    )
    table(
        "Efficacy (responses)",
        [*counts, *rate, Column("Pr(futile)", CHANCE)],
        lambda d: (
            *(d.n, d.responses, d.pending_responses, d.response_ess),
            *(d.efficacy, *_ends(d.efficacy_interval), d.prob_futile),
        ),
    )
    utility = Column("Quasi-events", _WEIGHT), Column("Mean utility", PERCENT), *_INTERVAL
    table(
        "Utility",
        [Column("n"), *utility, Column("Desirability", CHANCE), Column("Status", align="left", span=3)],
        lambda d: (
            *(d.n, d.quasi_events, d.mean_utility, *_ends(d.utility_interval), d.desirability),
            phrases.status(d, decision),
        ),
    )
    if design.uses_pk:
        table(
            f"Exposure: {exposure_heading(design)}",
            [Column("Values"), Column("Mean"), *_INTERVAL, Column("Isotonic fit"), Column("Pr(PK low)", CHANCE)],
            lambda d: (d.aucs, *map(amount_cell, (d.pk_mean, *_ends(d.pk_interval), d.pk_fit)), d.prob_pk_low),
        )
    if decision.history:
        page.heading("Charts")
        page.charts([charts.toxicity(), charts.efficacy()], 220)
        page.charts(
            [charts.utility(), *([charts.exposure(in_detail=True)] if design.uses_pk else [charts.path()])], 220
        )


def _selection(page: Page, design: Design, decision: Decision) -> None:
    final = decision.action == "complete"
    doses = {"Optimal biological dose (OBD)": decision.dose} if final else {}
    doses["Maximum tolerated dose (MTD)"] = decision.mtd if final else decision.interim_mtd
    if design.uses_pk:
        doses["PK floor"] = decision.pk_floor if final else decision.interim_pk_floor
    if decision.action == "stop":
        return
    page.heading("Final selection" if final else "Interim estimates, which select nothing")
    for name, dose in doses.items():
        chosen = phrases.full_name(design, dose) if dose else "None"
        page.row([Cell(name, span=4), Cell(chosen, styles.STRONG, span=7)])


def _table(page: Page, doses: Sequence[DoseSummary], heading: str, columns: list[Column], numbers: _Numbers) -> None:
    page.heading(heading)
    page.table([*_DOSE, *columns], (Row([d.dose, d.label, *numbers(d)], dose_style(d)) for d in doses))


def _ends(interval: Interval | None) -> tuple[float | None, float | None]:
    return interval or (None, None)
