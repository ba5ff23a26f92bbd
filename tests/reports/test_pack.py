"""What the committee's pack says."""

import re
from dataclasses import replace

import pytest

from pkboin.ahead.outlook import look_ahead
from pkboin.explain.card import LEAVER_ADVICE
from pkboin.record import edits
from pkboin.record.view import decided_on
from pkboin.reports.content import Banner, DoseLadder, Form, Heading, Plots, Table, Text, Title, text_of
from pkboin.reports.decision.pack import pack
from tests.histories import DAY, LABELS, Site, changed, history, timed
from tests.reports import packs
from tests.reports.packs import SAMPLES, of_site, packed, texts_of


def blocks(document, section):
    return next(each.blocks for each in document.sections if each.name == section)


def said(document, *sections):
    chosen = (each for each in document.sections if each.name in sections or not sections)
    return "\n".join(text for each in chosen for block in each.blocks for text in texts_of(block))


def table(document, section, heading=""):
    """The rows of the first table after a heading, as text, by column."""
    after = blocks(document, section)
    after = after[
        next(i for i, b in enumerate(after) if isinstance(b, Heading | Title) and b.text.startswith(heading)) :
    ]
    found = next(block for block in after if isinstance(block, Table))
    return [{c.heading: text_of(entry) for c, entry in zip(found.columns, row, strict=True)} for row in found.rows]


def plots(document):
    found = (block for section in document.sections for block in section.blocks if isinstance(block, Plots))
    return {plot.title: plot for block in found for plot in block.plots}


@pytest.mark.parametrize("action", packs.EACH_ACTION)
def test_the_first_page_has_the_decision_the_ladder_and_places_to_write(action):
    decision, first = SAMPLES[action]().decision, blocks(packed(action), "Decision")
    banner = next(block for block in first if isinstance(block, Banner))
    assert (decision.action, banner.action, banner.summary) == (action, action, decision.summary)
    assert banner.headline.endswith(decision.headline)
    ladder = next(block for block in first if isinstance(block, DoseLadder))
    dose = [column.heading for column in ladder.table.columns].index("Dose")
    assert [text_of(row[dose]) for row in ladder.table.rows] == ["40 mg", "20 mg", "10 mg"]
    captions = {blank.caption for block in first if isinstance(block, Form) for line in block.lines for blank in line}
    assert captions >= {"Meeting date", "Attendees", "Decision", "Signature"}
    assert all(reason in said(packed(action), "Reasons") for reason in decision.reasons)
    assert all(caution.text in said(packed(action), "Decision") for caution in decision.cautions)


def test_a_fatal_dlt_comes_before_the_decision_and_has_its_term_grade_and_day():
    document = packed("eventful")
    alert = blocks(document, "Decision")[1]
    assert (alert.tone, "grade 5" in alert.text.lower()) == ("alarm", True)
    assert table(document, "Decision", "Dose-limiting") == [
        {"Patient": "4", "Dose": "20 mg", "Term": "Pneumonitis", "Grade": "5 (fatal)"}
        | {"Date": "13 Apr 2020", "Days after start": "12"}
    ]


def test_the_first_page_says_who_left_and_why():
    (row,) = table(packed("eventful"), "Decision", "Left the trial")
    assert list(row.values()) == ["5", "20 mg", "Withdrew consent", "11 May 2020", "40", "no DLT, no response"]


def test_what_changed_since_the_last_recorded_decision():
    site = packs.eventful()
    site.change("3", response=False, response_date=None)
    site.change("1", auc=900.0, dlt=None)
    site.change("2", id="2b")
    site.rule("close_dose", 4)
    text = said(pack(of_site(site)), "Decision")
    for sentence in (
        "Since the decision of 22 Mar 2020, which chose 20 mg",
        "3 new patients at 20 mg (patients 4, 5 and 6).",
        "1 new DLT (patient 4). DLT pending again (patient 1).",
        "No new response. No longer counted as a response (patient 3).",
        "AUC entered (patient 1). ID changed (patient 2b).",
        "Left the trial (patient 5).",
        "Ruling of 30 Jun 2020: Closed 80 mg.",
    ):
        assert sentence in text


def test_a_decision_just_recorded_still_says_what_led_to_it():
    site = packs.eventful()
    site.record()
    assert "1 new DLT (patient 4)." in said(pack(of_site(site)), "Decision")
    site.commit(edits.move_cutoff(site.state, DAY + 1))
    assert "Nothing has changed." in said(pack(of_site(site)), "Decision")


def test_uncounted_dlts_come_first_and_no_dose_is_shown():
    document = packed("uncounted")
    alert = blocks(document, "Decision")[1]
    assert (alert.tone, "3 DLTs" in alert.text) == ("alarm", True)
    assert [row["Remark"] for row in table(document, "Decision", "Dose-limiting")] == [
        "Not counted: after the data date"
    ] * 3
    assert [row["DLT"] for row in table(document, "Patients")][3:] == ["Yes (not counted)"] * 3
    assert "3 starts after the data date (patients 4, 5 and 6)" in said(document, "Decision")
    assert not re.search("chose 20|Escalate|Stay at|Next dose|the next dose is|Recommended", said(document))


def test_a_look_at_a_named_day_gives_its_dose_after_the_uncounted_dlts():
    trial = packs.with_uncounted_dlts().state.trial(DAY)
    text = said(pack(decided_on(trial)), "Decision")
    assert text.index("3 DLTs") < text.index("Escalate to 20 mg")


@pytest.mark.parametrize("name", SAMPLES)
def test_nothing_says_today_or_prints_a_hash(name):
    assert not re.findall(".*(?:[Tt]oday|[0-9a-f]{16}).*", said(packed(name)) + packed(name).footer)


@pytest.mark.parametrize("name", SAMPLES)
def test_no_point_or_interval_is_outside_its_axes(name):
    for plot in plots(packed(name)).values():
        for value, height in filter(None, (point for series in plot.series for point in series.points)):
            assert (0 <= value <= plot.scale.end, 0.5 <= height <= len(plot.rows) + 0.5) == (True, True)


def test_the_follow_up_plot_draws_only_what_is_known():
    site = packs.eventful()
    site.change("4", dlt_date=None)
    plot = plots(pack(of_site(site)))["Each patient's follow-up, in order of treatment"]
    series = {each.name: each.points for each in plot.series}
    assert plot.rows[:3] == ["6 · 20 mg", "5 · 20 mg", "4 · 20 mg (DLT undated)"]
    assert (series["Left"], "DLT" in series) == ([(40, 2)], False)
    assert series["Followed"][:6] == [(0, 1), (40, 1), None, (0, 2), (40, 2), None]
    assert series["Pending"] == [(40, 1), (60, 1), None]


def test_each_patients_exposure_is_marked_by_outcome():
    plot = plots(pack(decided_on(history("1NET 2BNN", (1000, 2000)))))["AUC of each patient, by outcome"]
    drawn = {each.name: sorted((round(row), round(auc)) for auc, row in each.points) for each in plot.key[1:]}
    assert drawn == {
        "neither": [(1, 990), (2, 2000), (2, 2020)],
        "response": [(1, 1000)],
        "DLT": [(1, 1010)],
        "both": [(2, 1980)],
    }


def test_outcomes_that_do_not_count_yet_are_pending_and_a_wait_says_what_to_enter():
    trial = changed(changed(history("1NNN"), "1", start_date=DAY - 5), "2", response=None)
    document = pack(decided_on(trial))
    assert [(row["DLT"], row["Response"]) for row in table(document, "Patients")][:2] == [
        ("No (pending)", "No"),
        ("No", "Pending"),
    ]
    assert LEAVER_ADVICE in said(document, "Decision")


def test_every_query_and_departure_is_in_the_pack_and_the_first_page_counts_the_rest():
    decided = decided_on(history("1NNN 3NNN 1NNN 5NNN 1NNN 6NNN 1NNN"))
    document, decision = pack(decided), decided.decision
    assert f"{len(decision.departures) - 2} more are under" in said(document, "Decision")
    assert decision.warnings[0] in said(document, "Decision")
    assert all(text in said(document, "Record") for text in decision.warnings)


def test_a_finished_trial_gives_its_selection():
    decision = SAMPLES["finished"]().decision
    (row,) = table(packed("finished"), "Reasons", "Final selection")
    assert [text[-2] for text in row.values()] == [str(decision.dose), str(decision.mtd), str(decision.pk_floor)]


@pytest.mark.parametrize(("both", "size"), [(60, 3), (10, 3), (60, 6)])
def test_the_grid_has_every_paths_answer(both, size):
    decided = decided_on(history("1NNENNN 2ETNNNN", method="BOIN12", utility_both=both, cohort_size=size))
    outlook = look_ahead(decided.trial)
    panels = [block for block in blocks(pack(decided, outlook), "Looking ahead") if getattr(block, "even", False)]
    grid = [[text_of(square) for panel in panels for square in panel.rows[dlts][1:]] for dlts in range(size + 1)]
    assert len(outlook.next_cohort.paths) >= 20
    assert all(path.answer.text in grid[path.dlts][path.responses] for path in outlook.next_cohort.paths)


def test_the_committees_acts_are_reported():
    site = Site.after("1NNN")
    site.rule("close_dose", 4)
    site.choose(1)
    document = pack(of_site(site))
    assert "10 mg (dose 1), in place of “Escalate to 20 mg”" in said(document, "Decision")
    assert table(document, "Record", "The committee's rulings")[0]["Ruling"] == "Closed 80 mg"
    assert (
        table(document, "Record", "The decision after")[0]["The committee chose"]
        == "10 mg (Committee): Clinical judgement"
    )


def test_planned_places_change_nothing_in_the_pack():
    site = Site.of(timed(*[(1, 1, 70, False, False)] * 3, doses=LABELS))
    site.record()
    before = pack(of_site(site)).sections
    place = {"planned": True, "cohort": 2, "dose": 2, "id": "PLAN-9"}
    site.commit(edits.edit_patients(site.state, "Plan", added=[place]))
    assert (len(site.state.places), pack(of_site(site)).sections) == (1, before)


def test_levels_measures_and_the_index_are_shown():
    decided, document = SAMPLES["options"](), packed("options")
    patient = decided.trial.patients[0]
    index = (patient.measure("AUC") / 6000 + patient.measure("Ctrough") / 40) / 2
    first = table(document, "Plots", "Each patient's measures")[0]
    assert (float(first["Ctrough"]), float(first["Exposure index"])) == pytest.approx(
        (patient.measure("Ctrough"), index), 1e-3
    )
    assert {f"{name} of each patient, by outcome" for name in ("Exposure index", "Ctrough")} < set(plots(document))
    listed = [row["Response"] for row in table(document, "Patients")]
    assert listed == [p.response_level or "Yes, ungraded" for p in decided.trial.patients]
    by_level = table(document, "Estimates", "Efficacy by level")
    assert sum(int(row["SD"]) for row in by_level) == listed.count("SD") > 0
    assert "ungraded" in said(document, "Looking ahead")


def test_binary_pk_is_shown_as_who_reached_the_target():
    decided, document = SAMPLES["binary"](), packed("binary")
    reached = [row["Reached target"] for row in table(document, "Patients")]
    assert reached == ["Yes" if patient.auc >= 6000 else "No" for patient in decided.trial.patients]
    assert table(document, "Estimates", "Share who reached")[0]["Share"] == f"{reached[-3:].count('Yes') / 3:.1%}"


@pytest.mark.parametrize("name", ["escalate", "tite", "finished"])
def test_a_plain_trial_shows_nothing_of_the_options(name):
    assert not re.findall("(?i)index|ungraded|by level|reached target|titrat|measures", said(packed(name)))


def test_a_decision_without_a_record_has_no_changes_and_a_mark_names_no_audit_entry():
    assert "Since the decision" not in said(packed("escalate"))
    assert "audit entry" in packed("tite").footer
    assert "audit entry" not in pack(replace(SAMPLES["tite"](), mark="Scratch copy")).footer
    assert not any(isinstance(block, Text) and block.tone == "alarm" for block in blocks(packed("tite"), "Decision"))
