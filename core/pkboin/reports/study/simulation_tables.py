"""The simulation report's tables: scenarios, selection by dose, and every measure."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from pkboin.design import Design
from pkboin.reports.excel import styles
from pkboin.reports.excel.styles import ONE_DECIMAL, TWO_DECIMALS
from pkboin.reports.excel.workbook import Cell, Column, Page, Report, Value, amount_cell
from pkboin.reports.study.characteristics import OBD_MARK, Comparison, measures_for, panels, scenario_title, true_curves
from pkboin.simulation.results import BY_DOSE, MEASURES, Estimate
from pkboin.simulation.scenarios import Scenario

_OBD_NOTE = f"{OBD_MARK} marks the true optimal biological dose (OBD)."
_MOST_DOSES_SIDE_BY_SIDE, _MOST_DOSES_ACROSS = 8, 10
_TRUTH = replace(styles.TABLE_CELL, italic=True, colour=styles.MUTED)


def add_scenarios(report: Report, design: Design, scenarios: Sequence[Scenario]) -> None:
    runs = panels(design.dose_count, _MOST_DOSES_ACROSS)
    page = report.page("Scenarios", [28, *[11] * max(4, len(runs[0]))])
    best = "It has the highest true utility among the doses with acceptable DLT and response rates."
    page.title("Scenarios", f"{_OBD_NOTE} {best}")
    for scenario in scenarios:
        true_obd = scenario.true_obd(design)
        page.heading(scenario_title(design, scenario, true_obd))
        for run in runs:
            columns = [Column("Dose", align="left"), *_dose_columns(design, run, true_obd)]
            page.table(columns, _truth(design, scenario, run, true_obd))


def add_by_dose(report: Report, design: Design, compared: Sequence[Comparison], swept: str, errors: bool) -> None:
    """Selection and patients by dose with the methods one under another, or the standard errors of the same."""
    side_by_side = design.dose_count <= _MOST_DOSES_SIDE_BY_SIDE
    runs, groups = (
        panels(design.dose_count, _MOST_DOSES_ACROSS),
        [[*BY_DOSE]] if side_by_side else [[n] for n in BY_DOSE],
    )
    widths = [27, *[8.5] * (len(groups[0]) * (len(runs[0]) + 1) + 1)]
    page = report.page("Selection SE" if errors else "Selection", widths, landscape=len(widths) > 13)
    title = "Selection and patients by dose"
    page.title(f"Standard errors: {title.lower()}" if errors else title, _OBD_NOTE)
    for comparison in compared:
        at_value = f" · {swept}: {comparison.value}" * bool(swept)
        page.heading(scenario_title(design, comparison.scenario, comparison.true_obd) + at_value)
        for group in groups:
            for run in runs:
                _by_dose(page, design, comparison, group, run, errors)


def _by_dose(page: Page, design: Design, comparison: Comparison, group: list[str], run: range, errors: bool) -> None:
    number, true_obd = _number(errors), comparison.true_obd
    none = "None" + OBD_MARK * (true_obd is None)
    totals = {"selection": {"no_selection": none}, "patients": {"sample_size": "Total", "months": "Months"}}
    after = {name: totals[name] if run.stop == design.dose_count else {} for name in group}
    head = replace(styles.TABLE_HEAD, align="center", rule="")
    page.row(["", *(Cell(BY_DOSE[name], span=len(run) + len(after[name])) for name in group)], head)
    columns = [Column("Method", align="left")]
    for name in group:
        columns += [*_dose_columns(design, run, true_obd), *map(Column, after[name].values())]
    rows: list[list[Value | Cell]] = []
    if "selection" in group and not errors:
        for truth in _truth(comparison.results[0].design, comparison.scenario, run, true_obd):
            rows.append([*(replace(cell, style=_TRUTH) for cell in truth), *[None] * (len(columns) - len(truth))])
    for result in comparison.results:
        rows.append([result.design.method])
        for name in group:
            rows[-1] += [_marked(number(getattr(result, name)[index]), index + 1 == true_obd) for index in run]
            rows[-1] += [
                _marked(number(result.measures[total]), OBD_MARK in text) for total, text in after[name].items()
            ]
    page.table(columns, rows)


def add_measures(report: Report, compared: Sequence[Comparison], swept: str, errors: bool) -> None:
    measures, number = measures_for([r for each in compared for r in each.results]), _number(errors)
    lead = [Column(name, align="left") for name in (*[swept] * bool(swept), "Scenario", "Method")]
    page = report.page("Measures SE" if errors else "Measures", [*[16] * len(lead), *[9.5] * len(measures)], True)
    note = (
        "Means over trials. A trial is correct if it selects the true OBD, or no dose when none is acceptable. An "
        "overly toxic dose has a true DLT rate over the limit; an ineffective one, a true response rate under the "
        "minimum."
    )
    page.title(
        *(("Standard errors: all measures", "Monte Carlo standard errors.") if errors else ("All measures", note))
    )
    rows: Iterator[list[Value | Cell]] = (
        [
            *[each.value] * bool(swept),
            r.scenario.name,
            r.design.method,
            *(number(r.measures[name]) for name in measures),
        ]
        for each in compared
        for r in each.results
    )
    page.table([*lead, *(Column(MEASURES[name]) for name in measures)], rows, long=True)


def _number(errors: bool) -> Callable[[Estimate], Cell]:
    if errors:
        return lambda estimate: Cell(estimate.error, number_format=TWO_DECIMALS)
    return lambda estimate: Cell(estimate.mean, number_format=ONE_DECIMAL)


def _marked(cell: Cell, is_true_obd: bool) -> Cell:
    return replace(cell, style=styles.HIGHLIGHTED) if is_true_obd else cell


def _dose_columns(design: Design, run: range, true_obd: int | None) -> list[Column]:
    return [Column(design.labels[index] + OBD_MARK * (index + 1 == true_obd)) for index in run]


def _truth(design: Design, scenario: Scenario, run: range, true_obd: int | None) -> Iterator[list[Cell]]:
    for name, values in true_curves(design, scenario).items():
        cells = [amount_cell(v) if values is scenario.pk else Cell(v, number_format="0.00#") for v in values]
        yield [Cell(name), *(_marked(cells[index], index + 1 == true_obd) for index in run)]
