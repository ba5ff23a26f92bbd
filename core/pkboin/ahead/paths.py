"""The decision after each outcome of the next cohort."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from scipy.special import betaln

from pkboin.ahead.answer import Answer, answer_to
from pkboin.ahead.pending import resolved
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.patients import OUTCOME_LETTERS, Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rules.statistics import posterior
from pkboin.text import count

LARGEST_COHORT = 20


@dataclass(frozen=True)
class Path:
    """One combination of outcomes, in the letters N, E, T and B, and the trial with those patients entered."""

    outcomes: str
    dlts: int
    responses: int
    probability: float
    answer: Answer
    trial: Trial


@dataclass(frozen=True)
class NextCohort:
    """`notes` gives the assumptions or, where there are no paths, the reason."""

    dose: int | None
    size: int
    paths: tuple[Path, ...]
    notes: tuple[str, ...]
    auc: float | None = None


def next_cohort(trial: Trial, auc: float | None = None, checkpoint: Checkpoint = no_checkpoint) -> NextCohort:
    """Pass a path's `trial` back in to look a second cohort ahead."""
    if auc is not None and not 0 <= auc < 1e100:
        raise InputError(f"the {trial.design.pk_name} is {auc:g}, but must be a number from 0 up")
    today = judge(trial)
    dose, size = today.next_dose, today.places
    if dose is None:
        return NextCohort(None, 0, (), (f"{_why_no_dose(today)}, so there is no next dose to look ahead from.",))
    if size > LARGEST_COHORT:
        return NextCohort(dose, size, (), (f"A cohort of over {LARGEST_COHORT} has too many outcomes to list.",))

    pending = today.pending
    settled = resolved(trial, pending)
    paths = []
    for letters in itertools.combinations_with_replacement(OUTCOME_LETTERS, size):
        changed = _with_cohort(today, settled, dose, letters, auc)
        dlts, responses = (sum(OUTCOME_LETTERS[letter][which] for letter in letters) for which in (0, 1))
        probability = _probability(today, dose, size, dlts, responses, letters.count("B"))
        paths.append(
            Path("".join(letters), dlts, responses, probability, answer_to(changed, today, checkpoint), changed)
        )
    return NextCohort(dose, size, tuple(paths), tuple(_assumptions(today, dose, len(pending), auc)), auc)


def _why_no_dose(today: Verdict) -> str:
    if today.hold == "uncounted":
        return "A DLT is not counted until the data date is moved"
    if today.withheld:
        return "A new decision is needed" if today.to_review else "The trial is paused"
    if today.standing and today.standing.chosen is None and today.dose:
        return "The committee chose no dose"
    return f"The action is “{phrases.advice(today.trial.design, today.action, today.dose)}”"


def _with_cohort(today: Verdict, settled: Trial, dose: int, letters: tuple[str, ...], auc: float | None) -> Trial:
    trial, design = today.trial, today.trial.design
    cohort = trial.last_cohort if today.fills_cohort else trial.next_cohort
    # Starting today makes today's look the one that is replayed for the cohort before.
    start = trial.as_of if design.time_to_event else None
    taken = {patient.id for patient in trial.patients}
    names = (name for number in itertools.count(1) if (name := f"next {number}") not in taken)
    added = (Patient(next(names), cohort, dose, *OUTCOME_LETTERS[letter], auc, start) for letter in letters)
    followed_up = trial.as_of + max(design.dlt_window, design.response_window) if design.time_to_event else trial.as_of
    return replace(settled, patients=(*settled.patients, *added), as_of=max(settled.as_of, followed_up))


def _probability(today: Verdict, dose: int, size: int, dlts: int, responses: int, both: int) -> float:
    """Independent beta-binomial counts of DLTs and responses, which overlap at random."""
    doses, cell = today.evidence.doses, (slice(dose - 1, dose), -1)
    probability = math.comb(dlts, both) * math.comb(size - dlts, responses - both) / math.comb(size, responses)
    for new, events, ess in ((dlts, doses.dlts, doses.dlt_ess), (responses, doses.responses, doses.response_ess)):
        a, b = (parameter.item() for parameter in posterior(events[cell], ess[cell]))
        probability *= math.comb(size, new) * math.exp(betaln(a + new, b + size - new) - betaln(a, b))
    return probability


def _assumptions(today: Verdict, dose: int, pending: int, auc: float | None) -> Iterator[str]:
    design = today.trial.design
    exposure = ""
    if design.uses_pk:
        value = f"each with {design.pk_name} {phrases.exposure(design, auc or 0)}"
        exposure = f", with no {design.pk_name}" if auc is None else f", {value}"
    yield f"Assumes {count(today.places, 'new patient')} at {design.label(dose)}, fully followed{exposure}."
    if pending:
        yield f"Takes the {count(pending, 'outcome')} pending today as “no”."
    if unseen := len(today.trial.unseen):
        yield f"Leaves out the {count(unseen, 'patient')} who started after the data date."
