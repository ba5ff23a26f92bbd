"""A form's field: its name, an editor, and one line that helps or says what is wrong."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from pkboin.errors import Problem
from pkboin.text import parse_number, sentence_case
from pkboin_gui import preferences
from pkboin_gui.widgets.basics import label, restyle, symbol_label

_ROOM_FOR_HELP = 780


class FormField(QWidget):
    """The help is beside the editor if there is room, and else under it.

    `stacked` is for a narrow panel, and `wide` for an editor that leaves no room beside it.
    """

    def __init__(self, title: str, editor: QWidget, help_text: str, stacked: bool = False, wide: bool = False) -> None:
        super().__init__()
        self.editor, self._help = editor, help_text
        self.note, caption = label(help_text, "help"), symbol_label(title)
        self._caption = caption
        editor.setAccessibleName(title)
        editor.setAccessibleDescription(help_text)
        self._grid = grid = QGridLayout(self)
        self._stacked, self._beside = stacked or wide, False
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(1)
        grid.addWidget(caption, 0, 0)
        grid.addWidget(editor, 0, 1, Qt.AlignmentFlag.AlignLeft)
        grid.addWidget(self.note, 1, int(wide), 1, 3 - wide)
        grid.setColumnStretch(0 if stacked else 2, 1)
        if not stacked:
            caption.setFixedWidth(235)
            grid.setColumnMinimumWidth(1, 290)
        if wide:
            self.align_top()

    def align_top(self) -> None:
        """For an editor that is several lines tall."""
        for text in (self._caption, self.note):
            text.setAlignment(Qt.AlignmentFlag.AlignTop)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (beside := self.width() >= _ROOM_FOR_HELP and not self._stacked) != self._beside:
            self._beside = beside
            self._grid.removeWidget(self.note)
            self._grid.addWidget(self.note, *((0, 2, 1, 1) if beside else (1, 0, 1, 3)))

    def complain(self, message: str) -> None:
        """An empty message brings the help back."""
        self.note.setText(f"⚠ {sentence_case(message).rstrip('.')}." if message else self._help)
        restyle(self.note, "role", "problem" if message else "help")
        if isinstance(self.editor, QLineEdit):
            restyle(self.editor, "bad", bool(message))


def typed_number(text: str) -> float:
    """ "35%" is 0.35. Raises `InputError`."""
    number = parse_number(text.strip().removesuffix("%"), preferences.decimal_comma())
    return round(number / 100, 12) if text.strip().endswith("%") else number


def number_text(value: float) -> str:
    return str(value) if isinstance(value, int) else repr(value).removesuffix(".0")


def without_field_name(problem: Problem) -> str:
    """Beside its field, "cv is 20, but must be…" needs only its second half."""
    _, found, rest = problem.message.partition(", but must ")
    return f"must {rest}" if found else problem.message
