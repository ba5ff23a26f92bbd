"""The design form's closed sections, and its preview."""

import pytest

from pkboin import Design
from pkboin.simulation.settings import Settings
from pkboin.study.definition import Study
from pkboin.study.preview import preview
from tests.gui.user import click, giving_reason, pick, retype, words_in

RECIST = {"efficacy_levels": ["PD", "SD", "PR", "CR"], "response_from": "PR"}
EVERY_OPTION = Design(
    method="TITE-PKBOIN-12",
    titrate_up_to=2,
    toxicity_first=6,
    stay_on_one_of_three=True,
    no_way_down="stop",
    bound_mtd=True,
    pk_measures=[{"name": "AUC", "target": 6000, "weight": 2}, {"name": "Ctrough", "target": 40, "cv": 0.3}],
    pk_combine="mahalanobis",
    pk_correlation=0.3,
    pk_outcome="binary",
    pk_share=0.6,
    utilities=[[25, 50, 90, 100], [0, 5, 30, 45]],
    **RECIST,
)


@pytest.fixture
def form(user):
    click(user.window.welcome.new)
    form = user.window.new_page.form
    retype(form.entries["pk_target"], "6000")
    return form


def add_two_measures(form):
    click(form.folds["Other PK outcomes"].toggle)
    click(form.measures.add)
    retype(form.measures.lines[1].entries["name"], "Ctrough")
    retype(form.measures.lines[1].entries["target"], "40")


def test_a_plain_design_shows_no_option(form):
    assert not any(fold.is_open for fold in form.folds.values())
    assert form.design == Design()


def test_a_design_with_every_option_comes_back_as_it_was_loaded(form):
    form.load(EVERY_OPTION)
    assert form.design == EVERY_OPTION
    assert [title for title, fold in form.folds.items() if not fold.is_open] == ["Rarely changed settings"]


def test_the_start_and_the_safety_options_are_chosen_from_lists(form):
    click(form.folds["A faster start"].toggle)
    click(form.folds["Stricter safety"].toggle)
    pick(form.choices["titrate_up_to"], "dose 3")
    pick(form.choices["no_way_down"], "Stop")
    assert form.design == Design(titrate_up_to=3, no_way_down="stop")


def test_the_index_shows_its_weights_and_a_worked_patient(form):
    add_two_measures(form)
    retype(form.measures.lines[0].entries["weight"], "3")
    assert "0.75 × AUC / 6,000 + 0.25 × Ctrough / 40" in form.index.text()
    assert "AUC 7,200 and Ctrough 28 has an index of 1.08" in form.index.text()
    assert not form.fields["pk_target"].isVisible()


def test_a_negative_weight_and_an_impossible_correlation_are_named_beside_their_fields(form):
    add_two_measures(form)
    pick(form.choices["pk_combine"], "Mahalanobis")
    retype(form.measures.lines[1].entries["cv"], "0.4")
    retype(form.correlations.entries[0], "0.7")
    assert "“Ctrough” a negative weight" in form.fields["pk_combine"].note.text()
    retype(form.correlations.entries[0], "1")
    assert "impossible" in form.fields["pk_correlation"].note.text()
    assert form.design is None


def test_the_utility_grid_starts_from_recist_and_refuses_a_rise_with_toxicity(form):
    click(form.folds["Graded outcomes"].toggle)
    click(form.grades.starts["RECIST categories"])
    assert form.design == Design(utilities=[[25, 50, 90, 100], [0, 10, 50, 60]], **RECIST)
    retype(form.grades.scores[1][1], "70")
    assert "may not rise with toxicity" in form.fields["grades"].note.text()
    click(form.grades.starts["No grades"])
    assert form.design == Design()


def test_the_preview_never_shows_an_earlier_designs_figures(user, form):
    user.wait_until(lambda: form.preview.shown)
    retype(form.entries["max_patients"], "12")
    assert form.preview.shown is None
    assert "%" not in words_in(form.preview)
    user.wait_until(lambda: form.preview.shown)
    assert form.preview.shown == preview(form.design, Study().scenarios_for(form.design), Settings())
    retype(form.entries["max_patients"], "x")
    assert form.preview.shown is None
    assert "Shown once" in words_in(form.preview)


def test_an_amendment_names_each_option_that_it_turns_on(user):
    user.open_trial("1NNN 2NNT")
    page = user.go_to("Design")
    click(page.form.folds["Stricter safety"].toggle)
    pick(page.form.choices["stay_on_one_of_three"], "three more")
    user.will(giving_reason("Amendment 1", "After one DLT in three patients: not used → Treat three more"))
    click(page.apply_button)
    assert user.session.state.design.stay_on_one_of_three


def test_a_lower_dlt_threshold_warns_of_each_plain_no_that_it_may_turn(user):
    levels = {"toxicity_levels": ["none", "moderate", "severe"], "utilities": [[40, 100], [20, 80], [0, 60]]}
    user.open_trial("1NNN", dlt_from="severe", **levels)
    page = user.go_to("Design")
    pick(page.form.grades.first_yes["toxicity"], "moderate")
    user.will(giving_reason("Amendment 1", "may mean “moderate”, which will count as a DLT"))
    click(page.apply_button)
    assert user.session.state.design.dlt_from == "moderate"


def test_a_bad_weight_is_named_with_its_measure(form):
    add_two_measures(form)
    retype(form.measures.lines[1].entries["weight"], "-1")
    assert "“Ctrough”: weight is -1" in form.fields["pk_measures"].note.text()
