"""Run by the crash test. For each path on standard input, edit that trial until killed, reporting each edit."""

import itertools
import os
import sys
from pathlib import Path

from pkboin.record import edits
from pkboin.record.trial_file import TrialFile


def report(word):
    os.write(1, f"{word}\n".encode())


def write_until_killed(path):
    with TrialFile(path, "writer") as file:
        report(os.getpid() if not file.read_only else file.read_only)
        for number in itertools.count(1):
            notes = {row.key: {"note": str(number)} for row in file.book.state.rows}
            file.book.commit(edits.edit_patients(file.book.state, "Edit", notes), "writer")
            report(number)


def main():
    for line in sys.stdin:
        # Forking saves importing the program 100 times. Without it, this process is the one that is killed.
        if not hasattr(os, "fork") or (child := os.fork()) == 0:
            try:
                write_until_killed(Path(line.strip()))
            finally:
                os._exit(1)
        os.waitpid(child, 0)
        report("dead")


if __name__ == "__main__":
    main()
