"""How firm today's decision is: its margin, and the single outcomes that it rests on."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from pkboin.ahead.answer import Answer, answer_of, answer_to
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.explain.phrases import as_compared
from pkboin.patients import LEVEL_FIELDS, Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rounding import fixed
from pkboin.text import amount, count, listing, sentence_case, told_apart

_MOST_NAMED = 6


@dataclass(frozen=True)
class Reassessment:
    """`count` patients at a dose, of whom the first are named. Reversing `outcome` in any one gives `answer`."""

    patients: tuple[str, ...]
    count: int
    dose: int
    outcome: str
    change: str
    answer: Answer

    @property
    def who(self) -> str:
        more = self.count - len(self.patients)
        return listing([*self.patients, *[f"{more} more"] * bool(more)], "or")


@dataclass(frozen=True)
class Firmness:
    """`line` is the short form, for the card."""

    margin: str
    outcomes: int
    reassessments: tuple[Reassessment, ...]
    line: str


def firmness(trial: Trial, checkpoint: Checkpoint = no_checkpoint) -> Firmness | None:
    """None where there is no decision to be firm about, or the committee has chosen another dose."""
    today = judge(trial)
    if today.action in ("start", "wait") or today.overruled or not (groups := _like_patients(today)):
        return None
    now = answer_of(today, today)

    @cache
    def answer_if(patient: Patient, outcome: str) -> Answer:
        changed = reassessed(trial, patient, outcome)
        patients = tuple(changed if other is patient else other for other in trial.patients)
        return answer_to(replace(trial, patients=patients), today, checkpoint)

    decisive: dict[tuple[int, str, str, Answer], list[Patient]] = defaultdict(list)
    order_matters = bool(trial.rulings) or not all(today.history.records[:-1])
    for outcome, alike in groups:
        runs = _runs(alike, outcome, answer_if) if order_matters else [(answer_if(alike[-1], outcome), alike)]
        for answer, run in runs:
            if not answer.same_as(now):
                decisive[run[0].dose, outcome, _change(trial.design, run[0], outcome), answer] += run
    found = tuple(
        Reassessment(tuple(patient.id for patient in patients[:_MOST_NAMED]), len(patients), *key)
        for key, patients in sorted(decisive.items(), key=lambda item: item[0][:3])
    )
    outcomes, number = sum(len(alike) for _, alike in groups), sum(each.count for each in found)
    line = f"{number:,} of {count(outcomes, 'outcome')} would{' each' * (number > 1)} change this if re-assessed."
    return Firmness(
        _margin(today), outcomes, found, line if found else "No single re-assessed outcome would change this."
    )


def reassessed(trial: Trial, patient: Patient, outcome: str) -> Patient:
    """The patient with a known outcome reversed, ungraded, and dated so that it still counts."""
    design, start = trial.design, patient.start_date
    if outcome == "dlt":
        date = None if patient.dlt or start is None else min(start + design.dlt_window, trial.as_of)
        return replace(patient, dlt=not patient.dlt, dlt_date=date, dlt_level="")
    date = patient.response_date
    if date is None and start is not None:
        date = max(start, min(trial.as_of, start + design.response_window))
    return replace(patient, response=not patient.response, response_date=date, response_level="")


def _like_patients(today: Verdict) -> list[tuple[str, list[Patient]]]:
    """The known outcomes, in groups whose patients have the same dose and outcomes, each in order of treatment."""
    groups: dict[tuple[str, object], list[Patient]] = defaultdict(list)
    pending = {(outcome.patient, outcome.outcome) for outcome in today.pending}
    for patient in sorted(today.evidence.evaluable, key=lambda patient: (patient.cohort, patient.start_date or 0)):
        known = {o: _name(today.design, patient, o) for o in LEVEL_FIELDS if (patient.id, o) not in pending}
        followed_from = patient.start_date if len(known) < len(LEVEL_FIELDS) else None
        for outcome in known:
            groups[outcome, (patient.dose, *known.items(), followed_from)].append(patient)
    return [(outcome, patients) for (outcome, _), patients in groups.items()]


def _runs(
    alike: Sequence[Patient], outcome: str, answer_if: Callable[[Patient, str], Answer]
) -> Iterator[tuple[Answer, Sequence[Patient]]]:
    """Like patients share one answer, but for this: an earlier one is also seen by more of the looks that are replayed.

    So the first and the last are both tried, and the group is halved while they differ.
    """
    if (answer := answer_if(alike[0], outcome)) == answer_if(alike[-1], outcome):
        yield answer, alike
    else:
        for half in (alike[: len(alike) // 2], alike[len(alike) // 2 :]):
            yield from _runs(half, outcome, answer_if)


def _name(design: Design, patient: Patient, outcome: str) -> str:
    scale = design.scale(outcome)
    level = scale.index(getattr(patient, LEVEL_FIELDS[outcome])) if scale.graded else None
    return scale.names[level] if level is not None else "Yes" if getattr(patient, outcome) else "No"


def _change(design: Design, patient: Patient, outcome: str) -> str:
    now = not getattr(patient, outcome)
    ungraded = " (ungraded)" * (len(design.scale(outcome).side(now)) > 1)
    was = _name(design, patient, outcome)
    return f"{sentence_case(phrases.OUTCOME_NAMES[outcome])}: {was} → {'Yes' if now else 'No'}{ungraded}"


def _margin(today: Verdict) -> str:
    if today.dose is None or today.action == "enrol":
        return "No doses are compared in this decision."
    final = today.action == "complete"
    measure, compared = "mean utility" if final else "desirability", (today.doses[d - 1] for d in today.admissible)
    scores = {dose.dose: as_compared(dose.mean_utility if final else dose.desirability) for dose in compared}
    chosen, best = today.design.label(today.dose), scores.pop(today.dose)
    if not scores:
        return f"There is no runner-up: only {chosen} is admissible."
    second = max(scores, key=lambda dose: scores[dose])
    runner_up, (first_score, second_score) = today.design.label(second), told_apart(best, scores[second])
    if first_score == second_score:
        return f"There is a tie with {runner_up}: both have a {measure} of {first_score}."
    gap = 100 * (best - scores[second])
    lead = f"{runner_up} by {fixed(gap, 1) if gap >= 0.1 else amount(gap, -2)} points"
    return f"The {measure} of {chosen} leads {lead} ({first_score} against {second_score})."
