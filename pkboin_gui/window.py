"""The main window: opening, creating and closing trials."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from pkboin.design import Design
from pkboin.record.examples import Example
from pkboin.record.trial_file import is_trial_file
from pkboin_gui import jobs, preferences
from pkboin_gui.dialogs import files, messages, opening
from pkboin_gui.dialogs.help import Manual
from pkboin_gui.menus import build_menus
from pkboin_gui.pages.design.page import NewTrialPage
from pkboin_gui.pages.welcome import WelcomePage
from pkboin_gui.session import Session

if TYPE_CHECKING:
    from pkboin_gui.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.new_page: NewTrialPage | None = None
        self.manual: Manual | None = None
        self.welcome, self._stack = WelcomePage(), QStackedWidget()
        self._stack.addWidget(self.welcome)
        self.setCentralWidget(self._stack)
        self.setAcceptDrops(True)
        self.statusBar().setSizeGripEnabled(False)
        self.welcome.new_wanted.connect(self.new_trial)
        self.welcome.open_wanted.connect(self.choose_trial)
        self.welcome.file_chosen.connect(self.open_trial)
        self.welcome.example_chosen.connect(self.open_example)
        if not self.restoreGeometry(preferences.layout("window")):
            # The frame's size is not known yet, so a screen with no room to spare is filled.
            usual, room = QSize(1500, 900), self.screen().availableSize() * 0.9
            self.resize(usual.boundedTo(room))
            if self.size() != usual:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._show(self.welcome)

    def new_trial(self) -> None:
        if self.close_trial():
            self.new_page = page = NewTrialPage()
            page.cancelled.connect(self.close_trial)
            page.designed.connect(self._create)
            self._show(page)

    def choose_trial(self) -> None:
        if path := files.to_open(self, "Open a trial", files.TRIAL):
            self.open_trial(path)

    def open_example(self, example: Example) -> None:
        if path := opening.copy_example(self, example):
            self.open_trial(path)

    def open_trial(self, path: Path) -> None:
        if (file := opening.open_file(self, path)) is None:
            return
        is_open_here = self.workspace is not None and self.workspace.session.file.path == file.path
        if is_open_here:
            opening.let_go(self, file)
        if not self.close_trial():
            opening.let_go(self, file)
            return
        if is_open_here:
            self.open_trial(path)
            return
        # The plots' library takes a while to load, and the welcome page does not need it.
        from pkboin_gui.workspace import Workspace

        try:
            self.workspace = Workspace(Session(file, self))
        except BaseException:
            opening.let_go(self, file)
            raise
        self.workspace.session.saved.connect(self.statusBar().showMessage)
        preferences.add_recent_file(file.path)
        self._show(self.workspace)
        self.statusBar().showMessage(
            f"{file.path}" + ": every change is saved at once." * self.workspace.session.writable
        )

    def close_trial(self) -> bool:
        """Back to the welcome page. False if the user chose to stay."""
        if self.workspace:
            if not (self.workspace.settle() and self.workspace.session.may_close()):
                return False
            jobs.stop_all()
            self.workspace.session.close()
        for page in filter(None, (self.workspace, self.new_page)):
            self._stack.removeWidget(page)
            page.deleteLater()
        self.workspace = self.new_page = None
        self.statusBar().clearMessage()
        self._show(self.welcome)
        return True

    def show_manual(self, topic: str = "") -> None:
        self.manual = self.manual or Manual(self)
        self.manual.show()
        self.manual.raise_()
        self.manual.show_topic(topic or (self.workspace or self.new_page or self.welcome).topic)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.close_trial())
        if event.isAccepted():
            jobs.stop_all()
            preferences.set_layout("window", self.saveGeometry())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        # Later, so that a dialog does not hold up the program that the file was dragged from.
        QTimer.singleShot(0, self, partial(self._take, Path(event.mimeData().urls()[0].toLocalFile())))

    def _take(self, path: Path) -> None:
        if is_trial_file(path):
            self.open_trial(path)
        elif path.suffix.lower() == ".toml" and not self.workspace:
            self.new_trial()
            if self.new_page:
                self.new_page.form.load_file(path)
        elif self.workspace and self.workspace.session.editable:
            if self.workspace.settle():
                self.workspace.commands.import_file(path)
        else:
            messages.show_error(
                self, "That is not a trial file", "To import patients, first open a trial that can be changed."
            )

    def _create(self, design: Design) -> None:
        if path := opening.create_file(self, design):
            self.open_trial(path)

    def _show(self, page: "WelcomePage | NewTrialPage | Workspace") -> None:
        self._stack.setCurrentIndex(self._stack.addWidget(page) if page is not self.welcome else 0)
        page.first_focus.setFocus()
        name = f"{self.workspace.session.file.path.name} – " if self.workspace else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}PKBOIN")
        build_menus(self)
