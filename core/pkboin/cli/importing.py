"""`pkboin import`."""

import argparse
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pkboin.cli import common
from pkboin.cli.reading import add_reading, flags_for, reading_of
from pkboin.days import iso_day
from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.files.patients.patient_list import ReadOptions
from pkboin.files.tables.load import load_sheets
from pkboin.record import merge
from pkboin.record.book import ReasonNeeded
from pkboin.record.dating import clock_warning
from pkboin.record.import_answers import recalled
from pkboin.record.trial_file import TrialFile
from pkboin.text import listing


def register(commands: common.Commands) -> None:
    parser = commands.add_parser("import", help="import a patient list into a trial file")
    common.add_trial(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help="a patient list, or a laboratory's file")
    parser.add_argument("--reason", default="", metavar="TEXT", help="needed to change what a decision used")
    parser.add_argument("--confirm-no", action="store_true", help="with --as-of: each early “No” still holds")
    parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
    parser.add_argument(
        "--extract-date", type=common.date_argument, metavar="DATE", help="the day up to which the file is complete"
    )
    parser.add_argument("--forget", action="store_true", help="do not read it as such files were read before")
    common.add_user_and_date(parser, "move the data date to this")
    add_reading(parser)
    parser.set_defaults(run=_import)


def _import(options: argparse.Namespace) -> int:
    with _no_collection(), TrialFile(options.trial, options.user) as trial:
        if trial.read_only and not options.dry_run:
            raise InputError(f"{options.trial} cannot be changed now. {trial.read_only}")
        state = trial.book.state
        common.warn(filter(None, [clock_warning(state.entries)]))
        sheets, given = load_sheets(options.file), reading_of(options)
        answers = (ReadOptions() if options.forget else recalled(state, sheets)).updated(given)
        common.warn(_recalled(answers, given), options.file)
        reading = merge.read_for(state, sheets, answers).require(str(options.file))
        plan = merge.plan_import(state, reading, options.file.name, answers, options.extract_date)
        common.warn((*reading.warnings, *plan.warnings), options.file)
        if plan.missing:
            common.warn([f"In the trial but not in the file, and kept: {listing(plan.missing)}."], options.file)
        edit, cutoff = plan.edit, common.not_in_the_future(options.as_of) or state.cutoff
        if cutoff != state.cutoff:
            if (nos := merge.nos_settled(state, edit, cutoff)) and not options.confirm_no:
                raise InputError(
                    f"the new data date ends the window of a “No” for {merge.named_nos(state, nos)}. If the extract is "
                    "that recent, give its date with --extract-date. If each holds to the end anyway, add --confirm-no"
                )
            edit = merge.with_cutoff(state, edit, cutoff, nos)
        if options.dry_run:
            common.warn([why] if (why := trial.book.why_reason_is_needed(edit)) and not options.reason else [])
        else:
            try:
                trial.book.commit(edit, options.user, options.reason)
            except ReasonNeeded as error:
                raise InputError(f"{error} Nothing was imported: give it with --reason.") from error
            _back_up(trial)
    if (merge.latest_date(reading) or cutoff) > cutoff:
        late = f"Some dates are after the trial's data date, {iso_day(cutoff)}. Advance it with --as-of."
        common.warn([late], options.file)
    for change in plan.changed:
        print(f"{change.patient}, {change.heading}: {change.old or 'blank'} → {change.new or 'blank'}")
    print(f"{'Would import' if options.dry_run else 'Imported'}: {plan.summary}. Data as of {iso_day(cutoff)}.")
    return 0


@contextmanager
def _no_collection() -> Iterator[None]:
    """A long table's cells are all in use until the end, and the collector would go over them again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _recalled(answers: ReadOptions, given: ReadOptions) -> Iterator[str]:
    """An answer about one site's file may be wrong for another's, so it is never applied unsaid."""
    if flags := [flag for flag in flags_for(answers) if flag not in flags_for(given)]:
        yield f"Read with {listing(flags)}, as the last such file was. --forget starts afresh."


def _back_up(trial: TrialFile) -> None:
    try:
        common.warn(filter(None, [trial.back_up()]))
    except WriteError as error:
        common.warn([str(error)])
