"""What drives, networks and other programs do to a trial file."""

import errno
import shutil
import sqlite3
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from pkboin.record import database, trial_file
from tests.histories import Site


@contextmanager
def ignoring_the_lock(path):
    """A second writer, on a drive that does not pass locks on."""
    with mock.patch.object(trial_file, "Lock"):
        file = trial_file.TrialFile(path, "someone else")
    with file:
        yield Site(file.book)


def edited_elsewhere(path, folder, patient, **cells):
    """A copy of the file as it is now, changed on another computer."""
    folder.mkdir(exist_ok=True)
    with trial_file.TrialFile(copy := Path(shutil.copy(path, folder)), "colleague") as file:
        Site(file.book).change(patient, **cells)
    return copy


def sqlite_error(code, text="disk I/O error"):
    error = sqlite3.OperationalError(text)
    error.sqlite_errorcode = code
    return error


@contextmanager
def statements(intercept):
    """`intercept(sql, run)` stands between the program and each statement. `run(sql)` carries one out."""
    connect = sqlite3.connect

    class Connection(sqlite3.Connection):
        def execute(self, sql, values=()):
            return intercept(sql, lambda text: sqlite3.Connection.execute(self, text, values if text is sql else ()))

    with mock.patch.object(database.sqlite3, "connect", lambda *a, **k: connect(*a, **k, factory=Connection)):
        yield


def failing(code, at=""):
    """Each statement that starts with `at` fails with one of SQLite's codes."""

    def intercept(sql, run):
        if sql.startswith(at):
            raise sqlite_error(code)
        return run(sql)

    return statements(intercept)


def full_disk():
    def intercept(sql, run):
        if sql == "BEGIN IMMEDIATE":
            run("PRAGMA max_page_count = 1")
        return run(sql)

    return statements(intercept)


@contextmanager
def refusing(method, number, applies=lambda *_arguments, **_options: True):
    """A method of `Path` fails with an error of the system's, on the calls to which that `applies`."""
    real = getattr(Path, method)

    def refuse(*arguments, **options):
        if applies(*arguments, **options):
            raise OSError(number, errno.errorcode[number])
        return real(*arguments, **options)

    with mock.patch.object(Path, method, refuse):
        yield


@contextmanager
def network_down(folder):
    def is_on_it(path, *_arguments, **_options):
        return path.is_relative_to(folder)

    with (
        refusing("stat", errno.EHOSTDOWN, is_on_it),
        refusing("open", errno.EHOSTDOWN, is_on_it),
        refusing("iterdir", errno.EHOSTDOWN, is_on_it),
        failing(sqlite3.SQLITE_IOERR_READ),
    ):
        yield
