"""Several PK measures, and their weights in the exposure index."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pkboin.errors import Problem
from pkboin.text import is_number

FEWEST_MEASURES, MOST_MEASURES = 2, 4
USUAL_CV = 0.25
Correlation = Sequence[Sequence[float]] | float
# A measure heads a column of a patient list and of a scenario file, beside these.
_TAKEN_NAMES = (
    *("patient", "id", "cohort", "dose", "dlt", "response", "backfill", "evaluable", "note", "pk_reached"),
    *("scenario", "toxicity", "efficacy", "pk"),
)
_ROUNDING_NOISE = 1e-12


@dataclass(frozen=True)
class PkMeasure:
    """A `cv` of None is not stated: Σ then uses `USUAL_CV`, and a simulation its own."""

    name: str
    target: float
    unit: str = ""
    weight: float = 1
    cv: float | None = None

    def settings(self) -> dict[str, Any]:
        """As in a design file."""
        return {name: value for name, value in vars(self).items() if value not in (None, "")}


_FIELDS = tuple(field.name for field in fields(PkMeasure))


def as_measure(given: object) -> object:
    """A design file's table as a measure. What cannot be one comes back as it is, for `measure_problems`."""
    if isinstance(given, Mapping) and {"name", "target"} <= set(given) <= set(_FIELDS):
        return PkMeasure(**given)
    return given


def correlation_matrix(size: int, correlation: Correlation) -> NDArray[np.float64]:
    if isinstance(correlation, int | float):
        return np.where(np.eye(size, dtype=bool), 1.0, correlation)
    return np.array(correlation, np.float64)


def index_weights(measures: Sequence[PkMeasure], combine: str, correlation: Correlation) -> tuple[float, ...]:
    """w, summing to 1: proportional to the measures' weights, or to Σ⁻¹1 where Σ_jk = cv_j · cv_k · correlation_jk."""
    if combine == "mahalanobis":
        cv = np.array([measure.cv or USUAL_CV for measure in measures])
        covariance = np.outer(cv, cv) * correlation_matrix(len(measures), correlation)
        weights = np.linalg.solve(covariance, np.ones(len(measures)))
    else:
        weights = np.array([measure.weight for measure in measures], np.float64)
    weights = weights / weights.sum()
    return tuple(np.where(np.abs(weights) < _ROUNDING_NOISE, 0.0, weights).tolist())


def measure_problems(measures: object, combine: str, correlation: Any) -> Iterator[Problem]:
    if not isinstance(measures, tuple):
        yield Problem('pk_measures must be a list such as [{name = "AUC", target = 6000}, …]', "pk_measures")
        return
    if measures and not FEWEST_MEASURES <= len(measures) <= MOST_MEASURES:
        message = f"pk_measures has {len(measures)}, but must have from {FEWEST_MEASURES} to {MOST_MEASURES} measures"
        yield Problem(message + ": for one, use pk_name and pk_target" * (len(measures) == 1), "pk_measures")
        return
    problems = [Problem(text, "pk_measures") for index in range(len(measures)) for text in _faults(measures, index)]
    problems += [Problem(text, "pk_correlation") for text in _correlation_faults(len(measures), correlation)]
    yield from problems
    if measures and not problems and combine == "mahalanobis":
        for measure, weight in zip(measures, index_weights(measures, combine, correlation), strict=True):
            if weight < 0:
                yield Problem(
                    f"pk_combine “mahalanobis” gives “{measure.name}” a negative weight ({weight:.2g}), so more of it "
                    "would count as less exposure. Use “weighted”, a lower correlation, or leave that measure out",
                    "pk_combine",
                )


def _faults(measures: Sequence[object], index: int) -> Iterator[str]:
    measure, place = measures[index], f"pk_measures, measure {index + 1}"
    if isinstance(measure, Mapping):
        for name in (name for name in measure if name not in _FIELDS):
            nearest = difflib.get_close_matches(str(name).lower(), _FIELDS, n=1, cutoff=0)[0]
            yield f"{place}: unknown field “{name}”: did you mean “{nearest}”?"
        yield from (f"{place} needs a {name}" for name in ("name", "target") if name not in measure)
        return
    if not isinstance(measure, PkMeasure):
        yield f'{place} is {measure!r}, but must be such as {{name = "AUC", target = 6000}}'
        return
    if not (isinstance(measure.name, str) and measure.name and isinstance(measure.unit, str)):
        yield f"{place} needs a name, and its name and unit must be text"
        return
    if measure.name.casefold() in (str(getattr(other, "name", "")).casefold() for other in measures[:index]):
        yield f"pk_measures lists “{measure.name}” twice"
    if measure.name.casefold() in _TAKEN_NAMES:
        yield f"{place} is named “{measure.name}”, as another column is: use another name"
    for name in ("target", "weight", "cv")[: 2 + (measure.cv is not None)]:
        if not (is_number(value := getattr(measure, name)) and 1e-30 < value < 1e30):
            yield f"pk_measures, “{measure.name}”: {name} is {value!r}, but must be a number over 0"


def _correlation_faults(size: int, correlation: Any) -> Iterator[str]:
    if isinstance(correlation, tuple):
        if not size or [isinstance(row, tuple) and len(row) for row in correlation] != [size] * size:
            yield f"pk_correlation must be one number, or a row and a column for each of the {size} measures"
            return
        numbers = [value for row in correlation for value in row]
    else:
        numbers = [correlation]
    if wrong := [value for value in numbers if not (is_number(value) and -1 <= value <= 1)]:
        yield f"pk_correlation has {wrong[0]!r}, but a correlation is a number from -1 to 1"
    elif size:
        matrix = correlation_matrix(size, correlation)
        if (matrix != matrix.T).any() or (matrix.diagonal() != 1).any():
            yield "pk_correlation must be symmetric, with 1 on its diagonal"
        elif np.linalg.eigvalsh(matrix)[0] < 1e-9:
            yield "pk_correlation is impossible for these measures (it is not positive definite): move it towards 0"
