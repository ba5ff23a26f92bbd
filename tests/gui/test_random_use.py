"""The window under random keys, clicks, pastes, date moves and undos. PKBOIN_SEEDS=200 runs more seeds."""

import os
import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QPushButton

import pkboin
from pkboin.days import parse_day, show_day, today
from pkboin.design import METHODS
from pkboin.errors import InputError
from pkboin.patients import LEVEL_FIELDS, Patient
from pkboin.record.audit import PLANNED
from pkboin.record.rows import DEFAULTS
from pkboin_gui.dialogs.cutoff import CutoffDialog
from tests.gui.user import click, retype

STEPS, CUTOFF = 70, parse_day("2026-03-01")
MOVES = ("Up", "Down", "Left", "Right", "Tab", "Shift+Backtab", "Return", "Home", "PgUp", "F2", "Esc")
EXTENDING = ("Shift+Down", "Shift+Up", "Shift+Right")
MODIFIERS = (
    *[Qt.KeyboardModifier.NoModifier] * 4,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
)
OPTIONS = (
    {},
    {},
    {"titrate_up_to": 3},
    {"efficacy_levels": ["PD", "SD", "PR"], "response_from": "PR", "utilities": [[25, 50, 100], [0, 5, 45]]},
)


class Monkey:
    """Each act returns the cells that it may change besides those selected before it, as (row key, field)."""

    def __init__(self, user, seed):
        self.user, self.chance = user, random.Random(seed)
        chance = self.chance
        patients = [
            Patient(f"P{n}", 1 + n // 3, 1 + n // 3, False, n % 2 == 0, 3000.0 + 500 * n, CUTOFF - 150 + 25 * n)
            for n in range(6)
        ]
        settings = {"method": METHODS[seed % 4], **chance.choice(OPTIONS)}
        self.path = user.open_trial(patients=patients, cutoff="2026-03-01", entered="2026-03-01", **settings)
        user.otherwise = self.answer
        self.seen, self.cleared = [self.cells()], set()
        user.session.changed.connect(lambda: self.seen.append(self.cells()))

    def step(self):
        user, acts = self.user, (self.click, self.click, self.move, self.type, self.type, self.type, self.key)
        act = self.chance.choice((*acts, self.paste, self.add, self.remove, self.date, self.undo, self.detail))
        if self.chance.random() < 0.5 and user.session.view.problems and not user.table.editor:
            act = self.undo
        before, allowed = self.cells(), self.selected()
        allowed |= act() or set()
        QApplication.processEvents()
        user.check()
        after = self.cells()
        if not (act == self.undo and after in self.seen):
            allowed |= {(key, LEVEL_FIELDS[name]) for key, name in allowed if name in LEVEL_FIELDS}
            changed = {cell for cell in before if cell[1] != PLANNED and after.get(cell) != before[cell]}
            assert changed <= allowed, act.__name__
        self.check_card()

    def check_card(self):
        user = self.user
        try:
            fresh = pkboin.decide(self.path)
        except InputError:
            assert "No dose" in user.card.headline.text()
            return
        assert user.headline == fresh.headline
        assert user.session.view.decided.decision.doses == fresh.doses
        if fresh.dose or fresh.next_dose:
            entered = sum(cell == "1" for (_, name), cell in self.cells().items() if name == "dlt")
            assert sum(dose.dlts for dose in fresh.doses) == entered

    def cells(self):
        rows = self.user.session.state.tables["patients"]
        return {(key, name): row.get(name, "") for key, row in rows.items() for name in DEFAULTS}

    def selected(self):
        return {(row.key, name) for row, name in self.user.table.named(self.user.table.selected_cells())}

    def whole_rows(self, keys):
        return {cell for cell in self.cells() if cell[0] in keys}

    def focus(self):
        (self.user.table.editor or self.user.table).setFocus()

    def day(self):
        return show_day(self.chance.choice([CUTOFF + self.chance.randint(-20, 90)] * 9 + [today() + 30]))

    def text_for(self, name):
        usual = {
            "id": [f"N{self.chance.randint(1, 99)}"],
            "cohort": ["1", "2", "3"],
            "dose": ["10 mg", "20 mg", "DL3"],
            "dlt": ["y", "y", "n", "NA"],
            "response": ["y", "n", "PD", "SD", "PR"],
            "auc": ["1,250", "7000", "BLQ"],
            "dlt_grade": ["3", "5"],
        }
        return self.chance.choice((usual.get(name) or ([self.day()] if "date" in name else ["n", "y"])) * 6 + ["?"])

    def click(self):
        model = self.user.table.patients
        if model.rows:
            row, name = self.chance.randrange(len(model.rows)), self.chance.choice([*model.fields, "dlt", "dlt"])
            self.user.click_cell(row, name, self.chance.choice(MODIFIERS))

    def move(self):
        keys, before = self.chance.choice(MOVES + EXTENDING), self.selected()
        self.focus()
        self.user.press(keys)
        assert keys in EXTENDING or len(self.selected()) <= 1 or self.selected() == before, keys

    def type(self):
        table = self.user.table
        if table.currentIndex().isValid():
            self.focus()
            ((row, name),) = table.named([(table.currentIndex().row(), table.currentIndex().column())])
            self.user.type(self.text_for(name) + self.chance.choice(["\n", "\t", "\n", ""]))
            return {(row.key, name)}
        return None

    def key(self):
        self.user.press("Del")

    def paste(self):
        table, index = self.user.table, self.user.table.currentIndex()
        if table.editor or not index.isValid():
            return None
        table.setFocus()
        names = table.patients.fields[index.column() :][: self.chance.randint(1, 2)]
        lines = ("\t".join(map(self.text_for, names)) for _ in range(self.chance.randint(1, 3)))
        free = self.whole_rows({place.key for place in self.user.session.state.places})
        self.user.paste("\n".join(lines))
        return self.selected() | free

    def add(self):
        before, places = self.selected(), self.whole_rows({place.key for place in self.user.session.state.places})
        self.user.press(self.chance.choice(["Ctrl+Return", "Ctrl+Return", "Ctrl+Shift+Return"]))
        assert len(self.selected()) <= 1 or self.selected() == before
        return places

    def remove(self):
        rows = self.whole_rows({key for key, _ in self.selected()})
        self.user.press("Ctrl+Del")
        return rows

    def date(self):
        self.cleared = set()
        self.user.press(self.chance.choice(["Ctrl+D", "Ctrl+Shift+D"]))
        return self.cleared

    def undo(self):
        self.user.press(self.chance.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]))

    def detail(self):
        self.user.table.commit_editor()
        name, entry = self.chance.choice(list(self.user.panel.entries.items()))
        if not entry.isEnabled():
            return None
        (row,) = self.user.table.selected_rows()
        click(entry)
        entry.selectAll()
        self.user.type(f"{self.text_for(name)}\n")
        return {(row.key, name)}

    def answer(self, dialog):
        for entry in dialog.findChildren(QLineEdit):
            retype(entry, self.day() if isinstance(dialog, CutoffDialog) else "Checked")
        for box in dialog.findChildren(QCheckBox):
            box.setChecked(self.chance.random() < 0.7)
        buttons = [b for b in dialog.findChildren(QPushButton) if b.isVisible() and b.isEnabled()]
        buttons = [b for b in buttons if b.property("role") != "link" and "Details" not in b.text()]
        chosen = self.chance.choice([b for b in buttons for _ in range(1 if b.text() == "Cancel" else 4)])
        if chosen is getattr(dialog, "clear_button", None):
            self.cleared = {(no.key, no.field) for no in dialog.boxes if no not in dialog.confirmed}
        click(chosen)


@pytest.mark.parametrize("seed", range(int(os.environ.get("PKBOIN_SEEDS", "4"))))
def test_random_use_never_leaves_a_stale_card_a_hidden_dlt_or_a_stray_change(user, seed):
    monkey = Monkey(user, seed)
    for _ in range(STEPS):
        monkey.step()
    user.table.commit_editor()
    assert len(user.session.state.entries) > 15
