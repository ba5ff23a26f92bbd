"""The manual, unexpected errors, remembered layout, dark desktops and accessible names."""

import re
import sys

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTabBar,
    QTextBrowser,
    QWidget,
)

from pkboin_gui import preferences, theme
from pkboin_gui.dialogs.crash import CrashReporter
from pkboin_gui.dialogs.help import check_installation, show_about
from pkboin_gui.widgets.editable_table import EditableTable
from pkboin_gui.widgets.table import Table
from pkboin_gui.window import MainWindow
from pkboin_gui.workspace import PAGES
from pkboin_resources import manual_folder
from tests.gui.user import pressing, words_in


def anchors(page):
    headings = re.findall(r"^#+ (.*)", (manual_folder() / page).read_text(encoding="utf-8"), re.MULTILINE)
    return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}


def test_f1_opens_the_manual_at_each_pages_topic(user):
    user.press("F1")
    assert user.window.manual.page == "tutorial.md"
    user.window.manual.close()
    user.open_trial()
    for title in PAGES:
        page, _, anchor = user.go_to(title).topic.partition("#")
        user.press("F1")
        assert user.window.manual.page == page
        assert anchor in anchors(page)
        assert (user.window.manual.text.verticalScrollBar().value() > 0) == bool(anchor)
        user.window.manual.close()


def test_f1_lists_every_page_but_the_developers_and_follows_pictures_and_links(user):
    user.press("F1")
    manual = user.window.manual
    shown = set()
    for page in manual_folder().glob("*.md"):
        manual.show_topic(page.name)
        shown.add(manual.page)
    assert {page.name for page in manual_folder().glob("*.md")} - shown == {"contributing.md", "speed.md"}
    manual.show_topic("reading-the-decision.md")
    middle = QPoint(200, 200)
    QTest.mouseClick(manual.text.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    assert manual.enlarged.findChild(QLabel).pixmap().width() > 1000
    manual.enlarged.close()
    manual.show_topic("README.md")
    link = manual.text.document().find("Patient lists")
    link.setPosition(link.selectionStart() + 3)
    QTest.mouseClick(manual.text.viewport(), Qt.MouseButton.LeftButton, pos=manual.text.cursorRect(link).center())
    assert manual.page == "patient-lists.md"
    manual.close()


def test_an_unexpected_error_is_shown_calmly_and_logged_without_patient_data(user):
    def check(dialog):
        assert "Your trial is saved" in words_in(dialog)
        assert "KeyError" in dialog.findChild(QPlainTextEdit).toPlainText()
        dialog.accept()

    user.will(check)
    reporter, patient = CrashReporter(user.window), "ABC-" + "0042"
    try:
        {}[patient]
    except KeyError:
        reporter(*sys.exc_info())
    user.wait_until(lambda: not reporter.dialog.isVisible())
    log = preferences.log_file().read_text(encoding="utf-8")
    assert "test_finish.py" in log
    assert patient not in log


def test_about_and_the_self_check(user):
    user.will(pressing("Close", "Sun H, Tu J"), pressing("Save the workbook to sign…", "checks passed"))
    show_about(user.window)
    workbook = user.will_choose("check.xlsx")
    check_installation(user.window)
    user.check()
    assert workbook.exists()


def test_the_windows_size_is_remembered(user):
    user.window.resize(700, 500)
    user.window.close()
    again = MainWindow()
    assert again.size() == user.window.size()
    again.deleteLater()


def test_a_dark_desktop_leaves_the_text_readable(themed, qapp):
    qapp.setPalette(QPalette(QColor("#202020")))
    theme.apply(qapp)
    palette, role = qapp.palette(), QPalette.ColorRole
    for text, ground in ((role.Text, role.Base), (role.WindowText, role.Window), (role.ButtonText, role.Button)):
        assert palette.color(ground).lightness() - palette.color(text).lightness() > 150


def test_every_control_has_a_name_for_screen_readers(user):
    user.open_example(1)
    for title in PAGES:
        user.go_to(title)
    kinds = QLineEdit | QComboBox | QAbstractSpinBox | QAbstractItemView | QTextBrowser
    controls = [widget for widget in user.window.findChildren(QWidget) if isinstance(widget, kinds | QAbstractButton)]

    def is_part_of_another(widget):
        parent = widget.parentWidget()
        return parent is not None and (isinstance(parent, kinds | QTabBar) or is_part_of_another(parent))

    def name(widget):
        return widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())

    own = [
        widget for widget in controls if not is_part_of_another(widget) and not widget.objectName().startswith("qt_")
    ]
    assert len(own) > 100
    assert [widget for widget in own if not name(widget) and not widget.isHidden()] == []


@pytest.mark.parametrize("title", PAGES)
def test_the_keyboard_reaches_every_control(user, title):
    user.open_example(1)
    user.press(f"Ctrl+{PAGES.index(title) + 1}")
    reached = set()
    for _ in range(90):
        reached.add(focused := QApplication.focusWidget())
        user.press("F6" if isinstance(focused, EditableTable) else "Tab")
    controls = (
        widget for kind in (QPushButton, QCheckBox, QComboBox, Table) for widget in user.workspace.findChildren(kind)
    )
    assert [widget for widget in controls if widget.isVisible() and widget.isEnabled() and widget not in reached] == []
