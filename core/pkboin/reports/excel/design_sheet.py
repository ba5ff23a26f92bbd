"""The sheet that states the design, which every workbook has."""

from collections.abc import Sequence

from pkboin.design import Design
from pkboin.reports.design_facts import Fact, trial_title
from pkboin.reports.excel.workbook import Column, Page, Report

_SETTINGS = (
    Column("Setting", align="left"),
    Column("Symbol"),
    Column("Value", align="left"),
    Column("Name in a file", align="left"),
)


def add_design(report: Report, design: Design, facts: Sequence[Fact], version: str) -> Page:
    page = report.page("Design", (44, 8, 32, 16))
    page.title("Design", trial_title(design))
    add_facts(page, "Settings", [fact for fact in facts if fact.field])
    add_facts(page, "Boundaries, which the rules use unrounded", [fact for fact in facts if not fact.field])
    page.heading("Program")
    page.row(["PKBOIN version", None, version])
    return page


def add_facts(page: Page, heading: str, facts: Sequence[Fact]) -> None:
    page.heading(heading)
    page.table(_SETTINGS, ([fact.name, fact.symbol, fact.value, fact.field] for fact in facts))
