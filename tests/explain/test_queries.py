from dataclasses import replace

from pkboin.explain.decide import decide
from pkboin.explain.queries import queries
from pkboin.patients import cells_of
from tests.histories import DAY, LABELS, changed, history, random_trial, timed

MEASURES = [{"name": "AUC", "target": 6000}, {"name": "Ctrough", "target": 40}]


def asked(trial):
    return queries(trial, decide(trial))


def test_a_mistyped_year_outranks_a_missing_auc_and_leads_to_its_cell():
    trial = timed(*[(1, 1, ago, False, False) for ago in (100, 455, 80)], method="TITE-PKBOIN-12")
    year, missing = asked(trial)
    assert "mistyped year" in year.text
    assert year.cells == (("2", "start_date"),)
    assert missing.cells == (("1", "auc"), ("2", "auc"), ("3", "auc"))
    assert year.weight > missing.weight


def test_an_event_a_year_late_is_taken_for_a_mistyped_year():
    trial = changed(timed((1, 1, 500, True, False)), "1", dlt_date=DAY - 130)
    assert [query.cells for query in asked(trial) if "mistyped year" in query.text] == [(("1", "dlt_date"),)]


def test_an_uncounted_dlt_comes_first_and_leads_to_its_date():
    trial = changed(timed((1, 1, 100, None, None), (1, 1, 10, True, None)), "2", dlt_date=DAY + 2)
    assert [query.cells for query in asked(trial)][:2] == [(("2", "dlt_date"),), (("1", "dlt"),)]


def test_a_fatal_dlt_is_named_with_its_term():
    trial = changed(history("1TNN", doses=LABELS, method="BOIN12"), "1", dlt_grade=5, dlt_term="pneumonitis")
    (query,) = asked(trial)
    assert query.text.startswith("Grade 5 (fatal) toxicity: patient 1 at 10 mg (pneumonitis).")
    assert not asked(changed(trial, "1", dlt_grade=4))


def test_a_severe_grade_that_is_not_entered_as_a_dlt_is_queried():
    assert asked(changed(history("1NNN", method="BOIN12"), "2", dlt_grade=4))[0].cells == (("2", "dlt"),)


def test_a_patient_who_left_with_a_response_pending_is_queried():
    trial = changed(timed((1, 1, 40, False, None)), "1", left_date=DAY - 5)
    assert [query.cells for query in asked(trial)] == [(("1", "response"),)]


def test_a_value_in_another_unit_leads_to_the_odd_one_first():
    assert asked(changed(history("1NNN", [5000]), "2", auc=5.1))[0].cells[0] == ("2", "auc")


def test_a_missing_measure_leads_to_that_measure():
    trial = history("1N", pk_measures=MEASURES)
    assert asked(changed(trial, "1", measures=(("AUC", 5000),)))[0].cells == (("1", "pk:Ctrough"),)
    assert not asked(changed(trial, "1", measures=(("AUC", 5000), ("Ctrough", 30))))


def test_with_binary_pk_a_yes_or_no_stands_in_for_a_value():
    trial = history("1N", pk_outcome="binary")
    assert asked(trial)
    assert not asked(changed(trial, "1", pk_reached=False))


def test_an_ungraded_outcome_is_queried_only_where_its_side_has_several_levels():
    levels = {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[20, 50, 100], [0, 5, 40]]}
    trial = changed(history("1NNE", method="BOIN12", **levels), "1", response_level="SD")
    assert [query.cells for query in asked(trial)] == [(("2", "response"),)]


def test_a_single_patient_in_titration_is_no_short_cohort():
    assert not asked(history("1N 2N 3N", method="BOIN12", titrate_up_to=4))
    assert any("fewer than 3" in query.text for query in asked(history("1N 2N 3N", method="BOIN12")))


def test_every_query_leads_to_real_cells_and_is_a_warning_in_order_of_weight():
    for trial in (replace(random_trial(seed), at_data_date=bool(seed % 2)) for seed in range(150)):
        decision = decide(trial)
        found, cells = queries(trial, decision), {patient.id: cells_of(patient) for patient in trial.patients}
        assert tuple(query.text for query in found) == decision.warnings
        assert [query.weight for query in found] == sorted((query.weight for query in found), reverse=True)
        for query in found:
            assert query.cells, query.text
            assert all(field in cells[who] for who, field in query.cells)


def test_no_dlt_in_a_patient_who_left_inside_the_window_is_queried():
    trial = timed((1, 1, 100, False, False))
    (query,) = asked(changed(trial, "1", left_date=DAY - 95))
    assert (query.weight.name, query.cells) == ("HIGH", (("1", "evaluable"),))
    assert not asked(changed(trial, "1", left_date=DAY - 50))
    assert not asked(changed(trial, "1", left_date=DAY - 95, evaluable=False))
