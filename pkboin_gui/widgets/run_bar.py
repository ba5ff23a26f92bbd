"""Run and Cancel, with progress and the time left, for simulations on the worker thread."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from pkboin.errors import InputError
from pkboin.progress import Checkpoint
from pkboin.simulation.cases import Case
from pkboin.simulation.results import Result
from pkboin.simulation.runner import Progress, run
from pkboin.text import sentence_case
from pkboin_gui.jobs import Control, Job
from pkboin_gui.widgets.basics import button, column, label, named, restyle, row

Outcome = TypeVar("Outcome")
Work = Callable[[Checkpoint, Progress], Outcome]


class WorkBar(QWidget, Generic[Outcome]):
    """`prepare` gives the work, or raises `InputError`. `outcome` is that of the last run that finished."""

    updated = Signal()

    def __init__(self, text: str, prepare: Callable[[], Work[Outcome]]) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self.finished = False
        self._job, self._prepare, self._started = Job(), prepare, 0.0
        self.run_button, self.cancel_button = button(text, self.start, "primary"), button("Cancel", self.cancel)
        self.bar, self.status = named(QProgressBar(maximum=1000, textVisible=False), "Progress"), label(role="help")
        self.setLayout(row(self.run_button, self.cancel_button, (column(self.bar, self.status, spacing=2), 1)))
        self._settle("")

    @property
    def running(self) -> bool:
        return self._job.running

    def start(self) -> None:
        try:
            work = self._prepare()
        except InputError as error:
            self._fail(str(error))
            return

        def on_worker(control: Control) -> Outcome:
            return work(control.checkpoint, partial(control.post, self._progress))

        self.finished, self._started = False, time.monotonic()
        self._job.start(on_worker, self._finish, self._fail)
        self.bar.setValue(0)
        self._settle("Starting…")
        self.updated.emit()

    def cancel(self) -> None:
        if self.running:
            self._job.cancel()
            self._settle("Cancelled.")
            self.updated.emit()

    def reset(self) -> None:
        self._job.cancel()
        self.outcome, self.finished = None, False
        self._settle("")
        self.updated.emit()

    def clear_status(self) -> None:
        if not self.running:
            self._settle("")

    def _progress(self, share: float) -> None:
        self.bar.setValue(round(1000 * share))
        left = (time.monotonic() - self._started) * (1 - share) / max(share, 1e-6)
        self.status.setText(f"{share:.0%}, about {f'{left / 60:.0f} min' if left > 90 else f'{left + 0.5:.0f} s'} left")

    def _finish(self, outcome: Outcome) -> None:
        self.outcome, self.finished = outcome, True
        self._settle(f"Finished in {time.monotonic() - self._started:.1f} s")
        self.updated.emit()

    def _fail(self, message: str) -> None:
        first, *more = message.splitlines()
        self._settle(f"⚠ {sentence_case(first)}" + f" (and {len(more)} more)" * bool(more), "problem")

    def _settle(self, status: str, role: str = "help") -> None:
        self.status.setText(status)
        restyle(self.status, "role", role)
        self.cancel_button.setVisible(self.running)
        self.bar.setVisible(self.running)


class RunBar(WorkBar[list[Result]]):
    """For a plain list of cases. `make_cases` may raise `InputError`."""

    def __init__(self, text: str, make_cases: Callable[[], Sequence[Case]]) -> None:
        def prepare() -> Work[list[Result]]:
            cases = make_cases()
            return lambda checkpoint, progress: list(run(cases, None, checkpoint, progress))

        super().__init__(text, prepare)

    @property
    def results(self) -> list[Result]:
        return self.outcome or []
