"""The ways in which the pending outcomes can resolve, and what each would decide."""

import itertools
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pkboin.ahead.answer import Answer, answer_of, answer_to
from pkboin.conduct.trial import DOSING_ACTIONS, Trial
from pkboin.conduct.verdict import judge
from pkboin.explain import phrases
from pkboin.explain.decision import PendingOutcome
from pkboin.explain.tables import rank_note
from pkboin.patients import LEVEL_FIELDS, Patient
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.text import count, listing, sentence_case

MOST_LISTED = 256


@dataclass(frozen=True)
class Resolution:
    """The `ways` that lead to one answer, and the simplest of them.

    In that one, the decision's pending outcomes at the positions `events` are "yes", and the rest are "no".
    """

    answer: Answer
    ways: int
    events: tuple[int, ...]
    example: str


@dataclass(frozen=True)
class Resolutions:
    results: tuple[Resolution, ...]
    sampled: bool
    text: str


def resolved(trial: Trial, pending: Sequence[PendingOutcome], events: Iterable[PendingOutcome] = ()) -> Trial:
    """The trial once every window has ended, with `events` as "yes" and the other pending outcomes as "no".

    Neither has a level.
    """
    design, happened = trial.design, set(events)
    patients: dict[str, Patient] = {patient.id: patient for patient in trial.seen}
    last_day = trial.as_of
    for outcome in pending:
        patient, yes = patients[outcome.patient], outcome in happened
        window = design.dlt_window if outcome.outcome == "dlt" else design.response_window
        end = None if patient.start_date is None else patient.start_date + window
        last_day = max(last_day, end if end is not None else last_day)
        date = end if yes else None
        if outcome.outcome == "dlt":
            patients[patient.id] = replace(patient, dlt=yes, dlt_date=date, dlt_level="")
        else:
            patients[patient.id] = replace(patient, response=yes, response_date=date, response_level="")
    return replace(trial, patients=tuple(patients.values()), as_of=last_day)


def resolutions(trial: Trial, checkpoint: Checkpoint = no_checkpoint) -> Resolutions | None:
    """None if nothing is pending, the trial is paused, or a DLT is uncounted."""
    today = judge(trial)
    pending = today.pending
    if not pending or trial.pause or trial.held_by_uncounted:
        return None
    found: dict[str, Resolution] = {}
    answers: dict[frozenset[object], Answer] = {}
    alike = _alike(trial, pending)
    for way in sorted(_ways(len(pending)), key=lambda way: (sum(way), way[::-1])):
        events = tuple(itertools.compress(pending, way))
        # Like patients can swap their outcomes and change no answer.
        counts = frozenset(Counter((kind, *(way[at] for at in own)) for kind, own in alike).items())
        if counts not in answers:
            answers[counts] = answer_to(resolved(trial, pending, events), today, checkpoint)
        # What is eliminated differs between the ways to one answer.
        answer, positions = replace(answers[counts], eliminated=()), itertools.compress(itertools.count(), way)
        simplest = found.get(answer.text) or Resolution(answer, 0, tuple(positions), _example(events))
        found[answer.text] = replace(simplest, ways=simplest.ways + 1)
    results = tuple(sorted(found.values(), key=lambda result: -result.ways))
    sampled = 2 ** len(pending) > MOST_LISTED
    return Resolutions(results, sampled, _text(trial, answer_of(today, today), pending, results, sampled))


def _alike(trial: Trial, pending: Sequence[PendingOutcome]) -> list[tuple[object, list[int]]]:
    """For each patient with outcomes pending: what the answer can depend on, and those outcomes' positions.

    That is their dose and known outcome. The last cohort is seen by no earlier look, but anyone else may be.
    """
    positions: dict[str, list[int]] = defaultdict(list)
    for position, outcome in enumerate(pending):
        positions[outcome.patient].append(position)
    last_cohort = trial.last_cohort

    def kind(patient: Patient) -> object:
        unknown = {pending[at].outcome for at in positions[patient.id]}
        known = (o in unknown or (getattr(patient, o), getattr(patient, level)) for o, level in LEVEL_FIELDS.items())
        return (patient.dose, *known) if patient.cohort >= last_cohort else patient.id

    return [(kind(patient), positions[patient.id]) for patient in trial.seen if patient.id in positions]


def _example(events: Sequence[PendingOutcome]) -> str:
    if not events:
        return "Every pending outcome is “no”"
    named = (f"a {phrases.OUTCOME_NAMES[event.outcome]} in patient {event.patient}" for event in events)
    return f"{sentence_case(listing(named, most=6))}, and nothing else"


def _ways(outcomes: int) -> Iterable[tuple[bool, ...]]:
    if 2**outcomes <= MOST_LISTED:
        return itertools.product((False, True), repeat=outcomes)
    chance, ways = random.Random(outcomes), {(False,) * outcomes, (True,) * outcomes}
    while len(ways) < MOST_LISTED:
        # Each way has its own share of events, so that the sample reaches the extremes.
        share = chance.random()
        ways.add(tuple(chance.random() < share for _ in range(outcomes)))
    return ways


def _text(
    trial: Trial, today: Answer, pending: Sequence[PendingOutcome], results: Sequence[Resolution], sampled: bool
) -> str:
    outcomes = "the pending outcome" if len(pending) == 1 else f"the {count(len(pending), 'pending outcome')}"
    sample = f"In a sample of {MOST_LISTED} of the ways that {outcomes} can resolve"
    only = results[0].answer
    if len(results) > 1:
        answers = listing((f"“{result.answer.text}”" for result in results), "or")
        text = f"{sample if sampled else f'Depending on {outcomes}'}, the decision is {answers}."
    else:
        lead = sample if sampled else f"Whatever {outcomes} {'is' if len(pending) == 1 else 'are'}"
        if only.dose and only.action in DOSING_ACTIONS and not only.overruled:
            text = f"{lead}, the next dose is {trial.design.label(only.dose)}."
        else:
            text = f"{lead}, the decision is “{only.text}”."
    text += " This does not lift the wait." * (today.action == "wait")
    return f"{text} {rank_note(trial.design)}".strip()
