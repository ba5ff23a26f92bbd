"""What the committee's pack costs as a trial grows, in CPU time, with its look-ahead and its revised decisions.

Recording the largest trial's decisions one by one takes a few minutes.
"""

import time
from dataclasses import replace

from pkboin import Design
from pkboin.record import committee, edits
from pkboin.record.book import Book
from pkboin.record.rows import row_of
from pkboin.record.view import decided_on, live_view
from pkboin.reports.decision.decision_report import write_decision_report
from pkboin.reports.decision.pack import pack
from pkboin.simulation.cases import Case
from pkboin.simulation.settings import Settings
from pkboin.simulation.trace import trace
from tests.benchmarks.tools import FIRST_DAY, SAFE

TARGETS = {45: "1 s", 450: "3 s", 2000: "15 s"}


def recorded_trial(patients):
    """A TITE-PKBOIN-12 trial with outcomes pending, room for another cohort, and each earlier decision recorded."""
    design = Design(method="TITE-PKBOIN-12", max_patients=min(patients + 9, 2000))
    looks = trace(Case(design, SAFE, Settings(trials=1)), [1])[0][: patients // 3]
    book, entered = Book.new(design, FIRST_DAY, "benchmark"), ()

    def cells(patient):
        days = {name: getattr(patient, name) for name in ("start_date", "dlt_date", "response_date")}
        return row_of("", replace(patient, **{name: day and FIRST_DAY + day // 1 for name, day in days.items()})).cells

    for look, following in zip(looks, [*looks[1:], None], strict=True):
        book.commit(edits.move_cutoff(book.state, FIRST_DAY + look.day // 1), "benchmark")
        known = zip(book.state.rows, entered, look.patients, strict=False)
        changed = {row.key: cells(now) for row, then, now in known if now != then}
        added, entered = [cells(patient) for patient in look.patients[len(entered) :]], look.patients
        book.commit(edits.edit_patients(book.state, "Enter", changed, added), "benchmark")
        if following:
            dose = following.patients[-1].dose
            book.commit(committee.record_decision(book.state, dose, "benchmark", "As simulated", True), "benchmark")
    return book.state


def cpu(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return f"{time.process_time() - start:.1f} s"


def measures(folder):
    from PySide6.QtWidgets import QApplication

    from pkboin_gui.pdf.pages import write_pdf

    _app = QApplication.instance() or QApplication([])

    def pdf(decided):
        write_pdf(folder / "report.pdf", pack(decided))

    for patients, target in TARGETS.items():
        state, workbook = recorded_trial(patients), folder / "report.xlsx"
        size, decided = f"{len(state.rows):,} patients", live_view(state).decided
        again = live_view(replace(state)).decided  # a state's revised decisions are remembered
        listed = decided_on(replace(state.trial(), looks=()))
        yield f"The Excel report of a trial file, {size}", target, cpu(write_decision_report, workbook, decided)
        book = Book(state.entries)
        book.commit(edits.edit_patients(state, "Correct", {state.rows[0].key: {"auc": 4000.0}}), "benchmark", "Typo")
        corrected = cpu(write_decision_report, workbook, live_view(book.state).decided)
        yield "The same after a correction that every recorded decision must be checked against", target, corrected
        yield f"The Excel report of a list, {size}", target, cpu(write_decision_report, workbook, listed)
        yield f"The PDF report of a trial file, {size}", target, cpu(pdf, again)
