"""The options that say how a patient list is read."""

import argparse

from pkboin.cli.common import add_decimal, date_argument
from pkboin.files.patients.patient_list import ReadOptions


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settling what is ambiguous in a patient list")
    order = group.add_mutually_exclusive_group()
    order.add_argument("--day-first", action="store_const", const=True, help="02/03/2026 is 2 March")
    order.add_argument("--month-first", action="store_const", const=False, dest="day_first", help="it is February 3")
    group.add_argument("--dose-as", choices=("level", "amount"), help="what a bare number in the dose column is")
    add_decimal(group)
    group.add_argument("--day-zero", type=date_argument, metavar="DATE", help="the date of day 0, for day numbers")


def reading_of(options: argparse.Namespace) -> ReadOptions:
    return ReadOptions(options.day_first, options.dose_as, options.decimal, options.day_zero)
