"""What to simulate: a design or a comparator, under a scenario."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pkboin.design import METHODS, Design, method_named
from pkboin.errors import InputError, Problem
from pkboin.simulation.batch import Batch
from pkboin.simulation.comparators import COMPARATOR_BATCHES
from pkboin.simulation.scenarios import Scenario, check_scenarios
from pkboin.simulation.settings import Settings
from pkboin.text import listing

BOIN, THREE_PLUS_THREE = COMPARATORS = tuple(COMPARATOR_BATCHES)
ALL_METHODS = (*METHODS, *COMPARATORS)


@dataclass(frozen=True)
class Case:
    """One design under one scenario. `variant` names the design, where several are compared.

    A `comparator` runs in the design's place. It keeps the design's other settings, under the method BOIN12,
    which like it has complete data and no PK. `prepare` brings a new batch to where its trials begin.
    """

    design: Design
    scenario: Scenario
    settings: Settings
    prepare: Callable[[Batch], None] | None = None
    comparator: str = ""
    variant: str = ""

    def __post_init__(self) -> None:
        if self.comparator and self.design.method != "BOIN12":
            object.__setattr__(self, "design", replace(self.design, method="BOIN12"))

    @property
    def method(self) -> str:
        return self.comparator or self.design.method


def simulated_method(name: str) -> str:
    """The proper name of a method or comparator, whatever its case and spacing."""
    comparator = re.sub(r"\s", "", name).upper()
    if (method := comparator if comparator in COMPARATORS else method_named(name)) not in ALL_METHODS:
        raise InputError(Problem(f"method is “{name}”, but must be {listing(ALL_METHODS, 'or')}", "method"))
    return method


def cases_for(
    design: Design, scenarios: Sequence[Scenario], methods: Sequence[str], settings: Settings, variant: str = ""
) -> list[Case]:
    """Each scenario under each method, or under the design's own if none is named. Checks everything first."""
    runs = [
        (replace(design, method="BOIN12"), method) if method in COMPARATORS else (replace(design, method=method), "")
        for method in dict.fromkeys(map(simulated_method, methods or [design.method]))
    ]
    check_scenarios(design, scenarios, needs_pk=any(own.uses_pk for own, _ in runs))
    return [
        Case(own, scenario, settings, None, comparator, variant) for scenario in scenarios for own, comparator in runs
    ]
