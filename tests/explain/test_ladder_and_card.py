"""What the ladder and the card say is what the engine did."""

import random
import re
import shutil
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from pkboin.explain.decide import decide
from pkboin.explain.ladder import ladder
from pkboin.explain.standing import mtd_to_mark
from pkboin.record.examples import EXAMPLES
from pkboin.record.trial_file import read_state
from pkboin.record.view import recorded_view
from tests.histories import LABELS, Site, changed, history, random_trial, timed

MOVES = ("escalate", "stay", "deescalate")


def phrases(trial):
    return [rung.phrase for rung in reversed(ladder(trial, decide(trial)).rungs)]


def summary(outcomes, aucs=None, **settings):
    return decide(history(outcomes, aucs, doses=LABELS, **settings)).summary


def test_each_dose_has_one_plain_phrase():
    assert phrases(history("1NNN 2EEN 3NTN", doses=LABELS)) == [
        "Out of reach: more than one step down",
        "Next dose: best balance of response and DLTs",
        "Beaten by 20 mg: higher DLT rate, lower response rate",
        "Beaten by 20 mg: untried, and 20 mg is doing well",
    ]
    assert phrases(history("1NNN 2NNN 3TTT", doses=LABELS))[1:] == [
        "Next dose: the nearest open dose below",
        "Eliminated: too toxic",
        "Eliminated: above 40 mg, which is too toxic",
    ]


def test_a_dose_that_wins_by_its_numbers_is_not_called_the_best_balance():
    assert "Next dose: fewer patients, so it may yet prove better" in phrases(
        history("1ENN 2ENN 3TTT 2ENN", doses=LABELS, method="BOIN12")
    )


def test_a_de_escalation_to_a_better_dose_says_so_with_both_counts():
    assert summary("1NNN 2EEN 3NTN") == (
        "20 mg has done better than 40 mg: 2 responses and no DLT in 3 patients, "
        "against no response and 1 DLT in 3 patients."
    )


def test_a_de_escalation_for_toxicity_leads_with_the_dlts():
    decision = decide(history("1NNN 2NNN 3TNN 3TTN", doses=LABELS))
    assert decision.headline == "De-escalate to 20 mg (dose 2)"
    assert decision.summary == (
        "Too many DLTs at 40 mg: 3 of 6 patients (50%; the design steps down from 41.9%). "
        "20 mg has had no response and no DLT in 3 patients."
    )


def test_a_rate_just_over_the_boundary_does_not_read_as_equal_to_it():
    trial = history("1" + "T" * 13 + "E" * 18, cohort_size=31, safety_cutoff=1)
    assert "(41.94%; the design steps down from 41.89%)" in decide(trial).summary


def test_a_de_escalation_past_a_dose_says_why_that_dose_and_why_it_may_skip():
    said = decide(EXAMPLES[0].book().state.trial()).summary
    assert "40 mg has done better than 80 mg" in said
    assert said.endswith("Exposure is high enough to go down more than one step.")


def test_pending_outcomes_are_named_beside_the_counts():
    trial = timed((1, 1, 100, False, True), (1, 1, 90, False, True), (1, 1, 10, None, None), doses=LABELS)
    assert "2 responses and no DLT in 3 patients (response still pending for 1, DLT for 1)" in decide(trial).summary
    rung = ladder(trial, decide(trial)).rungs[-1]
    assert (rung.dlts, rung.pending_dlts) == ("0 of 3", 1)
    assert [mark.kind for mark in rung.marks] == ["response", "response", "pending"]


def test_an_event_after_the_data_date_is_not_marked_as_known():
    trial = timed((1, 1, 20, True, True), doses=LABELS)
    trial = changed(trial, "1", dlt_date=trial.as_of + 1, response_date=trial.as_of + 1)
    assert [mark.kind for mark in ladder(trial, decide(trial)).rungs[-1].marks] == ["pending"]


def test_the_card_says_when_the_next_dose_is_very_likely_under_the_target():
    low = "Exposure at 20 mg is very likely under the target: the mean AUC is 2,100 against 6,000."
    assert summary("1NNN 2EEN", [900, 2100]).endswith(low)
    assert "under the target" not in summary("1NNN 2EEN", [900, 6100])
    assert "under the target" not in summary("1NNN 2NNN", [900, 2100])
    assert "under the target: even at 20 mg," in summary("2TTN", [900, 2100], start_dose=2)


def test_the_arrow_follows_the_committee():
    site = Site.after("1NNN 2NNN")
    site.choose(2)
    shown = ladder(site.state.trial(), site.decision)
    assert (shown.current, shown.next) == (2, 2)
    assert [rung.verdict for rung in shown.rungs[1:3]] == ["The design's choice", "The committee's choice"]


def test_while_no_dose_may_be_shown_the_ladder_points_to_none():
    site = Site.after("1NNN 2NNN")
    site.rule("pause")
    shown = ladder(site.state.trial(), site.decision)
    assert shown.next is None
    assert {rung.verdict for rung in shown.rungs} == {"Open", "Untried"}


@pytest.mark.parametrize(
    ("outcomes", "settings", "on_the_card", "on_the_ladder"),
    [
        ("1N", {"titrate_up_to": 3}, "titration goes up", "no DLT yet, so one patient goes a step up"),
        ("1N 2T", {"titrate_up_to": 3}, "Titration with single patients has ended", "2 patients short"),
        ("1T 2N", {"titrate_up_to": 3}, "A DLT has turned up at 10 mg", "its DLT needs more patients"),
        ("1EEE", {"toxicity_first": 6}, "only DLTs decide: 0 of 3 patients", "few enough DLTs at 10 mg"),
        ("1NNN 2TNN", {"stay_on_one_of_three": True}, "calls for three more", "1 DLT in 3 calls for three more"),
        ("1NNN 1NNN 1NNN 2TTN", {"no_way_down": "stop"}, "No lower dose is open", "Too many DLTs: and no way down"),
        ("1TTE", {"bound_mtd": True, "max_patients": 3}, "There is no MTD", "no dose is tolerated"),
    ],
)
def test_each_option_gives_its_own_reason(outcomes, settings, on_the_card, on_the_ladder):
    trial = history(outcomes, doses=LABELS, **settings)
    assert on_the_card in decide(trial).summary
    assert any(on_the_ladder in phrase for phrase in phrases(trial))


def test_binary_pk_is_shown_as_patients_who_reached_the_target():
    trial = history("1EEN", [6000], doses=LABELS, pk_outcome="binary")
    shown = ladder(trial, decide(trial))
    assert (shown.exposure_title, shown.rungs[-1].exposure_text) == ("Reached target", "2 of 3")


def with_options(seed):
    trial, chance = random_trial(seed), random.Random(seed)
    options = {
        "titrate_up_to": chance.choice([0, trial.design.dose_count]),
        "toxicity_first": chance.choice([0, 6]),
        "stay_on_one_of_three": chance.random() < 0.5,
        "no_way_down": chance.choice(["stay", "stop"]),
        "bound_mtd": chance.random() < 0.5,
        "pk_outcome": chance.choice(["continuous", "binary"]),
    }
    return replace(trial, design=replace(trial.design, **options)) if seed % 2 else trial


@pytest.fixture(scope="module")
def decided():
    nobody_evaluable = changed(history("1NNN 2N"), "4", evaluable=False).with_cohort_closed()
    trials = [nobody_evaluable, *map(with_options, range(900))]
    return [(trial, decision := decide(trial), ladder(trial, decision)) for trial in trials]


def test_the_marks_and_the_arrow_are_the_decisions(decided):
    for _, decision, shown in decided:
        assert (shown.current, shown.next) == (decision.current_dose, decision.next_dose)
        for rung, dose in zip(reversed(shown.rungs), decision.doses, strict=True):
            counted = [mark for mark in rung.marks if mark.kind != "not_evaluable"]
            assert len(counted) == dose.n
            assert sum(mark.dlt for mark in counted) == dose.dlts
            assert sum(mark.response for mark in counted) == dose.responses
            assert (rung.standing == "chosen") == (dose.dose == decision.dose)
            assert (rung.standing == "eliminated") == (dose.dose in decision.eliminated)
            assert (rung.standing == "beaten") == (dose.dose in decision.admissible and dose.dose != decision.dose)


def between(decision, one, other):
    return decision.doses[min(one.dose, other.dose) : max(one.dose, other.dose) - 1]


def toxic(design, dose):
    return dose.n > 0 and dose.toxicity >= design.deescalation_boundary


def is_open(dose):
    return dose.status != "eliminated"


# What must be so for the ladder to say each thing of dose `d`, with `w` the chosen dose and `h` the current one.
CLAIMS = {
    "higher DLT rate": lambda design, x, d, w, h: d.toxicity > w.toxicity,
    "lower response rate": lambda design, x, d, w, h: d.efficacy < w.efficacy,
    "has had fewer patients": lambda design, x, d, w, h: w.n < d.n,
    "has more patients behind": lambda design, x, d, w, h: w.n > d.n,
    "tie goes to the higher": lambda design, x, d, w, h: w.dose > d.dose,
    "untried, and": lambda design, x, d, w, h: d.n == 0,
    "do not beat trying a new dose": lambda design, x, d, w, h: w.n == 0 and d.desirability < w.desirability,
    "too many DLTs at": lambda design, x, d, w, h: toxic(design, h) and d.dose > h.dose,
    "Too many DLTs": lambda design, x, d, w, h: toxic(design, d),
    "no lower dose is open": lambda design, x, d, w, h: not any(map(is_open, x.doses[: d.dose - 1])),
    "too frequent to go higher": lambda design, x, d, w, h: (
        d.dose > h.dose and h.toxicity > design.escalation_boundary and h.n >= design.settle_at
    ),
    "more than one step": lambda design, x, d, w, h: any(map(is_open, between(x, d, h))),
    "nearest open dose below": lambda design, x, d, w, h: d.dose < h.dose and not any(map(is_open, between(x, d, h))),
    "Out of reach: too little exposure": lambda design, x, d, w, h: d.pk_mean <= design.exposure_threshold,
    "no evaluable patient": lambda design, x, d, w, h: h.n == 0,
    "1 DLT in 3": lambda design, x, d, w, h: design.stay_on_one_of_three and (h.dlts, h.n) == (1, 3),
    "few enough DLTs": lambda design, x, d, w, h: h.toxicity <= design.escalation_boundary,
    "no DLT yet": lambda design, x, d, w, h: not any(dose.dlts for dose in x.doses),
    "above the MTD": lambda design, x, d, w, h: d.dose > x.mtd,
    ", the PK floor": lambda design, x, d, w, h: d.dose < x.pk_floor,
    "only open, tried dose up to": lambda design, x, d, w, h: (
        [o for o in x.doses[: x.mtd] if o.n and is_open(o)] == [d]
    ),
}


def test_every_claim_on_the_ladder_is_true(decided):
    made = Counter()
    for trial, decision, shown in decided:
        here, winner = (decision.doses[(dose or 1) - 1] for dose in (decision.current_dose, decision.dose))
        for rung in shown.rungs:
            for words in (words for words in CLAIMS if words in rung.phrase):
                made[words] += 1
                assert CLAIMS[words](trial.design, decision, decision.doses[rung.dose - 1], winner, here), rung.phrase
    assert set(made) == set(CLAIMS)


def counts_in(text):
    found = re.findall(r"(no|\d+) responses? and (no|\d+) DLTs? in (\d+) patient", text)
    return [tuple(0 if number == "no" else int(number) for number in each) for each in found]


def test_the_card_gives_the_reason_that_decided_with_true_counts(decided):
    better = 0
    for trial, decision, _ in decided:
        said, by_label = decision.summary, {dose.label: dose for dose in decision.doses}
        assert not re.search(r"ζ|isotonic|desirab|admissible|\butility|points", said), said
        assert not re.search(r"\. [a-z]", said), said
        assert decision.headline.split(" (")[0] not in said
        assert set(counts_in(said)) <= {(dose.responses, dose.dlts, dose.n) for dose in decision.doses}
        if decision.action not in MOVES:
            continue
        here, chosen = decision.doses[decision.current_dose - 1], decision.doses[decision.dose - 1]
        if "Too many DLTs" in said:
            assert toxic(trial.design, here)
        elif decision.action == "deescalate" and is_open(here) and decision.row.kind != "late_dlt":
            assert {(d.responses, d.dlts, d.n) for d in (here, chosen) if d.n} == set(counts_in(said))
        if match := re.search(r"(\w+ \w+) has done better than (\w+ \w+):", said, re.IGNORECASE):
            winner, loser = (by_label[label.lower()] for label in match.groups())
            better += 1
            assert winner is chosen
            assert winner.quasi_events / winner.n > loser.quasi_events / loser.n
    assert better > 20


@pytest.mark.parametrize(("outcomes", "mtd"), [("1NNN 2NEN", None), ("1NNN 2TTN", None), ("1NNN 2TNN", 2)])
def test_no_mtd_is_marked_before_a_dlt_or_on_a_dose_that_is_left_for_toxicity(outcomes, mtd):
    decision = decide(history(outcomes))
    assert decision.interim_mtd == 2
    assert mtd_to_mark(decision) == mtd


def test_graded_levels_are_counted_on_the_ladder_and_the_card():
    levels = {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[20, 80, 100], [0, 5, 40]]}
    trial = history("1NNE", doses=LABELS, **levels)
    for patient, level in zip("123", ("SD", "SD", "PR"), strict=True):
        trial = changed(trial, patient, response_level=level)
    assert ladder(trial, decide(trial)).rungs[-1].levels == "1 PR, 2 SD"
    assert "1 response and no DLT in 3 patients (1 PR, 2 SD)" in decide(trial).summary


def test_a_decision_recorded_by_the_first_release_has_a_ladder(tmp_path):
    state = read_state(Path(shutil.copy(Path(__file__).parents[1] / "samples/trials/format-1.pkboin", tmp_path)))
    seen = [recorded_view(state, done).decided for done in state.recorded if not done.look.frozen]
    assert seen
    for decided in seen:
        rungs = ladder(decided.trial, decided.decision).rungs
        assert [rung.dose for rung in rungs if rung.standing == "chosen"] == [decided.decision.dose]
        assert sum(mark.dlt for rung in rungs for mark in rung.marks) == sum(d.dlts for d in decided.decision.doses)
