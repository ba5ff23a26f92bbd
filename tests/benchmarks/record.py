"""How the trial file and the cost of opening it grow with the trial."""

import time
from unittest import mock

from pkboin.record import committee
from pkboin.record.history import history
from pkboin.record.trial_file import TrialFile, read_state
from pkboin.record.view import recorded_view
from tests.benchmarks.tools import ms, trial_file


def measures(folder):
    small, large = (_with_look_aheads(folder / f"growth {patients}.pkboin", patients) for patients in (45, 450))
    sizes = [path.stat().st_size for path in (small, large)]
    grown = f"{sizes[1] / sizes[0]:.1f} times: {sizes[0] / 1e6:.2f} MB and {sizes[1] / 1e6:.2f} MB"
    yield "The trial file at 450 patients against 45, with every look-ahead stored", "12 times", grown
    for what, work in (
        ("Opening and verifying it", read_state),
        ("Opening it and backing it up", _back_up),
        ("Opening it and listing its history", lambda path: list(history(read_state(path).entries))),
        ("Opening it and its last recorded decision", _last_decision),
    ):
        short, long = (_cpu_seconds(work, path) for path in (small, large))
        yield f"{what}, in processor time", "12 times", f"{long / short:.1f} times: {ms(short)} and {ms(long)}"


def _with_look_aheads(path, patients):
    """A look-ahead takes a second, and its size hardly varies. So one is stored for ten decisions in a row."""
    record, outlooks = committee.record_decision, {}

    def as_the_window_does(state, *choice):
        if (run := len(state.recorded) // 10) not in outlooks:
            outlooks[run] = committee.outlook_to_record(state)
        return record(state, *choice, outlook=outlooks[run])

    with mock.patch.object(committee, "record_decision", as_the_window_does):
        return trial_file(path, patients)


def _back_up(path):
    with TrialFile(path, "benchmark") as file:
        file.back_up()


def _last_decision(path):
    state = read_state(path)
    return recorded_view(state, state.recorded[-1])


def _cpu_seconds(work, path, repeats=5):
    start = time.process_time()
    for _ in range(repeats):
        work(path)
    return (time.process_time() - start) / repeats
