"""Carrying eliminations from look to look, through recorded decisions and the committee's rulings."""

import bisect
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from pkboin.conduct.evidence import Evidence, known_with_dlt
from pkboin.conduct.trial import NO_COHORT, CauseName, Elimination, RecordedLook, Ruling, Trial
from pkboin.design import Design
from pkboin.rules import elimination, statistics
from pkboin.rules.arrays import Mask, Whole, and_above, at, levels, lowest, part
from pkboin.rules.criteria import certainly_unsafe
from pkboin.rules.elimination import Cause
from pkboin.rules.exposure import prob_pk_low
from pkboin.rules.phases import MAIN, Phase, phase_of
from pkboin.rules.waiting import must_wait

Eliminated = Mapping[int, Elimination]
Act = TypeVar("Act", RecordedLook, Ruling)

_CAUSES: dict[CauseName, Cause] = {
    "safety": Cause.SAFETY,
    "futility": Cause.FUTILITY,
    "pk": Cause.PK,
    "committee": Cause.CLOSED,
}


@dataclass(frozen=True)
class EliminationHistory:
    """The doses eliminated before and after each look, with the committee's rulings on that cohort applied to both.

    `after_look[-1]` is today's look. If the cohort is filled instead, `certain_today` stands: the certain safety rule
    alone. `records` has each look's recorded decision, if any.
    """

    before_look: tuple[Eliminated, ...]
    after_look: tuple[Eliminated, ...]
    certain_today: Eliminated
    records: tuple[RecordedLook | None, ...]

    @property
    def before_today(self) -> Eliminated:
        return self.before_look[-1]


def replay(trial: Trial, evidence: Evidence) -> EliminationHistory:
    design, numbers = trial.design, [cohort.number for cohort in evidence.cohorts]
    early_looks, *looks_after = _by_cohort(numbers, (look for look in trial.looks if look.is_the_look))
    early_rulings, *rulings_after = _by_cohort(numbers, trial.rulings)
    threats = _threats(evidence)
    state = _ruled(trial, evidence, _carried(design, {}, early_looks), early_rulings)
    before_look, after_look, records = [], [], []
    for index, (number, looks, rulings) in enumerate(zip(numbers, looks_after, rulings_after, strict=True)):
        record = looks[-1] if looks and looks[-1].cohort == number else None
        state = before = _recorded(design, record) if record else _carried(design, state, looks)
        before_look.append(_ruled(trial, evidence, before, rulings))
        runs = number != NO_COHORT and (not record or number == numbers[-1]) and _at_risk(state, threats[index])
        if runs:
            phase, waits = phase_and_wait(design, evidence, [before_look[-1]], np.s_[index : index + 1])
            state = _look(design, evidence, index, state, None if waits.item() else phase, pk_rule=record is None)
        state = _ruled(trial, evidence, state, rulings)
        after_look.append(state)
        records.append(record)
    certain = _look(design, evidence, index, before, None, pk_rule=False) if runs else before
    return EliminationHistory(
        tuple(before_look), tuple(after_look), _ruled(trial, evidence, certain, rulings), tuple(records)
    )


def phase_and_wait(
    design: Design, evidence: Evidence, before: Sequence[Eliminated], looks: slice = np.s_[:]
) -> tuple[Phase, Mask]:
    """The phase of some looks, and whether each must wait, given what was eliminated before it."""
    columns, current, full = np.s_[:, looks], evidence.current[looks], evidence.full[looks]
    phase = MAIN
    if design.titrate_up_to or design.toxicity_first:
        open_doses, found = elimination.is_open(causes_of(design, before)), part(evidence.found, columns)
        phase = phase_of(design, open_doses, found, current, full, evidence.over_mildest[looks])
    return phase, must_wait(design, evidence.doses.n[columns], part(evidence.pending, columns), current, full, phase)


def causes_of(design: Design, states: Iterable[Eliminated]) -> Whole:
    """The rules' array for these states, a column each."""
    states = list(states)
    causes, column = elimination.all_open(design.dose_count, len(states)), 0
    for _, same in itertools.groupby(states, id):
        state, *repeats = same
        for dose, gone in state.items():
            cause = Cause.CLOSED_FOR_SAFETY if gone.cause == "committee" and gone.for_safety else _CAUSES[gone.cause]
            causes[dose - 1, column : column + 1 + len(repeats)] = cause
        column += 1 + len(repeats)
    return causes


def _by_cohort(numbers: Sequence[int], acts: Iterable[Act]) -> list[list[Act]]:
    """The acts made before the first cohort, and then those made from each cohort until the next."""
    groups: list[list[Act]] = [[] for _ in range(len(numbers) + 1)]
    for act in acts:
        groups[bisect.bisect_right(numbers, act.cohort)].append(act)
    return groups


def _threats(evidence: Evidence) -> list[list[int]]:
    """For each look and dose, 2 if the safety rule could take it, 1 if another rule could, and otherwise 0."""
    found, level = evidence.found, levels(len(evidence.found.n))
    reach = (level < evidence.current) | (evidence.current == len(level) - 1)
    others = found.futile | (at(evidence.pk.low, evidence.current) & reach)
    threats: list[list[int]] = np.maximum(2 * and_above(found.unsafe), others).T.tolist()
    return threats


def _at_risk(state: Eliminated, threats: Sequence[int]) -> bool:
    """Most looks can change nothing, and are skipped."""
    return any(threats) and any(
        threat and (dose not in state or (threat == 2 and state[dose].cause != "safety"))
        for dose, threat in enumerate(threats, 1)
    )


def _look(
    design: Design, evidence: Evidence, index: int, state: Eliminated, phase: Phase | None, pk_rule: bool
) -> Eliminated:
    """With no phase it is a look that must wait, and runs only the certain safety rule."""
    column = np.s_[..., index : index + 1]
    doses, found, before = part(evidence.doses, column), part(evidence.found, column), causes_of(design, [state])
    if phase is None:
        unsafe, dlt_ess = certainly_unsafe(design, doses.n, doses.dlts), doses.n.astype(np.float64)
        causes = elimination.safety_rule(before, unsafe)
    else:
        unsafe, dlt_ess = found.unsafe, doses.dlt_ess
        pk_low = evidence.pk.low[column] & pk_rule
        causes = elimination.eliminate(before, found, pk_low, evidence.current[column], phase)

    def grounds(dose: int) -> Elimination:
        name: CauseName
        if causes[dose, 0] == Cause.SAFETY:
            name, source, limit, cutoff = "safety", lowest(unsafe).item(), design.max_toxicity, design.safety_cutoff
            events, n, size = doses.dlts, doses.n, dlt_ess
            probability = statistics.prob_toxic(design, events, size)
        elif causes[dose, 0] == Cause.FUTILITY:
            name, source, limit, cutoff = "futility", dose, design.min_efficacy, design.futility_cutoff
            events, n, size = doses.responses, doses.n, doses.response_ess
            probability = statistics.prob_futile(design, events, size)
        else:
            name, source, limit, cutoff = "pk", evidence.current[index].item(), design.mean_target, design.pk_cutoff
            exposure = part(evidence.exposure, column)
            events, n, size = (exposure.total * design.binary_pk).astype(np.intp), exposure.m, exposure.m.astype(float)
            probability = prob_pk_low(design, exposure)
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
