"""Running simulations on threads. Batches have a fixed size and their own seeds, so threads change no number."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from pkboin.design import Design, method_named
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.simulation.batch import Batch
from pkboin.simulation.population import Population
from pkboin.simulation.results import Result, Sums, result_of, summed
from pkboin.simulation.scenarios import Scenario, check_scenarios
from pkboin.simulation.settings import Settings

BATCH_SIZE = 10_000
_MOST_THREADS = 4  # beyond this, threads mostly wait for the interpreter lock

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Case:
    """One design under one scenario. `prepare` brings a new batch to where its trials begin."""

    design: Design
    scenario: Scenario
    settings: Settings
    prepare: Callable[[Batch], None] | None = None

    @property
    def batches(self) -> int:
        return -(-self.settings.trials // BATCH_SIZE)

    def batch(self, number: int) -> Batch:
        trials = min(BATCH_SIZE, self.settings.trials - number * BATCH_SIZE)
        batch = Batch(self.design, Population(self.design, self.scenario, self.settings, number, trials))
        if self.prepare:
            self.prepare(batch)
        return batch


def cases_for(design: Design, scenarios: Sequence[Scenario], methods: Sequence[str], settings: Settings) -> list[Case]:
    """Each scenario under each method, or under the design's own if none is named. Checks everything first."""
    designs = [replace(design, method=method) for method in dict.fromkeys(map(method_named, methods))] or [design]
    check_scenarios(design, scenarios)
    return [Case(variant, scenario, settings) for scenario in scenarios for variant in designs]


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
            sums: Sums = {}
            for _ in range(case.batches):
                while len(queue) < 4 * threads and (task := next(work, None)):
                    queue.append(pool.submit(one_batch, *task))
                sums = {name: values + sums.get(name, 0) for name, values in queue.popleft().result().items()}
                done += 1
                if progress:
                    progress(done / total)
            yield result_of(case.design, case.scenario, case.settings, sums)
    finally:
        pool.shutdown(cancel_futures=True)


def _keep_freed_memory() -> None:
    """Stop glibc from returning each temporary array to the system, which costs a third of the time in page faults.

    Freeing one large block raises the size from which it does that. The block is never touched.
    """
    np.empty(30_000_000, np.uint8)
