"""A study: everything that a statistician asks of a design by simulation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pkboin.design import MAX_PATIENTS, Design
from pkboin.errors import InputError, Problem
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.arms import Arm, Variant, method_arm, usual_comparators, variant_arm
from pkboin.study.scenarios import starting_scenarios
from pkboin.study.sweep import Sweep
from pkboin.text import is_number, listing

MOST_RANDOM_SCENARIOS, MOST_RANDOM_TRIALS = 5000, 10_000


@dataclass(frozen=True)
class Aim:
    """Correct selection in `correct` percent of trials, averaged over the scenarios, with `up_to` patients at most."""

    correct: float
    up_to: int = 90

    def __post_init__(self) -> None:
        problems = _not_whole(self, {"up_to": (1, MAX_PATIENTS)})
        # Between 0 and 1 it is surely a proportion, and the first cohort would meet it.
        if not (is_number(self.correct) and (self.correct == 0 or 1 <= self.correct <= 100)):
            expected = "a percentage from 1 to 100, such as 60"
            problems.append(Problem(f"correct is {self.correct:g}, but must be {expected}", "correct"))
        if problems:
            raise InputError(*problems)


@dataclass(frozen=True, kw_only=True)
class Study:
    """With no `scenarios`, and with `comparators` None, the usual ones apply and follow the design as it changes.

    `filled_in` has the dose levels whose values were taken from their neighbours. `pk_target` is for comparing a
    design that does not use PK with one that does.
    """

    scenarios: tuple[Scenario, ...] = ()
    filled_in: tuple[int, ...] = ()
    settings: Settings = field(default_factory=Settings)
    comparators: tuple[str, ...] | None = None
    variants: tuple[Variant, ...] = ()
    pk_target: float | None = None
    check_target: bool = True
    random_scenarios: int = 200
    random_trials: int = 200
    aim: Aim | None = None
    sweep: Sweep | None = None

    def __post_init__(self) -> None:
        ranges = {"random_scenarios": (0, MOST_RANDOM_SCENARIOS), "random_trials": (1, MOST_RANDOM_TRIALS)}
        problems = _not_whole(self, ranges)
        if self.pk_target is not None and not 1e-30 < self.pk_target < 1e30:
            problems.append(Problem(f"pk_target is {self.pk_target:g}, but must be a number over 0", "pk_target"))
        if problems:
            raise InputError(*problems)

    def comparators_for(self, design: Design) -> tuple[str, ...]:
        named = usual_comparators(design) if self.comparators is None else self.comparators
        return tuple(method for method in named if method != design.method)

    def with_target(self, design: Design) -> Design:
        """The design that the other methods and the variants start from."""
        return design if design.uses_pk or self.pk_target is None else replace(design, pk_target=self.pk_target)

    def arms(self, design: Design) -> tuple[Arm, ...]:
        """What is compared, the design itself first. Raises `InputError` for a PK target that was never set."""
        base = self.with_target(design)
        variants = [variant_arm(base, variant) for variant in self.variants]
        methods = [method_arm(base, method) for method in self.comparators_for(design)]
        arms = (Arm(design.method, design, design.method, "own"), *variants, *methods)
        names = [arm.name.casefold() for arm in arms]
        if twice := [arm.name for arm in variants if names.count(arm.name.casefold()) > 1]:
            raise InputError(Problem(f"two of the designs compared are named “{twice[0]}”: rename one", "variants"))
        lacking = [arm.name for arm in arms if arm.uses_pk and not {"pk_target", "pk_measures"} & arm.changes.keys()]
        if lacking and not design.has_pk_target and self.pk_target is None:
            message = f"{listing(lacking)} cannot be simulated without a PK target, and this design has none"
            message += ": type one on the Simulate page, under Designs"
            raise InputError(Problem(message, "pk_target"))
        return arms

    def exposure_design(self, design: Design) -> Design | None:
        """The first of the designs compared that uses PK, whose target the scenarios that we make are built around."""
        try:
            return next((arm.design for arm in self.arms(design) if arm.uses_pk), None)
        except InputError:
            return design if design.uses_pk else None

    def scenarios_for(self, design: Design) -> tuple[Scenario, ...]:
        return self.scenarios or starting_scenarios(design, self.exposure_design(design))


def plain_study(scenarios: Sequence[Scenario], settings: Settings, **more: Any) -> Study:
    """Only the scenarios, and whatever else is named."""
    nothing_else: dict[str, Any] = {"comparators": (), "check_target": False, "random_scenarios": 0}
    return Study(scenarios=tuple(scenarios), settings=settings, **nothing_else | more)


def _not_whole(holder: object, ranges: Mapping[str, tuple[int, int]]) -> list[Problem]:
    """Makes each whole number an int, and complains of the rest."""
    problems = []
    for name, (least, most) in ranges.items():
        value = getattr(holder, name)
        if least <= value <= most and value % 1 == 0:
            object.__setattr__(holder, name, int(value))
        else:
            problems.append(Problem(f"{name} is {value:g}, but must be a whole number from {least} to {most:,}", name))
    return problems
