"""Arguments and output that the commands share."""

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

from pkboin.days import Day, is_date, parse_day
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.design_file import read_design, read_design_settings
from pkboin.files.patient_list import ReadOptions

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


def add_design(parser: argparse.ArgumentParser, required: bool = False) -> None:
    parser.add_argument("--design", type=Path, metavar="D", required=required, help="a design file (TOML)")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=workbook_argument, metavar="X.xlsx", help="also write an Excel workbook")


def add_decimal(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument("--decimal", choices=("point", "comma"), help="the decimal sign of numbers such as 6,500")


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settling what is ambiguous in a patient list")
    order = group.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True, help="02/03/2026 is 2 March")
    order.add_argument("--month-first", action="store_const", const=False, dest="day_first", help="it is February 3")
    group.add_argument("--dose-as", choices=("level", "amount"), help="what a bare number in the dose column is")
    add_decimal(group)
    group.add_argument("--day-zero", type=date_argument, metavar="DATE", help="the date of day 0, for day numbers")


def design_of(options: argparse.Namespace) -> Design | None:
    return read_design(options.design) if options.design else None


def warn_of_example_target(options: argparse.Namespace, design: Design) -> None:
    if options.design and design.uses_pk and "pk_target" not in read_design_settings(options.design):
        warn([f"{options.design} gives no pk_target, so the paper's example of {design.pk_target:,} applies."])


def reading_of(options: argparse.Namespace) -> ReadOptions:
    return ReadOptions(options.day_first, options.dose_as, options.decimal, options.day_zero)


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
