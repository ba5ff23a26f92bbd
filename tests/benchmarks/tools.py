"""Timing, and the synthetic trials that are timed."""

import statistics
import subprocess
import sys
import time
from dataclasses import replace

from pkboin import Design, Scenario
from pkboin.days import parse_day
from pkboin.record import committee, edits, store
from pkboin.record.book import Book
from pkboin.record.rows import row_of
from pkboin.simulation.cases import Case
from pkboin.simulation.settings import Settings
from pkboin.simulation.trace import trace

FIRST_DAY = parse_day("2005-01-01")
SAFE = Scenario("safe", [0.03, 0.06, 0.1, 0.15, 0.2, 0.25], [0.3, 0.4, 0.5, 0.6, 0.6, 0.6], range(5000, 11000, 1000))
_MEASURE = """
import subprocess, sys, time
start, peak = time.perf_counter(), 0
status = subprocess.run([sys.executable, *sys.argv[1:]], capture_output=True).returncode
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, peak, status)
"""


def seconds(work, repeats=5):
    """The median of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def ms(time_taken):
    return f"{1000 * time_taken:.0f} ms"


def process(*arguments):
    """The seconds that a Python process takes, and its peak memory as text. Windows does not report the memory.

    It is started from a small process of its own, since Linux counts a parent's memory into a child's peak.
    """
    measured = subprocess.run([sys.executable, "-c", _MEASURE, *map(str, arguments)], capture_output=True, check=True)
    taken, peak, status = map(float, measured.stdout.split())
    assert status in (0, 2), f"{arguments} exited with {status}"
    return taken, f"{peak / 1e6:.0f} MB" if peak else "memory not measured"


def trial_file(path, patients, entries=0):
    """A TITE-PKBOIN-12 trial under way, with each earlier decision recorded, padded to a number of audit entries."""
    design = Design(method="TITE-PKBOIN-12", max_patients=patients + 9)
    looks = trace(Case(design, SAFE, Settings(trials=1)), [1])[0][: patients // 3]

    def on_calendar(patient):
        days = {name: getattr(patient, name) for name in ("start_date", "dlt_date", "response_date")}
        return replace(patient, **{name: day and FIRST_DAY + day // 1 for name, day in days.items()})

    book = Book.new(design, FIRST_DAY, "benchmark")
    for look in looks:
        book.commit(edits.move_cutoff(book.state, FIRST_DAY + look.day // 1), "benchmark")
        rows = [row_of("", on_calendar(patient)).cells for patient in look.patients]
        changed = {row.key: cells for row, cells in zip(book.state.rows, rows, strict=False)}
        book.commit(edits.edit_patients(book.state, "Enter", changed, rows[len(changed) :]), "benchmark")
        if look is not looks[-1]:
            dose = committee.decision_to_record(book.state).dose
            book.commit(committee.record_decision(book.state, dose, "benchmark"), "benchmark")
    while len(book.state.entries) < entries:
        notes = {row.key: {"note": f"check {len(book.state.entries)}"} for row in book.state.rows}
        book.commit(edits.edit_patients(book.state, "Notes", notes), "benchmark")
    store.create(path, book.state.entries)
    return path
