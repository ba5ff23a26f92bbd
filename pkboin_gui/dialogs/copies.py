"""Choosing between a trial file and the copies that hold entries which it lacks."""

from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from pkboin.record import copies
from pkboin.record.copies import Copy
from pkboin.record.history import in_words
from pkboin.record.store import Contents
from pkboin.record.trial_file import TrialFile
from pkboin.text import sentence_case
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import column, field, holder, label, no_mnemonic, scrolling

_LONGEST_LINE = 160


class CopiesDialog(Dialog):
    """Nothing is chosen at first, so that no key chooses by accident."""

    def __init__(self, parent: QWidget, file: TrialFile) -> None:
        super().__init__(parent, "Which copy is the trial?", "Go on with this copy", 680)
        own, self._rivals = Copy(file.path, Contents(file.book.state.entries)), copies.longest(file.rivals)
        self.options, self.reason, offered = QButtonGroup(self), field("Reason"), column(spacing=4)
        self.reason.setPlaceholderText("Reason, for the audit trail")
        for number, copy in enumerate((own, *self._rivals)):
            entries, other = copy.contents.entries, own if number else self._rivals[0]
            name = sentence_case(copy.name) if number else "This file, as it is now"
            self.options.addButton(option := QRadioButton(no_mnemonic(name)), number)
            lines = in_words(entries, len(copy.beyond(other.contents.entries)))
            only = [f"•  {line[:_LONGEST_LINE]}{'…' * (len(line) > _LONGEST_LINE)}" for line in lines]
            heading = f"{copies.summary(entries)}. {'Only here:' if only else 'The other copy has all of them.'}"
            details = label("\n".join([heading, *only]), "muted")
            details.setContentsMargins(24, 0, 0, 8)
            offered.addWidget(option)
            offered.addWidget(details)
        offered.addStretch()
        area = scrolling(holder(offered))
        area.setMinimumHeight(220)
        after = "What you do not choose stays among the backups. Enter again whatever you need from it."
        self.lay_out(label(file.doubt), (area, 1), label(after), self.reason)
        self.options.idToggled.connect(self._enable)
        self.reason.textChanged.connect(self._enable)
        self.resize(680, 460)
        self.reason.setFocus()
        self._enable()

    @property
    def chosen(self) -> Copy | None:
        """None for the file."""
        return [None, *self._rivals][self.options.checkedId()]

    def _enable(self) -> None:
        self.accept_button.setEnabled(self.options.checkedId() >= 0 and bool(self.reason.text().strip()))
