"""`pkboin new` and `pkboin verify`."""

import argparse
import sys

from pkboin.cli import common
from pkboin.days import iso_day, today
from pkboin.errors import InputError
from pkboin.record import backups, store
from pkboin.record.book import Book
from pkboin.record.design_source import design_from
from pkboin.record.trial_file import is_trial_file, read_state
from pkboin.text import count


def register(commands: common.Commands) -> None:
    new = commands.add_parser("new", help="create a trial file")
    verify = commands.add_parser("verify", help="check a trial file and its audit trail")
    for parser, run in ((new, _new), (verify, _verify)):
        common.add_trial(parser)
        parser.set_defaults(run=run)
    common.add_design(new, required=True)
    common.add_user_and_date(new, "the data date (default: today)")
    verify.add_argument("--hash", metavar="H", help="also check that the trail holds this hash, from a filed report")


def _new(options: argparse.Namespace) -> int:
    if not is_trial_file(options.trial):
        raise InputError(f"{options.trial}: a trial file's name must end in {store.SUFFIX}")
    design, cutoff = design_from(options.design), common.not_in_the_future(options.as_of) or today()
    store.create(options.trial, Book.new(design, cutoff, options.user).state.entries)
    common.warn_of_example_target(options, design)
    print(
        f"Created {options.trial}: {design.method}, {count(design.dose_count, 'dose')}, data as of {iso_day(cutoff)}."
    )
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
