"""Scenarios: the truth that simulated patients are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass

from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.rules.arrays import DECIMALS

CURVES = ("toxicity", "efficacy", "pk")


@dataclass(frozen=True)
class Scenario:
    """Each dose's true DLT rate, response rate and mean exposure, lowest dose first."""

    name: str
    toxicity: Sequence[float]
    efficacy: Sequence[float]
    pk: Sequence[float]

    def __post_init__(self) -> None:
        for curve in CURVES:
            object.__setattr__(self, curve, tuple(float(value) for value in getattr(self, curve)))

    def utilities(self, design: Design) -> list[float]:
        return [design.utility(p, q) for p, q in zip(self.toxicity, self.efficacy, strict=True)]

    def too_toxic(self, design: Design) -> list[bool]:
        return [p > design.max_toxicity for p in self.toxicity]

    def ineffective(self, design: Design) -> list[bool]:
        return [q < design.min_efficacy for q in self.efficacy]

    def true_obd(self, design: Design) -> int | None:
        """The level with the highest U(p, q) among those with p ≤ p_T and q ≥ q_E. A tie goes to the lower."""
        doses = zip(self.utilities(design), self.too_toxic(design), self.ineffective(design), strict=True)
        acceptable = {level: round(u, DECIMALS) for level, (u, *faults) in enumerate(doses, 1) if not any(faults)}
        return max(acceptable, key=lambda level: acceptable[level], default=None)


def unmet_range(curve: str, value: float) -> str:
    """What a value of this curve must be, if it is not. Empty if it is fine."""
    if curve == "pk":
        return "" if 0 < value < 1e100 else "over 0"
    return "" if 0 <= value <= 1 else "a probability from 0 to 1"


def check_scenarios(design: Design, scenarios: Sequence[Scenario]) -> None:
    """Raise `InputError`, listing every impossible value. A problem's `row` is its scenario's index."""
    problems = [] if scenarios else [Problem("there is no scenario to simulate")]
    for row, scenario in enumerate(scenarios):
        place = f"scenario {scenario.name}"
        if not scenario.name.strip():
            problems.append(Problem(f"scenario number {row + 1} has no name", "name", row))
        elif scenario.name in [earlier.name for earlier in scenarios[:row]]:
            problems.append(Problem(f"{place} is listed twice", "name", row))
        if wrong := {len(getattr(scenario, curve)) for curve in CURVES} - {design.dose_count}:
            problems.append(
                Problem(f"{place} has {wrong.pop()} doses, but the design has {design.dose_count}", row=row)
            )
        for curve in CURVES:
            for level, value in enumerate(getattr(scenario, curve), 1):
                if expected := unmet_range(curve, value):
                    message = f"{place}, dose {level}: {curve} is {value:g}, but must be {expected}"
                    problems.append(Problem(message, curve, row))
    if problems:
        raise InputError(*problems)
