"""A whole trial, typed from the design form to the report."""

import socket

import openpyxl
import pytest

import pkboin
from pkboin.cli import main
from tests.gui.user import button_in, click, pressing, recording, retype

COHORTS = (
    ("NN 2100", "NN 2400", "NN 1900"),
    ("NY 5900", "NN 6100", "NY 6400"),
    ("NY 6300", "YY 5800", "NY 6000"),
    ("NY 6200", "NN 5700", "NY 6600"),
)


def design_a_trial(user):
    click(user.window.welcome.new)
    form = user.window.new_page.form
    user.type("ABC-101\t\tmg\t10\t20\t40")
    retype(form.entries["max_patients"], "12")
    retype(form.entries["pk_target"], "6000")
    path = user.will_choose("abc.pkboin")
    click(user.window.new_page.create_button)
    return path


def treat_every_cohort(user):
    headlines = []
    for number, cohort in enumerate(COHORTS):
        headlines.append(user.headline)
        if number:
            user.will(pressing("Record it…"), recording)
        user.press("Ctrl+Return")
        assert user.headline == headlines[-1]
        for place, patient in enumerate(cohort, 1):
            user.type(f"{3 * number + place:03}\t\t\t{patient[0]}\t{patient[1]}\t{patient[3:]}\n")
    return headlines


def test_a_trial_is_typed_from_the_design_form_to_the_report(user):
    path = design_a_trial(user)
    headlines = treat_every_cohort(user)

    assert headlines == [
        "Start at 10 mg (dose 1)",
        "Escalate to 20 mg (dose 2)",
        "Stay at 20 mg (dose 2)",
        "Stay at 20 mg (dose 2)",
    ]
    assert user.headline == "Complete: select 20 mg (dose 2)"
    assert "The MTD is 20 mg and the PK floor is 20 mg" in user.card.summary.text()
    assert user.workspace.title.text() == "ABC-101 · 12 of 12 patients · PKBOIN-12"

    report = user.will_choose("report.xlsx")
    click(user.workspace.export)
    book = openpyxl.load_workbook(report)
    first_sheet = "\n".join(str(cell) for row in book.worksheets[0].values for cell in row if cell is not None)
    assert "Complete: select 20 mg (dose 2)" in first_sheet
    assert user.session.state.entries[-1].hash in first_sheet
    assert [row for row in book["Patients"].values if "008" in row and 5800 in row]

    user.press("Ctrl+W")
    assert main(["verify", str(path)]) == 0
    assert list(pkboin.decide(path).dose_table().responses) == [0, 7, 0]


def test_the_main_flows_open_no_socket(user, monkeypatch):
    def forbidden(*_arguments, **_options):
        pytest.fail("the program tried to use the network")

    for name in ("socket", "create_connection", "getaddrinfo", "gethostbyname"):
        monkeypatch.setattr(socket, name, forbidden)
    path = design_a_trial(user)
    treat_every_cohort(user)
    written = [user.will_choose(name) for name in ("report.xlsx", "report.pdf", "patients.csv")]
    commands = user.workspace.commands
    for action in (commands.export_report, commands.save_pdf, commands.export_list):
        action.trigger()
    for title in ("Look ahead", "Flowchart", "History", "Design"):
        user.go_to(title)
    simulate = user.go_to("Simulate")
    retype(simulate.settings.entries["trials"], "50")
    click(simulate.bar.run_button)
    user.wait_until(lambda: simulate.bar.finished)
    written.append(user.will_choose("design.docx"))
    click(user.go_to("Protocol").word)
    user.press("F1")
    user.window.manual.close()
    user.press("Ctrl+W")

    assert all(file.stat().st_size for file in written)
    assert main(["import", str(path), str(written[2])]) == main(["decide", str(path)]) == main(["self-check"]) == 0


def test_a_time_to_event_trial_waits_for_dates_and_then_for_outcomes(user):
    user.open_trial(method="TITE-BOIN12")
    click(user.card.add)
    user.type("A\nB\nC\n")
    assert user.headline == "Start at 10 mg (dose 1)"

    user.click_cell(0, "start_date")
    user.type("2026-06-01\n11 Jun 2026\n21.06.2026\n")
    assert user.headline == "Wait for outcomes"
    assert "the wait ends on 10 Aug 2026" in user.card.summary.text()
    assert "who has left" in user.card.advice.text()


def test_a_short_cohort_can_be_filled_or_closed(user):
    user.open_trial("1NNN 2EE")
    assert user.headline == "Enrol 1 more at 20 mg (dose 2)"
    click(button_in(user.card, "Add 1 patient"))
    assert (user.cell(5, "cohort").text, user.cell(5, "dose").text) == ("2", "20 mg")
    user.press("Ctrl+Z")

    def close(dialog):
        retype(dialog.by, "Safety committee")
        retype(dialog.reason, "No eligible patient")
        click(dialog.accept_button)

    user.will(close)
    click(user.card.close_short)
    assert user.headline == "Stay at 20 mg (dose 2)"


@pytest.mark.parametrize("method", pkboin.design.METHODS)
def test_every_page_shows_an_empty_trial(user, method):
    user.open_trial(method=method)
    for title in ("Look ahead", "Flowchart", "History", "Design", "Simulate", "Protocol"):
        user.go_to(title).grab()

    assert user.window.minimumSizeHint().boundedTo(user.window.size()) == user.window.minimumSizeHint()
    assert (user.window.width(), user.window.height()) == (1366, 700)
