"""A trial's design: its settings, their checks, and the boundaries derived from them."""

import difflib
import itertools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pkboin.errors import InputError, Problem
from pkboin.levels import PLAIN_LEVELS, Scale, scale_of, scale_problems, utility_problems
from pkboin.measures import Correlation, PkMeasure, as_measure, index_weights, measure_problems
from pkboin.text import is_number, listing

METHODS = ("BOIN12", "PKBOIN-12", "TITE-BOIN12", "TITE-PKBOIN-12")
PRESETS = {
    "As written": {"pk_floor": "closest", "suspend": "over_half"},
    "As in the published tables": {"pk_floor": "below_target", "suspend": "half_per_outcome"},
}
MAX_DOSES = 20
MAX_PATIENTS = 2000

Rate = TypeVar("Rate", float, NDArray[np.float64])


@dataclass(frozen=True, kw_only=True)
class Design:
    """The settings of a trial, named as in the design file. Raises `InputError`, listing every bad one."""

    name: str = ""
    method: str = "PKBOIN-12"
    doses: int | Sequence[str] = 6
    start_dose: int = 1
    cohort_size: int = 3
    max_patients: int = 45
    max_toxicity: float = 0.35
    min_efficacy: float = 0.25
    utility_neither: float = 40
    utility_both: float = 60
    safety_cutoff: float = 0.95
    futility_cutoff: float = 0.9
    pk_cutoff: float = 0.95
    pk_target: float = 6000
    pk_name: str = "AUC"
    pk_unit: str = ""
    settle_at: int = 6
    explore_at: int = 9
    stop_at: int = 0
    dlt_window: float = 30
    response_window: float = 60
    pk_floor: str = "closest"
    suspend: str = "over_half"
    titrate_up_to: int = 0
    toxicity_first: int = 0
    stay_on_one_of_three: bool = False
    no_way_down: str = "stay"
    bound_mtd: bool = False
    pk_measures: Sequence[PkMeasure] = ()
    pk_combine: str = "weighted"
    pk_correlation: Correlation = 0
    pk_outcome: str = "continuous"
    pk_share: float = 0.5
    toxicity_levels: Sequence[str] = PLAIN_LEVELS
    efficacy_levels: Sequence[str] = PLAIN_LEVELS
    dlt_from: str = ""
    response_from: str = ""
    utilities: Sequence[Sequence[float]] = ()

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _tidied(field.name, getattr(self, field.name)))
        if problems := list(_problems(self)):
            raise InputError(*problems)

    @property
    def uses_pk(self) -> bool:
        return "PK" in self.method

    @property
    def time_to_event(self) -> bool:
        return self.method.startswith("TITE")

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """A name for each dose, lowest first."""
        if isinstance(self.doses, int):
            return tuple(f"dose {level}" for level in range(1, self.doses + 1))
        return tuple(self.doses)

    @property
    def dose_count(self) -> int:
        return len(self.labels)

    def label(self, dose: int) -> str:
        """The name of a dose level, counted from 1."""
        return self.labels[dose - 1]

    @cached_property
    def escalation_boundary(self) -> float:
        """λ_e, BOIN's boundary between p_T and an underdose at 0.6 p_T."""
        return _boundary(0.6 * self.max_toxicity, self.max_toxicity)

    @cached_property
    def deescalation_boundary(self) -> float:
        """λ_d, BOIN's boundary between p_T and an overdose at 1.4 p_T."""
        return _boundary(self.max_toxicity, 1.4 * self.max_toxicity)

    @property
    def has_pk_target(self) -> bool:
        """A design without PK is not asked for a target, so the default there is only the paper's example."""
        return self.uses_pk or bool(self.pk_measures) or self.pk_target != DEFAULTS["pk_target"]

    @property
    def binary_pk(self) -> bool:
        return self.pk_outcome == "binary"

    @property
    def exposure_target(self) -> float:
        """What a patient's exposure should reach: `pk_target`, or 1 for the index of several measures."""
        return 1 if self.pk_measures else self.pk_target

    @property
    def mean_target(self) -> float:
        """r_P, what a dose's mean should reach: the exposure target, or with binary PK the share who reach it."""
        return self.pk_share if self.binary_pk else self.exposure_target

    @property
    def exposure_threshold(self) -> float:
        """ζ₁ = 0.8 r_P."""
        return 0.8 * self.mean_target

    @cached_property
    def pk_weights(self) -> tuple[float, ...]:
        """Each measure's weight in the exposure index."""
        return index_weights(self.pk_measures, self.pk_combine, self.pk_correlation) if self.pk_measures else ()

    @cached_property
    def toxicity_scale(self) -> Scale:
        return scale_of(tuple(self.toxicity_levels), self.dlt_from)

    @cached_property
    def efficacy_scale(self) -> Scale:
        return scale_of(tuple(self.efficacy_levels), self.response_from)

    def scale(self, outcome: str) -> Scale:
        """The levels of "dlt" or of "response"."""
        return self.toxicity_scale if outcome == "dlt" else self.efficacy_scale

    @cached_property
    def utility_table(self) -> NDArray[np.float64]:
        """u_ij / 100: a row for each toxicity level and a column for each efficacy level."""
        return np.array(self.utilities or ((self.utility_neither, 100), (0, self.utility_both)), np.float64) / 100

    @cached_property
    def ungraded_utilities(self) -> tuple[float, ...]:
        """The utility of neither, a response alone, a DLT alone and both. A side's levels share its weight equally."""
        sides = itertools.product((False, True), repeat=2)
        blocks = (np.ix_(self.toxicity_scale.side(dlt), self.efficacy_scale.side(response)) for dlt, response in sides)
        return tuple(float(self.utility_table[block].mean()) for block in blocks)

    @cached_property
    def benchmark(self) -> float:
        """u_b, halfway from the utility of a barely acceptable dose to that of a perfect one."""
        return (1 + self.utility(self.max_toxicity, self.min_efficacy)) / 2

    def utility(self, toxicity: Rate, efficacy: Rate) -> Rate:
        """U(t, e) = (1−t)e + [u₂(1−t)(1−e) + u₃ t e] / 100, or with a utility table its four ungraded scores."""
        neither, response, dlt, both = self.ungraded_utilities
        spared = 1 - toxicity
        unresponsive = neither * spared + dlt * toxicity if dlt else neither * spared
        return unresponsive + efficacy * ((response - neither) * spared + (both - dlt) * toxicity)


FIELDS = tuple(field.name for field in fields(Design))
OPTIONS = FIELDS[FIELDS.index("titrate_up_to") :]
"""The settings that go beyond the published designs. Each is off by default."""
DEFAULTS = {field.name: field.default for field in fields(Design)}


def design_from_settings(settings: Mapping[str, Any]) -> Design:
    """Build a design from a file's fields. An unknown field is an error that suggests the nearest known one."""
    problems = []
    for name in settings:
        if name not in FIELDS:
            nearest = difflib.get_close_matches(name.lower(), FIELDS, n=1, cutoff=0)[0]
            problems.append(Problem(f"unknown field “{name}”: did you mean “{nearest}”?", name))
    try:
        design = Design(**{name: value for name, value in settings.items() if name in FIELDS})
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    return design


def design_settings(design: Design) -> dict[str, Any]:
    """The fields of its design file. An option is there only if it is used."""
    settings = {name: getattr(design, name) for name in FIELDS}
    settings["pk_measures"] = tuple(measure.settings() for measure in design.pk_measures)
    return {name: value for name, value in settings.items() if name not in OPTIONS or value != DEFAULTS[name]}


def method_named(name: str) -> str:
    """The method's proper name, whatever its case and hyphens. An unknown name comes back as it is."""
    letters = re.sub(r"[\W_]", "", name).upper()
    return next((method for method in METHODS if method.replace("-", "") == letters), name)


def label_amount(label: str) -> tuple[float, str] | None:
    """The number and unit of a label such as "2.5 mg" or "1,200 mg", if it starts with a number."""
    if match := re.fullmatch(r"([1-9]\d{0,2}(?:[, ]\d{3})+(?:\.\d+)?)(?!\d)\s*(.*)", label):
        return float(re.sub("[, ]", "", match[1])), match[2]
    if match := re.fullmatch(r"((?:\d*[.,])?\d+(?:[eE][+-]?\d+)?)\s*(.*)", label):
        return float(match[1].replace(",", ".")), match[2]
    return None


def _boundary(low: float, high: float) -> float:
    return math.log((1 - low) / (1 - high)) / math.log(high * (1 - low) / (low * (1 - high)))


_WHOLE_RANGES = {
    "start_dose": (1, MAX_DOSES),
    "cohort_size": (1, MAX_PATIENTS),
    "max_patients": (1, MAX_PATIENTS),
    "settle_at": (0, MAX_PATIENTS),
    "explore_at": (0, MAX_PATIENTS),
    "stop_at": (0, MAX_PATIENTS),
    "titrate_up_to": (0, MAX_DOSES),
    "toxicity_first": (0, MAX_PATIENTS),
}
_Range = tuple[Callable[[float], bool], str]
_CUTOFF: _Range = (lambda value: 0 < value <= 1, "a probability over 0 and at most 1, such as 0.95")
_UTILITY: _Range = (lambda value: 0 <= value <= 100, "a number from 0 to 100")
_WINDOW: _Range = (lambda value: 0 < value <= 3650, "a number of days over 0 and at most 3650")
_NUMBER_RANGES: dict[str, _Range] = {
    # λ_d needs 1.4 p_T to be a probability.
    "max_toxicity": (lambda value: 0.001 <= value <= 0.714, "a proportion from 0.001 to 0.714, such as 0.35"),
    "min_efficacy": (lambda value: 0 <= value < 1, "a proportion from 0 to under 1, such as 0.25"),
    "utility_neither": _UTILITY,
    "utility_both": _UTILITY,
    "safety_cutoff": _CUTOFF,
    "futility_cutoff": _CUTOFF,
    "pk_cutoff": _CUTOFF,
    "pk_target": (lambda value: 1e-30 < value < 1e30, "a number over 0"),
    "pk_share": (lambda value: 0.001 <= value < 1, "a proportion from 0.001 to under 1, such as 0.5"),
    "dlt_window": _WINDOW,
    "response_window": _WINDOW,
}
_CHOICES = {
    "method": METHODS,
    "pk_floor": ("closest", "below_target"),
    "suspend": ("over_half", "half_per_outcome"),
    "no_way_down": ("stay", "stop"),
    "pk_combine": ("weighted", "mahalanobis"),
    "pk_outcome": ("continuous", "binary"),
}


def _tidied(name: str, value: Any) -> Any:
    """Plain Python values in one spelling, so that equal designs compare and save as equal."""
    if is_number(value):
        return (
            int(value) if abs(value) < 1e15 and value == int(value) else value if type(value) is int else float(value)
        )
    if name == "method" and isinstance(value, str):
        return method_named(value)
    if name == "doses" and isinstance(value, list | tuple | np.ndarray):
        labels = (str(_tidied("", label)) if is_number(label) else label for label in value)
        return tuple(" ".join(label.split()) if isinstance(label, str) else label for label in labels)
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(_tidied("", as_measure(item) if name == "pk_measures" else item) for item in value)
    if isinstance(value, PkMeasure):
        return PkMeasure(**{part: _tidied("", given) for part, given in vars(value).items()})
    if name == "pk_name" and isinstance(value, str):
        return value.strip() or "AUC"
    return value.strip() if isinstance(value, str) else value


def _problems(design: Design) -> Iterator[Problem]:
    def bad(name: str, expected: str) -> Problem:
        value = getattr(design, name)
        shown = f"the text “{value}”" if isinstance(value, str) else value
        return Problem(f"{name} is {shown}, but must be {expected}", name)

    for name in ("name", "pk_name", "pk_unit"):
        if not isinstance(getattr(design, name), str):
            yield bad(name, "text in quotes")
    for name, choices in _CHOICES.items():
        if getattr(design, name) not in choices:
            yield bad(name, listing(choices, "or"))
    dose_problems = [Problem(message, "doses") for message in _dose_problems(design.doses)]
    yield from dose_problems
    top = MAX_DOSES if dose_problems else design.dose_count
    whole_ranges = {**_WHOLE_RANGES, "start_dose": (1, top), "titrate_up_to": (0, top)}
    for name, (least, most) in whole_ranges.items():
        if type(value := getattr(design, name)) is not int or not least <= value <= most:
            yield bad(name, f"a whole number from {least} to {most}")
    for name, (fits, expected) in _NUMBER_RANGES.items():
        if not (is_number(value := getattr(design, name)) and fits(value)):
            yield bad(name, expected)
    for name in ("stay_on_one_of_three", "bound_mtd"):
        if not isinstance(getattr(design, name), bool):
            yield bad(name, "true or false")
    if design.stay_on_one_of_three is True and is_number(design.max_toxicity) and design.max_toxicity < 0.2:
        needs = f"needs a max_toxicity of 0.2 or more, not {design.max_toxicity}"
        yield Problem(f"stay_on_one_of_three {needs}", "stay_on_one_of_three")
    if is_number(design.stop_at) and is_number(design.toxicity_first) and 0 < design.stop_at < design.toxicity_first:
        why = "or the trial could end unchecked for futility and PK"
        yield bad("stop_at", f"0 or at least toxicity_first, {design.toxicity_first}, {why}")
    yield from measure_problems(design.pk_measures, design.pk_combine, design.pk_correlation)
    level_problems = [
        *scale_problems("toxicity_levels", design.toxicity_levels, "dlt_from", design.dlt_from),
        *scale_problems("efficacy_levels", design.efficacy_levels, "response_from", design.response_from),
    ]
    yield from level_problems or utility_problems(design.toxicity_scale, design.efficacy_scale, design.utilities)


def _dose_problems(doses: object) -> Iterator[str]:
    if type(doses) is int:
        if not 1 <= doses <= MAX_DOSES:
            yield f"doses is {doses}, but must be from 1 to {MAX_DOSES}"
    elif not isinstance(doses, tuple) or not all(isinstance(label, str) for label in doses):
        yield f'doses is {doses!r}, but must be a number of levels or a list such as ["10 mg", "20 mg"]'
    elif not 1 <= len(doses) <= MAX_DOSES:
        yield f"doses has {len(doses)} labels, but must have from 1 to {MAX_DOSES}"
    else:
        folded = [label.casefold().replace(" ", "") for label in doses]
        for index, label in enumerate(doses):
            if not label:
                yield f"doses has no label for level {index + 1}"
            elif folded[index] in folded[:index]:
                yield f"doses lists “{label}” twice"
        for lower, higher in itertools.pairwise(doses):
            low, high = label_amount(lower), label_amount(higher)
            if low and high and low[1] == high[1] and low[0] > high[0]:
                yield f"doses must rise, but “{higher}” comes after “{lower}”"
