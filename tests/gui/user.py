"""Driving the real window with keys and clicks."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QLineEdit

from pkboin.days import parse_day
from pkboin.design import Design
from pkboin.patients import parse_outcomes
from pkboin.record import edits, store
from pkboin.record.book import Book
from pkboin.record.changes import dated
from pkboin.record.examples import EXAMPLES
from pkboin.record.rows import row_of
from pkboin_gui import jobs

DOSES = ["10 mg", "20 mg", "40 mg", "80 mg"]
PATIENCE_MS = 60_000


def words_in(widget):
    return "\n".join(label.text() for label in widget.findChildren(QLabel) if label.isVisibleTo(widget))


def click(widget):
    assert widget.isVisible()
    assert widget.isEnabled()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=widget.rect().center() * 0.4)


def button_in(widget, text):
    (found,) = (b for b in widget.findChildren(QAbstractButton) if b.isVisible() and b.text().replace("&", "") == text)
    return found


def retype(entry, text):
    entry.setFocus()
    entry.selectAll()
    QTest.keyClick(entry, Qt.Key.Key_Delete)
    QTest.keyClicks(entry, text)


def pick(box, text):
    """Choose from a list with the arrow keys."""
    wanted = next(index for index in range(box.count()) if text in box.itemText(index))
    while box.currentIndex() != wanted:
        QTest.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < wanted else Qt.Key.Key_Up)


def pressing(text, expecting=""):
    """An answer to a dialog: check its words, and press one of its buttons."""

    def answer(dialog):
        assert expecting in words_in(dialog)
        click(button_in(dialog, text))

    return answer


def pressing_enter(dialog):
    QTest.keyClick(dialog.focusWidget() or dialog, Qt.Key.Key_Return)


def giving_reason(reason, expecting=""):
    def answer(dialog):
        assert expecting in words_in(dialog)
        assert not dialog.accept_button.isEnabled()
        QTest.keyClicks(dialog.findChild(QLineEdit), reason)
        click(dialog.accept_button)

    return answer


def recording(dialog):
    retype(dialog.by, "Safety committee")
    click(dialog.accept_button)


class User:
    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.folder = qtbot, window, folder
        self.files, self._answers, self._errors = [], [], []
        self.otherwise = None
        """How to answer a dialog that was not foreseen."""
        self._watch = QTimer(interval=5)
        self._watch.timeout.connect(self._answer_dialog)
        self._watch.start()
        window.showNormal()
        window.resize(1366, 700)
        self.activate()

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def session(self):
        return self.workspace.session

    @property
    def card(self):
        return self.workspace.trial.card

    @property
    def table(self):
        return self.workspace.trial.table

    @property
    def panel(self):
        return self.table.parent().panel

    @property
    def selection(self):
        return [(row.patient.id, name) for row, name in self.table.named(self.table.selected_cells())]

    @property
    def headline(self):
        """Without its sign."""
        return self.card.headline.text()[2:]

    def activate(self):
        if not self.window.isActiveWindow():
            self.window.activateWindow()
            self.qtbot.waitUntil(self.window.isActiveWindow)

    def will(self, *answers):
        """How the next dialogs are to be answered. Any other dialog fails the test."""
        self._answers += answers

    def will_choose(self, name):
        self.files.append(self.folder / name)
        return self.files[-1]

    def choose_file(self, *_arguments, **_options):
        return str(self.files.pop(0)) if self.files else "", ""

    def open_example(self, index):
        click(self.window.welcome.examples[index])
        assert self.session.file.path.stem == EXAMPLES[index].title

    def open_trial(self, outcomes="", patients=(), cutoff="2026-06-30", entered=None, **settings):
        """`entered` is the day on which the patients were entered, if it was not today."""
        design = Design(**{"method": "BOIN12", "doses": DOSES, **settings})
        book = Book.new(design, parse_day(cutoff), "test")
        rows = [row_of("", patient).cells for patient in patients or parse_outcomes(design, outcomes)]
        edit = edits.edit_patients(book.state, "Enter", added=rows)
        book.commit(dated(edit, parse_day(entered)) if entered else edit, "test")
        store.create(path := self.will_choose("trial.pkboin"), book.state.entries)
        self.press("Ctrl+O")
        return path

    def press(self, keys):
        self.activate()
        QTest.keySequence(self.window.windowHandle(), QKeySequence(keys))
        QApplication.processEvents()
        self.check()

    def type(self, text):
        """Keys go to whatever has the focus, as real ones do. A tab or a new line is that key."""
        for letter in text:
            self.activate()
            key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
            QTest.keyClick(QApplication.focusWidget() or self.window, key)
            QApplication.processEvents()
        self.check()

    def click_cell(self, row, name, modifier=Qt.KeyboardModifier.NoModifier):
        """A cell that has no column is in the panel."""
        self.activate()
        fields = self.table.patients.fields
        index = self.table.model().index(row, fields.index(name) if name in fields else 0)
        self.table.scrollTo(index)
        place = self.table.viewport().mapTo(self.window, self.table.visualRect(index).center())
        QTest.mouseClick(self.window.windowHandle(), Qt.MouseButton.LeftButton, modifier, place)
        if name not in fields:
            click(self.panel.entries[name])
            self.panel.entries[name].selectAll()
        self.check()

    def cell(self, row, name):
        return self.table.cells.cell(row, self.table.patients.fields.index(name))

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def go_to(self, title):
        tabs = self.workspace.tabs
        index = next(index for index in range(tabs.count()) if tabs.tabText(index) == title)
        QTest.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(index).center())
        QApplication.processEvents()
        return self.workspace.current_page

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait_for_work(self):
        self.wait_until(lambda: not jobs.busy() and (self.session.outlook or not self.session.view.decided))

    def check(self):
        if self._errors:
            raise self._errors.pop(0)

    def finish(self):
        unanswered, self._answers = self._answers, [pressing("Discard them")]
        self.window.close()
        self._watch.stop()
        self.check()
        assert not unanswered, "a dialog that was expected never came"

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.objectName() == "waiting":
            return
        try:
            assert self._answers or self.otherwise, f"unexpected dialog: {words_in(dialog)}"
            (self._answers.pop(0) if self._answers else self.otherwise)(dialog)
            assert not dialog.isVisible(), f"the dialog stayed open: {words_in(dialog)}"
        except Exception as error:
            self._errors.append(error)
            dialog.reject()
