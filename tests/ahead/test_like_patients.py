"""Sharing an answer between like patients changes no answer, and keeps the look-ahead small."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest

from pkboin.ahead.answer import answer_of
from pkboin.ahead.condensed import condensed
from pkboin.ahead.firmness import firmness, reassessed
from pkboin.ahead.outlook import Outlook, look_ahead
from pkboin.ahead.pending import resolutions, resolved
from pkboin.conduct.trial import RecordedLook, Ruling
from pkboin.conduct.verdict import judge
from pkboin.design import METHODS
from pkboin.record import codec
from tests.histories import history, random_trial, timed

each_method = pytest.mark.parametrize("method", METHODS)


def long_trial(cohorts):
    return history("1NNE " + "2NET " * cohorts, (5000, 7000), max_patients=2000, explore_at=0)


@each_method
def test_firmness_counts_what_trying_every_outcome_finds(method):
    checked = 0
    for trial in (random_trial(seed, method) for seed in range(50)):
        if not (firm := firmness(trial)):
            continue
        today, found = judge(trial), Counter()
        pending = {(outcome.patient, outcome.outcome) for outcome in today.pending}
        for patient, outcome in itertools.product(today.evidence.evaluable, ("dlt", "response")):
            if (patient.id, outcome) not in pending:
                patients = tuple(reassessed(trial, p, outcome) if p is patient else p for p in trial.patients)
                other = judge(replace(trial, patients=patients))
                found[other.action, other.dose] += (other.action, other.dose) != (today.action, today.dose)
        said = sum((Counter({(g.answer.action, g.answer.dose): g.count}) for g in firm.reassessments), Counter())
        assert said == +found
        checked += bool(said)
    assert checked > 3


@each_method
def test_resolutions_count_what_trying_every_way_finds(method):
    verdicts = (judge(random_trial(seed, method)) for seed in range(2000))
    for today in itertools.islice((verdict for verdict in verdicts if 2 < len(verdict.pending) < 7), 8):
        ways = itertools.product((False, True), repeat=len(today.pending))
        trials = (resolved(today.trial, today.pending, itertools.compress(today.pending, way)) for way in ways)
        found = Counter(answer_of(judge(trial), today).text for trial in trials)
        assert {result.answer.text: result.ways for result in resolutions(today.trial).results} == found


def test_ten_times_the_patients_ask_the_engine_no_more_often():
    asked = []
    for cohorts in (15, 150):
        calls = itertools.count()
        firmness(long_trial(cohorts), calls.__next__)
        asked.append(next(calls))
    assert 0 < asked[1] <= asked[0] < 30


@pytest.mark.parametrize(
    "trial", [long_trial(150), history("1TTT"), timed((1, 1, 70, True, False), *[(1, 1, 5, None, None)] * 2)]
)
def test_a_look_ahead_is_stored_small_and_comes_back_whole(trial):
    text = codec.dump(outlook := look_ahead(trial))
    assert codec.load(Outlook, text) == outlook
    assert len(text) < 8000


@each_method
def test_a_condensed_trial_has_the_same_verdict(method):
    shortened = 0
    for seed in range(40):
        whole, chance = random_trial(seed, method), random.Random(seed)
        trial = replace(whole, patients=())
        for cohort in sorted({patient.cohort for patient in whole.patients}):
            trial = replace(trial, patients=tuple(patient for patient in whole.patients if patient.cohort <= cohort))
            full, short = judge(trial), judge(condensed(trial))
            assert _gist(short) == _gist(full)
            shortened += len(short.evidence.cohorts) < len(full.evidence.cohorts)
            if chance.random() < 0.7:
                gone = tuple(full.eliminated.values())
                look = RecordedLook(trial.last_cohort, trial.as_of, full.action, full.dose, full.dose, gone)
                trial = replace(trial, looks=(*trial.looks, look))
            if chance.random() < 0.2:
                closing = Ruling(
                    "close_dose", trial.last_cohort, trial.as_of, chance.randint(1, trial.design.dose_count)
                )
                trial = replace(trial, rulings=(*trial.rulings, closing))
    assert shortened > 20


def _gist(verdict):
    causes = {dose: gone.cause for dose, gone in verdict.eliminated.items()}
    return verdict.action, verdict.dose, causes, verdict.places, verdict.standing, verdict.lapse, verdict.pending
