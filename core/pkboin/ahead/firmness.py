"""How firm today's decision is: its margin, and the single outcomes that it rests on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pkboin.ahead.answer import Answer, answer_of, answer_to
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.explain.decide import decide
from pkboin.explain.decision import Decision
from pkboin.explain.reasons import as_compared
from pkboin.patients import Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.text import amount, count, told_apart


@dataclass(frozen=True)
class Reassessment:
    """One known outcome reversed, the patient as then entered, and the different answer that follows."""

    patient: Patient
    change: str
    answer: Answer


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
    if today.action in ("start", "wait") or today.overruled:
        return None
    now, outcomes, decisive = answer_of(today, today), 0, []
    for patient, change in _reversals(today):
        outcomes += 1
        patients = tuple(patient if other.id == patient.id else other for other in trial.patients)
        if not (answer := answer_to(replace(trial, patients=patients), today, checkpoint)).same_as(now):
            decisive.append(Reassessment(patient, change, answer))
    if not outcomes:
        return None
    margin, lead = _margin(decide(trial))
    if decisive:
        each = " each" * (len(decisive) > 1)
        line = f"{lead}{len(decisive)} of {count(outcomes, 'outcome')} would{each} change this if re-assessed."
    else:
        line = f"{lead}No single re-assessed outcome would change this."
    return Firmness(margin, outcomes, tuple(decisive), line)


def _reversals(today: Verdict) -> Iterator[tuple[Patient, str]]:
    evidence, trial = today.evidence, today.trial
    for index, patient in enumerate(evidence.evaluable):
        start = patient.start_date
        if not evidence.dlt.today.pending[index]:
            date = None if patient.dlt or start is None else start + trial.design.dlt_window
            yield replace(patient, dlt=not patient.dlt, dlt_date=date), _change("DLT", patient.dlt)
        if not evidence.response.today.pending[index]:
            date = patient.response_date
            if date is None and start is not None:
                date = max(start, min(trial.as_of, start + trial.design.response_window))
            yield (
                replace(patient, response=not patient.response, response_date=date),
                _change("Response", patient.response),
            )


def _change(name: str, was: bool | None) -> str:
    return f"{name}: {'Yes → No' if was else 'No → Yes'}"


def _margin(decision: Decision) -> tuple[str, str]:
    """The sentence, and its short form."""
    if decision.dose is None or decision.action == "enrol":
        return "No doses are compared in this decision.", ""
    measure = "mean utility" if decision.action == "complete" else "desirability"
    scores = {
        dose.dose: as_compared(dose.mean_utility if decision.action == "complete" else dose.desirability)
        for dose in decision.doses
        if dose.dose in decision.admissible
    }
    chosen, best = decision.doses[decision.dose - 1].label, scores.pop(decision.dose)
    if not scores:
        return f"There is no runner-up: only {chosen} is admissible.", ""
    second = max(scores, key=lambda dose: scores[dose])
    runner_up, (first_score, second_score) = decision.doses[second - 1].label, told_apart(best, scores[second])
    if first_score == second_score:
        return f"There is a tie with {runner_up}: both have a {measure} of {first_score}.", f"Ties with {runner_up}. "
    gap = 100 * (best - scores[second])
    lead = f"{runner_up} by {f'{gap:.1f}' if gap >= 0.1 else amount(gap, -2)} points"
    return f"The {measure} of {chosen} leads {lead} ({first_score} against {second_score}).", f"Leads {lead}. "
