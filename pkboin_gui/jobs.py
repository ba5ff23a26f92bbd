"""Background work with progress and cancel.

A worker never touches Qt: it queues calls, and a timer makes them on the window's thread. That timer is also a
heartbeat. When it is late the window is busy, and workers stand aside so as not to fight it for the interpreter.
"""

import gc
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache, partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer

from pkboin.errors import InputError

Outcome = TypeVar("Outcome")

_BEAT, _LATE, _LONGEST_PAUSE = 0.008, 0.018, 0.1
_LONGEST_JOIN = 2


class Cancelled(Exception):
    """Raised inside a worker, at its next checkpoint."""


class Control:
    """A worker's link to the window."""

    def __init__(self, pulse: "_Pulse", stoppable: bool = True) -> None:
        self.cancelled, self.stoppable = threading.Event(), stoppable
        self._pulse = pulse

    def checkpoint(self) -> None:
        give_up = time.monotonic() + _LONGEST_PAUSE
        while self._pulse.last_beat + _LATE < time.monotonic() < give_up and not self.cancelled.wait(0.002):
            pass
        if self.cancelled.is_set():
            raise Cancelled

    def post(self, call: Callable[..., object], *arguments: object) -> None:
        """Make a call on the window's thread, unless the job has been cancelled by then."""
        self._pulse.calls.put((self, partial(call, *arguments)))


class Job:
    """One piece of work at a time. Starting another cancels the last, and nothing more is heard from it."""

    def __init__(self) -> None:
        self._control: Control | None = None

    @property
    def running(self) -> bool:
        return self._control is not None and not self._control.cancelled.is_set()

    def start(
        self,
        work: Callable[[Control], Outcome],
        done: Callable[[Outcome], object],
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """`failed` gets the message of any error. One that is not about the input is also raised in the window."""
        self.cancel()
        self._control = control = Control(_pulse())

        def succeed(outcome: Outcome) -> None:
            self._control = None
            done(outcome)

        def fail(error: Exception) -> None:
            self._control = None
            expected = isinstance(error, InputError)
            if failed:
                failed(str(error) if expected else "This could not be worked out: an unexpected error occurred.")
            if not (failed and expected):
                raise error

        def run() -> None:
            try:
                control.post(succeed, work(control))
            except Cancelled:
                pass
            except Exception as error:
                control.post(fail, error)

        _pulse().launch(control, threading.Thread(target=run, name="pkboin job", daemon=True))

    def cancel(self) -> None:
        if self._control:
            self._control.cancelled.set()


class Lane:
    """Work on files, done in the order given. It cannot be cancelled and may hang, so `stop_all` leaves it alone."""

    def __init__(self) -> None:
        self._last: threading.Thread | None = None

    def submit(
        self, work: Callable[[], Outcome], then: "Callable[[Future[Outcome]], object] | None" = None
    ) -> "Future[Outcome]":
        """`then` is called on the window's thread."""
        future: Future[Outcome] = Future()
        control, before = Control(_pulse(), stoppable=False), self._last

        def run() -> None:
            if before:
                before.join()
            try:
                future.set_result(work())
            except Exception as error:
                future.set_exception(error)
            if then:
                control.post(then, future)

        self._last = threading.Thread(target=run, name="pkboin file", daemon=True)
        _pulse().launch(control, self._last)
        return future


def busy() -> bool:
    """Whether any worker is still alive."""
    return bool(_pulse().workers)


def stop_all() -> None:
    """Cancel every job and wait for its thread, unless a drive holds it. The window calls this before it closes."""
    pulse, give_up = _pulse(), time.monotonic() + _LONGEST_JOIN
    jobs = {control: thread for control, thread in pulse.workers.items() if control.stoppable}
    for control in jobs:
        control.cancelled.set()
    for thread in jobs.values():
        thread.join(max(give_up - time.monotonic(), 0))
    pulse.beat()


class _Pulse(QObject):
    def __init__(self) -> None:
        super().__init__()
        self.calls: queue.SimpleQueue[tuple[Control, Callable[[], object]]] = queue.SimpleQueue()
        self.workers: dict[Control, threading.Thread] = {}
        self.last_beat = time.monotonic()
        self._timer = QTimer(self, interval=round(1000 * _BEAT), timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.beat)

    def launch(self, control: Control, thread: threading.Thread) -> None:
        # A collection that starts on a worker would destroy unreachable Qt objects on the wrong thread.
        gc.disable()
        self.workers[control] = thread
        self._timer.start()
        thread.start()

    def beat(self) -> None:
        self.last_beat = time.monotonic()
        ended = [control for control, thread in self.workers.items() if not thread.is_alive()]
        while not self.calls.empty():
            if time.monotonic() > self.last_beat + _BEAT:
                return
            control, call = self.calls.get()
            if not control.cancelled.is_set():
                call()
        for control in ended:
            self.workers.pop(control, None)
        if not self.workers:
            self._timer.stop()
            gc.enable()


@cache
def _pulse() -> _Pulse:
    return _Pulse()
