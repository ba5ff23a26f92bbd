"""A form's field: its name, an editor, and one line that helps or says what is wrong."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from pkboin.errors import Problem
from pkboin.text import parse_number, sentence_case
from pkboin_gui.widgets.basics import column, holder, label, restyle, row, symbol_label


class FormField(QWidget):
    """Side by side, the help follows the editor. `stacked` puts it underneath, for a narrow panel."""

    def __init__(self, title: str, editor: QWidget, help_text: str, stacked: bool = False) -> None:
        super().__init__()
        self.editor, self._help = editor, help_text
        self.note, caption = label(help_text, "help"), symbol_label(title)
        editor.setAccessibleName(title)
        editor.setAccessibleDescription(help_text)
        if stacked:
            self.setLayout(column(row((caption, 1), editor), self.note, spacing=1))
        else:
            slot = holder(row(editor, None, spacing=0))
            caption.setFixedWidth(235)
            slot.setFixedWidth(290)
            self.setLayout(row(caption, slot, (self.note, 1), spacing=10))

    def align_top(self) -> None:
        """For an editor that is several lines tall."""
        if layout := self.layout():
            for index in range(layout.count()):
                if item := layout.itemAt(index):
                    item.setAlignment(Qt.AlignmentFlag.AlignTop)

    def complain(self, message: str) -> None:
        """An empty message brings the help back."""
        self.note.setText(f"⚠ {sentence_case(message).rstrip('.')}." if message else self._help)
        restyle(self.note, "role", "problem" if message else "help")
        if isinstance(self.editor, QLineEdit):
            restyle(self.editor, "bad", bool(message))


def typed_number(text: str) -> float:
    """ "35%" is 0.35. Raises `InputError`."""
    return round(parse_number(text.strip()[:-1]) / 100, 12) if text.strip().endswith("%") else parse_number(text)


def number_text(value: float) -> str:
    return str(value) if isinstance(value, int) else repr(value).removesuffix(".0")


def without_field_name(problem: Problem) -> str:
    """Beside its field, "cv is 20, but must be…" needs only its second half."""
    _, found, rest = problem.message.partition(", but must ")
    return f"must {rest}" if found else problem.message
