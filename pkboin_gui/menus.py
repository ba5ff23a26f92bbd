"""The menu bar. Everything that the window can do is here, so that it can be done by keyboard alone."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from pkboin_gui import preferences
from pkboin_gui.dialogs import messages
from pkboin_gui.dialogs.help import check_installation, show_about
from pkboin_gui.widgets.basics import no_mnemonic

if TYPE_CHECKING:
    from pkboin_gui.window import MainWindow
    from pkboin_gui.workspace import Workspace


def build_menus(window: "MainWindow") -> None:
    bar, workspace = window.menuBar(), window.workspace
    for old in bar.findChildren(QMenu):
        old.deleteLater()
    bar.clear()
    file = bar.addMenu("&File")
    _add(file, "&New trial", window.new_trial, "Ctrl+N")
    _add(file, "&Open a trial…", window.choose_trial, "Ctrl+O")
    recent = file.addMenu("Open &recent")
    for path in preferences.recent_files():
        _add(recent, no_mnemonic(str(path)), partial(window.open_trial, path))
    recent.setEnabled(not recent.isEmpty())
    if workspace:
        commands = workspace.commands
        _add(file, "&Close the trial", window.close_trial, "Ctrl+W")
        _groups(
            file,
            [commands.import_list, commands.export_list],
            [commands.export_report, commands.save_pdf, commands.print_report],
        )
        _trial_menus(window, workspace)
    file.addSeparator()
    _add(file, "&Your name for the audit trail…", partial(_ask_name, window))
    _add(file, "&Quit", window.close, "Ctrl+Q")
    help_menu = bar.addMenu("&Help")
    _add(help_menu, "&Manual", window.show_manual, "F1")
    _add(help_menu, "Ten-minute &tutorial", partial(window.show_manual, "tutorial.md"))
    _add(help_menu, "&Check this installation", partial(check_installation, window))
    _add(help_menu, "&About PKBOIN", partial(show_about, window))


def _trial_menus(window: "MainWindow", workspace: "Workspace") -> None:
    bar, commands = window.menuBar(), workspace.commands
    edit = bar.addMenu("&Edit")
    _groups(edit, [commands.undo, commands.redo], [commands.add_cohort, commands.add_patient, commands.remove_patients])
    _groups(edit, [commands.move_cutoff, commands.try_it_out])
    _groups(bar.addMenu("&Committee"), [commands.record], commands.rulings.actions())
    view = bar.addMenu("&View")
    for index in range(workspace.tabs.count()):
        title = workspace.tabs.tabText(index)
        _add(view, title, partial(workspace.show_page, title), f"Ctrl+{index + 1}")
    view.addSeparator()
    _add(view, "Leave the table", workspace.focus_past_table, "F6")


def _add(menu: QMenu, text: str, act: Callable[[], object], key: str = "") -> None:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: act())


def _groups(menu: QMenu, *groups: list[QAction]) -> None:
    for actions in groups:
        menu.addSeparator()
        menu.addActions(actions)


def _ask_name(window: "MainWindow") -> None:
    why = "The audit trail records this beside your login. It is not a signature: nothing checks it."
    if name := messages.ask_text(window, "Your name", why, "Name", "Use this name", preferences.own_name()):
        preferences.set_own_name(name)
