"""`pkboin new`, `pkboin verify` and `pkboin choose`."""

import argparse
import sys
from pathlib import Path

from pkboin.cli import common
from pkboin.days import iso_day, today
from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record import backups, copies, dating, store
from pkboin.record.audit import login_name
from pkboin.record.book import Book
from pkboin.record.database import DamagedFile
from pkboin.record.design_source import design_from
from pkboin.record.history import in_words
from pkboin.record.trial_file import TrialFile, create_trial, is_trial_file, read_state
from pkboin.text import count


def register(commands: common.Commands) -> None:
    new = commands.add_parser("new", help="create a trial file")
    verify = commands.add_parser("verify", help="check a trial file and its audit trail")
    choose = commands.add_parser("choose", help="choose between a trial file and a backup that holds more")
    for parser, run in ((new, _new), (verify, _verify), (choose, _choose)):
        common.add_trial(parser)
        parser.set_defaults(run=run)
    common.add_design(new, required=True)
    common.add_user_and_date(new, "the data date (default: today)")
    verify.add_argument("--hash", metavar="H", help="also check that the trail holds this hash, from a filed report")
    choose.add_argument("--keep", type=Path, metavar="FILE", help="the trial file or a backup (default: list them)")
    choose.add_argument("--reason", default="", metavar="TEXT", help="why, for the audit trail")
    choose.add_argument("--user", default=login_name(), metavar="NAME", help="who chose (default: the login name)")


def _new(options: argparse.Namespace) -> int:
    if not is_trial_file(options.trial):
        raise InputError(f"{options.trial}: a trial file's name must end in {store.SUFFIX}")
    design, cutoff = design_from(options.design), common.not_in_the_future(options.as_of) or today()
    if note := create_trial(options.trial, Book.new(design, cutoff, options.user), options.user):
        common.warn([note])
    common.warn_of_example_target(options, design)
    print(
        f"Created {options.trial}: {design.method}, {count(design.dose_count, 'dose')}, data as of {iso_day(cutoff)}."
    )
    return 0


def _verify(options: argparse.Namespace) -> int:
    try:
        state = read_state(options.trial)
    except copies.CopiesDiffer as error:
        print(f"failed: {error}", file=sys.stderr)
        return 1
    except DamagedFile as error:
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
    set_back = (
        f"Audit entry {e.number} is dated before the one that it follows." for e in dating.went_back(state.entries)
    )
    common.warn(filter(None, (*set_back, dating.clock_warning(state.entries))), options.trial)
    contents = f"{count(len(state.rows), 'patient')}, {count(len(state.entries), 'audit entry', 'audit entries')}"
    print(f"{options.trial} verifies: {contents}.\nLatest hash: {state.entries[-1].hash}")
    return 0


def _choose(options: argparse.Namespace) -> int:
    with TrialFile(options.trial, options.user if options.keep else None, to_choose=True) as trial:
        rivals = copies.longest(trial.rivals)
        if not rivals:
            print(f"There is nothing to choose: {options.trial} lacks nothing that its backups hold.")
        elif options.keep is None:
            _list_copies(trial, rivals)
        else:
            offered = {trial.path: None} | {rival.path: rival for rival in rivals if rival.path}
            if (wanted := options.keep.resolve()) not in offered:
                raise InputError(f"--keep {options.keep} must be one of:", *map(str, offered))
            if not options.reason.strip():
                raise InputError("Choosing between copies of a trial needs a reason: give it with --reason.")
            trial.choose(offered[wanted], options.user, options.reason)
            try:
                common.warn(filter(None, [trial.back_up()]))
            except WriteError as error:
                common.warn([str(error)])
            print(f"{options.trial} now has {copies.summary(trial.book.state.entries)}.")
    return 0


def _list_copies(trial: TrialFile, rivals: list[copies.Copy]) -> None:
    file = copies.Copy(trial.path, store.Contents(trial.book.state.entries))
    print(trial.doubt)
    for copy, other in ((file, rivals[0]), *((rival, file) for rival in rivals)):
        entries = copy.contents.entries
        print(f"\n{copy.path}: {copies.summary(entries)}")
        for line in in_words(entries, len(copy.beyond(other.contents.entries))):
            print(f"  only here: {line}")
    print("\nGive one of them with --keep, and a --reason. The others stay among the backups.")
