"""A trial as the pages and the reports show it: live, as it was at a recorded decision, or from a list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pkboin.conduct.trial import NO_COHORT, Trial
from pkboin.conduct.verdict import judge
from pkboin.days import Day
from pkboin.design import Design
from pkboin.errors import Problem
from pkboin.explain import phrases
from pkboin.explain.decide import decide
from pkboin.explain.decision import Decision
from pkboin.explain.unstarted import lapsed_before_its_cohort
from pkboin.progress import Checkpoint, no_checkpoint
from pkboin.record.book import Book
from pkboin.record.rows import Row, row_of
from pkboin.record.state import Recorded, State
from pkboin.version import __version__


@dataclass(frozen=True)
class Decided:
    """A trial with its decision: everything that a report needs.

    `state` is its record, if it has one. `recorded` is set when this is a recorded decision as it was seen then.
    `mark` says, in a few words, that it is not a real trial.
    """

    trial: Trial
    decision: Decision
    state: State | None = None
    recorded: Recorded | None = None
    mark: str = ""

    @property
    def version(self) -> str:
        """The version of the program that made the decision."""
        return self.recorded.version if self.recorded else __version__

    @cached_property
    def revised(self) -> tuple[str, ...]:
        """A sentence for each recorded decision that today's data would have changed."""
        return tuple(revision.text for revision in revisions(self.state)) if self.state else ()


@dataclass(frozen=True)
class View:
    """While there are `problems` there is no decision, and `complaints` names each one's place."""

    design: Design
    as_of: Day
    rows: tuple[Row, ...]
    problems: tuple[Problem, ...]
    complaints: tuple[str, ...]
    decided: Decided | None


@dataclass(frozen=True)
class Revision:
    """A recorded decision that later data or a correction would have changed. The record stands."""

    recorded: Recorded
    text: str


def decided_on(trial: Trial, warnings: Sequence[str] = (), state: State | None = None, mark: str = "") -> Decided:
    """`warnings` are those of the reader, and join the decision's own."""
    decision = decide(trial)
    return Decided(trial, replace(decision, warnings=(*warnings, *decision.warnings)), state, mark=mark)


def live_view(state: State, mark: str = "") -> View:
    decided = None if state.problems else decided_on(state.trial(), state=state, mark=mark)
    return View(
        state.design, state.cutoff, state.rows, state.problems, tuple(map(state.describe, state.problems)), decided
    )


def recorded_view(state: State, recorded: Recorded) -> View:
    """The data are the audit trail replayed up to the decision, and the decision is the stored one."""
    then = Book(state.entries[: recorded.key]).state
    trial = replace(then, recorded=then.recorded[:-1]).trial().undecided()
    return View(then.design, then.cutoff, then.rows, (), (), Decided(trial, recorded.decision, then, recorded))


def trial_view(trial: Trial, mark: str) -> View:
    """A simulated AUC is shown to five digits; the decision uses it whole."""
    shown = (replace(patient, auc=patient.auc and float(f"{patient.auc:.5g}")) for patient in trial.patients)
    rows = tuple(row_of(key, patient) for key, patient in enumerate(shown))
    return View(trial.design, trial.as_of, rows, (), (), decided_on(trial, mark=mark))


def revisions(state: State, checkpoint: Checkpoint = no_checkpoint) -> Iterator[Revision]:
    """Each recorded look again, on its own day and under its own design, with the data as they are today."""
    if state.problems:
        return
    # A decision that has lapsed does not stand, and the card says so.
    today = judge(state.trial())
    lapsed = today.to_review or lapsed_before_its_cohort(today)
    latest_edit = max((entry.number for entry in state.entries if entry.table_name == "patients"), default=0)
    in_force = {done.look.cohort: done for done in state.recorded if done.look.is_the_look}
    for cohort in (NO_COHORT, lapsed.cohort if lapsed else NO_COHORT):
        in_force.pop(cohort, None)
    for recorded in in_force.values():
        look, protocol = recorded.look, recorded.protocol
        if recorded.key > latest_edit:
            continue
        checkpoint()
        patients = tuple(
            patient if dose == patient.dose else replace(patient, dose=dose)
            for patient in (row.patient for row in state.rows)
            if patient.cohort <= look.cohort and (dose := state.protocol.level_in(protocol, patient.dose))
        )
        # A look can be frozen long after its cohort, so what came before it in the trail may concern later ones.
        before = (done for done in state.recorded if done.key < recorded.key and done.look.cohort <= look.cohort)
        earlier = tuple(done.look_in(protocol) for done in before)
        rulings = tuple(act for act in state.rulings_in(protocol, recorded.key) if act.cohort <= look.cohort)
        trial = Trial(protocol.design, patients, look.day, earlier, rulings, state.row_keys).undecided()
        now = judge(trial.with_cohort_closed() if look.frozen else trial)
        gone = sorted(now.eliminated)
        if (now.by_the_rules.action, now.by_the_rules.dose) != (look.action, look.dose):
            would = f"“{phrases.advice(protocol.design, now.by_the_rules.action, now.by_the_rules.dose)}”"
        elif gone != [elimination.dose for elimination in look.eliminations]:
            would = f"the same, with {phrases.names(protocol.design, gone) or 'no dose'} eliminated"
        else:
            continue
        was = phrases.advice(protocol.design, look.action, look.dose)
        yield Revision(
            recorded,
            f"The decision {phrases.when(look.cohort)} was “{was}”; today's data would have given {would}. "
            "The record stands.",
        )
