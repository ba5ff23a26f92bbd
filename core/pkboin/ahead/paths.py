"""The decision after each outcome of the next cohort."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from scipy.special import betaln

from pkboin.ahead.answer import Answer, answer_to
from pkboin.ahead.pending import resolved
from pkboin.conduct.trial import Trial
from pkboin.conduct.verdict import Verdict, judge
from pkboin.errors import InputError
from pkboin.explain import phrases
from pkboin.explain.exposure import measure_name, measure_unit
from pkboin.explain.tables import rank_note
from pkboin.patients import OUTCOME_LETTERS, Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.rules.beta import posterior
from pkboin.text import amount, count

LARGEST_COHORT = 20


@dataclass(frozen=True)
class Path:
    """One combination of outcomes, in the letters N, E, T and B."""

    outcomes: str
    dlts: int
    responses: int
    probability: float
    answer: Answer


@dataclass(frozen=True)
class NextCohort:
    """`notes` gives the assumptions or, where there are no paths, the reason."""

    dose: int | None
    size: int
    paths: tuple[Path, ...]
    notes: tuple[str, ...]
    auc: float | None = None


def next_cohort(trial: Trial, auc: float | None = None, checkpoint: Checkpoint = no_checkpoint) -> NextCohort:
    """`auc` is each new patient's exposure: with several measures, their index."""
    if auc is not None and not 0 <= auc < 1e100:
        raise InputError(f"the {measure_name(trial.design)} is {auc:g}, but must be a number from 0 up")
    today = judge(trial)
    dose, size = today.next_dose, today.places
    if dose is None:
        return NextCohort(None, 0, (), (f"{_why_no_dose(today)}, so there is no next dose to look ahead from.",))
    if size > LARGEST_COHORT:
        return NextCohort(dose, size, (), (f"A cohort of over {LARGEST_COHORT} has too many outcomes to list.",))

    settled = resolved(trial, today.pending)
    paths = []
    for letters in itertools.combinations_with_replacement(OUTCOME_LETTERS, size):
        changed = _with_cohort(today, settled, dose, letters, auc)
        dlts, responses = (sum(OUTCOME_LETTERS[letter][which] for letter in letters) for which in (0, 1))
        probability = _probability(today, dose, size, dlts, responses, letters.count("B"))
        paths.append(Path("".join(letters), dlts, responses, probability, answer_to(changed, today, checkpoint)))
    return NextCohort(dose, size, tuple(paths), tuple(_assumptions(today, dose, auc)), auc)


def trial_after(trial: Trial, ahead: NextCohort, path: Path) -> Trial:
    """The trial with a path's patients entered, from which to look a second cohort ahead."""
    today = judge(trial)
    return _with_cohort(today, resolved(trial, today.pending), ahead.dose or 0, path.outcomes, ahead.auc)


def _why_no_dose(today: Verdict) -> str:
    if today.hold == "uncounted":
        return "A DLT is not counted until the data date is moved"
    if today.withheld:
        return "A new decision is needed" if today.to_review else "The trial is paused"
    if today.standing and today.standing.chosen is None and today.dose:
        return "The committee chose no dose"
    return f"The action is “{phrases.advice(today.trial.design, today.action, today.dose)}”"


def _with_cohort(today: Verdict, settled: Trial, dose: int, letters: Sequence[str], auc: float | None) -> Trial:
    trial, design = today.trial, today.trial.design
    cohort = trial.last_cohort if today.fills_cohort else trial.next_cohort
    # Starting today makes today's look the one that is replayed for the cohort before.
    start = trial.as_of if design.time_to_event else None
    taken = {patient.id for patient in trial.patients}
    names = (name for number in itertools.count(1) if (name := f"next {number}") not in taken)
    measures = () if auc is None else tuple((measure.name, auc * measure.target) for measure in design.pk_measures)
    added = (
        Patient(next(names), cohort, dose, *OUTCOME_LETTERS[letter], auc, start, measures=measures)
        for letter in letters
    )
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


def _assumptions(today: Verdict, dose: int, auc: float | None) -> Iterator[str]:
    design, name, exposure = today.design, measure_name(today.design), ""
    if design.uses_pk:
        exposure = f", with no {name}" if auc is None else f", each with {name} {amount(auc)} {measure_unit(design)}"
    yield f"Assumes {count(today.places, 'new patient')} at {design.label(dose)}, fully followed{exposure.rstrip()}."
    if today.pending:
        yield f"Takes the {count(len(today.pending), 'pending outcome')} as “no”."
    if unseen := len(today.trial.unseen):
        yield f"Leaves out the {count(unseen, 'patient')} who started after the data date."
    if note := rank_note(design):
        yield note
