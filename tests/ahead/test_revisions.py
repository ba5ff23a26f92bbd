"""Passing over the recorded decisions that no edit can have changed loses no revision."""

import random
from dataclasses import replace

import pytest

from pkboin.record import revisions as module
from pkboin.record.book import Book
from pkboin.record.examples import EXAMPLES
from pkboin.record.revisions import revisions
from tests.histories import Site


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.stem)
def test_the_revisions_are_those_found_by_judging_every_decision_whole(example, monkeypatch):
    entries, chance, found = example.book().state.entries, random.Random(5), 0
    for _ in range(12):
        site = Site(Book(entries))
        for patient in chance.sample(site.state.patients, 3):
            outcome = chance.choice(["dlt", "response"])
            day = min(patient.start_date + chance.randint(0, 70), site.state.cutoff)
            site.change(patient.id, **{outcome: chance.choice([True, True, False, None]), f"{outcome}_date": day})
        with monkeypatch.context() as slow:
            slow.setattr(module._Edits, "may_change", lambda *_: True)
            slow.setattr(module, "condensed", lambda trial, _: trial)
            every = revisions(replace(site.state))
        assert revisions(site.state) == every
        found += len(every)
    assert found


def test_following_patients_up_reopens_no_earlier_decision():
    state, judged = next(each for each in EXAMPLES if each.stem == "tite").book().state, []
    assert any(recorded.decision.pending for recorded in state.recorded)
    assert (revisions(state, lambda: judged.append(True)), judged) == ((), [])
