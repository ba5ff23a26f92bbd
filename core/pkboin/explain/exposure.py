"""Each patient's exposure, and whether it rises with dose as the method assumes."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pkboin.conduct import entries
from pkboin.conduct.trial import Trial
from pkboin.design import Design, label_amount
from pkboin.explain.decision import Decision
from pkboin.explain.marks import Mark, marks
from pkboin.patients import Patient
from pkboin.rules.arrays import DECIMALS, Real, Whole

COMBINED = ""
"""In place of a measure's name: the value that the rules use, which is the AUC or the index of several measures."""
_UPPER_TAIL = 0.95


@dataclass(frozen=True)
class Point:
    mark: Mark
    value: float


@dataclass(frozen=True)
class Proportionality:
    """The least-squares slope of log exposure on log dose, with its 90% confidence interval. 1 is proportional."""

    slope: float
    low: float
    high: float
    patients: int

    @property
    def text(self) -> str:
        slope, low, high = (f"{value:z.2f}".replace("-", "−") for value in (self.slope, self.low, self.high))
        if self.low > 1 or self.high < 1:
            reading = f"{'more' if self.low > 1 else 'less'} than proportional"
        else:
            reading = "1 would be proportional"
        return (
            f"Dose proportionality: slope {slope} (90% interval {low} to {high}, {self.patients} patients); {reading}."
        )


@dataclass(frozen=True)
class Fall:
    """A warning that exposure does not rise, and the dose whose values to check first."""

    dose: int
    text: str


@dataclass(frozen=True)
class Exposures:
    title: str
    target: float
    points: tuple[Point, ...]
    proportionality: Proportionality | None
    warning: str


def measures_of(design: Design) -> tuple[str, ...]:
    return (COMBINED, *(measure.name for measure in design.pk_measures))


def measure_name(design: Design, measure: str = COMBINED) -> str:
    return measure or ("exposure index" if design.pk_measures else design.pk_name)


def measure_unit(design: Design, measure: str = COMBINED) -> str:
    if not design.pk_measures:
        return design.pk_unit
    return next((own.unit for own in design.pk_measures if own.name == measure), "")


def measure_target(design: Design, measure: str = COMBINED) -> float:
    return next((own.target for own in design.pk_measures if own.name == measure), design.exposure_target)


def values_of(design: Design, patients: Sequence[Patient], measure: str = COMBINED) -> list[float | None]:
    if measure:
        return [patient.measure(measure) for patient in patients]
    return [None if math.isnan(value) else value for value in entries.exposures(design, patients).tolist()]


def exposures(trial: Trial, decision: Decision, measure: str = COMBINED) -> Exposures:
    design, marked = trial.design, marks(trial, decision)
    values = values_of(design, [mark.patient for mark in marked], measure)
    points = tuple(Point(mark, value) for mark, value in zip(marked, values, strict=True) if value is not None)
    name, unit = measure_name(design, measure), measure_unit(design, measure)
    title = ("Exposure index" if design.pk_measures and not measure else name) + f" ({unit})" * bool(unit)
    doses, logs = _logged(design, trial.seen, measure)
    amounts, fall = _amounts(design), not_rising(design, trial.seen, measure)
    fit = None if amounts is None else _slope(np.log(amounts[doses - 1]), logs)
    return Exposures(title, measure_target(design, measure), points, fit, fall.text if fall else "")


def not_rising(design: Design, patients: Sequence[Patient], measure: str = COMBINED) -> Fall | None:
    """Whether the trend over the doses is flat or falling, or one dose is clearly under the dose below it."""
    doses, logs = _logged(design, patients, measure)
    groups = {dose: logs[doses == dose] for dose in np.flatnonzero(np.bincount(doses) > 1).tolist()}
    if len(groups) < 2:
        return None
    name, assumed = measure_name(design, measure), "The design assumes that it rises: check the values and their doses."
    amounts = _amounts(design)
    trend = _slope(doses.astype(np.float64) if amounts is None else np.log(amounts[doses - 1]), logs)
    if trend and round(trend.slope, DECIMALS) <= 0:
        return Fall(max(groups), f"The {name} does not rise with dose. {assumed}")
    freedom = sum(len(group) - 1 for group in groups.values())
    variance = sum(len(group) * group.var() for group in groups.values()) / freedom
    for (lower, under), (higher, over) in itertools.pairwise(groups.items()):
        margin = stdtrit(freedom, _UPPER_TAIL) * np.sqrt(variance * (1 / len(under) + 1 / len(over)))
        if round(under.mean() - over.mean() - margin, DECIMALS) > 0:
            places = f"at {design.label(higher)} than at {design.label(lower)}"
            return Fall(higher, f"The {name} is clearly lower {places}. {assumed}")
    return None


def _logged(design: Design, patients: Sequence[Patient], measure: str) -> tuple[Whole, Real]:
    """A value under the limit of quantification is 0, and has no logarithm."""
    values = values_of(design, patients, measure)
    measured = [(patient.dose, value) for patient, value in zip(patients, values, strict=True) if value]
    return np.array([dose for dose, _ in measured], np.intp), np.log([value for _, value in measured])


def _amounts(design: Design) -> Real | None:
    """The labels' numbers, if all are amounts over 0 in one unit."""
    read = [amount for label in design.labels if (amount := label_amount(label)) and amount[0] > 0]
    if len(read) < design.dose_count or len({unit for _, unit in read}) > 1:
        return None
    return np.array([number for number, _ in read])


def _slope(x: Real, y: Real) -> Proportionality | None:
    if len(x) < 3 or x.min() == x.max():
        return None
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    error = np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2) / (x @ x))
    margin = float(stdtrit(len(x) - 2, _UPPER_TAIL) * error)
    return Proportionality(slope, slope - margin, slope + margin, len(x))
