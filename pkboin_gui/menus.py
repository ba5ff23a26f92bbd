"""The menu bar. Everything that the window can do is here, so that it can be done by keyboard alone."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from pkboin_gui import preferences
from pkboin_gui.dialogs import messages
from pkboin_gui.dialogs.help import check_installation, show_about
from pkboin_gui.widgets.basics import no_mnemonic

if TYPE_CHECKING:
    from pkboin_gui.workspace import Workspace


class Window(Protocol):
    """What the menus ask of the main window."""

    @property
    def workspace(self) -> "Workspace | None": ...
    def menuBar(self) -> QMenuBar: ...
    def new_trial(self) -> object: ...
    def choose_trial(self) -> object: ...
    def open_trial(self, path: Path) -> object: ...
    def close_trial(self) -> object: ...
    def show_manual(self, topic: str = "") -> object: ...


def build_menus(window: Window) -> None:
    bar, workspace = window.menuBar(), window.workspace
    frame = bar.window()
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
        _trial_menus(bar, workspace)
    file.addSeparator()
    _add(file, "&Your name for the audit trail…", partial(_ask_name, frame))
    _add(file, "&Quit", frame.close, "Ctrl+Q")
    help_menu = bar.addMenu("&Help")
    _add(help_menu, "&Manual", window.show_manual, "F1")
    _add(help_menu, "Ten-minute &tutorial", partial(window.show_manual, "tutorial.md"))
    _add(help_menu, "&Check this installation", partial(check_installation, frame))
    _add(help_menu, "&About PKBOIN", partial(show_about, frame))


def _trial_menus(bar: QMenuBar, workspace: "Workspace") -> None:
    commands = workspace.commands
    edit = bar.addMenu("&Edit")
    _groups(edit, [commands.undo, commands.redo], [commands.add_cohort, commands.add_patient, commands.remove_patients])
    _groups(edit, [commands.move_cutoff, commands.catch_up, commands.try_it_out])
    _date_orders(edit.addMenu("Read 02/03/2026 &as"))
    _groups(bar.addMenu("&Committee"), [commands.prepare_meeting, commands.record], commands.rulings.actions())
    view = bar.addMenu("&View")
    for index in range(workspace.tabs.count()):
        title = workspace.tabs.tabText(index)
        _add(view, title, partial(workspace.show_page, title), f"Ctrl+{index + 1}")
    view.addSeparator()
    _add(view, "Leave the table", workspace.focus_past_table, "F6")


def _date_orders(menu: QMenu) -> None:
    orders, group = {"2 March": True, "3 February": False, "Ask when it is typed": None}, QActionGroup(menu)
    for text, order in orders.items():
        group.addAction(_add(menu, text, partial(preferences.set_day_first, order))).setCheckable(True)

    def show_chosen() -> None:
        group.actions()[list(orders.values()).index(preferences.day_first())].setChecked(True)

    menu.aboutToShow.connect(show_chosen)


def _add(menu: QMenu, text: str, act: Callable[[], object], key: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(key))
    action.triggered.connect(lambda: act())
    return action


def _groups(menu: QMenu, *groups: list[QAction]) -> None:
    for actions in groups:
        menu.addSeparator()
        menu.addActions(actions)


def _ask_name(window: QWidget) -> None:
    why = "The audit trail records this beside your login. It is not a signature: nothing checks it."
    if name := messages.ask_text(window, "Your name", why, "Name", "Use this name", preferences.own_name()):
        preferences.set_own_name(name)
