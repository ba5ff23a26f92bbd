"""The self-check as a workbook to file and sign."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pkboin.reports.excel import styles
from pkboin.reports.excel.workbook import Cell, Column, Page, Report
from pkboin.selfcheck.check import Check
from pkboin.selfcheck.machine import machine, versions
from pkboin.selfcheck.suite import GROUPS, all_passed, tally, verdict
from pkboin.version import __version__

_SCOPE = (
    "This records that the program on this computer was compared with known answers. "
    "Whether it is fit for a given trial is for that trial's sponsor and site to decide."
)


def write_check_report(path: Path, checks: Sequence[Check]) -> None:
    """A failure raises `WriteError` and leaves the old file whole."""
    now = datetime.datetime.now().astimezone()
    report = Report("PKBOIN self-check", f"PKBOIN {__version__} · {now:%Y-%m-%d %H:%M}")
    _summary(report.page("Summary", [20, 9, 9, 56]), checks, now)
    columns = [Column(heading, align="left") for heading in ("Group", "Check", "Expected", "Actual")]
    report.page("Checks", [12, 40, 42, 42, 9], landscape=True).table(
        [*columns, Column("Result")],
        ([check.group, check.name, check.expected, check.actual, _result(check)] for check in checks),
        long=True,
    )
    report.save(path)


def _summary(page: Page, checks: Sequence[Check], now: datetime.datetime) -> None:
    page.one_page = True
    page.title("PKBOIN self-check", f"{now:%Y-%m-%d %H:%M} (UTC{now:%z})")
    page.gap()
    page.paragraph(verdict(checks), styles.HEADING if all_passed(checks) else styles.ALARM)
    page.gap()
    sources = {group.name: group.source for group in GROUPS}
    page.table(
        [Column("Group", align="left"), Column("Passed"), Column("Failed"), Column("Compared with", align="left")],
        ([group, *counts, sources.get(group)] for group, counts in tally(checks).items()),
    )
    for heading, facts in (("Machine", machine()), ("Versions", versions())):
        page.heading(heading)
        for name, value in facts.items():
            page.row([name, Cell(value, span=3)])
    page.heading("Review")
    page.paragraph(_SCOPE, styles.NOTE)
    for label in ("Name and role", "Signature", "Date"):
        page.row([label, Cell(None, replace(styles.BODY, rule="000000"), span=3)], height=30)


def _result(check: Check) -> Cell:
    return Cell("Passed") if check.passed else Cell("FAILED", styles.ALARM)
