"""The workbook of a study: what it found, each part with its chart, and then every figure and setting."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.reports.design_facts import design_facts
from pkboin.reports.excel import styles
from pkboin.reports.excel.charts import Axes, Trace, bar_chart, line_chart, scale_chart
from pkboin.reports.excel.design_sheet import add_design, add_facts
from pkboin.reports.excel.workbook import Cells, Column, Page, Report
from pkboin.reports.study import content, detail_sheets
from pkboin.reports.study.truth import panels
from pkboin.simulation.results import MEASURES
from pkboin.study.findings import findings
from pkboin.study.outcome import CHARTED, CORRECT, StudyResult
from pkboin.text import count
from pkboin.version import __version__

_LOOKS = (
    Trace("", "", styles.BLUE, "circle"),
    Trace("", "", styles.ORANGE, "square", "dash", "dkUpDiag"),
    Trace("", "", styles.TEAL, "triangle", "sysDot", "dkHorz"),
    Trace("", "", styles.VERMILION, "diamond", "dashDot", "smCheck"),
    Trace("", "", styles.MUTED, "x", "lgDash", "ltVert"),
    Trace("", "", styles.AMBER, "star", "sysDash", "pct20"),
    Trace("", "", styles.INK, "plus", "lgDashDotDot", "wdDnDiag"),
)
_PORTRAIT, _LANDSCAPE, _FIRST_COLUMN, _NARROWEST = 98, 136, 24, 10.5


def write_study_report(path: Path, result: StudyResult) -> None:
    """A failure leaves the old file whole."""
    study_report(result).save(path)


def study_report(result: StudyResult, checkpoint: Checkpoint = no_checkpoint) -> Report:
    design, settings = result.design, result.study.settings
    run = f"{count(settings.trials, 'simulated trial')} for each scenario and design, seed {settings.seed}"
    report = Report(" · ".join(filter(None, [design.name, "Simulation study"])), f"PKBOIN {__version__} · {run}")
    _findings(report, result, f"{count(len(result.scenarios), 'scenario')}; {run}.")
    for add in (_summary, _target, _random, _sample_size, _sweep):
        add(report, result)
    methods = [arm.method for arm in result.arms if arm.kind in ("own", "method")]
    page = add_design(report, design, design_facts(result.study.with_target(design), methods), __version__)
    add_facts(page, "Simulation", content.study_facts(result))
    detail_sheets.add_scenarios(report, result)
    for errors in (False, True):
        checkpoint()
        detail_sheets.add_by_dose(report, result, errors)
        detail_sheets.add_measures(report, result, errors)
    detail_sheets.add_data(report, result, checkpoint)
    return report


def _findings(report: Report, result: StudyResult, subtitle: str) -> None:
    table = content.summary_table(result)
    page = report.page("Findings", [18, *[10] * (len(table.headings) - 1)])
    page.title("What the simulations show", subtitle)
    _table(page, table)
    for finding in findings(result):
        page.heading(finding.title)
        page.paragraph(finding.text)


def _summary(report: Report, result: StudyResult) -> None:
    page = _page(report, "Summary", "Operating characteristics by scenario", 2 + len(result.arms))
    for measure in CHARTED:
        cells = _table(page, table := content.by_scenario(result, measure))
        page.charts([bar_chart(table.title, _axes(cells, "", measure), _traces(cells, table, 2, result))], 250)


def _target(report: Report, result: StudyResult) -> None:
    if table := content.target_table(result):
        page = _page(report, "PK target", "If the PK target is wrong", len(table.headings))
        cells = _table(page, table)
        traces = _traces(cells, replace(table, headings=table.headings[:3]), 1, result)
        page.charts([scale_chart(table.title, _axes(cells, table.headings[0], CORRECT), traces)], 250)


def _random(report: Report, result: StudyResult) -> None:
    if (random := result.random) is None:
        return
    page = _page(report, "Random", "Random scenarios", max(7, 2 + len(result.arms)))
    for measure in CHARTED[:2]:
        for table in filter(None, (content.random_table(result, measure), content.random_by_target(result, measure))):
            _table(page, table)
    at = range(0, 101, 10)
    rows = list(zip(at, *(random.percentiles(arm.name, CORRECT, at) for arm in result.arms), strict=True))
    title, across = "The distribution of correct selection (%)", "Percentile of the scenarios"
    cells = _table(page, table := content.Table(title, "", (across, *result.results), rows))
    page.charts([line_chart(title, _axes(cells, across, CORRECT), _traces(cells, table, 1, result))], 230)


def _sample_size(report: Report, result: StudyResult) -> None:
    if table := content.size_table(result):
        page = _page(report, "Sample size", "Sample size", len(table.headings))
        page.paragraph(next(finding.text for finding in findings(result) if finding.topic == "sample_size"))
        cells = _table(page, table)
        traces = _traces(cells, replace(table, headings=table.headings[:-2]), 1, result)
        page.charts([scale_chart(table.title, _axes(cells, "Most patients", CORRECT), traces)], 230)


def _sweep(report: Report, result: StudyResult) -> None:
    if (sweep := result.study.sweep) is None:
        return
    page = _page(report, "Sweep", f"Sweep: {sweep.title}", 1 + max(len(result.arms), min(len(sweep.values), 7)))
    for measure, table in zip(CHARTED, content.sweep_tables(result), strict=True):
        if sweep.numbers:
            rows = sorted([number, *row[1:]] for number, row in zip(sweep.numbers, table.rows, strict=True))
            table = replace(table, rows=rows)
        cells = _table(page, table, general=bool(sweep.numbers))
        chart = scale_chart if sweep.numbers else bar_chart
        page.charts([chart(MEASURES[measure], _axes(cells, sweep.title, measure), _traces(cells, table, 1, result))])
    if len(result.scenarios) > 1:
        name = result.arms[0].name
        for run in panels(len(sweep.values), len(page.widths) - 1):
            curves = (result.sweep_means(CORRECT, index)[name] for index in range(len(result.scenarios)))
            rows = [[s.name, *curve[run.start : run.stop]] for s, curve in zip(result.scenarios, curves, strict=True)]
            headings = ("Scenario", *sweep.values[run.start : run.stop])
            _table(page, content.Table(f"{MEASURES[CORRECT]} of {name}, by scenario", sweep.title, headings, rows))


def _page(report: Report, name: str, title: str, columns: int) -> Page:
    landscape = _FIRST_COLUMN + _NARROWEST * (columns - 1) > _PORTRAIT
    width = max(((_LANDSCAPE if landscape else _PORTRAIT) - _FIRST_COLUMN) / (columns - 1), _NARROWEST)
    page = report.page(name, [_FIRST_COLUMN, *[width] * (columns - 1)], landscape)
    page.title(title)
    return page


def _table(page: Page, table: content.Table, general: bool = False) -> Cells:
    """With `general`, the first column keeps all its digits."""

    def column(index: int, heading: str) -> Column:
        rounded = any(isinstance(row[index], float) for row in table.rows) and not (general and index == 0)
        return Column(
            heading, f"0.{'0' * table.places(index)}" if rounded else "General", "center" if index else "left"
        )

    page.heading(table.title)
    if table.note:
        page.paragraph(table.note, styles.NOTE)
    return page.table(list(itertools.starmap(column, enumerate(table.headings))), table.rows)


def _axes(cells: Cells, title: str, measure: str) -> Axes:
    return Axes(cells.column(0), title, top=100 if measure == CORRECT else None)


def _traces(cells: Cells, table: content.Table, first: int, result: StudyResult) -> Sequence[Trace]:
    """A design looks the same in every chart."""
    names = list(dict.fromkeys([*result.results, *table.headings[first:]]))
    return [
        replace(_LOOKS[names.index(name) % len(_LOOKS)], name=name, values=cells.column(index))
        for index, name in enumerate(table.headings[first:], first)
    ]
