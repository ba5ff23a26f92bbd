"""What to simulate: a design or a comparator, under a scenario."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pkboin.design import METHODS, Design, method_named
from pkboin.errors import InputError, Problem
from pkboin.simulation.batch import Batch
from pkboin.simulation.population import Population
from pkboin.simulation.scenarios import Scenario, check_scenarios
from pkboin.simulation.settings import Settings
from pkboin.text import listing

BOIN, THREE_PLUS_THREE = COMPARATORS = ("BOIN", "3+3")
ALL_METHODS = (*METHODS, *COMPARATORS)
BATCH_SIZE = 10_000


@dataclass(frozen=True)
class Case:
    """One design under one scenario. `variant` names the design, where several are compared.

    A `comparator` runs in the design's place. It keeps the design's other settings, under the method BOIN12,
    which like it has complete data and no PK.
    """

    design: Design
    scenario: Scenario
    settings: Settings
    prepare: Callable[[Batch], None] | None = None
    comparator: str = ""
    variant: str = ""

    @property
    def method(self) -> str:
        return self.comparator or self.design.method

    @property
    def batches(self) -> int:
        return -(-self.settings.trials // BATCH_SIZE)

    def batch(self, number: int) -> Batch:
        if self.comparator:
            raise InputError(f"{self.comparator} cannot be simulated yet")
        trials = min(BATCH_SIZE, self.settings.trials - number * BATCH_SIZE)
        batch = Batch(self.design, Population(self.design, self.scenario, self.settings, number, trials))
        if self.prepare:
            self.prepare(batch)
        return batch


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
