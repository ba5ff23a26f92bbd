"""Arguments and output that the commands share."""

import argparse
import glob
import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

from pkboin.days import Day, is_date, iso_day, parse_day, today
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.record.audit import login_name
from pkboin.record.design_source import design_from, states_pk_target

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

DEFAULT_DESIGN_NOTE = "No --design was given, so the default design applies: the paper's, with six doses."


def day_argument(text: str) -> Day:
    try:
        return parse_day(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def date_argument(text: str) -> Day:
    if not is_date(day := day_argument(text)):
        raise argparse.ArgumentTypeError(f"“{text}” is not a date such as 2026-06-30")
    return day


def workbook_argument(text: str) -> Path:
    if Path(text).suffix.lower() != ".xlsx":
        raise argparse.ArgumentTypeError(f"“{text}” must end in .xlsx")
    return Path(text)


def expanded(paths: Iterable[Path]) -> list[Path]:
    """Each pattern such as *.csv as the files that it matches, since the shells of Windows leave that to us."""

    def matches(name: str) -> list[str]:
        return [] if os.path.lexists(name) else sorted(glob.glob(name.replace("[", "[[]")))  # noqa: PTH207

    return [Path(name) for path in paths for name in matches(str(path)) or [str(path)]]


def add_design(parser: argparse.ArgumentParser, required: bool = False) -> None:
    parser.add_argument("--design", type=Path, metavar="D", required=required, help="a design file or a trial file")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=workbook_argument, metavar="X.xlsx", help="also write an Excel workbook")


def add_decimal(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument("--decimal", choices=("point", "comma"), help="the decimal sign of numbers such as 6,500")


def add_trial(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trial", type=Path, metavar="TRIAL", help="the trial file (.pkboin)")


def add_user_and_date(parser: argparse.ArgumentParser, date_meaning: str) -> None:
    parser.add_argument("--user", type=_name, default=login_name(), metavar="NAME", help="for the audit trail")
    parser.add_argument("--as-of", type=date_argument, metavar="DATE", help=date_meaning)


def not_in_the_future(day: Day | None) -> Day | None:
    if day is not None and day > today():
        raise InputError(f"--as-of {iso_day(day)} is in the future, and a trial's data date cannot be")
    return day


def design_of(options: argparse.Namespace) -> Design | None:
    return design_from(options.design) if options.design else None


def warn_of_example_target(options: argparse.Namespace, design: Design) -> None:
    if options.design and design.uses_pk and not states_pk_target(options.design):
        warn([f"{options.design} gives no pk_target, so the paper's example of {design.pk_target:,} applies."])


def warn(warnings: Iterable[str], place: object = "") -> None:
    for warning in warnings:
        print(f"warning: {place}{': ' * bool(place)}{warning}", file=sys.stderr)


def print_json(line: object) -> None:
    print(json.dumps(line, allow_nan=False))


def print_table(rows: Sequence[Sequence[object]], text_columns: int = 1) -> None:
    """The first row is the heading. The first `text_columns` align left and the rest right."""
    widths = [max(len(str(row[column])) for row in rows) for column in range(len(rows[0]))]
    for row in rows:
        cells = (f"{cell!s:{'<' if column < text_columns else '>'}{widths[column]}}" for column, cell in enumerate(row))
        print("  ".join(cells).rstrip())


def _name(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the audit trail needs a name")
    return text.strip()
