"""Kills, dropped connections and swapped files, by the thousand. Too slow for CI, and it needs `fork`.

    python -m tests.record.survival [ROUNDS [SEED]]

In each round a process edits a trial as the window does, and reports each edit that it was told is saved. One fault
then strikes. Afterwards every reported edit must be in the file or in a good backup, and the file may be read without
a choice only if it has them all.
"""

import collections
import contextlib
import itertools
import os
import random
import shutil
import signal
import sqlite3
import sys
import tempfile
import time
import traceback
from pathlib import Path

from pkboin.errors import InputError
from pkboin.files.atomic import WriteError
from pkboin.record import backups, copies, edits, store
from pkboin.record.database import DamagedFile, Unreachable
from pkboin.record.trial_file import TrialFile
from tests.histories import Site
from tests.record.faults import edited_elsewhere, sqlite_error, statements

FAULTS = ("kill", "dropped connection", "swap while open", "swap while closed")
ROUNDS_PER_TRIAL, EDITS_PER_ROUND, STATEMENTS_PER_ROUND = 20, 4, 70


class Retrying:
    """Like the window, it keeps an edit until the file can be reached."""

    def __init__(self, file):
        self.file = file

    def save(self, entries):
        while True:
            with contextlib.suppress(Unreachable):
                return self.file.save(entries)


def swap(path, other, chance):
    (arriving := chance.choice([path, path.with_suffix(".new")])).write_bytes(other)
    arriving.replace(path)


def striking(fault, path, other, chance):
    """The fault comes just before or just after one of the statements, which may be a COMMIT."""
    calls, start, after = itertools.count(), chance.randrange(STATEMENTS_PER_ROUND), chance.random() < 0.5
    lasts = chance.randint(1, 12)

    def strike(call):
        if fault == "dropped connection" and start <= call < start + lasts:
            raise sqlite_error(sqlite3.SQLITE_IOERR_WRITE)
        if fault == "swap while open" and call == start:
            swap(path, other, chance)

    def intercept(sql, run):
        call = next(calls)
        if not after:
            strike(call)
        rows = run(sql)
        if after:
            strike(call)
        return rows

    return statements(intercept)


def edit_and_report(path, fault, other, chance, pipe):
    with TrialFile(path, "writer") as file:
        file.write_through(Retrying(file))
        os.write(pipe, b"open\n")
        with striking(fault, path, other, chance):
            for _ in itertools.count() if fault == "kill" else range(EDITS_PER_ROUND):
                state = file.book.state
                with contextlib.suppress(WriteError, DamagedFile):
                    note = {chance.choice(state.rows).key: {"note": f"{chance.getrandbits(64):x}"}}
                    (book := file.book).commit(edits.edit_patients(state, "Edit", note), "writer")
                    os.write(pipe, f"{book.state.entries[-1].hash}\n".encode())
                for step in (file.back_up, file.refresh):
                    with contextlib.suppress(InputError):
                        step()
        file.back_up()


def one_round(path, fault, other, chance):
    """The hashes of the edits that were acknowledged."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            edit_and_report(path, fault, other, random.Random(chance.random()), writing)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as reports:
        reports.readline()
        if fault == "kill":
            time.sleep(chance.uniform(0, 0.15))
            os.kill(child, signal.SIGKILL)
        acknowledged = set(reports.read().split())
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status == (-signal.SIGKILL if fault == "kill" else 0), f"the writer ended with {status}"
    if fault == "swap while closed":
        swap(path, other, chance)
    return acknowledged


def recover(path, acknowledged, seen):
    """Open the trial as its user would, and go on with the copy that has their edits."""

    def has_all(entries):
        return acknowledged <= {entry.hash for entry in entries}

    try:
        file = TrialFile(path, "checker", to_choose=True)
    except DamagedFile:
        seen["files spoilt by a swap in mid-write, and restored"] += 1
        backups.restore(path, backups.latest_good(path)).replace(path)
        file = TrialFile(path, "checker", to_choose=True)
    with file:
        assert not file.read_only, file.read_only
        if file.rivals:
            seen["choices asked for"] += 1
            whole = (rival for rival in copies.longest(file.rivals) if has_all(rival.contents.entries))
            file.choose(None if has_all(file.book.state.entries) else next(whole, None), "checker", "It has the edits")
        assert has_all(file.book.state.entries), "an acknowledged edit was lost"
        file.back_up()


def survive(rounds, seed, folder):
    seen = collections.Counter()
    for number in range(rounds):
        chance = random.Random(f"{seed} {number}")
        if number % ROUNDS_PER_TRIAL == 0:
            store.create(path := folder / f"{number}.pkboin", Site.after("1NNN 2NEN").state.entries)
            acknowledged, others = set(), []
        diverged = edited_elsewhere(path, folder / "elsewhere", "1", note=f"elsewhere {number}")
        others += [path.read_bytes(), diverged.read_bytes()]
        shutil.rmtree(diverged.parent)
        seen[fault := chance.choice(FAULTS)] += 1
        saved = one_round(path, fault, chance.choice(others), chance)
        seen["edits acknowledged"] += len(saved)
        acknowledged |= saved
        try:
            recover(path, acknowledged, seen)
        except Exception as error:
            error.add_note(f"in round {number} ({fault}) of seed {seed}")
            raise
    return seen


if __name__ == "__main__":
    wanted, first_seed = [*map(int, sys.argv[1:]), *(1000, 1)[len(sys.argv) - 1 :]]
    with tempfile.TemporaryDirectory() as scratch:
        counts = survive(wanted, first_seed, Path(scratch))
    print(
        f"{wanted} rounds, and no acknowledged edit was lost:",
        *(f"{n:6} {what}" for what, n in sorted(counts.items())),
        sep="\n",
    )
