"""Checks of the installed program against answers that it did not produce."""

from pkboin.selfcheck.check import Check
from pkboin.selfcheck.report import write_check_report
from pkboin.selfcheck.suite import run_checks

__all__ = ["Check", "run_checks", "write_check_report"]
