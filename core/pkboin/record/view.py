"""A trial as the pages and the reports show it: live, as it was at a recorded decision, or from a list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pkboin.conduct.trial import Trial
from pkboin.days import Day
from pkboin.design import Design
from pkboin.errors import Problem
from pkboin.explain.decide import decide
from pkboin.explain.decision import Decision
from pkboin.explain.queries import Query, queries
from pkboin.record.book import Book
from pkboin.record.early_nos import unasked_query
from pkboin.record.revisions import revisions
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
    def queries(self) -> tuple[Query, ...]:
        return (*_about_the_record(self.trial, self.state), *queries(self.trial, self.decision))

    @cached_property
    def revised(self) -> tuple[str, ...]:
        """A sentence for each recorded decision that the current data would have changed."""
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
    places: tuple[Row, ...] = ()


def decided_on(trial: Trial, warnings: Sequence[str] = (), state: State | None = None, mark: str = "") -> Decided:
    """`warnings` are those of the reader, and join the decision's own."""
    decision, early = decide(trial), (query.text for query in _about_the_record(trial, state))
    return Decided(trial, replace(decision, warnings=(*warnings, *decision.warnings, *early)), state, mark=mark)


def _about_the_record(trial: Trial, state: State | None) -> list[Query]:
    query = unasked_query(state) if state and trial.as_of >= state.cutoff else None
    return [query] if query else []


def live_view(state: State, mark: str = "") -> View:
    decided = None if state.problems else decided_on(state.trial(), state=state, mark=mark)
    complaints = tuple(map(state.describe, state.problems))
    return View(state.design, state.cutoff, state.rows, state.problems, complaints, decided, state.places)


def withheld_view(state: State, why: str) -> View:
    """The data without a dose."""
    return View(state.design, state.cutoff, state.rows, (), (why,), None, state.places)


def recorded_view(state: State, recorded: Recorded) -> View:
    """The data are the audit trail replayed up to the decision, and the decision is the stored one."""
    # Format 1 let a decision be recorded beside a date in the future, and such a decision must still open.
    then = Book(state.entries[: recorded.key], scratch=True).state
    trial = replace(then, recorded=then.recorded[:-1]).trial().undecided()
    return View(then.design, then.cutoff, then.rows, (), (), Decided(trial, recorded.decision, then, recorded))


def trial_view(trial: Trial, mark: str) -> View:
    """A simulated AUC is shown to five digits; the decision uses it whole."""
    shown = (replace(patient, auc=patient.auc and float(f"{patient.auc:.5g}")) for patient in trial.patients)
    rows = tuple(row_of(key, patient) for key, patient in enumerate(shown))
    return View(trial.design, trial.as_of, rows, (), (), decided_on(trial, mark=mark))
