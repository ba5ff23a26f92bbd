"""What holds for any valid data, over seeded random trials."""

import json
import random
import re
from dataclasses import replace

import numpy as np
import pytest

from pkboin.conduct.evidence import gather
from pkboin.conduct.trial import DOSING_ACTIONS
from pkboin.conduct.verdict import judge
from pkboin.explain.decide import decide
from pkboin.explain.decision import ROWS, Decision
from pkboin.explain.estimates import posterior_curves
from pkboin.explain.flowchart import flowchart
from pkboin.record import codec
from tests.histories import changed, history, random_trial, trials_with_options


@pytest.fixture(scope="module")
def decided():
    """Plain trials first, and then trials with options."""
    with_options = (trial for seed in range(70) for trial in trials_with_options(seed))
    unevaluable = changed(history("1NNN 2N"), "4", evaluable=False).with_cohort_closed()
    rare = unevaluable, history("1NNN 1NNN 1NNN 2BBE", no_way_down="stop")
    return [(trial, decide(trial)) for trial in (*map(random_trial, range(600)), *rare, *with_options)]


def outcome(trial):
    verdict = judge(trial)
    return verdict.action, verdict.dose, {dose: gone.cause for dose, gone in verdict.eliminated.items()}


def test_the_sample_reaches_every_action_and_the_odd_cases(decided):
    assert {decision.action for _, decision in decided} == {*DOSING_ACTIONS, "wait", "stop", "complete"}
    assert {decision.row.kind for _, decision in decided if decision.row} == set(ROWS)
    listed = [trial for trial, _ in decided if trial.patients]
    assert any(trial.design.dose_count == 1 for trial in listed)
    assert any(all(patient.backfill for patient in trial.patients) for trial in listed)
    assert any(not any(patient.evaluable for patient in trial.patients) for trial in listed)


def test_every_decision_has_whole_sentences_and_valid_json(decided):
    for _, decision in decided:
        assert decision.decided_by in [step.kind for step in decision.steps]
        cautions = (caution.text for caution in decision.cautions)
        for text in (decision.summary, *decision.reasons, *decision.warnings, *cautions):
            assert re.fullmatch(r"[A-Z0-9].*\.", text), text
            assert not re.search(r"None|\bnan\b|\binf\b|  | \.|\.\.|\b1 (patients|DLTs|responses)", text), text
        assert json.loads(json.dumps(decision.to_dict(), allow_nan=False))["action"] == decision.action


def test_a_decision_with_options_is_stored_whole(decided):
    for _, decision in decided[-200:]:
        assert codec.load(Decision, codec.dump(decision)) == decision


def test_no_eliminated_dose_is_recommended_or_selected(decided):
    for _, decision in decided:
        assert not {decision.dose, decision.next_dose, *decision.admissible} & decision.eliminated.keys()


def test_a_dose_is_given_only_with_an_action_that_has_one(decided):
    for _, decision in decided:
        assert (decision.next_dose is not None) == (decision.action in DOSING_ACTIONS and decision.places > 0)
        assert decision.next_dose in (decision.dose, None)


def test_no_open_dose_is_skipped_on_the_way_up(decided):
    for _, decision in decided:
        if decision.action == "escalate":
            assert set(range(decision.current_dose + 1, decision.dose)) <= decision.eliminated.keys()


def test_every_dose_above_an_unsafe_one_is_eliminated(decided):
    for trial, decision in decided:
        unsafe = [dose for dose, cause in decision.eliminated.items() if cause == "safety"]
        assert unsafe == list(range(trial.design.dose_count - len(unsafe) + 1, trial.design.dose_count + 1))


def test_row_order_changes_nothing(decided):
    for trial, _ in decided[:400]:
        shuffled = tuple(random.Random(1).sample(trial.patients, len(trial.patients)))
        assert outcome(replace(trial, patients=shuffled)) == outcome(trial)


@pytest.mark.parametrize("factor", [0.001, 7.3e5])
def test_the_unit_of_auc_changes_nothing(decided, factor):
    for trial, _ in decided[:400]:
        if trial.design.uses_pk:
            design = replace(trial.design, pk_target=trial.design.pk_target * factor)
            patients = tuple(replace(p, auc=p.auc and p.auc * factor) for p in trial.patients)
            assert outcome(replace(trial, design=design, patients=patients)) == outcome(trial)


def test_without_aucs_a_pk_design_is_the_plain_one(decided):
    for trial, _ in decided[:400]:
        if trial.design.uses_pk:
            plain = replace(trial.design, method="TITE-BOIN12" if trial.design.time_to_event else "BOIN12")
            unmeasured = tuple(replace(patient, auc=None) for patient in trial.patients)
            assert outcome(replace(trial, patients=unmeasured)) == outcome(replace(trial, design=plain))


NUMBER = r">?([\d.,]*\d)"
COMPARISONS = {
    rf"{NUMBER}%[^%]*?\), at or over the {NUMBER}%": lambda a, b: a >= b,
    rf"{NUMBER}%[^%]*?\), at or under the {NUMBER}%": lambda a, b: a <= b,
    rf"{NUMBER}%[^%]*?\), under the {NUMBER}%": lambda a, b: a < b,
    rf"{NUMBER}%[^%]*?\), between the {NUMBER}% and {NUMBER}%": lambda a, low, high: low < a < high,
    rf"{NUMBER}%, over the {NUMBER}% cut-off": lambda a, b: a > b,
    rf"is {NUMBER}, over the exposure threshold of {NUMBER}": lambda a, b: a > b,
}


@pytest.mark.parametrize("pattern", COMPARISONS)
def test_rounding_never_makes_a_comparison_look_false(decided, pattern):
    texts = [text for _, d in decided for text in (*d.reasons, *(caution.text for caution in d.cautions))]
    matches = [match for text in texts for match in re.finditer(pattern, text)]
    assert matches
    for match in matches:
        assert COMPARISONS[pattern](*(float(number.replace(",", "")) for number in match.groups())), match.string


def test_no_sentence_says_today_of_an_old_data_date(decided):
    for _, decision in decided:
        cautions = (caution.text for caution in decision.cautions)
        assert "today" not in " ".join((decision.summary, *decision.reasons, *decision.warnings, *cautions)).lower()


def test_each_look_sees_what_a_trial_that_ended_there_would(decided):
    """Patients are carried from look to look, and this holds that equal to counting them afresh."""
    for trial, _ in decided[:150] + decided[-60:]:
        backwards = tuple(replace(patient, cohort=99 - patient.cohort) for patient in trial.patients)
        for listed in (trial, replace(trial, patients=backwards)):
            evidence = gather(listed)
            for look, cohort in enumerate(evidence.cohorts[:-1]):
                so_far = tuple(patient for patient in listed.seen if patient.cohort <= cohort.number)
                alone = gather(replace(listed, patients=so_far, as_of=cohort.look_day))
                for name in ("doses", "exposure", "pending"):
                    for field, values in vars(getattr(alone, name)).items():
                        assert np.allclose(getattr(getattr(evidence, name), field)[:, look], values[:, -1])


def test_a_wait_ends_on_the_promised_day_if_no_event_occurs(decided):
    checked = 0
    for trial, decision in decided:
        if decision.action != "wait" or decision.wait_until <= trial.as_of or trial.unseen or trial.uncounted:
            continue
        if trial.design.stop_at or any(outcome.overdue for outcome in decision.pending):
            continue
        patients = tuple(replace(p, dlt=bool(p.dlt)) for p in trial.patients)
        if trial.design.time_to_event:
            patients = tuple(replace(p, response=bool(p.response)) for p in patients)
        elif any(patient.response is None for patient in patients):
            continue
        quiet, checked = replace(trial, patients=patients), checked + 1
        assert not judge(replace(quiet, as_of=decision.wait_until)).must_wait
        assert judge(replace(quiet, as_of=decision.wait_until - 1)).must_wait
    assert checked > 20


EXITS = {
    "start": {"start"},
    "enrol": {"enrol"},
    "escalate": {"titration", "first_stage", "explores", "compares"},
    "stay": {"untried", "one_of_three", "first_stage", "too_toxic", "settles", "compares"},
    "deescalate": {"late_dlt", "untried", "first_stage", "too_toxic", "settles", "compares"},
    "wait": {"wait"},
    "stop": {"none_open", "no_way_down", "first_stage", "untried", "too_toxic", "settles", "compares"},
    "complete": {"full"},
}


def test_the_flowchart_takes_one_path_and_it_agrees_with_the_action(decided):
    for trial, decision in decided:
        chart = flowchart(trial.design, decision)
        (taken,) = (stage for stage in chart.stages if stage.taken)
        if any(step.kind == "stop_at" for step in decision.steps):
            assert taken.compares
        else:
            assert taken.exit in EXITS[decision.action]
        assert [stage.reached for stage in chart.stages] == [
            index <= chart.stages.index(taken) for index in range(len(chart.stages))
        ]
        assert chart.outcome == decision.headline


@pytest.mark.parametrize("quantity", ["utility", "toxicity", "efficacy", "exposure"])
def test_the_shaded_area_of_a_curve_is_the_probability_that_the_rules_use(decided, quantity):
    curves = [
        c for trial, d in decided[:60] + decided[-150:] for c in posterior_curves(trial.design, d.doses, quantity) if c
    ]
    assert curves
    for curve in curves:
        side = curve.x >= curve.limit if curve.area_is_above else curve.x <= curve.limit
        assert np.trapezoid(curve.density[side], curve.x[side]) == pytest.approx(curve.area, abs=0.03)
