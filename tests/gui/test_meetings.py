"""Preparing a meeting, and a time-to-event trial taken through three."""

from pkboin.cli import main
from tests.gui.user import click, pressing_enter, recording, retype

# The keys for each cohort's outcomes start in the DLT column: DLT, response, AUC, start, DLT date, response date.
COHORTS = (
    (("6 Jan", "13 Jan", "20 Jan"), ("n\tn\t2,100", "n\tPD\t2400", "n\tn\t1900"), "25 Mar"),
    (("1 Apr", "8 Apr", "15 Apr"), ("n\tSD\t5200", "n\tn\t5900", "n\tn\t6100"), "20 Jun"),
    (("1 Jul", "8 Jul", "15 Jul"), ("y\tn\t9000\t\t9 Jul 2025", "y\tn\t9900\t\t20 Jul 2025", "n\tn\t8700"), "20 Sep"),
)


def ticks(user):
    return "".join("✓" if "✓" in step.text() else "·" for step in user.workspace.meeting.steps)


def hold_meeting(user, date, first_row, outcomes):
    """The date is set before the outcomes are typed: a DLT dated after it would rightly hold back the dose."""

    def set_date(dialog):
        retype(dialog.date, date)
        pressing_enter(dialog)

    meeting = user.workspace.meeting
    click(user.workspace.prepare)
    click(meeting.next)
    user.will(set_date)
    click(meeting.act)
    for row, keys in enumerate(outcomes, first_row):
        user.click_cell(row, "dlt")
        user.type(f"{keys}\n")
        if keys.startswith("y"):
            user.click_cell(row, "dlt_term")
            user.type("Colitis\t3\n")
    for _ in range(3):
        click(meeting.next)
    pack = user.will_choose(f"{date}.xlsx")
    click(meeting.act)
    click(meeting.next)
    user.will(recording)
    click(meeting.act)
    user.check()
    assert (ticks(user), pack.exists()) == ("·✓✓✓✓✓", True)
    click(meeting.next)
    assert not meeting.isVisible()


def test_a_tite_trial_goes_through_three_meetings_and_never_shows_an_error(user):
    path = user.open_trial(method="TITE-PKBOIN-12", cutoff="2025-01-01")
    troubles, headlines = [], []

    def watch():
        decided = user.session.view.decided
        if decided is None or decided.decision.needs_new_decision or "⚠" in user.card.headline.text():
            troubles.append(user.card.summary.text())

    user.session.changed.connect(watch)
    for number, (starts, outcomes, meeting_day) in enumerate(COHORTS):
        click(user.card.add)
        for place, start in enumerate(starts):
            user.click_cell(3 * number + place, "id")
            user.type(f"{number + 1}0{place + 1}\t\t\t\t\t\t{start} 2025\n")
            click(user.workspace.old_date.offer)
        assert not user.session.state.places
        hold_meeting(user, f"{meeting_day} 2025", 3 * number, outcomes)
        headlines.append(user.headline)

    assert troubles == []
    assert [headline.split(" (")[0] for headline in headlines] == [
        "Escalate to 20 mg",
        "Escalate to 40 mg",
        "De-escalate to 20 mg",
    ]
    user.press("Ctrl+W")
    assert main(["verify", str(path)]) == 0


def test_a_step_done_alone_is_ticked_and_a_change_unticks_the_pack(user):
    user.open_trial("1NNN")
    user.press("Ctrl+M")
    user.press("Ctrl+E")
    assert ticks(user)[4] == "·"
    user.will_choose("pack.xlsx")
    user.press("Ctrl+E")
    assert ticks(user)[4] == "✓"
    user.click_cell(0, "dlt")
    user.type("y")
    click(user.workspace.meeting.steps[4])
    assert ticks(user)[4] == "·"
    assert "export it again" in user.workspace.meeting.advice.text()
