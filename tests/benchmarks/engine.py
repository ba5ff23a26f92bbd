"""Everything that needs no window."""

import itertools
from dataclasses import replace

import numpy as np

from pkboin import Design
from pkboin.ahead.paths import next_cohort
from pkboin.design import METHODS
from pkboin.record import edits
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.record.view import live_view
from pkboin.reports.decision.decision_report import write_decision_report
from pkboin.simulation.forecast import forecast_cases
from pkboin.simulation.runner import cases_for, run
from pkboin.simulation.settings import Settings
from pkboin.study.scenarios import paper_scenarios
from tests.benchmarks.tools import ms, process, seconds, trial_file


def measures(folder):
    yield from _simulation()
    yield from _conduct(folder)
    yield from _record(folder)


def _simulation():
    chance = np.random.default_rng(1)
    baseline = 10_000 / seconds(lambda: (chance.standard_normal((45, 10_000)), chance.random((180, 10_000))), 25)
    yield "Baseline: drawing 45 normal and 180 uniform numbers a trial, on one core", "", f"{baseline:,.0f} trials/s"
    for method in METHODS:
        cases = cases_for(Design(), paper_scenarios(), [method], Settings(trials=20_000))
        rate = 280_000 / seconds(lambda cases=cases: list(run(cases)), 3)
        target = "60,000" if "TITE" in method else "200,000"
        yield method, f"{target} trials/s", f"{rate:,.0f} trials/s, 1/{baseline / rate:.1f} of the baseline"
    every_method = [word for method in METHODS for word in ("--method", method)]
    table = seconds(lambda: process("-m", "pkboin", "simulate", *every_method), 3)
    yield "All of Table 2 (112,000 trials), as a whole process", "3 s", f"{table:.1f} s"
    for method in METHODS[1::2]:
        command = "-m", "pkboin", "simulate", "--method", method, "--scenario", 1, "--trials"
        (few, _), (many, memory) = process(*command, 100_000), process(*command, 1_000_000)
        ratio = f"{memory}, {many / few:.1f} times ({many:.1f} s)"
        yield f"1,000,000 trials of {method}, as a whole process", "500 MB, 10 times 100,000", ratio


def _conduct(folder):
    decided = live_view(read_state(trial_file(folder / "conduct.pkboin", 45))).decided
    trial = decided.trial
    yield "The next cohort's grid, at 45 patients", "100 ms", ms(seconds(lambda: next_cohort(trial)))
    both = seconds(lambda: [next_cohort(path.trial) for path in next_cohort(trial).paths])
    yield "Two cohorts, every path", "1 s", ms(both)
    early = read_state(trial_file(folder / "early.pkboin", 6)).trial()
    early = replace(early, design=replace(early.design, max_patients=45))
    forecast = seconds(lambda: list(run(forecast_cases(early, paper_scenarios(), Settings()))), 3)
    yield "A forecast from 6 of 45 patients, 2,000 trials for 14 scenarios", "2 s", ms(forecast)
    report = seconds(lambda: write_decision_report(folder / "report.xlsx", decided), 3)
    yield "The Excel report at 45 patients, with its look-ahead", "1 s", ms(report)


def _record(folder):
    path = trial_file(folder / "record.pkboin", 450, entries=10_000)
    opening = seconds(lambda: TrialFile(path, "benchmark").close())
    yield "Opening and verifying 450 patients, 149 decisions and 10,000 audit entries", "1 s", ms(opening)
    decided = live_view(read_state(path)).decided
    report = seconds(lambda: write_decision_report(folder / "report.xlsx", decided), 3)
    yield "The Excel report of that trial, with its look-ahead", "", f"{report:.1f} s"
    with TrialFile(path, "benchmark") as file:
        book, notes = file.book, map(str, itertools.count())

        def edit():
            book.commit(edits.edit_patients(book.state, "Edit", {book.state.rows[0].key: {"note": next(notes)}}), "b")

        yield "An edit committed to that file", "50 ms", ms(seconds(edit, 25))
    for name, rows in (("just under 20 MB", 3_000_000), ("over 20 MB", 5_000_000)):
        (large := folder / "large.csv").write_text("dose,dlt,response\n" + "1,0,0\n" * rows)
        taken, memory = process("-m", "pkboin", "decide", large)
        yield (
            f"Refusing a list of {rows:,} patients, {name}, as a whole process",
            "2 s, 300 MB",
            f"{taken:.1f} s, {memory}",
        )
