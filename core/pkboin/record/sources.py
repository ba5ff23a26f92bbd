"""From whatever holds a trial (a trial file, a patient list, a DataFrame or an outcome string) to its decision."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pkboin.conduct.trial import Trial
from pkboin.days import Day, is_date, iso_day, show_day, today
from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.patients.patient_list import ReadOptions, read_list
from pkboin.files.tables.load import source_name
from pkboin.patients import parse_outcomes
from pkboin.record.dating import clock_warning
from pkboin.record.edits import trial_on
from pkboin.record.trial_file import is_trial_file, read_state
from pkboin.record.view import Decided, decided_on

if TYPE_CHECKING:
    import pandas as pd


def decided_from(
    source: "Path | pd.DataFrame | str",
    design: Design | None,
    as_of: Day | None,
    options: ReadOptions,
    close_cohort: bool = False,
) -> Decided:
    """A string is an outcome string. A trial file brings its own design, and is read without being locked."""
    state, warnings = None, list[str]()
    if isinstance(source, str):
        trial = _from_outcomes(source, design or Design(), today() if as_of is None else as_of)
    elif isinstance(source, Path) and is_trial_file(source):
        state = read_state(source)
        try:
            trial, warnings = trial_on(state, as_of)
        except InputError as error:
            raise error.within(source) from None
        if as_of is None and state.cutoff < today():
            warnings.append(f"The trial's data date, {show_day(state.cutoff)}, is older than today.")
        warnings += filter(None, [clock_warning(state.entries)])
        if design not in (None, state.design):
            warnings.append("A trial file brings its own design, so the design that was given is not used.")
    else:
        reading = read_list(source, design or Design(), options)
        trial = Trial(design or Design(), reading.patients, today() if as_of is None else as_of)
        warnings = list(reading.warnings)
        _check_clock(trial, source_name(source))
    return decided_on(trial.with_cohort_closed() if close_cohort else trial, warnings, state)


def _from_outcomes(outcomes: str, design: Design, as_of: Day) -> Trial:
    patients = parse_outcomes(design, outcomes)
    if design.time_to_event:
        # Each cohort is fully followed before the next begins, and the last before today.
        gap, last = max(design.dlt_window, design.response_window) // 1 + 1, len(outcomes.split())
        starts = ((patient, as_of - gap * (last + 1 - patient.cohort)) for patient in patients)
        patients = tuple(
            replace(p, start_date=day, dlt_date=day if p.dlt else None, response_date=day if p.response else None)
            for p, day in starts
        )
    return Trial(design, patients, as_of)


def _check_clock(trial: Trial, source: str) -> None:
    days = (day for p in trial.patients for day in (p.start_date, p.dlt_date, p.response_date) if day is not None)
    if (day := next(days, None)) is not None and is_date(day) != is_date(trial.as_of):
        has, needs = ("calendar dates", "a date") if is_date(day) else ("day numbers", "a day number")
        raise InputError(f"{source}: the list has {has}, so --as-of must be {needs}, not {iso_day(trial.as_of)}")
