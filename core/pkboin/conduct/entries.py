"""The patients as arrays, in the rules' terms: a dose is an index from 0, and what was not given is NaN."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from pkboin.design import Design
from pkboin.levels import Scale
from pkboin.patients import Patient
from pkboin.pk_values import as_counted, exposure_index
from pkboin.rules import follow_up
from pkboin.rules.arrays import Mask, Real, Whole
from pkboin.rules.graded import UNGRADED


@dataclass(frozen=True)
class Entries:
    """`dlt` and `response` are a "yes", whether or not it is known yet. `pk` is the value that the rules count."""

    cohort: Real
    dose: Whole
    evaluable: Mask
    start: Real
    pk: Real
    dlt: Mask
    dlt_known: Real
    toxicity_level: Whole
    response: Mask
    response_known: Real
    efficacy_level: Whole


def entries_of(design: Design, patients: Sequence[Patient]) -> Entries:
    columns = np.array([_NUMBERS(patient) for patient in patients], np.float64).reshape(-1, 8).T
    cohort, level, evaluable, start, dlt, dlt_date, response, response_date = columns
    efficacy_level = _levels(design.efficacy_scale, patients, "response_level")
    return Entries(
        cohort=cohort,
        dose=level.astype(np.intp) - 1,
        evaluable=evaluable == 1,
        start=start,
        pk=pk_values(design, patients),
        dlt=dlt == 1,
        dlt_known=follow_up.dlt_known_from(design, start, ~np.isnan(dlt), dlt == 1, dlt_date),
        toxicity_level=_levels(design.toxicity_scale, patients, "dlt_level"),
        response=response == 1,
        response_known=follow_up.response_known_from(
            design, start, ~np.isnan(response), response == 1, response_date, efficacy_level
        ),
        efficacy_level=efficacy_level,
    )


def exposures(design: Design, patients: Sequence[Patient]) -> Real:
    """Each patient's AUC, or with several measures their index."""
    if design.pk_measures:
        return exposure_index(design, measure_values(design, patients))
    return np.array([patient.auc for patient in patients], np.float64)


def measure_values(design: Design, patients: Sequence[Patient]) -> Real:
    """A row for each of the design's PK measures."""
    return np.array([[patient.measure(m.name) for patient in patients] for m in design.pk_measures], np.float64)


def pk_values(design: Design, patients: Sequence[Patient]) -> Real:
    """What the PK statistics count of each patient. With binary PK and no value, it is `pk_reached` as entered."""
    if not design.uses_pk:
        return np.full(len(patients), np.nan)
    values = as_counted(design, exposures(design, patients))
    if design.binary_pk:
        return np.where(np.isnan(values), np.array([patient.pk_reached for patient in patients], np.float64), values)
    return values


_NUMBERS = attrgetter("cohort", "dose", "evaluable", "start_date", "dlt", "dlt_date", "response", "response_date")


def _levels(scale: Scale, patients: Sequence[Patient], field: str) -> Whole:
    if not scale.graded:
        return np.full(len(patients), UNGRADED)
    names = [getattr(patient, field) for patient in patients]
    known = {name: index for name in set(names) if (index := scale.index(name)) is not None}
    return np.array([known.get(name, UNGRADED) for name in names], np.intp)
