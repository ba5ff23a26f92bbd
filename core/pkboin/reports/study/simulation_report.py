"""The Excel report of a simulation, for a protocol's appendix."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pkboin.design import METHODS, Design
from pkboin.errors import InputError
from pkboin.reports.design_facts import Fact, design_facts, simulation_facts
from pkboin.reports.excel import styles
from pkboin.reports.excel.charts import Axes, Trace, bar_chart, line_chart
from pkboin.reports.excel.design_sheet import add_design, add_facts
from pkboin.reports.excel.workbook import Cells, Column, Page, Report
from pkboin.reports.study.characteristics import Comparison, comparisons, methods_of
from pkboin.reports.study.simulation_tables import add_by_dose, add_measures, add_scenarios
from pkboin.simulation.results import MEASURES, Result
from pkboin.study.sweeps import SWEEP_MEASURES, SWEEPABLE, Sweep
from pkboin.text import count, parse_number
from pkboin.version import __version__

_METHOD_TRACES = {
    trace.name: trace
    for trace in (
        Trace(METHODS[0], "", styles.MUTED, "square"),
        Trace(METHODS[1], "", styles.BLUE, "circle", hatch="dkUpDiag"),
        Trace(METHODS[2], "", styles.ORANGE, "triangle", "dash", "dkHorz"),
        Trace(METHODS[3], "", styles.TEAL, "diamond", "dash", "smCheck"),
    )
}
_WIDTHS = (26, 16, 16, 16, 16, 16)


def write_simulation_report(path: Path, design: Design, results: Sequence[Result], sweep: Sweep | None = None) -> None:
    """With a sweep, `results` are in the order of its cases. A failure leaves the old file whole."""
    if not results:
        raise InputError("There are no simulation results to report.")
    compared, methods, settings = comparisons(design, results, sweep), methods_of(results), results[0].settings
    scenarios = list(dict.fromkeys(result.scenario for result in results))
    run = f"{count(settings.trials, 'simulated trial')} for each scenario and method, seed {settings.seed}"
    report = Report(" · ".join(filter(None, [design.name, "Simulation"])), f"PKBOIN {__version__} · {run}")
    page = report.page("Sweep" if sweep else "Summary", _WIDTHS)
    page.title("Operating characteristics", f"{count(len(scenarios), 'scenario')}; {run}.")
    if sweep:
        _sweep(page, sweep, results, len(scenarios))
    else:
        _summary(page, design, compared, methods)
    page = add_design(report, design, _as_swept(design_facts(design, methods), sweep), __version__)
    add_facts(page, "Simulation", _as_swept(simulation_facts(settings), sweep))
    add_scenarios(report, design, scenarios)
    swept = SWEEPABLE[sweep.setting].title if sweep else ""
    for errors in (False, True):
        add_by_dose(report, design, compared, swept, errors)
        add_measures(report, compared, swept, errors)
    report.save(path)


def _as_swept(facts: list[Fact], sweep: Sweep | None) -> list[Fact]:
    """A swept setting has no one value, and neither has a boundary that follows from it."""
    if sweep is None:
        return facts
    fields, values = SWEEPABLE[sweep.setting].fields, f"Swept: {', '.join(sweep.values)}"
    following = {"utilities": "u_b", "pk_target": "ζ₁"}.get(sweep.setting)
    return [
        replace(fact, value=values if fact.field else "Follows the swept value")
        if fact.field in fields or fact.symbol == following
        else fact
        for fact in facts
    ]


def _summary(page: Page, design: Design, compared: Sequence[Comparison], methods: Sequence[str]) -> None:
    def row(comparison: Comparison, measure: str) -> list[str | float | None]:
        means = {result.design.method: result.measures[measure].mean for result in comparison.results}
        true_obd = design.label(comparison.true_obd) if comparison.true_obd else "None"
        return [comparison.scenario.name, true_obd, *map(means.get, methods)]

    columns = [Column("Scenario", align="left"), Column("True OBD"), *_method_columns(methods)]
    for measure in SWEEP_MEASURES:
        page.heading(MEASURES[measure])
        cells = page.table(columns, (row(comparison, measure) for comparison in compared))
        page.charts([bar_chart(MEASURES[measure], _axes(cells, "Scenario", measure), _traces(cells, methods))], 230)


def _sweep(page: Page, sweep: Sweep, results: Sequence[Result], scenarios: int) -> None:
    setting = SWEEPABLE[sweep.setting].title
    for measure in SWEEP_MEASURES:
        # A sweep that was cancelled has means only at the values that it finished.
        if curves := sweep.means(results, measure):
            page.heading(MEASURES[measure] + f", averaged over the {scenarios} scenarios" * (scenarios > 1))
            rows = zip(map(_swept_value, sweep.values), *curves.values(), strict=False)
            cells = page.table([Column(setting, align="left"), *_method_columns(list(curves))], rows)
            chart = line_chart(MEASURES[measure], _axes(cells, setting, measure), _traces(cells, list(curves)))
            page.charts([chart], 210)


def _swept_value(value: str) -> str | float:
    return value if "/" in value else parse_number(value)


def _method_columns(methods: Sequence[str]) -> list[Column]:
    return [Column(method, styles.ONE_DECIMAL) for method in methods]


def _axes(cells: Cells, title: str, measure: str) -> Axes:
    return Axes(cells.column(0), title, top=100 if measure == "correct_selection" else None)


def _traces(cells: Cells, methods: Sequence[str]) -> list[Trace]:
    """The methods are a table's last columns."""
    return [replace(_METHOD_TRACES[m], values=cells.column(index - len(methods))) for index, m in enumerate(methods)]
