"""The design form, for a new trial and for an amendment."""

import pytest
from PySide6.QtWidgets import QApplication

from pkboin import Design
from pkboin.files.design_file import read_design
from tests.gui.user import click, giving_reason, pick, pressing, retype


@pytest.fixture
def form(user):
    click(user.window.welcome.new)
    return user.window.new_page.form


def test_the_pk_target_has_to_be_typed(user, form):
    click(user.window.new_page.create_button)
    assert user.workspace is None
    assert QApplication.focusWidget() is form.entries["pk_target"]
    assert "only the paper's example" in form.fields["pk_target"].note.text()


def test_fields_that_the_method_does_not_use_are_hidden_and_block_nothing(form):
    pick(form.choices["method"], "BOIN12")
    assert not form.fields["pk_target"].isVisible()
    assert not form.fields["safety_cutoff"].isVisible()
    click(form.folds["Rarely changed settings"].toggle)
    assert form.fields["safety_cutoff"].isVisible()
    assert not form.fields["suspend"].isVisible()
    assert form.design == Design(method="BOIN12")


@pytest.mark.parametrize("typed", ["0.25", "0,25", "25%", " .25 "])
def test_the_boundaries_follow_the_typing(form, typed):
    retype(form.entries["max_toxicity"], typed)
    assert [form.boundaries.values[name].text() for name in ("escalate", "deescalate")] == ["19.7%", "29.8%"]


@pytest.mark.parametrize(
    ("name", "typed", "complaint"),
    [("max_toxicity", "35", "proportion"), ("pk_target", "6k", "not a number"), ("cohort_size", "2.5", "whole")],
)
def test_a_bad_field_says_why_beside_it(form, name, typed, complaint):
    retype(form.entries["pk_target"], "6000")
    retype(form.entries[name], typed)
    assert complaint in form.fields[name].note.text()
    assert form.design is None


def test_a_preset_sets_both_rules(form):
    retype(form.entries["pk_target"], "0.025")
    pick(form.choices["preset"], "published tables")
    assert form.design == Design(pk_target=0.025, pk_floor="below_target", suspend="half_per_outcome")


def test_a_design_loads_from_and_saves_to_toml(user, form):
    source = user.will_choose("in.toml")
    source.write_text('doses = ["1 mg/kg", "2.5 mg/kg", "5 mg/kg"]\nstart_dose = 2\npk_target = 12\nstop_at = 9\n')
    click(form.load_button)
    saved = user.will_choose("out.toml")
    click(form.save_button)
    assert read_design(saved) == read_design(source)


def test_a_level_inserted_mid_trial_moves_no_patient(user):
    user.open_trial("1NNN 2TTT")
    page = user.go_to("Design")
    assert [line.remove.isEnabled() for line in page.form.doses.lines] == [False, False, True, True]
    click(page.form.doses.lines[1].insert)
    user.type("15")
    user.will(giving_reason("Amendment 2", "New dose: 15 mg"))
    click(page.apply_button)
    user.go_to("Trial")

    assert user.cell(3, "dose").text == "20 mg"
    assert user.headline == "De-escalate to 15 mg (dose 2)"
    assert set(user.session.view.decided.decision.eliminated) == {3, 4, 5}


def test_unapplied_changes_are_settled_before_the_page_is_left(user):
    user.open_trial()
    page = user.go_to("Design")
    retype(page.form.entries["max_patients"], "30")
    user.will(pressing("Cancel"))
    assert user.go_to("Simulate") is page
    user.will(pressing("Apply them"))
    assert user.go_to("Simulate") is not page
    assert user.session.state.design.max_patients == 30
