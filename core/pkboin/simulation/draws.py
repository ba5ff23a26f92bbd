"""The random numbers of simulated patients.

Each kind has its own stream and is laid out patient by patient. The n-th patient of a trial is therefore the same
person under every method, scenario, sample size and cohort size.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np

from pkboin.rules.arrays import Real, Whole

_NUMBERS_IN_BLOCK = 1_200_000  # very long trials draw a block of patients at a time


class Kind(IntEnum):
    """The values seed the streams, so they must not change."""

    EXPOSURE = 0
    DLT = 1
    RESPONSE = 2
    ARRIVAL = 3
    TOXICITY_LEVEL = 4
    EFFICACY_LEVEL = 5
    SECOND_MEASURE = 6
    THIRD_MEASURE = 7
    FOURTH_MEASURE = 8


MEASURE_KINDS = (Kind.EXPOSURE, Kind.SECOND_MEASURE, Kind.THIRD_MEASURE, Kind.FOURTH_MEASURE)


class Draws:
    """For each seed in turn, the `trials` trials of one batch. They are expected to need `patients` patients."""

    def __init__(self, seeds: Sequence[int], batch: int, trials: int, patients: int) -> None:
        self.seeds, self.batch, self.trials, self.patients = tuple(seeds), batch, trials, patients
        self._height = _NUMBERS_IN_BLOCK // trials
        self._blocks: dict[tuple[Kind, int], Real] = {}

    def of(self, kind: Kind, treated: Whole, count: int) -> Real:
        """(count, trials): the numbers of the patients who follow the first `treated` of each trial, or of all."""
        first, last = (treated.item(),) * 2 if treated.size == 1 else (int(treated.min()), int(treated.max()))
        rows = self._rows(kind, first, last + count)
        if first == last:
            return rows
        width = rows.shape[1]
        return np.asarray(rows.take((treated - first + np.arange(count)[:, None]) * width + np.arange(width)))

    def _rows(self, kind: Kind, first: int, end: int) -> Real:
        numbers, parts = range(first // self._height, (end - 1) // self._height + 1), []
        self._blocks.pop((kind, numbers[0] - 1), None)
        for number in numbers:
            skipped = number * self._height
            height = min(self._height, max(self.patients, end) - skipped)
            if len(self._blocks.get((kind, number), ())) < height:
                self._blocks[kind, number] = _blocks(self.seeds, self.batch, kind, number, height, self.trials)
            parts.append(self._blocks[kind, number][max(first - skipped, 0) : end - skipped])
        return _joined(parts, axis=0)


def forget_draws() -> None:
    _blocks.cache_clear()


@lru_cache(maxsize=8)
def _blocks(seeds: tuple[int, ...], batch: int, kind: Kind, number: int, patients: int, trials: int) -> Real:
    """Side by side. Kept for a while, since the next scenarios or method need the same."""
    drawn = {seed: _block(seed, batch, kind, number, patients, trials) for seed in set(seeds)}
    return _joined([drawn[seed] for seed in seeds], axis=1)


def _block(seed: int, batch: int, kind: Kind, number: int, patients: int, trials: int) -> Real:
    """Fewer patients give the same first rows."""
    stream = np.random.SeedSequence([seed, batch], spawn_key=(kind, number) if number else (kind,))
    chance = np.random.Generator(np.random.SFC64(stream))
    if kind in MEASURE_KINDS:
        return chance.standard_normal((patients, trials))
    return (
        chance.standard_exponential((patients, trials)) if kind == Kind.ARRIVAL else chance.random((patients, trials))
    )


def _joined(parts: Sequence[Real], axis: int) -> Real:
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis)
