"""An amendment of levels or measures says what becomes of patients' values, and loses none."""

from dataclasses import replace

from pkboin.record import committee, edits
from pkboin.record.history import history
from tests.histories import Site

RECIST = {
    "efficacy_levels": ["PD", "SD", "PR", "CR"],
    "response_from": "PR",
    "utilities": [[25, 50, 90, 100], [0, 5, 30, 45]],
}
PLAIN = {"efficacy_levels": ["no", "yes"], "response_from": "", "utilities": ()}
TWO = [{"name": "AUC", "target": 6000}, {"name": "Cmax", "target": 40}]


def amended(site, **settings):
    said = committee.amendment_effects(site.state, replace(site.state.design, **settings), [1, 2, 3, 4])
    site.amend(**settings)
    assert not site.state.problems
    return said


def categorised(**settings):
    site = Site.after("1NNE", **settings)
    site.change("1", response_level="SD")
    site.change("3", response_level="PR")
    return site


def responses(site):
    return [(row.patient.response, row.patient.response_level) for row in site.state.rows]


def test_categories_become_levels_and_plain_answers_stay_ungraded():
    site = categorised()
    assert amended(site, **RECIST) == [
        "“SD” under Response will count at that level, still as no response (patient 1).",
        "“No” under Response is kept, and still counts as no response, with the average utility of “PD” and “SD” until "
        "one of them is entered (patient 2).",
        "“PR” under Response will count at that level, still as a response (patient 3).",
    ]
    assert responses(site) == [(False, "SD"), (False, ""), (True, "PR")]


def test_a_level_that_changes_sides_takes_its_patients_with_it_in_the_audit_trail():
    site = categorised(**RECIST)
    said = amended(site, response_from="SD")
    assert said[0] == "“SD” under Response will count as a response, and no longer as no response (patient 1)."
    assert responses(site) == [(True, "SD"), (False, ""), (True, "PR")]
    *_, line = history(site.state.entries)
    assert (line.patient, line.old, line.new, line.reason) == ("1", "No", "Yes", "Protocol amendment")


def test_levels_that_are_dropped_come_back():
    site = categorised(**RECIST)
    before = site.decision.doses
    assert "“PR” under Response is kept, and still counts as a response (patient 3)." in amended(site, **PLAIN)
    amended(site, **RECIST)
    assert site.decision.doses == before


def test_a_single_measure_carries_over_to_several_and_back():
    site = Site.after("1NNN", (2000,))
    aucs = [row.patient.auc for row in site.state.rows]
    assert amended(site, pk_measures=TWO) == [
        "The AUC values (patients 1, 2 and 3) carry over as AUC.",
        "Cmax is missing for patients 1, 2 and 3. The PK statistics leave them out until it is entered.",
    ]
    assert [row.patient.measure("AUC") for row in site.state.rows] == aucs
    site.change("1", **{"pk:Cmax": 35.0, "pk:AUC": 2500.0})
    assert "The Cmax values (patient 1) stay in the file, unused." in amended(site, pk_measures=())[1]
    assert [row.patient.auc for row in site.state.rows] == [2500, *aucs[1:]]
    assert "The Cmax values that were kept unused will count (patient 1)." in amended(site, pk_measures=TWO)
    assert site.state.rows[0].patient.measures == (("AUC", 2500), ("Cmax", 35))


def test_a_new_unit_or_target_is_not_applied_unsaid():
    site = Site.after("1NNN", (2000,), pk_unit="ng·h/mL")
    assert "entered in ng·h/mL, they will be read as µg·h/mL" in amended(site, pk_unit="µg·h/mL")[0]
    assert "only as reaching the target or not" in amended(site, pk_outcome="binary")[0]
    site.change("1", auc=None, pk_reached=True)
    assert "against the old target" in amended(site, pk_target=9000)[0]
    assert "stays in the file, unused" in amended(site, pk_outcome="continuous")[0]
    assert site.state.rows[0].patient.pk_reached


def test_other_amendments_say_nothing():
    assert amended(categorised(**RECIST), max_patients=30, pk_target=5000) == []


def test_a_removed_dose_takes_its_planned_places():
    site = Site.after("1NNN")
    site.commit(edits.edit_patients(site.state, "Plan", added=[{"planned": True, "cohort": 2, "dose": 2}] * 3))
    doses = ("10 mg", "40 mg", "80 mg")
    said = committee.amendment_effects(site.state, replace(site.state.design, doses=doses), [1, 3, 4])
    site.amend(doses=doses)
    assert (said, site.state.places) == (["With the removed dose go 3 planned places."], ())
    assert [line.what for line in history(site.state.entries)][-2:] == ["Place removed", "Design"]
