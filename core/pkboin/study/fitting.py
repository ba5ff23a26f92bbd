"""Carrying scenarios over to a design that has other doses, levels or measures."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pkboin.design import Design
from pkboin.levels import level_key
from pkboin.simulation.scenarios import CURVES, Scenario

_GROUPS = ("measures", "toxicity_levels", "efficacy_levels")


def fitted(design: Design, scenario: Scenario) -> Scenario:
    """Levels or measures that are not this design's give way to the scenario's plain rates and exposure."""
    own = ([measure.name for measure in design.pk_measures], design.toxicity_levels, design.efficacy_levels)
    for group, names in zip(_GROUPS, own, strict=True):
        if (given := getattr(scenario, group)) and set(map(level_key, given)) != set(map(level_key, names)):
            scenario = replace(scenario, **{group: {}})  # type: ignore[arg-type]
    return scenario


def with_doses(scenario: Scenario, origins: Sequence[int | None]) -> Scenario:
    """`origins` has each new level's old level, or None for an added dose. At least one must be old.

    An added dose gets the values on a straight line between its neighbours, or at an end those of its one neighbour.
    """
    kept = {place: origin - 1 for place, origin in enumerate(origins) if origin}

    def moved(values: Sequence[float]) -> list[float]:
        between = np.interp(range(len(origins)), list(kept), [values[old] for old in kept.values()])
        return [values[kept[place]] if place in kept else float(f"{new:.6g}") for place, new in enumerate(between)]

    return _changed(scenario, moved, (*CURVES, *_GROUPS))


def with_exposure_times(scenario: Scenario, factor: float) -> Scenario:
    return _changed(scenario, lambda values: [value * factor for value in values], ("pk", "measures"))


def _changed(scenario: Scenario, change: Callable[[Sequence[float]], list[float]], parts: Sequence[str]) -> Scenario:
    given = {part: values for part in parts if (values := getattr(scenario, part))}
    return replace(
        scenario,
        **{  # type: ignore[arg-type]
            part: {name: change(curve) for name, curve in values.items()} if part in _GROUPS else change(values)
            for part, values in given.items()
        },
    )
