"""The study workbook's long tables: scenarios, selection by dose, and every measure."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from pkboin.design import Design
from pkboin.progress import Checkpoint
from pkboin.reports.excel import styles
from pkboin.reports.excel.styles import ONE_DECIMAL, TWO_DECIMALS
from pkboin.reports.excel.workbook import Cell, Column, Page, Report, Value, amount_cell
from pkboin.reports.study.truth import OBD_MARK, Curve, average_curves, panels, scenario_title, true_curves
from pkboin.simulation.results import BY_DOSE, MEASURES, Estimate
from pkboin.study.outcome import CHARTED, StudyResult, by_scenario
from pkboin.text import amount

_OBD_NOTE = f"{OBD_MARK} marks the true optimal biological dose (OBD)."
_MOST_DOSES_SIDE_BY_SIDE, _MOST_DOSES_ACROSS = 7, 8
_WIDEST_UPRIGHT = 125  # which prints at 8 points
_NOT_PRINTED = "The figures on this sheet are for the screen, and are not printed."
_TRUTH = replace(styles.TABLE_CELL, italic=True, colour=styles.MUTED)


def add_scenarios(report: Report, result: StudyResult) -> None:
    design = result.design
    runs = panels(design.dose_count, _MOST_DOSES_ACROSS)
    page = report.page(
        "Scenarios", [32, *[max(min(12, 66 / len(runs[0])), _longest_amount(result))] * max(4, len(runs[0]))]
    )
    note = (
        f"{_OBD_NOTE} It has the highest true utility among the doses with acceptable DLT and response rates. A "
        "patient's own exposure moves their risks, so the rates as simulated can differ from those stated."
    )
    page.title("Scenarios", note)
    for own in result.own:
        page.heading(scenario_title(design, own.scenario, own.true_obd))
        stated, averages = true_curves(design, own.scenario, result.uses_pk, True), average_curves(own, result.uses_pk)
        for run in runs:
            columns = [Column("Dose", align="left"), *_dose_columns(design, run, own.true_obd)]
            rows = [[Cell(curve.title), *_cells(curve, run, own.true_obd)] for curve in stated]
            page.table(columns, [*rows, *(_greyed(curve, run, len(columns)) for curve in averages)])


def add_by_dose(report: Report, result: StudyResult, errors: bool) -> None:
    """Selection and patients by dose with the designs one under another, or the standard errors of the same."""
    design = result.design
    runs = panels(design.dose_count, _MOST_DOSES_ACROSS)
    groups = [[*BY_DOSE]] if design.dose_count <= _MOST_DOSES_SIDE_BY_SIDE else [[name] for name in BY_DOSE]
    narrowest = max(7 if len(groups) == 1 else 8, _longest_amount(result))
    widths = [19, *[narrowest] * (len(groups[0]) * (len(runs[0]) + 1) + 1)]
    page = report.page("Selection SE" if errors else "Selection", widths, landscape=sum(widths) > _WIDEST_UPRIGHT)
    title = "Selection and patients by dose"
    page.title(f"Standard errors: {title.lower()}" if errors else title, _OBD_NOTE)
    if errors:
        _end_printing(page)
    for index, own in enumerate(result.own):
        page.heading(scenario_title(design, own.scenario, own.true_obd))
        for group in groups:
            for run in runs:
                _by_dose(page, result, index, group, run, errors)


def _by_dose(page: Page, result: StudyResult, scenario: int, group: list[str], run: range, errors: bool) -> None:
    design, number, own = result.design, _number(errors), result.own[scenario]
    none = "None" + OBD_MARK * (own.true_obd is None)
    totals = {"selection": {"no_selection": none}, "patients": {"sample_size": "Total", "months": "Months"}}
    after = {name: totals[name] if run.stop == design.dose_count else {} for name in group}
    head = replace(styles.TABLE_HEAD, align="center", rule="")
    page.row(["", *(Cell(BY_DOSE[name], span=len(run) + len(after[name])) for name in group)], head)
    columns = [Column("Design", align="left")]
    for name in group:
        columns += [*_dose_columns(design, run, own.true_obd), *map(Column, after[name].values())]
    rows: list[Sequence[Value | Cell]] = []
    if "selection" in group and not errors:
        rows += [_greyed(curve, run, len(columns)) for curve in true_curves(design, own.scenario, result.uses_pk)]
    for arm, results in result.results.items():
        each, cells = results[scenario], list[Cell]()
        for name in group:
            cells += [_marked(number(getattr(each, name)[index]), index + 1 == each.true_obd) for index in run]
            cells += [
                _marked(number(each.measures[total]), total == "no_selection" and not each.true_obd)
                for total in after[name]
            ]
        rows.append([arm, *cells])
    page.table(columns, rows)


def add_measures(report: Report, result: StudyResult, errors: bool) -> None:
    measures, number = _measures(result), _number(errors)
    page = report.page("Measures SE" if errors else "Measures", [17, 17, *[8] * len(measures)], True)
    note = (
        "Means over trials. A trial is correct if it selects the true OBD, or no dose when none is acceptable. An "
        "overly toxic dose has a true DLT rate over the limit; an ineffective one, a true response rate under the "
        "minimum."
    )
    page.title(
        *(("Standard errors: all measures", "Monte Carlo standard errors.") if errors else ("All measures", note))
    )
    if errors:
        _end_printing(page)
    rows: Iterator[list[Value | Cell]] = (
        [r.scenario.name, arm, *(number(r.measures[name]) for name in measures)]
        for arm, r in by_scenario(result.results)
    )
    page.table([*_left("Scenario", "Design"), *(Column(MEASURES[name]) for name in measures)], rows, long=True)


def add_data(report: Report, result: StudyResult, checkpoint: Checkpoint) -> None:
    """Every figure of the sweep and of the random scenarios."""
    design, measures = result.design, _measures(result)
    if sweep := result.study.sweep:
        by_dose = [f"{title}: {label}" for title in BY_DOSE.values() for label in design.labels]
        figures = [Column(title, ONE_DECIMAL) for title in (*(MEASURES[name] for name in measures), *by_dose)]
        rows: list[list[Value]] = [
            [
                value,
                r.scenario.name,
                arm,
                *(e.mean for e in (*map(r.measures.__getitem__, measures), *r.selection, *r.patients)),
            ]
            for value, by_arm in zip(sweep.values, result.swept, strict=True)
            for arm, r in by_scenario(by_arm)
        ]
        _data_sheet(report, "Sweep data", [*_left(sweep.title, "Scenario", "Design"), *figures], rows, checkpoint)
    if random := result.random:
        own, curves = random.results[result.arms[0].name], ["DLT rate", "Response rate", *["Exposure"] * result.uses_pk]
        truths = [Column(f"{curve}: {label}", "0.000") for curve in curves for label in design.labels]
        figures = [Column(f"{arm}: {MEASURES[name]}", ONE_DECIMAL) for name in CHARTED[:2] for arm in random.results]
        rows = [
            [
                r.scenario.name,
                r.true_obd,
                *r.scenario.toxicity,
                *r.scenario.efficacy,
                *r.scenario.pk,
                *(each[index].measures[name].mean for name in CHARTED[:2] for each in random.results.values()),
            ]
            for index, r in enumerate(own)
        ]
        _data_sheet(report, "Random data", [*_left("Scenario", "True OBD level"), *truths, *figures], rows, checkpoint)


def _data_sheet(
    report: Report, name: str, columns: Sequence[Column], rows: Sequence[Sequence[Value]], checkpoint: Checkpoint
) -> None:
    def checked() -> Iterator[Sequence[Value]]:
        for row in rows:
            checkpoint()
            yield row

    page = report.page(name, [17 if column.align == "left" else 11 for column in columns], True)
    _end_printing(page)
    page.table(columns, checked(), long=True)


def _longest_amount(result: StudyResult) -> int:
    """A number that is wider than its column shows as ###."""
    curves = (curve for each in result.scenarios for curve in true_curves(result.design, each, result.uses_pk, True))
    return 1 + max((len(amount(value)) for curve in curves if curve.is_amount for value in curve.values), default=0)


def _end_printing(page: Page) -> None:
    page.paragraph(_NOT_PRINTED, styles.NOTE)
    page.end_printing()


def _measures(result: StudyResult) -> list[str]:
    return [name for name in MEASURES if result.uses_pk or name != "stopped_pk"]


def _left(*headings: str) -> list[Column]:
    return [Column(heading, align="left") for heading in headings]


def _number(errors: bool) -> Callable[[Estimate], Cell]:
    if errors:
        return lambda estimate: Cell(estimate.error, number_format=TWO_DECIMALS)
    return lambda estimate: Cell(estimate.mean, number_format=ONE_DECIMAL)


def _marked(cell: Cell, is_true_obd: bool) -> Cell:
    return replace(cell, style=styles.HIGHLIGHTED) if is_true_obd else cell


def _dose_columns(design: Design, run: range, true_obd: int | None) -> list[Column]:
    return [Column(design.labels[index] + OBD_MARK * (index + 1 == true_obd)) for index in run]


def _cells(curve: Curve, run: range, true_obd: int | None) -> list[Cell]:
    cells = [amount_cell(value) if curve.is_amount else Cell(value, number_format="0.00#") for value in curve.values]
    return [_marked(cells[index], index + 1 == true_obd) for index in run]


def _greyed(curve: Curve, run: range, width: int) -> list[Value | Cell]:
    cells = [replace(cell, style=_TRUTH) for cell in (Cell(curve.title), *_cells(curve, run, None))]
    return [*cells, *[None] * (width - len(cells))]
