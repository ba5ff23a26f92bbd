"""Running simulations on threads. Batches have a fixed size and their own seeds, so threads change no number."""

import os
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from threading import Event

import numpy as np

from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.cases import Case
from pkboin.simulation.draws import forget_draws
from pkboin.simulation.packs import Pack, batches_of, packs_of
from pkboin.simulation.results import Result, Sums, result_of

_MOST_THREADS = 4  # beyond this, threads mostly wait for the interpreter lock
_SECONDS_BETWEEN_REPORTS = 0.1

Progress = Callable[[float], None]


def run(
    cases: Sequence[Case],
    threads: int | None = None,
    checkpoint: Checkpoint = no_checkpoint,
    progress: Progress | None = None,
) -> Iterator[Result]:
    """Yield each case's result in order, as it is finished.

    Pass all the cases of a study in one call: small ones then run together, and those that differ only in
    `max_patients` share their trials' beginnings.
    """
    parts: dict[int, list[Sums]] = defaultdict(list)
    first = 0
    finished = _finished(cases, threads or min(os.cpu_count() or 1, _MOST_THREADS), checkpoint, progress)
    try:
        for pack in finished:
            for place, sums in pack:
                parts[place].append(sums)
            while first < len(cases) and len(parts[first]) == batches_of(cases[first]):
                checkpoint()
                yield result_of(cases[first], parts.pop(first))
                first += 1
    finally:
        finished.close()


def _finished(
    cases: Sequence[Case], threads: int, checkpoint: Checkpoint, progress: Progress | None
) -> Generator[list[tuple[int, Sums]], None, None]:
    """Each pack's sums, in the packs' order."""
    packs, abandoned = packs_of(cases), Event()
    done, total = 0, sum(case.settings.trials for case in cases)

    def carry_on() -> None:
        if abandoned.is_set():
            raise CancelledError
        checkpoint()

    _keep_freed_memory()
    pool = ThreadPoolExecutor(threads, "simulation")
    queue: deque[tuple[Pack, Future[list[tuple[int, Sums]]]]] = deque()
    try:
        while True:
            while len(queue) < 4 * threads and (pack := next(packs, None)):
                queue.append((pack, pool.submit(pack.run, carry_on)))
            if not queue:
                return
            if wait([queue[0][1]], _SECONDS_BETWEEN_REPORTS).done:
                pack, future = queue.popleft()
                done += pack.trials
                yield future.result()
            if progress:
                progress((done + sum(pack.done * pack.trials for pack, _ in queue)) / total)
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)
        forget_draws()


def _keep_freed_memory() -> None:
    """Stop glibc from returning each temporary array to the system, which costs a third of the time in page faults.

    Freeing one large block raises the size from which it does that. The block is never touched.
    """
    np.empty(30_000_000, np.uint8)
