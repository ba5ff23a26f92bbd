"""Every promise of the look-ahead is kept when its data are entered in a real trial record."""

import random
from dataclasses import replace

import pytest
from scipy.stats import betabinom

from pkboin.ahead.firmness import firmness, reassessed
from pkboin.ahead.outlook import look_ahead
from pkboin.ahead.paths import next_cohort, trial_after
from pkboin.ahead.pending import resolutions
from pkboin.ahead.pk_effect import pk_effect
from pkboin.conduct.verdict import judge
from pkboin.design import METHODS
from pkboin.errors import InputError
from pkboin.explain.decide import decide
from pkboin.patients import OUTCOME_LETTERS
from pkboin.record import edits
from tests.histories import LABELS, Site, advice, cells_of, changed, history, random_trial, timed

each_method = pytest.mark.parametrize("method", METHODS)


def sites(method, wanted, number):
    """Random trials whose decision is `wanted`. Every other one has its decision recorded."""
    trials = (random_trial(seed, method) for seed in range(5000))
    fitting = (trial for trial in trials if not (trial.unseen or trial.uncounted) and wanted(decide(trial)))
    for index in range(number):
        site = Site.of(next(fitting))
        if index % 2:
            site.record()
        yield site


def follow_up(site, day, pending, events=()):
    """Enter each pending outcome at the end of its window, as the site would."""
    design = site.state.design
    starts = {row.patient.id: row.patient.start_date for row in site.state.rows}
    for outcome in pending:
        end = starts[outcome.patient] + (design.dlt_window if outcome.outcome == "dlt" else design.response_window)
        yes, day = outcome in events, max(day, end)
        site.change(outcome.patient, **{outcome.outcome: yes, f"{outcome.outcome}_date": end if yes else None})
    site.commit(edits.move_cutoff(site.state, day, edits.unchecked_nos(site.state, day)))


def keeps(site, answer):
    decision = site.decision
    gone = {elimination.dose: elimination.cause for elimination in answer.eliminated}
    return (decision.action, decision.dose) == (
        answer.action,
        answer.dose,
    ) and gone.items() <= decision.eliminated.items()


@each_method
def test_a_path_entered_for_real_gives_the_promised_decision(method):
    chance = random.Random(1)
    for site in sites(method, lambda decision: decision.next_dose, 24):
        today, auc, cutoff = site.decision, chance.choice([None, 900, 7000]), site.state.cutoff
        path = chance.choice(next_cohort(site.state.trial(), auc).paths)
        site.commit(edits.add_next_cohort(site.state, today))
        for place, letter in zip(site.state.places, path.outcomes, strict=True):
            dlt, response = OUTCOME_LETTERS[letter]
            cells = {"id": f"new{place.key}", "dlt": dlt, "response": response, "auc": auc, "start_date": cutoff}
            cells |= {"dlt_date": cutoff + 9 if dlt else None, "response_date": cutoff + 20 if response else None}
            site.commit(edits.edit_patients(site.state, "Enter data", {place.key: cells}))
        follow_up(site, cutoff + 60, today.pending)
        assert keeps(site, path.answer)


@each_method
def test_a_resolution_entered_for_real_gives_the_promised_decision(method):
    chance = random.Random(2)
    for site in sites(method, lambda decision: 0 < len(decision.pending) < 5, 16):
        ahead = resolutions(site.state.trial())
        pending, result = site.decision.pending, chance.choice(ahead.results)
        assert sum(result.ways for result in ahead.results) == 2 ** len(pending)
        follow_up(site, site.state.cutoff, pending, [pending[position] for position in result.events])
        assert keeps(site, result.answer)


@each_method
def test_a_reassessment_entered_for_real_gives_the_promised_decision(method):
    chance, checked = random.Random(3), 0
    for site in sites(method, lambda decision: decision.dose and decision.evaluable, 14):
        if (firm := firmness(site.state.trial())) and firm.reassessments:
            before, trial, group = site.decision, site.state.trial(), chance.choice(firm.reassessments)
            patient = chance.choice([patient for patient in trial.patients if patient.id in group.patients])
            site.change(patient.id, **cells_of(reassessed(trial, patient, group.outcome)))
            assert keeps(site, group.answer)
            assert (site.decision.action, site.decision.dose) != (before.action, before.dose)
            checked += 1
    assert checked > 3


def test_firmness_lists_exactly_the_outcomes_that_matter():
    trial = history("1NEN 2ETN 2EEN")
    flips = [(p.id, name, not getattr(p, name)) for p in trial.patients for name in ("dlt", "response")]
    decisive = [who for who, name, to in flips if advice(changed(trial, who, **{name: to})) != advice(trial)]
    firm = firmness(trial)
    assert sorted(who for group in firm.reassessments for who in group.patients) == decisive
    assert firm.outcomes == 18


def test_the_margin_over_the_runner_up():
    assert firmness(history("1NNN", doses=LABELS)).margin == (
        "The desirability of 20 mg leads 10 mg by 18.2 points (29.5% against 11.3%)."
    )
    assert firmness(history("2NNN", doses=LABELS)).margin.startswith("There is a tie with 10 mg")


def test_path_probabilities_are_independent_beta_binomials():
    paths = next_cohort(history("1EEB")).paths
    assert len(paths) == 20
    assert sum(path.probability for path in paths) == pytest.approx(1)
    for dlts in range(4):
        for responses in range(4):
            cell = sum(path.probability for path in paths if (path.dlts, path.responses) == (dlts, responses))
            assert cell == pytest.approx(betabinom.pmf(dlts, 3, 2, 3) * betabinom.pmf(responses, 3, 4, 1))
    by_name = {path.outcomes: path.probability for path in paths}
    assert by_name["NET"] == pytest.approx(2 * by_name["NNB"])


def test_paths_cover_the_rest_of_a_short_cohort_and_only_the_places_left():
    assert [path.outcomes for path in next_cohort(history("1NN")).paths] == ["N", "E", "T", "B"]
    assert next_cohort(history("1NNN", max_patients=5)).size == 2


def test_a_second_cohort_follows_from_a_path():
    ahead = next_cohort(trial := history("1NNN"))
    first = next(path for path in ahead.paths if path.outcomes == "TTT")
    assert [gone.dose for gone in first.answer.eliminated] == [2, 3, 4, 5, 6]
    second = next(path for path in next_cohort(trial_after(trial, ahead, first)).paths if path.outcomes == "NNE")
    assert (second.answer.action, second.answer.dose) == advice(history("1NNN 2TTT 1NNE"))


def test_with_no_next_dose_there_are_no_paths_and_it_says_why():
    assert next_cohort(history("1TTT")).notes == ("The action is “Stop”, so there is no next dose to look ahead from.",)
    site = Site.after("1NNN")
    site.rule("pause")
    outlook = look_ahead(site.state.trial())
    assert outlook.next_cohort.notes[0].startswith("The trial is paused")
    assert (outlook.next_cohort.paths, outlook.pending, outlook.firmness, outlook.pk) == ((), None, None, None)


@pytest.mark.parametrize("auc", [-1, float("nan"), float("inf")])
def test_an_unusable_auc_is_refused(auc):
    with pytest.raises(InputError, match="from 0 up"):
        next_cohort(history("1NNN"), auc)


def test_resolutions_never_lift_a_wait():
    ahead = resolutions(changed(history("1NNN", doses=LABELS), "1", response=None))
    assert ahead.text == "Whatever the pending outcome is, the next dose is 20 mg. This does not lift the wait."


def test_too_many_resolutions_are_sampled_and_say_so():
    ahead = resolutions(timed(*[(1, 1, 5, None, None)] * 5))
    assert ahead.sampled
    assert ahead.text.startswith("In a sample of 256")
    assert "Stop" in {result.answer.text for result in ahead.results}


def test_the_look_ahead_does_not_call_a_dose_the_next_one_when_the_committee_chose_another():
    site = Site.of(timed(*[(1, 1, 70, False, False)] * 2, (1, 1, 40, False, None), doses=LABELS))
    site.choose(1)
    trial = site.state.trial()
    assert "the committee's choice of 10 mg stands" in resolutions(trial).text
    assert "next dose is 20 mg" not in resolutions(trial).text
    assert (next_cohort(trial).dose, firmness(trial)) == (1, None)


@pytest.mark.parametrize(
    ("trial", "rule", "without"),
    [
        (history("1NNN", [2000]), None, 2),
        (history("1EEE 2EEN 3NNN 4TTN", (3000, 5000, 7000, 9000), doses=4), "wider", 3),
        (history("1EEE 2ENN 2ENN", (1000, 2000)), "elimination", 1),
        (history("1EEE 2EEN 3ENN", (3000, 6100, 9000), max_patients=9), "floor", 1),
    ],
)
def test_which_pk_rule_made_the_difference(trial, rule, without):
    effect = pk_effect(trial)
    assert (effect.rule, effect.without_pk.dose) == (rule, without)


def test_the_range_of_targets_ends_where_the_decision_changes():
    trial = history("1EEE 2EEN 3NNN 4TTN", (3000, 5000, 7000, 9000), doses=4)
    effect = pk_effect(trial)
    assert (effect.lowest.target, effect.highest.target) == pytest.approx((3000 / 0.8, 5000 / 0.8), rel=1e-4)
    for edge, nudge in ((effect.lowest, 0.999), (effect.highest, 1.001)):
        assert judge(replace(trial, design=replace(trial.design, pk_target=edge.target))).dose == 2
        beyond = replace(trial, design=replace(trial.design, pk_target=edge.target * nudge))
        assert judge(beyond).dose == edge.beyond.dose != 2


def test_a_recorded_safety_elimination_is_not_put_down_to_pk():
    site = Site.after("1NNN 2TTT", (5000, 7000))
    site.record()
    for patient in ("4", "5", "6"):
        site.change(patient, dlt=False, response=True)
    effect = pk_effect(site.state.trial())
    assert (effect.rule, effect.without_pk.dose) == (None, 1)


def test_a_checkpoint_cancels_the_work():
    def cancel():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        look_ahead(history("1NNN"), checkpoint=cancel)
