"""A laboratory's long table for the largest trial, through the command."""

import csv
import shutil

from openpyxl import Workbook

from pkboin import Design
from pkboin.days import parse_day
from pkboin.design import MAX_PATIENTS
from pkboin.record import edits, store
from pkboin.record.book import Book
from pkboin.record.trial_file import read_state
from tests.benchmarks.tools import process

PARAMETERS = ["AUCLST", "CMAX", "TMAX", *(f"P{number}" for number in range(17))]
HEADERS = ["STUDYID", "DOMAIN", "USUBJID", "PPSEQ", "PPTESTCD", "PPSTRESN", "PPSTRESU", "VISIT"]


def measures(folder):
    ids = [f"{number:04}" for number in range(MAX_PATIENTS)]
    book = Book.new(Design(max_patients=MAX_PATIENTS, pk_unit="ng·h/mL"), parse_day("2020-01-01"), "benchmark")
    rows = [{"id": name, "cohort": index // 3 + 1, "dose": 1} for index, name in enumerate(ids)]
    book.commit(edits.edit_patients(book.state, "Enter", added=rows), "benchmark")
    store.create(folder / "unmeasured.pkboin", book.state.entries)
    table = [
        ["SYNTHETIC", "PP", name, order + 1, parameter, 1 + (20 * index + order) / 10_000, "h*ug/mL", "C1D1"]
        for index, name in enumerate(ids)
        for order, parameter in enumerate(PARAMETERS)
    ]
    for suffix, write in ((".csv", _write_csv), (".xlsx", _write_workbook)):
        write(file := folder / f"long{suffix}", [HEADERS, *table])
        trials = [shutil.copy(folder / "unmeasured.pkboin", folder / f"long{suffix}{run}.pkboin") for run in range(5)]
        taken, memory = sorted(process("-m", "pkboin", "import", trial, file) for trial in trials)[2]
        assert read_state(trials[0]).patients[1].auc == 1002
        yield (
            f"Importing a long table of 2,000 patients and 20 parameters, {suffix}",
            "3 s, 300 MB",
            f"{taken:.1f} s, {memory}",
        )


def _write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def _write_workbook(path, rows):
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in rows:
        sheet.append(row)
    workbook.save(path)
