"""What a study compares: the design, its named variants, other methods and the comparators."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from pkboin.design import DEFAULTS, FIELDS, Design, design_from_settings, design_settings
from pkboin.errors import InputError, Problem
from pkboin.simulation.cases import COMPARATORS, Case, cases_for, simulated_method
from pkboin.simulation.scenarios import Scenario
from pkboin.simulation.settings import Settings
from pkboin.study.fitting import fitted


@dataclass(frozen=True)
class Variant:
    """The design with some settings changed, as they would stand in a design file. The rest follow the design."""

    name: str
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "changes", {name: _frozen(value) for name, value in self.changes.items()})

    def applied_to(self, design: Design) -> Design:
        try:
            return design_from_settings(design_settings(design) | dict(self.changes))
        except InputError as error:
            raise error.within(f"variant “{self.name}”") from None


@dataclass(frozen=True)
class Arm:
    """One of the things compared. A comparator borrows the settings of `design`."""

    name: str
    design: Design
    method: str
    kind: Literal["own", "variant", "method", "comparator"]
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)

    @property
    def uses_pk(self) -> bool:
        return self.kind != "comparator" and self.design.uses_pk

    def cases(self, scenarios: Sequence[Scenario], settings: Settings) -> tuple[Case, ...]:
        if self.kind != "variant":
            return tuple(cases_for(self.design, scenarios, [self.method], settings))
        return tuple(cases_for(self.design, [fitted(self.design, each) for each in scenarios], (), settings, self.name))


def method_arm(design: Design, method: str) -> Arm:
    if (method := simulated_method(method)) in COMPARATORS:
        return Arm(method, design, method, "comparator")
    return Arm(method, replace(design, method=method), method, "method")


def named_arms(design: Design, methods: Sequence[str]) -> list[Arm]:
    """Just these methods, or the design's own if none is named."""
    arms = [method_arm(design, method) for method in dict.fromkeys(map(simulated_method, methods or [design.method]))]
    return [replace(arm, kind="own") if arm.method == design.method else arm for arm in arms]


def variant_arm(design: Design, variant: Variant) -> Arm:
    if not variant.name.strip():
        raise InputError(Problem("a variant needs a name", "variants"))
    changed = variant.applied_to(design)
    if changed.dose_count != design.dose_count:
        differs = f"has {changed.dose_count} doses, but the scenarios have the design's {design.dose_count}"
        raise InputError(Problem(f"variant “{variant.name}” {differs}", "variants"))
    return Arm(variant.name, changed, changed.method, "variant", variant.changes)


def variant_between(design: Design, other: Design, name: str) -> Variant:
    before, after = DEFAULTS | design_settings(design), DEFAULTS | design_settings(other)
    differing = {setting for setting in FIELDS if before[setting] != after[setting]} - {"name"}
    if other.uses_pk and not other.pk_measures and not design.has_pk_target:
        differing.add("pk_target")
    return Variant(name, {setting: after[setting] for setting in FIELDS if setting in differing})


def with_pk_target(design: Design, target: float) -> Design:
    if design.pk_measures:
        raise InputError("a PK target cannot be given for this design, whose PK measures have their own")
    return replace(design, pk_target=target)


def without_pk(method: str) -> str:
    return method.replace("PKBOIN-12", "BOIN12")


def usual_comparators(design: Design) -> tuple[str, ...]:
    """The design without each of the things that it adds, and the two designs that a reviewer will ask about."""
    simpler = dict.fromkeys([without_pk(design.method), design.method.removeprefix("TITE-")])
    return (*(method for method in simpler if method != design.method), *COMPARATORS)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
