"""Carrying eliminations from look to look, through recorded decisions and the committee's rulings."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pkboin.conduct.evidence import Evidence, known_with_dlt
from pkboin.conduct.trial import NO_COHORT, CauseName, Elimination, RecordedLook, Ruling, Trial
from pkboin.design import Design
from pkboin.rules import elimination, statistics
from pkboin.rules.arrays import Whole, lowest, part
from pkboin.rules.elimination import Cause
from pkboin.rules.findings import certainly_unsafe

Eliminated = Mapping[int, Elimination]

_CAUSES: dict[CauseName, Cause] = {
    "safety": Cause.SAFETY,
    "futility": Cause.FUTILITY,
    "pk": Cause.PK,
    "committee": Cause.CLOSED,
}


@dataclass(frozen=True)
class EliminationHistory:
    """The doses eliminated after each earlier look, and the two ways in which today's can go.

    `before_today` is carried into today, `certain_today` adds the certain safety rule, and `after_look[-1]` is
    today's look. `records` has each look's recorded decision, if any.
    """

    after_look: tuple[Eliminated, ...]
    before_today: Eliminated
    certain_today: Eliminated
    records: tuple[RecordedLook | None, ...]


def replay(trial: Trial, evidence: Evidence) -> EliminationHistory:
    design, numbers = trial.design, [cohort.number for cohort in evidence.cohorts]
    fires = np.asarray((evidence.found.unsafe | evidence.found.futile | evidence.pk.low).any(axis=0)).tolist()
    state = _carried(design, {}, [look for look in trial.looks if look.cohort < numbers[0] and look.is_the_look])
    state = _ruled(trial, evidence, state, (ruling for ruling in trial.rulings if ruling.cohort < numbers[0]))
    after, records = [], []
    for index, (number, following) in enumerate(zip(numbers, [*numbers[1:], math.inf], strict=True)):
        looks = [look for look in trial.looks if number <= look.cohort < following and look.is_the_look]
        rulings = [ruling for ruling in trial.rulings if number <= ruling.cohort < following]
        record = looks[-1] if looks and looks[-1].cohort == number else None
        state = _recorded(design, record) if record else _carried(design, state, looks)
        before = state
        if fires[index] and number != NO_COHORT and not (record and following != math.inf):
            state = _look(design, evidence, index, state, bool(evidence.must_wait[index]), pk_rule=record is None)
        state = _ruled(trial, evidence, state, rulings)
        after.append(state)
        records.append(record)
    certain = _look(design, evidence, index, before, True, False) if fires[-1] and number != NO_COHORT else before
    return EliminationHistory(
        tuple(after),
        _ruled(trial, evidence, before, rulings),
        _ruled(trial, evidence, certain, rulings),
        tuple(records),
    )


def causes_of(design: Design, states: Iterable[Eliminated]) -> Whole:
    """The rules' array for these states, a column each."""
    states = list(states)
    causes = elimination.all_open(design.dose_count, len(states))
    for column, state in enumerate(states):
        for dose, gone in state.items():
            closed_for_safety = gone.cause == "committee" and gone.for_safety
            causes[dose - 1, column] = Cause.CLOSED_FOR_SAFETY if closed_for_safety else _CAUSES[gone.cause]
    return causes


def _look(design: Design, evidence: Evidence, index: int, state: Eliminated, waits: bool, pk_rule: bool) -> Eliminated:
    column = np.s_[..., index : index + 1]
    doses, found, before = part(evidence.doses, column), part(evidence.found, column), causes_of(design, [state])
    if waits:
        unsafe, dlt_ess = certainly_unsafe(design, doses.n, doses.dlts), doses.n.astype(np.float64)
        causes = elimination.safety_rule(before, unsafe)
    else:
        unsafe, dlt_ess = found.unsafe, doses.dlt_ess
        causes = elimination.eliminate(before, found, evidence.pk.low[column] & pk_rule, evidence.current[column])

    def grounds(dose: int) -> Elimination:
        name: CauseName
        if causes[dose, 0] == Cause.SAFETY:
            name, source, events, n, cutoff = "safety", lowest(unsafe).item(), doses.dlts, doses.n, design.safety_cutoff
            limit, size = design.max_toxicity, dlt_ess
            probability = statistics.prob_over(limit, events, size)
        elif causes[dose, 0] == Cause.FUTILITY:
            name, source, events, n, cutoff = "futility", dose, doses.responses, doses.n, design.futility_cutoff
            limit, size = design.min_efficacy, doses.response_ess
            probability = statistics.prob_under(limit, events, size)
        else:
            exposure = part(evidence.exposure, column)
            name, source, events, n = "pk", evidence.current[index].item(), np.zeros_like(exposure.m), exposure.m
            probability, cutoff = statistics.prob_pk_low(design, exposure), design.pk_cutoff
            limit, size = design.pk_target, n.astype(np.float64)
        numbers = events[source].item(), n[source].item(), probability[source].item(), cutoff
        gone = Elimination(dose + 1, name, evidence.cohorts[index].number, source + 1, name == "safety", *numbers)
        return replace(gone, limit=limit, partial=size[source].item() < gone.n)

    return {**state, **{dose + 1: grounds(dose) for dose in np.flatnonzero(causes != before).tolist()}}


def _carried(design: Design, state: Eliminated, looks: Sequence[RecordedLook]) -> Eliminated:
    """A record whose cohort has since been removed is no cohort's look, but its eliminations stand."""
    return {**state, **_recorded(design, looks[-1])} if looks else state


def _recorded(design: Design, look: RecordedLook) -> Eliminated:
    """A level added since the record is eliminated if a dose under it was eliminated for safety."""
    state = {gone.dose: gone for gone in look.eliminations}
    for dose in range(2, design.dose_count + 1):
        if dose not in state and (under := state.get(dose - 1)) and under.for_safety:
            state[dose] = replace(under, dose=dose)
    return state


def _ruled(trial: Trial, evidence: Evidence, state: Eliminated, rulings: Iterable[Ruling]) -> Eliminated:
    for ruling in rulings:
        if ruling.dose is None:
            continue
        state = dict(state)
        if ruling.kind == "reopen":
            if _lifts(trial, evidence, ruling, state.get(ruling.dose), state.get(ruling.dose - 1)):
                del state[ruling.dose]
            continue
        for_safety = ruling.kind == "close_for_safety"
        for dose in range(ruling.dose, (trial.design.dose_count if for_safety else ruling.dose) + 1):
            if dose not in state or (for_safety and not state[dose].for_safety):
                state[dose] = Elimination(
                    dose, "committee", ruling.cohort, ruling.dose, for_safety, reason=ruling.reason
                )
    return state


def _lifts(
    trial: Trial, evidence: Evidence, ruling: Ruling, gone: Elimination | None, under: Elimination | None
) -> bool:
    """Reopening does not cover a cause or a DLT that came to light after it."""
    if gone is None or (under is not None and under.for_safety):
        return False
    if gone.cause != ruling.lifts:
        return gone.cause == "futility" and ruling.futile
    return gone.cause != "safety" or known_with_dlt(trial, evidence, gone.dose, ruling.cohort).issubset(ruling.with_dlt)
