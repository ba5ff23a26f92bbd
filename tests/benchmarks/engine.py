"""Everything that needs no window."""

import contextlib
import itertools
import statistics
import time
from dataclasses import replace

import numpy as np

from pkboin import Design
from pkboin.ahead.paths import next_cohort, trial_after
from pkboin.design import METHODS
from pkboin.progress import no_checkpoint
from pkboin.record import edits
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.simulation.cases import cases_for
from pkboin.simulation.forecast import forecast_cases
from pkboin.simulation.runner import run
from pkboin.simulation.settings import Settings
from pkboin.study.arms import method_arm
from pkboin.study.definition import Aim
from pkboin.study.random_scenarios import drawn_scenarios
from pkboin.study.sample_size import size_curves
from pkboin.study.scenarios import paper_scenarios
from tests.benchmarks.tools import ms, process, seconds, trial_file
from tests.simulation.crowds import OPTIONS

MODELS = {
    "log-normal": {"exposure": "lognormal"},
    "logit": {"toxicity_link": "logit", "efficacy_link": "logit"},
    "emax": {"toxicity_link": "emax", "efficacy_link": "emax", "g_p": 0.5},
}


def measures(folder):
    yield from _simulation()
    yield from _studies()
    yield from _conduct(folder)
    yield from _record(folder)


def _simulation():
    chance = np.random.default_rng(1)

    def baseline():
        return 10_000 / seconds(lambda: (chance.standard_normal((45, 10_000)), chance.random((180, 10_000))), 25)

    yield "Baseline: drawing 45 normal and 180 uniform numbers a trial, on one core", "", f"{baseline():,.0f} trials/s"
    for method in METHODS:
        # In turns, since a shared host's speed changes from second to second.
        pairs = [(_rate(method, repeats=1), baseline()) for _ in range(9)]
        rate, ratio = statistics.median(r for r, _ in pairs), statistics.median(b / r for r, b in pairs)
        target = "1/7" if "TITE" in method else "1/3"
        yield method, f"{target} of the baseline", f"{rate:,.0f} trials/s, 1/{ratio:.1f} of the baseline"
    for method in METHODS[1::2]:
        plain = _rate(method, 10_000)
        shares = {name: _rate(method, 10_000, option) / plain for name, option in OPTIONS.items()}
        shares |= {name: _rate(method, 10_000, **settings) / plain for name, settings in MODELS.items()}
        slowest = min(shares, key=shares.get)
        yield f"{method} with the slowest option", "0.33 of its plain rate", f"{shares[slowest]:.2f} ({slowest})"
    every_method = [word for method in METHODS for word in ("--method", method)]
    table = seconds(lambda: process("-m", "pkboin", "simulate", *every_method), 3)
    yield "All of Table 2 (112,000 trials), as a whole process", "3 s", f"{table:.1f} s"
    for method in METHODS[1::2]:
        command = "-m", "pkboin", "simulate", "--method", method, "--scenario", 1, "--trials"
        (few, _), (many, memory) = process(*command, 100_000), process(*command, 1_000_000)
        ratio = f"{memory}, {many / few:.1f} times ({many:.1f} s)"
        yield f"1,000,000 trials of {method}, as a whole process", "500 MB, 10 times 100,000", ratio


def _rate(method, trials=20_000, options=None, repeats=3, **settings):
    cases = cases_for(Design(**options or {}), paper_scenarios(), [method], Settings(trials=trials, **settings))
    return len(cases) * trials / seconds(lambda: list(run(cases)), repeats)


def sample_size(checkpoint=no_checkpoint, method="PKBOIN-12"):
    """From 3 patients, since the curve tries every whole cohort."""
    size_curves([method_arm(Design(), method)], paper_scenarios(), Settings(), Aim(60, up_to=60), checkpoint)


def random_scenarios(checkpoint=no_checkpoint):
    drawn, settings = drawn_scenarios(Design(), Design(), 500, 1), Settings(trials=200)
    cases = cases_for(Design(), [each.scenario for each in drawn], METHODS[:2], settings)
    seeds = {each.scenario.name: replace(settings, seed=each.seed) for each in drawn}
    list(run([replace(case, settings=seeds[case.scenario.name]) for case in cases], checkpoint=checkpoint))


def _studies():
    for title, work, target in (
        ("Sample size: 14 scenarios, up to 60 patients, 2,000 trials each", sample_size, "5 s"),
        ("500 random scenarios, 200 trials each, PKBOIN-12 and BOIN12", random_scenarios, "3 s"),
    ):
        taken = seconds(work, 3)
        _, memory = process("-c", f"from tests.benchmarks import engine; engine.{work.__name__}()")
        slowest = max(_time_to_cancel(work, share * taken) for share in (0.1, 0.2, 0.4, 0.6))
        yield title, f"{target}, 500 MB, cancelled in 200 ms", f"{taken:.1f} s, {memory}, cancelled in {ms(slowest)}"
    tite = seconds(lambda: sample_size(method="TITE-PKBOIN-12"), 3)
    yield "That sample size for TITE-PKBOIN-12", "5 s", f"{tite:.1f} s"


def _time_to_cancel(work, after):
    asked = time.perf_counter() + after

    def checkpoint():
        if time.perf_counter() > asked:
            raise InterruptedError

    with contextlib.suppress(InterruptedError):
        work(checkpoint)
    return time.perf_counter() - asked


def _conduct(folder):
    trial = read_state(trial_file(folder / "conduct.pkboin", 45)).trial()
    yield "The next cohort's grid, at 45 patients", "100 ms", ms(seconds(lambda: next_cohort(trial)))
    first = next_cohort(trial)
    both = seconds(lambda: [next_cohort(trial_after(trial, first, path)) for path in first.paths])
    yield "A second cohort, after every path", "1 s", ms(both)
    early = read_state(trial_file(folder / "early.pkboin", 6)).trial()
    early = replace(early, design=replace(early.design, max_patients=45))
    forecast = seconds(lambda: list(run(forecast_cases(early, paper_scenarios(), Settings()))), 3)
    yield "A forecast from 6 of 45 patients, 2,000 trials for 14 scenarios", "2 s", ms(forecast)


def _record(folder):
    path = trial_file(folder / "record.pkboin", 450, entries=10_000)
    opening = seconds(lambda: TrialFile(path, "benchmark").close())
    yield "Opening and verifying 450 patients, 149 decisions and 10,000 audit entries", "1 s", ms(opening)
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
