"""`pkboin new`, `pkboin import` and `pkboin verify`."""

import argparse
import sys
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from pkboin.cli import common
from pkboin.days import Day, iso_day, today
from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.files.design_file import read_design
from pkboin.files.patient_list import ReadOptions, read_list
from pkboin.patients import DATE_FIELDS
from pkboin.record import backups, merge, store
from pkboin.record.audit import login_name
from pkboin.record.book import Book, ReasonNeeded
from pkboin.record.trial_file import TrialFile, is_trial_file, read_state
from pkboin.text import count, listing


def register(commands: common.Commands) -> None:
    new = commands.add_parser("new", help="create a trial file")
    importer = commands.add_parser("import", help="import a patient list into a trial file")
    verify = commands.add_parser("verify", help="check a trial file and its audit trail")
    for parser, run in ((new, _new), (importer, _import), (verify, _verify)):
        parser.add_argument("trial", type=Path, metavar="TRIAL", help="the trial file (.pkboin)")
        parser.set_defaults(run=run)
    common.add_design(new, required=True)
    importer.add_argument("file", type=Path, metavar="FILE", help="a patient list, or a lab's IDs and AUCs")
    importer.add_argument("--reason", default="", metavar="TEXT", help="needed to change what a decision used")
    importer.add_argument("--confirm-no", action="store_true", help="with --as-of: each early “No” still holds")
    importer.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
    for parser, meaning in ((new, "the data date (default: today)"), (importer, "move the data date to this")):
        parser.add_argument("--user", type=_name, default=login_name(), metavar="NAME", help="for the audit trail")
        parser.add_argument("--as-of", type=common.date_argument, metavar="DATE", help=meaning)
    common.add_reading(importer)
    verify.add_argument("--hash", metavar="H", help="also check that the trail holds this hash, from a filed report")


def _new(options: argparse.Namespace) -> int:
    if not is_trial_file(options.trial):
        raise InputError(f"{options.trial}: a trial file's name must end in {store.SUFFIX}")
    design, cutoff = read_design(options.design), _not_in_the_future(options.as_of) or today()
    store.create(options.trial, Book.new(design, cutoff, options.user).state.entries)
    common.warn_of_example_target(options, design)
    print(
        f"Created {options.trial}: {design.method}, {count(design.dose_count, 'dose')}, data as of {iso_day(cutoff)}."
    )
    return 0


def _import(options: argparse.Namespace) -> int:
    with TrialFile(options.trial, options.user) as trial:
        if trial.read_only and not options.dry_run:
            raise InputError(f"{options.trial} cannot be changed now. {trial.read_only}")
        state = trial.book.state
        flags = {name: value for name, value in vars(common.reading_of(options)).items() if value not in (None, {})}
        remembered = merge.remembered_options(state)
        reading_options = replace(remembered, **flags)
        reading = read_list(options.file, state.design, reading_options, partial=True)
        plan = merge.plan_import(state, reading, options.file.name, reading_options)
        common.warn((*_recalled(remembered, flags), *reading.warnings, *plan.warnings), options.file)
        if plan.missing:
            common.warn([f"In the trial but not in the file, and kept: {listing(plan.missing)}."], options.file)
        edit, cutoff = plan.edit, _not_in_the_future(options.as_of) or state.cutoff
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


def _verify(options: argparse.Namespace) -> int:
    try:
        state = read_state(options.trial)
    except store.DamagedFile as error:
        print(*(f"failed: {problem.message}" for problem in error.problems), sep="\n", file=sys.stderr)
        if backup := backups.latest_good(options.trial):
            print(f"The latest good backup is {backup}", file=sys.stderr)
        return 1
    if options.hash is not None:
        wanted = "".join(options.hash.lower().split())
        if len(wanted) < 16:
            raise InputError(f"--hash “{options.hash}” is too short: give at least its first 16 characters")
        if not (found := [entry.number for entry in state.entries if entry.hash.startswith(wanted)]):
            print(f"failed: {options.trial}: no audit entry has the hash {wanted}", file=sys.stderr)
            return 1
        print(f"The hash is that of audit entry {found[0]}.")
    contents = f"{count(len(state.rows), 'patient')}, {count(len(state.entries), 'audit entry', 'audit entries')}"
    print(f"{options.trial} verifies: {contents}.\nLatest hash: {state.entries[-1].hash}")
    return 0


def _name(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the audit trail needs a name")
    return text.strip()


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


def _not_in_the_future(day: Day | None) -> Day | None:
    if day is not None and day > today():
        raise InputError(f"--as-of {iso_day(day)} is in the future, and a trial's data date cannot be")
    return day


def _back_up(trial: TrialFile) -> None:
    try:
        trial.back_up()
    except WriteError as error:
        common.warn([str(error)])
