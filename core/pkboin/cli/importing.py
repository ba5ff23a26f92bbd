"""`pkboin import`."""

import argparse
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from pkboin.cli import common
from pkboin.cli.reading import add_reading, reading_of
from pkboin.days import iso_day
from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.files.patients.patient_list import ReadOptions, read_list
from pkboin.patients import DATE_FIELDS
from pkboin.record import merge
from pkboin.record.book import ReasonNeeded
from pkboin.record.trial_file import TrialFile
from pkboin.text import count, listing


def register(commands: common.Commands) -> None:
    parser = commands.add_parser("import", help="import a patient list into a trial file")
    common.add_trial(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help="a patient list, or a lab's IDs and AUCs")
    parser.add_argument("--reason", default="", metavar="TEXT", help="needed to change what a decision used")
    parser.add_argument("--confirm-no", action="store_true", help="with --as-of: each early “No” still holds")
    parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
    common.add_user_and_date(parser, "move the data date to this")
    add_reading(parser)
    parser.set_defaults(run=_import)


def _import(options: argparse.Namespace) -> int:
    with TrialFile(options.trial, options.user) as trial:
        if trial.read_only and not options.dry_run:
            raise InputError(f"{options.trial} cannot be changed now. {trial.read_only}")
        state = trial.book.state
        flags = {name: value for name, value in vars(reading_of(options)).items() if value not in (None, {})}
        remembered = merge.remembered_options(state)
        reading_options = replace(remembered, **flags)
        reading = read_list(options.file, state.design, reading_options, partial=True)
        plan = merge.plan_import(state, reading, options.file.name, reading_options)
        common.warn((*_recalled(remembered, flags), *reading.warnings, *plan.warnings), options.file)
        if plan.missing:
            common.warn([f"In the trial but not in the file, and kept: {listing(plan.missing)}."], options.file)
        edit, cutoff = plan.edit, common.not_in_the_future(options.as_of) or state.cutoff
        if cutoff != state.cutoff:
            edit = merge.with_cutoff(state, edit, cutoff, options.confirm_no)
        if options.dry_run:
            common.warn([why] if (why := trial.book.why_reason_is_needed(edit)) and not options.reason else [])
        else:
            try:
                trial.book.commit(edit, options.user, options.reason)
            except ReasonNeeded as error:
                raise InputError(f"{error} Nothing was imported: give it with --reason.") from error
            _back_up(trial)
    dates = (cell for cells in reading.rows for field, cell in cells.items() if field in DATE_FIELDS)
    if any(isinstance(day, float) and day > cutoff for day in dates):
        late = f"Some dates are after the trial's data date, {iso_day(cutoff)}. Advance it with --as-of."
        common.warn([late], options.file)
    for change in plan.changed:
        print(f"{change.patient}, {change.heading}: {change.old or 'blank'} → {change.new or 'blank'}")
    changes = f"{count(len(plan.new), 'new patient')}, {count(len(plan.changed), 'changed value')}"
    print(f"{'Would import' if options.dry_run else 'Imported'}: {changes}. Data as of {iso_day(cutoff)}.")
    return 0


def _recalled(remembered: ReadOptions, given: Collection[str]) -> Iterator[str]:
    """An answer about one site's file may be wrong for another's, so it is never applied unsaid."""
    flags = {
        "day_first": {True: "--day-first", False: "--month-first", None: ""}[remembered.day_first],
        "dose_as": remembered.dose_as and f"--dose-as {remembered.dose_as}",
        "decimal": remembered.decimal and f"--decimal {remembered.decimal}",
        "day_zero": f"--day-zero {iso_day(remembered.day_zero)}" if remembered.day_zero else "",
    }
    if recalled := [flag for name, flag in flags.items() if flag and name not in given]:
        yield f"Read with {listing(recalled)}, as this trial's last import was."


def _back_up(trial: TrialFile) -> None:
    try:
        trial.back_up()
    except WriteError as error:
        common.warn([str(error)])
