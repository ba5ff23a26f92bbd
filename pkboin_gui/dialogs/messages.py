"""Short dialogs, and the frame that the longer ones share."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QDialog, QFrame, QMessageBox, QProgressBar, QWidget

from pkboin_gui.jobs import Control, Job
from pkboin_gui.widgets.basics import Item, button, column, field, label, no_mnemonic, row, scrolling

Outcome = TypeVar("Outcome")

_MOST_LINES = 12

_TEXT_WIDTH, _TALLEST_TEXT = 600, 400


class Dialog(QDialog):
    """A title, the given contents, and Cancel beside one button that says what it does."""

    def __init__(self, parent: QWidget, title: str, accept: str, width: int = 520) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(width)
        self.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # shows where the focus starts
        self.accept_button = button(accept, self.accept, "primary")
        self.cancel_button = button("Cancel", self.reject)

    def lay_out(self, *contents: Item, also: QWidget | None = None) -> None:
        """`also` is another way to accept, set apart on the left."""
        buttons = row(*filter(None, [also]), None, self.cancel_button, self.accept_button)
        self.setLayout(column(label(self.windowTitle(), "title"), *contents, buttons, margin=16, spacing=10))
        self.accept_button.setDefault(True)

    def fit_height(self) -> None:
        """Qt does not grow a window for wrapped text that appears after it is shown."""
        if self.isVisible() and (layout := self.layout()):
            layout.activate()
            self.resize(self.width(), max(self.heightForWidth(self.width()), layout.minimumSize().height()))

    def run(self) -> bool:
        """Whether it was accepted. Its widgets can be read until control returns to the event loop."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


def ask(
    parent: QWidget, title: str, text: str, answers: Sequence[str], cancel: str = "Cancel", default: int | None = None
) -> int | None:
    """The index of the answer chosen, or None. Enter cancels, unless a `default` that loses nothing is named."""
    box = _box(parent, title, text, QMessageBox.Icon.NoIcon)
    buttons = [box.addButton(no_mnemonic(answer), QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(way_out := box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(way_out if default is None else buttons[default])
    box.exec()
    box.deleteLater()
    return next((index for index, each in enumerate(buttons) if each is box.clickedButton()), None)


def show_error(parent: QWidget, title: str, text: str) -> None:
    box = _box(parent, title, text, QMessageBox.Icon.Warning)
    box.exec()
    box.deleteLater()


def ask_text(parent: QWidget, title: str, why: str, name: str, accept: str, text: str = "") -> str:
    """Empty if cancelled."""
    dialog, entry = Dialog(parent, title, accept, _TEXT_WIDTH + 32), field(name, text)
    entry.setPlaceholderText(name)
    entry.textChanged.connect(lambda typed: dialog.accept_button.setEnabled(bool(typed.strip())))
    dialog.accept_button.setEnabled(bool(text))
    words = label(why)
    words.setAlignment(Qt.AlignmentFlag.AlignTop)
    area = scrolling(words)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFixedSize(_TEXT_WIDTH, min(words.heightForWidth(_TEXT_WIDTH - 20) + 4, _TALLEST_TEXT))
    dialog.lay_out(area, entry)
    return entry.text().strip() if dialog.run() else ""


def ask_reason(parent: QWidget, changes: str, why: str) -> str:
    text = f"{changes}\n\n{why} It is kept in the audit trail."
    return ask_text(parent, "Reason for the change", text, "Reason", "Make the change")


def wait_for(parent: QWidget, title: str, work: Callable[[Control], Outcome]) -> Outcome | None:
    """Do work on a worker thread, showing a bar if it takes a while. None if it failed or was cancelled."""
    outcomes: list[Outcome] = []
    errors: list[str] = []
    job, dialog, loop, bar = Job(), Dialog(parent, title, ""), QEventLoop(), QProgressBar(minimum=0, maximum=0)
    dialog.setObjectName("waiting")
    dialog.lay_out(bar)
    dialog.accept_button.hide()

    def finish(kept: Callable[[], None]) -> None:
        kept()
        loop.quit()
        dialog.accept()

    job.start(work, lambda o: finish(lambda: outcomes.append(o)), lambda text: finish(lambda: errors.append(text)))
    QTimer.singleShot(500, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if job.running:
        dialog.exec()
        job.cancel()
    dialog.deleteLater()
    if errors:
        show_error(parent, f"{title}: failed", errors[0])
    return outcomes[0] if outcomes else None


def _box(parent: QWidget, title: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    lines = text.split("\n")
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([title, "", *lines[:_MOST_LINES]]))
    if len(lines) > _MOST_LINES:
        box.setDetailedText(text)
    return box
