"""Files written on this machine and read back."""

import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from pkboin.api import decide
from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.files.patients.patient_export import write_patients
from pkboin.files.patients.patient_list import read_list
from pkboin.record import merge, store
from pkboin.record.book import Book
from pkboin.record.database import DamagedFile
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.selfcheck.check import Probe
from pkboin.selfcheck.decisions import KnownCase, known_cases

SOURCE = "One of the known decisions, which must come out the same from each file that the program writes."

_USER = "Self-check"
_REFUSED = "refused as damaged"


def checks() -> Iterator[Probe]:
    # This design uses every column of a patient list.
    case = next(c for c in known_cases() if c.method == "TITE-PKBOIN-12" and c.expect["action"] == "deescalate")
    for name, expected, trip in (
        ("A trial file, saved and reopened", case.expected, _trial_file),
        ("A trial file that was altered outside the program", _REFUSED, _altered_trial_file),
        ("A patient list, written as a workbook and read back", case.expected, partial(_patient_list, ".xlsx")),
        ("A patient list, written as CSV and read back", case.expected, partial(_patient_list, ".csv")),
    ):
        yield Probe(name, expected, partial(_in_temporary_folder, trip, case))


def _in_temporary_folder(trip: Callable[[KnownCase, Path], str], case: KnownCase) -> str:
    with tempfile.TemporaryDirectory() as folder:
        return trip(case, Path(folder))


def _saved(case: KnownCase, folder: Path) -> Path:
    path, design = folder / f"essai à vérifier{store.SUFFIX}", Design(**case.design)
    store.create(path, Book.new(design, parse_day(case.as_of), _USER).state.entries)
    with TrialFile(path, _USER) as trial:
        reading = read_list(case.write_list(folder), design, partial=True)
        trial.book.commit(merge.plan_import(trial.book.state, reading, "patients.csv").edit, _USER)
    return path


def _trial_file(case: KnownCase, folder: Path) -> str:
    return case.actual(decide(_saved(case, folder)))


def _altered_trial_file(case: KnownCase, folder: Path) -> str:
    path = _saved(case, folder)
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM patients WHERE rowid = (SELECT max(rowid) FROM patients)")
    try:
        read_state(path)
    except DamagedFile:
        return _REFUSED
    return "opened as if it were whole"


def _patient_list(suffix: str, case: KnownCase, folder: Path) -> str:
    path, design = folder / f"export{suffix}", Design(**case.design)
    patients = read_list(case.write_list(folder), design).patients
    write_patients(path, design, patients)
    if read_list(path, design).patients != patients:
        return "the patients came back changed"
    return case.actual(decide(path, design, as_of=case.as_of))
