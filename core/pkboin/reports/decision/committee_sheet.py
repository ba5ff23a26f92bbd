"""The decision report's first sheet: one printed page for the committee."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from openpyxl.chart import BarChart, LineChart

from pkboin.ahead.outlook import Outlook
from pkboin.days import show_day
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.explain.decision import Decision, DoseSummary
from pkboin.record.view import Decided
from pkboin.reports.decision.decision_charts import DecisionCharts
from pkboin.reports.decision.estimates_sheet import dose_style, label_width
from pkboin.reports.design_facts import exposure_heading
from pkboin.reports.excel import styles
from pkboin.reports.excel.styles import CHANCE, PERCENT, Style
from pkboin.reports.excel.workbook import Cell, Column, Page, Report, Row, Value, amount_cell, day_cell
from pkboin.text import count, percent

ADVISORY = "The program advises; the committee decides."

_MOST_NOTES = 4  # warnings or departures on this page; the Cohorts sheet has them all
_MOST_ROWS_UNGROUPED = 8
_LONGEST_NOTE = 400
_BLANK_LINE = Style(rule=styles.MUTED)


def add_committee_sheet(report: Report, decided: Decided, outlook: Outlook, charts: DecisionCharts) -> None:
    design, decision = decided.trial.design, decided.decision
    numbers = (4, 6.5, 7, 9, 8.5, 10, 7, 8, 8.5, *((10, 8) if design.uses_pk else ()))
    widths = (5, label_width(design), 21 if design.uses_pk else 24, *numbers)
    page = report.page("Decision", widths)
    page.one_page = True
    _identity(page, decided)
    _recommendation(page, decided)
    page.heading("Why")
    for number, reason in enumerate(decision.reasons, 1):
        _listed(page, number, reason)
    _outlook(page, outlook)
    _notes(page, "Departures from the recommendation", [departure.text for departure in decision.departures])
    _notes(page, "Recorded decisions that today's data would change", decided.revised)
    _notes(page, "Data warnings", data_warnings(decision))
    _dose_summary(page, design, decision)
    if decision.history:
        page.charts([charts.rates(), *_basis(charts), charts.path()], height=140)
    _committee(page, decided)
    page.gap()
    page.paragraph(ADVISORY, replace(styles.STRONG, align="center"))
    page.paragraph(_provenance(decided), replace(styles.NOTE, align="center"))


def data_warnings(decision: Decision) -> list[str]:
    """The decision lists its departures among its warnings, and the report has a heading for them."""
    departures = {departure.text for departure in decision.departures}
    return [warning for warning in decision.warnings if warning not in departures]


def _basis(charts: DecisionCharts) -> list[LineChart | BarChart]:
    """The chart, if any, of what else the decision rests on."""
    if charts.design.uses_pk and any(dose.aucs for dose in charts.decision.doses):
        return [charts.exposure()]
    if charts.decision.action == "stop":
        return []
    return [charts.utility() if charts.decision.action == "complete" else charts.desirability()]


def _identity(page: Page, decided: Decided) -> None:
    design, decision, across = decided.trial.design, decided.decision, len(page.widths)
    kind = "Final report" if decision.action == "complete" else "Dose decision"
    date = replace(day_cell(decision.as_of), style=Style(size=13, bold=True, align="right"), span=2)
    title = Cell(f"{design.name}: {kind.lower()}" if design.name else kind, styles.TITLE, span=across - 4)
    page.row([title, Cell("Data as of", replace(styles.NOTE, align="right"), span=2), date])
    facts = [design.method, f"{decision.evaluable} of {count(design.max_patients, 'evaluable patient')}"]
    if decision.current_dose:
        facts.append(f"cohort {decision.cohort}, at {design.label(decision.current_dose)}")
    if decided.recorded:
        facts.append("a recorded decision, as it was seen then")
    page.paragraph(" · ".join(facts), Style(colour=styles.MUTED))
    page.gap(4)


def _recommendation(page: Page, decided: Decided) -> None:
    decision = decided.decision
    overruled = decision.standing is not None and decision.standing.chosen != decision.dose
    colour, fill = styles.ACTION_COLOURS["wait" if overruled else decision.action]
    sign = "◆" if overruled else phrases.ACTION_SIGNS[decision.action]
    page.row(
        [Cell(f"{sign} {decision.headline}", span=len(page.widths))], Style(20, True, colour=colour, fill=fill), 34
    )
    page.paragraph(decision.summary, Style(size=12, fill=fill))
    if any(outcome.holds_trial for outcome in decision.pending):
        page.paragraph(LEAVER_ADVICE, Style(fill=fill))
    for caution in decision.cautions:
        page.gap(3)
        page.paragraph(f"Caution. {caution.text}", styles.CAUTION)


def _listed(page: Page, marker: Value, text: str, style: Style = styles.BODY) -> None:
    first = Cell(marker, replace(style, top=True, align="center"), '0"."')
    page.row([first, Cell(text, replace(style, top=True), span=len(page.widths) - 1)])


def _outlook(page: Page, outlook: Outlook) -> None:
    lines = [
        outlook.firmness.line if outlook.firmness else "",
        outlook.pending.text if outlook.pending else "",
        outlook.pk.text if outlook.pk and outlook.pk.rule else "",
    ]
    if any(lines):
        page.heading("How firm this is")
    for line in filter(None, lines):
        _listed(page, "•", line)


def _notes(page: Page, heading: str, notes: Sequence[str]) -> None:
    if not notes:
        return
    page.heading(heading)
    shown = notes if len(notes) <= _MOST_NOTES else notes[: _MOST_NOTES - 1]
    for note in shown:
        _listed(page, "•", _shortened(note))
    if len(shown) < len(notes):
        _listed(page, "•", f"{len(notes) - len(shown)} more are on the Cohorts sheet.", styles.STRONG)


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NOTE else f"{text[:_LONGEST_NOTE]}… (in full on the Cohorts sheet)"


def _dose_summary(page: Page, design: Design, decision: Decision) -> None:
    columns = [
        Column("Level"),
        Column("Dose", align="left"),
        Column("Status", align="left"),
        Column("n"),
        Column("DLTs"),
        Column("DLT rate", PERCENT),
        Column("Responses"),
        Column("Response rate", PERCENT),
        Column("Desirability", CHANCE),
        Column("Mean utility", PERCENT),
        Column("Pr(toxic)", CHANCE),
        Column("Pr(futile)", CHANCE),
    ]
    legend = (
        f"Desirability: the chance that the utility beats {percent(design.benchmark)}. "
        f"Pr(toxic): that the DLT rate is over {percent(design.max_toxicity)}. "
        f"Pr(futile): that the response rate is under {percent(design.min_efficacy)}."
    )
    if design.uses_pk:
        columns += [Column(f"Mean {exposure_heading(design)}"), Column("Pr(PK low)", CHANCE)]
        legend += f" Pr(PK low): that the mean {design.pk_name} is under {phrases.exposure(design, design.pk_target)}."
    if decision.pending:
        treated = "allows for them" if design.time_to_event else "leaves them out"
        legend += f" “+2?” means that two are pending, and the rate {treated}."
    page.heading("Doses")
    page.table(columns, (replace(row, cells=row.cells[: len(columns)]) for row in _dose_rows(design, decision)))
    page.paragraph(legend, replace(styles.NOTE, size=8))


def _dose_rows(design: Design, decision: Decision) -> Iterator[Row]:
    """On a long list, neighbouring doses that have no data and the same status share a row."""

    def status(dose: DoseSummary) -> str:
        return phrases.status(dose, decision)

    def kind(dose: DoseSummary) -> int | str:
        alone = dose.n or dose.aucs or dose.dose in decision.admissible or design.dose_count <= _MOST_ROWS_UNGROUPED
        return dose.dose if alone else status(dose)

    for _, group in itertools.groupby(decision.doses, kind):
        dose, *others = group
        level = f"{dose.dose}–{others[-1].dose}" if others else dose.dose
        label = f"{dose.label} to {others[-1].label}" if others else dose.label
        dlts, responses = (
            Cell(events if dose.n else None, number_format=f'0" +{pending}?"' if pending else "0")
            for events, pending in ((dose.dlts, dose.pending_dlts), (dose.responses, dose.pending_responses))
        )
        observed = dose.n, dlts, dose.toxicity, responses, dose.efficacy
        posterior = dose.desirability, dose.mean_utility, dose.prob_toxic, dose.prob_futile
        cells = level, label, status(dose), *observed, *posterior, amount_cell(dose.pk_mean), dose.prob_pk_low
        yield Row(cells, dose_style(dose))


def _committee(page: Page, decided: Decided) -> None:
    design, across = decided.trial.design, len(page.widths)
    look = decided.recorded.look if decided.recorded else decided.decision.standing

    def line(label: str, text: str = "", height: float = 20) -> None:
        page.row([Cell(label, styles.NOTE, span=2), Cell(text, _BLANK_LINE, span=across - 2)], height=height)

    page.heading("The committee's decision")
    if look:
        chosen = phrases.full_name(design, look.chosen) if look.chosen else "No dose"
        advised = (
            f"in place of “{phrases.advice(design, look.action, look.dose)}”" if look.departs else "as recommended then"
        )
        line("Decision", f"{chosen}, {advised}. Recorded with the data of {show_day(look.day)}.", 0)
        line("Decided by", look.by, 0)
        line("Reason", _shortened(look.reason), 0)
    else:
        line("Decision", "☐ As recommended          ☐ Otherwise:")
        line("Reason")
    for _ in range(2):
        label = replace(styles.NOTE, align="right")
        name = Cell("Name and role", styles.NOTE, span=2), Cell("", _BLANK_LINE, span=2)
        signature = Cell("Signature", label, span=2), Cell("", _BLANK_LINE, span=across - 9)
        page.row([*name, *signature, Cell("Date", label), Cell("", _BLANK_LINE, span=2)], height=24)


def _provenance(decided: Decided) -> str:
    version = f"PKBOIN {decided.version}"
    if decided.state is None:
        return f"{version} · Not made from a trial file, so there is no audit trail."
    latest = decided.state.entries[-1]
    return f"{version} · Audit entry {latest.number}, hash {latest.hash}"
