"""The Excel report of a decision. Nothing in it depends on when it is written."""

from pathlib import Path

from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.days import show_day
from pkboin.record.view import Decided
from pkboin.reports.decision.committee_sheet import add_committee_sheet
from pkboin.reports.decision.decision_charts import CHART_DATA, add_chart_data
from pkboin.reports.decision.estimates_sheet import add_estimates
from pkboin.reports.decision.outlook_sheet import add_outlook
from pkboin.reports.decision.record_sheets import add_cohorts, add_history, add_patients
from pkboin.reports.design_facts import design_facts, trial_title
from pkboin.reports.excel.design_sheet import add_design
from pkboin.reports.excel.workbook import Report


def write_decision_report(path: Path, decided: Decided, outlook: Outlook | None = None) -> None:
    """A failure raises WriteError and leaves the old file whole."""
    design, decision = decided.trial.design, decided.decision
    outlook = outlook or look_ahead(decided.trial)
    footer = f"Data as of {show_day(decision.as_of)} · PKBOIN {decided.version}"
    if decided.state:
        footer += f" · audit entry {decided.state.entries[-1].number}"
    report = Report(trial_title(design), footer, decided.mark)
    charts = add_chart_data(report, design, decision)
    add_committee_sheet(report, decided, outlook, charts)
    add_estimates(report, design, decision, charts)
    add_patients(report, decided)
    add_cohorts(report, decided)
    add_outlook(report, design, outlook)
    add_design(report, design, design_facts(design), decided.version)
    if decided.state:
        add_history(report, decided.state)
    report.move_to_end(CHART_DATA)
    report.save(path)
