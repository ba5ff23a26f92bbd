"""Running simulations on threads. Batches have a fixed size and their own seeds, so threads change no number."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.cases import BATCH_SIZE, Case, cases_for
from pkboin.simulation.results import Result, Sums, result_of, summed

__all__ = ["BATCH_SIZE", "Case", "cases_for", "run"]

_MOST_THREADS = 4  # beyond this, threads mostly wait for the interpreter lock

Progress = Callable[[float], None]


def run(
    cases: Sequence[Case],
    threads: int | None = None,
    checkpoint: Checkpoint = no_checkpoint,
    progress: Progress | None = None,
) -> Iterator[Result]:
    """Yield each case's result in order, as it is finished."""
    threads = threads or min(os.cpu_count() or 1, _MOST_THREADS)
    work = ((case, number) for case in cases for number in range(case.batches))
    done, total = 0, sum(case.batches for case in cases)

    def one_batch(case: Case, number: int) -> Sums:
        return summed(case.design, case.scenario, case.batch(number).run(checkpoint))

    _keep_freed_memory()
    pool = ThreadPoolExecutor(threads, "simulation")
    queue: deque[Future[Sums]] = deque()
    try:
        for case in cases:
            parts = []
            for _ in range(case.batches):
                while len(queue) < 4 * threads and (task := next(work, None)):
                    queue.append(pool.submit(one_batch, *task))
                parts.append(queue.popleft().result())
                done += 1
                if progress:
                    progress(done / total)
            yield result_of(case, parts)
    finally:
        pool.shutdown(cancel_futures=True)


def _keep_freed_memory() -> None:
    """Stop glibc from returning each temporary array to the system, which costs a third of the time in page faults.

    Freeing one large block raises the size from which it does that. The block is never touched.
    """
    np.empty(30_000_000, np.uint8)
