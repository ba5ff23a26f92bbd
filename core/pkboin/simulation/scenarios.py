"""Scenarios: the truth that simulated patients are drawn from."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pkboin.design import Design
from pkboin.errors import InputError, Problem
from pkboin.levels import Scale, level_key
from pkboin.pk_values import exposure_index
from pkboin.rules.arrays import DECIMALS, Real
from pkboin.text import listing

OUTCOMES = ("toxicity", "efficacy")
CURVES = (*OUTCOMES, "pk")
_SUM_TOLERANCE = 0.0101  # thirds typed as 0.33

Curves = Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Scenario:
    """Each dose's true DLT rate, response rate and mean exposure, lowest dose first. Only a PK method needs `pk`.

    For a design with several PK measures, `measures` may give each one's means by name, in place of `pk`.
    For graded outcomes, `toxicity_levels` and `efficacy_levels` may give each level's probabilities by name,
    in place of `toxicity` and `efficacy`.
    """

    name: str
    toxicity: Sequence[float] = ()
    efficacy: Sequence[float] = ()
    pk: Sequence[float] = ()
    measures: Curves = field(default_factory=dict, hash=False, kw_only=True)
    toxicity_levels: Curves = field(default_factory=dict, hash=False, kw_only=True)
    efficacy_levels: Curves = field(default_factory=dict, hash=False, kw_only=True)

    def __post_init__(self) -> None:
        for curve in CURVES:
            object.__setattr__(self, curve, _floats(getattr(self, curve)))
        for group in ("measures", "toxicity_levels", "efficacy_levels"):
            object.__setattr__(self, group, {name: _floats(values) for name, values in getattr(self, group).items()})

    def utilities(self, design: Design) -> list[float]:
        """Each dose's expected utility, with the two outcomes independent."""
        if not (self.toxicity_levels or self.efficacy_levels):
            return [design.utility(p, q) for p, q in zip(self.toxicity, self.efficacy, strict=True)]
        toxicity, efficacy = (level_probabilities(design, self, outcome) for outcome in OUTCOMES)
        return list(map(float, np.einsum("id,ij,jd->d", toxicity, design.utility_table, efficacy)))

    def too_toxic(self, design: Design) -> list[bool]:
        return [p > design.max_toxicity for p in rates(design, self, "toxicity")]

    def ineffective(self, design: Design) -> list[bool]:
        return [q < design.min_efficacy for q in rates(design, self, "efficacy")]

    def true_obd(self, design: Design) -> int | None:
        """The level with the highest utility among those with p ≤ p_T and q ≥ q_E. A tie goes to the lower."""
        doses = zip(self.utilities(design), self.too_toxic(design), self.ineffective(design), strict=True)
        acceptable = {level: round(u, DECIMALS) for level, (u, *faults) in enumerate(doses, 1) if not any(faults)}
        return max(acceptable, key=lambda level: acceptable[level], default=None)


def scale_of(design: Design, outcome: str) -> Scale:
    return design.toxicity_scale if outcome == "toxicity" else design.efficacy_scale


def rates(design: Design, scenario: Scenario, outcome: str) -> Sequence[float]:
    """Each dose's p ("toxicity") or q ("efficacy"). From levels, it is the sum of those that count."""
    scale = scale_of(design, outcome)
    if given := _in_order(getattr(scenario, f"{outcome}_levels"), scale.names):
        return tuple(round(min(math.fsum(dose[scale.yes_from :]), 1), DECIMALS) for dose in zip(*given, strict=False))
    return tuple(getattr(scenario, outcome))


def level_shares(design: Design, scenario: Scenario, outcome: str) -> Real:
    """Each level's share of its side, as (levels, doses). Equal where the scenario gives none, or only zeros."""
    scale = scale_of(design, outcome)
    given = _in_order(getattr(scenario, f"{outcome}_levels"), scale.names)
    shares = np.array(given) if given else np.ones((len(scale.names), design.dose_count))
    for side in np.split(shares, [scale.yes_from]):
        side += side.sum(axis=0) == 0
        side /= side.sum(axis=0)
    return shares


def level_probabilities(design: Design, scenario: Scenario, outcome: str) -> Real:
    """Each level's probability, as (levels, doses)."""
    scale, yes = scale_of(design, outcome), np.array(rates(design, scenario, outcome))
    sides = np.array([yes if scale.is_yes(level) else 1 - yes for level in range(len(scale.names))])
    return np.asarray(sides * level_shares(design, scenario, outcome))


def measure_means(design: Design, scenario: Scenario) -> list[Sequence[float]]:
    """Each of the design's PK measures' means by dose, or the one of `pk`. Empty if the scenario gives none.

    Given only `pk`, that is the first measure's, and the others stand in the same ratio to their targets.
    """
    measures = design.pk_measures
    if given := _in_order(scenario.measures, [measure.name for measure in measures]):
        return given
    if not scenario.pk:
        return []
    others = ([mean / measures[0].target * measure.target for mean in scenario.pk] for measure in measures[1:])
    return [scenario.pk, *others]


def exposures(design: Design, scenario: Scenario) -> Sequence[float]:
    """Each dose's mean exposure, to compare with `design.exposure_target`: with several measures, their index."""
    means = measure_means(design, scenario)
    if not (means and design.pk_measures):
        return scenario.pk
    return tuple(exposure_index(design, np.array(means)).tolist())


def columns_of(scenario: Scenario) -> dict[str, Sequence[float]]:
    """What it gives, headed as in a scenario file: "toxicity", "efficacy:SD", "pk", or a measure's name."""
    columns: dict[str, Sequence[float]] = {}
    for outcome in OUTCOMES:
        levels = {f"{outcome}:{name}": values for name, values in getattr(scenario, f"{outcome}_levels").items()}
        columns |= levels or {outcome: getattr(scenario, outcome)}
    return columns | dict(scenario.measures or ({"pk": scenario.pk} if scenario.pk else {}))


def full_columns(design: Design, scenario: Scenario) -> dict[str, Sequence[float]]:
    """The same truth with a column for each of the design's levels and measures."""
    columns: dict[str, Sequence[float]] = {}
    for outcome in OUTCOMES:
        if (scale := scale_of(design, outcome)).graded:
            probabilities = level_probabilities(design, scenario, outcome).round(DECIMALS).tolist()
            columns |= {f"{outcome}:{name}": values for name, values in zip(scale.names, probabilities, strict=True)}
        else:
            columns[outcome] = rates(design, scenario, outcome)
    names = [measure.name for measure in design.pk_measures] or ["pk"]
    return columns | dict(zip(names, measure_means(design, scenario), strict=False))


def scenario_of(design: Design, name: str, columns: Curves) -> Scenario:
    """The inverse of `columns_of`. It fills in the rates and `pk` too, for designs without the levels or measures."""
    levels = {
        outcome: {head.partition(":")[2]: values for head, values in columns.items() if head.startswith(f"{outcome}:")}
        for outcome in OUTCOMES
    }
    measures = {head: values for head, values in columns.items() if not is_probability(head) and head != "pk"}
    groups = {"measures": measures, "toxicity_levels": levels["toxicity"], "efficacy_levels": levels["efficacy"]}
    given = Scenario(name, columns.get("toxicity", ()), columns.get("efficacy", ()), columns.get("pk", ()), **groups)
    pk = next(iter(measure_means(design, given)), ())
    return Scenario(name, rates(design, given, "toxicity"), rates(design, given, "efficacy"), pk, **groups)


def is_probability(column: str) -> bool:
    return column.partition(":")[0] in OUTCOMES


def sums_to_one(levels: Sequence[float]) -> bool:
    return abs(sum(levels) - 1) <= _SUM_TOLERANCE


def unmet_range(column: str, value: float) -> str:
    """What a value in this column must be, if it is not. Empty if it is fine."""
    if is_probability(column):
        return "" if 0 <= value <= 1 else "a probability from 0 to 1"
    return "" if 0 < value < 1e100 else "over 0"


def check_scenarios(design: Design, scenarios: Sequence[Scenario], needs_pk: bool | None = None) -> None:
    """Raise `InputError`, listing every impossible value. A problem's `row` is its scenario's index.

    Exposures are required if the design's method uses them, unless `needs_pk` says otherwise.
    """
    problems = [] if scenarios else [Problem("there is no scenario to simulate")]
    names: set[str] = set()
    for row, scenario in enumerate(scenarios):
        if not scenario.name.strip():
            problems.append(Problem(f"scenario number {row + 1} has no name", "name", row))
        elif scenario.name in names:
            problems.append(Problem(f"scenario {scenario.name} is listed twice", "name", row))
        names.add(scenario.name)
        problems += [Problem(f"scenario {scenario.name}{text}", at, row) for at, text in _faults(design, scenario)]
    if design.uses_pk if needs_pk is None else needs_pk:
        without = {row: one.name for row, one in enumerate(scenarios) if not (one.pk or one.measures)}
        if without:
            lacks = f"scenario {listing(without.values(), most=5)} {'has' if len(without) == 1 else 'have'} no pk"
            problems.append(Problem(f"{lacks}: a PK method needs each dose's mean exposure", "pk", min(without)))
    if problems:
        raise InputError(*problems)


def _faults(design: Design, scenario: Scenario) -> Iterator[tuple[str | None, str]]:
    """The column of each fault, and what follows the scenario's name in its message."""
    columns = {curve: values for curve in CURVES if (values := getattr(scenario, curve))} | columns_of(scenario)
    if wrong := {len(values) for values in columns.values()} - {design.dose_count}:
        yield None, f" has {max(wrong)} doses, but the design has {design.dose_count}"
    for column, values in columns.items():
        for level, value in enumerate(values, 1):
            if (expected := unmet_range(column, value)) and (column in columns_of(scenario) or column == "pk"):
                yield column, f", dose {level}: {column} is {value:g}, but must be {expected}"
    for outcome in OUTCOMES:
        scale, given = scale_of(design, outcome), getattr(scenario, f"{outcome}_levels")
        # A design without levels or measures can do with the plain curve.
        if given and not _in_order(given, scale.names) and (scale.graded or not getattr(scenario, outcome)):
            yield outcome, f" has the {outcome} levels {listing(given)}, but the design has {listing(scale.names)}"
        for level, dose in enumerate(zip(*given.values(), strict=False), 1):
            if not sums_to_one(dose):
                yield outcome, f", dose {level}: the {outcome} levels sum to {sum(dose):.4g}, but must sum to 1"
    names = [measure.name for measure in design.pk_measures]
    if scenario.measures and not _in_order(scenario.measures, names) and (names or not scenario.pk):
        yield "pk", f" has the measures {listing(scenario.measures)}, but the design has {listing(names) or 'only pk'}"


def _in_order(curves: Curves, names: Sequence[str]) -> list[Sequence[float]]:
    """The curves in the order of these names, in any case. Empty unless they have just those names."""
    if not curves:
        return []
    by_key, keys = {level_key(name): values for name, values in curves.items()}, list(map(level_key, names))
    return [by_key[key] for key in keys] if len(curves) == len(keys) and set(by_key) == set(keys) else []


def _floats(values: Sequence[float] | None) -> tuple[float, ...]:
    return () if values is None else tuple(map(float, values))
