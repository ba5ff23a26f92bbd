"""Run and Cancel, with progress and the time left, for simulations on the worker thread."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from pkboin.errors import InputError
from pkboin.simulation.results import Result
from pkboin.simulation.runner import Case, run
from pkboin.text import sentence_case
from pkboin_gui.jobs import Control, Job
from pkboin_gui.widgets.basics import button, column, label, named, restyle, row

_SHOW_EVERY = 0.2


class RunBar(QWidget):
    """`make_cases` may raise `InputError`. `results` fills in while the run goes on."""

    updated = Signal()

    def __init__(self, text: str, make_cases: Callable[[], Sequence[Case]]) -> None:
        super().__init__()
        self.results: list[Result] = []
        self.finished = False
        self._job, self._make_cases = Job(), make_cases
        self._started = self._shown = 0.0
        self.run_button, self.cancel_button = button(text, self.start, "primary"), button("Cancel", self.cancel)
        self.bar, self.status = named(QProgressBar(maximum=1000, textVisible=False), "Progress"), label(role="help")
        self.setLayout(row(self.run_button, self.cancel_button, (column(self.bar, self.status, spacing=2), 1)))
        self._settle("")

    @property
    def running(self) -> bool:
        return self._job.running

    def start(self) -> None:
        try:
            cases = self._make_cases()
        except InputError as error:
            self._fail(error.problems[0].message)
            return

        def work(control: Control) -> None:
            for result in run(cases, None, control.checkpoint, partial(control.post, self._progress)):
                control.post(self._add, result)

        self.results, self.finished, self._started = [], False, time.monotonic()
        trials = sum(case.settings.trials for case in cases)
        self._job.start(work, lambda _: self._finish(trials), self._fail)
        self.bar.setValue(0)
        self._settle("Starting…")
        self.updated.emit()

    def cancel(self) -> None:
        if self.running:
            self._job.cancel()
            self._settle("Cancelled. The results so far are kept.")
            self.updated.emit()

    def reset(self) -> None:
        self._job.cancel()
        self.results, self.finished = [], False
        self._settle("")
        self.updated.emit()

    def _progress(self, share: float) -> None:
        self.bar.setValue(round(1000 * share))
        left = (time.monotonic() - self._started) * (1 - share) / share
        self.status.setText(f"{share:.0%}, about {f'{left / 60:.0f} min' if left > 90 else f'{left + 0.5:.0f} s'} left")

    def _add(self, result: Result) -> None:
        self.results.append(result)
        if time.monotonic() - self._shown > _SHOW_EVERY:
            self._shown = time.monotonic()
            self.updated.emit()

    def _finish(self, trials: int) -> None:
        self.finished = True
        self._settle(f"{trials:,} trials in {time.monotonic() - self._started:.1f} s")
        self.updated.emit()

    def _fail(self, message: str) -> None:
        self._settle(f"⚠ {sentence_case(message)}", "problem")

    def _settle(self, status: str, role: str = "help") -> None:
        self.status.setText(status)
        restyle(self.status, "role", role)
        self.cancel_button.setVisible(self.running)
        self.bar.setVisible(self.running)
