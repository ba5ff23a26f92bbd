"""Random scenarios. docs/designing.md states the scheme."""

from dataclasses import dataclass

import numpy as np

from pkboin.design import Design
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rules.arrays import Real
from pkboin.simulation.scenarios import Scenario
from pkboin.study.scenarios import first_target

LEAST_STEP, GREATEST_STEP = 1.2, 2.0
"""The ratio of one dose's mean exposure to that of the dose under it."""


@dataclass(frozen=True)
class Drawn:
    """`target_at` is the target's place on the scale of dose levels. `seed` is for this scenario's own patients."""

    scenario: Scenario
    target_at: float
    seed: int


def drawn_scenarios(
    design: Design, with_pk: Design | None, count: int, seed: int, checkpoint: Checkpoint = no_checkpoint
) -> tuple[Drawn, ...]:
    """Each has its own stream, so asking for more keeps the earlier ones."""
    drawn = []
    for number in range(1, count + 1):
        checkpoint()
        drawn.append(_drawn(design, with_pk, number, seed))
    return tuple(drawn)


def _drawn(design: Design, with_pk: Design | None, number: int, seed: int) -> Drawn:
    random, doses = np.random.default_rng([seed, number]), design.dose_count
    toxicity = pseudo_uniform_toxicity(random, doses, design.max_toxicity)
    efficacy = plateau_or_peak(random, doses, design.min_efficacy)
    target_at = random.uniform(0.5, doses + 0.5)
    exposure = _exposure_over_target(random, doses, target_at)
    pk = (exposure * first_target(with_pk)).tolist() if with_pk else ()
    scenario = Scenario(f"Random {number}", toxicity.tolist(), efficacy.tolist(), pk)
    return Drawn(scenario, target_at, int(random.integers(2**62)))


def pseudo_uniform_toxicity(random: np.random.Generator, doses: int, limit: float) -> Real:
    """Clertant and O'Quigley (2017): sorted uniforms on [0, B], given that a level drawn at random is nearest p_T.

    Redrawing all the rates until that holds can take millions of tries, so this draws from the same distribution
    directly. With the MTD's rate at a distance δ from p_T, the rates under it are uniform on [0, p_T − δ] and those
    over it on [p_T + δ, B]. Its own density is therefore proportional to the product of those lengths.
    """
    under = int(random.integers(doses))
    over = doses - 1 - under
    room = max((1 - limit) * random.beta(max(over, 0.5), 1), 1e-12)
    widest = min(limit if under else 1, room if over else 1)
    while True:
        rate = random.uniform(limit - min(widest, limit), limit + min(widest, room))
        distance = abs(rate - limit)
        if random.random() < (1 - distance / limit) ** under * (1 - distance / room) ** over:
            lower = (limit - distance) * random.random(under)
            higher = limit + distance + (room - distance) * random.random(over)
            return np.sort([*lower, rate, *higher])


def plateau_or_peak(random: np.random.Generator, doses: int, least: float) -> Real:
    """Rises to a top at a level drawn at random, and then stays there or falls, with equal chances."""
    under = int(random.integers(doses))
    top = least + 0.75 * (1 - least) * random.random()
    rising, falling = np.sort(top * random.random(under)), np.sort(top * random.random(doses - 1 - under))[::-1]
    return np.array([*rising, top, *(falling if random.random() < 0.5 else np.full_like(falling, top))])


def _exposure_over_target(random: np.random.Generator, doses: int, target_at: float) -> Real:
    """A level is added at each end, since the target may lie outside the doses."""
    logs = random.uniform(np.log(LEAST_STEP), np.log(GREATEST_STEP), doses + 2).cumsum()
    ratios: Real = np.exp(logs[1:-1] - np.interp(target_at, np.arange(doses + 2), logs))
    return ratios
