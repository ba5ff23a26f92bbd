"""The tutorial, followed step by step. Whatever it sets in bold must be on the screen on the way."""

import re

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton

from pkboin_gui.workspace import PAGES
from pkboin_resources import manual_folder
from tests.gui.test_import_dialog import choose
from tests.gui.user import button_in, click, pressing, recording, words_in


def test_the_tutorial_can_be_followed(user):
    seen = [*PAGES, "Edit"]

    def look(widget):
        buttons = (button.text() for button in widget.findChildren(QAbstractButton) if button.isVisible())
        seen.extend((words_in(widget), *buttons))

    def looking(answer):
        return lambda dialog: (look(dialog), answer(dialog))

    def press(text, *answers):
        user.will(*map(looking, answers))
        look(user.window)
        click(button_in(user.workspace.meeting if user.workspace.meeting.isVisible() else user.window, text))
        user.check()
        look(user.window)

    def pick_the_visit(dialog):
        rows = dialog.choices.controls["Which rows?"]
        seen.extend(map(rows.itemText, range(rows.count())))
        choose(user, dialog, "Which rows?", "Only C1D1")
        click(button_in(dialog, "Import"))

    look(user.window)
    user.open_example(1)
    assert user.headline.startswith("De-escalate to 20 mg")
    assert "3 of 6" in user.card.summary.text()
    for title in ("Look ahead", "Flowchart", "Trial"):
        user.go_to(title)

    before = user.session.state
    seen.extend(action.text() for action in user.window.findChildren(QAction))
    user.press("Ctrl+T")
    user.click_cell(10, "dlt")
    user.type("n")
    assert (user.cell(10, "id").text, user.headline.startswith("De-escalate")) == ("011", False)
    user.click_cell(10, "auc")
    user.type("x\n")
    assert user.headline.startswith("No dose")
    press("Leave and discard")
    assert user.session.state.entries == before.entries

    press("Add next cohort", pressing("Record it…"), recording)
    assert [user.cell(row, "dose").text for row in (12, 13, 14)] == ["20 mg"] * len(user.session.state.places)

    press("Prepare the meeting")
    user.will_choose("PKBOIN examples/extract.csv")
    press("Import…", pressing("Import"))
    assert (user.workspace.date.text(), user.session.state.places) == ("Data as of 24 Aug 2026", ())
    assert all(user.cell(row, "auc").flag for row in (12, 13, 14))
    user.will_choose("PKBOIN examples/laboratory.csv")
    press("Import…", pick_the_visit)
    assert user.cell(14, "auc").text == "5930"

    assert "✓" in user.workspace.meeting.steps[1].text()
    for _ in range(4):
        press("Next ▸")
    assert user.headline.startswith("Stay at 20 mg")
    pack = user.will_choose("pack.xlsx")
    press("Export the pack…")
    press("Next ▸")
    press("Record decision…", pressing("Record"))
    press("Finish")
    assert pack.exists()
    assert len(user.session.state.recorded) == len(before.recorded) + 2

    text, screens = (manual_folder() / "tutorial.md").read_text(encoding="utf-8"), "\n".join(seen).replace("&", "")
    bold = {part for words in re.findall(r"\*\*(.+?)\*\*", " ".join(text.split())) for part in words.split(" → ")}
    assert [words for words in bold if words not in screens] == []
