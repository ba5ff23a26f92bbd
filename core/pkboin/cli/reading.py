"""The options that say how a patient list is read."""

import argparse
import re
from collections.abc import Iterator

from pkboin.cli.common import add_decimal, date_argument
from pkboin.days import iso_day
from pkboin.errors import InputError
from pkboin.files.patients.fields import ReadOptions, clean_header, flag

_ORDERS = {True: "--day-first", False: "--month-first"}


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settling what is ambiguous in a patient list")
    order = group.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True, help="02/03/2026 is 2 March")
    order.add_argument("--month-first", action="store_const", const=False, dest="day_first", help="it is February 3")
    group.add_argument("--dose-as", choices=("level", "amount"), help="what a bare number in the dose column is")
    add_decimal(group)
    group.add_argument("--day-zero", type=date_argument, metavar="DATE", help="the date of day 0, for day numbers")
    for name, kind, form, meaning in (
        ("column", _column, "FIELD=HEADER", "read a field from this column; the field “ignore” leaves it unread"),
        ("where", _condition, "HEADER=VALUE", "read only the rows with this value, or with != all but those"),
        ("value", _meaning, "FIELD:TEXT=MEANING", "what a word means, such as response:MR=no"),
    ):
        group.add_argument(f"--{name}", type=kind, action="append", default=[], metavar=form, help=meaning)
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet")
    group.add_argument("--header-row", type=int, metavar="N", help="the row that has the headers")


def reading_of(options: argparse.Namespace) -> ReadOptions:
    values: dict[str, dict[str, str]] = {}
    for name, text, meaning in options.value:
        values.setdefault(name, {})[text] = meaning
    columns = {header: name for name, header in options.column}
    if twice := [header for name, header in options.column if columns[header] != name]:
        raise InputError(f"--column names “{twice[0]}” for two fields, but a column can hold only one")
    plain = options.day_first, options.dose_as, options.decimal, options.day_zero, options.sheet, options.header_row
    where = tuple((header, value) for header, sign, value in options.where if sign == "=")
    where_not = tuple((header, value) for header, sign, value in options.where if sign == "!=")
    return ReadOptions(*plain, columns, values, where, where_not)


def flags_for(options: ReadOptions) -> Iterator[str]:
    """The flags that would give these answers."""
    if options.day_first is not None:
        yield _ORDERS[options.day_first]
    plain = {
        "dose-as": options.dose_as,
        "decimal": options.decimal,
        "day-zero": options.day_zero and iso_day(options.day_zero),
        "sheet": options.sheet and f'"{options.sheet}"',
        "header-row": options.header_row,
    }
    yield from (f"--{name} {value}" for name, value in plain.items() if value)
    yield from (flag("column", clean_header(name) or "ignore", header) for header, name in options.columns.items())
    yield from (flag("where", header, value) for header, value in options.where)
    yield from (flag("where", f"{header}!", value) for header, value in options.where_not)
    for name, meanings in options.values.items():
        yield from (flag("value", f"{name}:{text}", meaning) for text, meaning in meanings.items())


def _parts(pattern: str, text: str, example: str) -> list[str]:
    if not (match := re.fullmatch(pattern, text, re.DOTALL)):
        raise argparse.ArgumentTypeError(f"“{text}” must be such as {example}")
    return [part.strip() for part in match.groups()]


def _column(text: str) -> tuple[str, ...]:
    name, header = _parts("([^=]+)=(.+)", text, '"dlt=Any DLT?"')
    return {"patient": "id", "ignore": ""}.get(name, name), header


def _condition(text: str) -> tuple[str, ...]:
    """A header may have “=” inside its brackets."""
    return tuple(_parts(r"((?:\([^()]*\)|(?!!=)[^=])++)(!?=)(.*)", text, "Visit=C1D1"))


def _meaning(text: str) -> tuple[str, ...]:
    return tuple(_parts("([^:]+):(.+)=([^=]*)", text, "response:MR=no"))
