"""The first page."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pkboin.record.examples import EXAMPLES, Example
from pkboin_gui import preferences
from pkboin_gui.widgets.basics import as_tip, button, clear, column, holder, label, named, no_mnemonic, panel, row


class WelcomePage(QWidget):
    topic = "tutorial.md"
    new_wanted = Signal()
    open_wanted = Signal()
    file_chosen = Signal(Path)
    example_chosen = Signal(Example)

    def __init__(self) -> None:
        super().__init__()
        self.new = button("&New trial", self.new_wanted.emit, "primary")
        self.open = button("&Open a trial…", self.open_wanted.emit)
        self.examples = [
            named(
                button("Open a copy", partial(self.example_chosen.emit, example)), f"Open the example: {example.title}"
            )
            for example in EXAMPLES
        ]
        cards = (
            (
                panel(
                    column(
                        label(example.title, "title"),
                        label(example.description, "muted"),
                        None,
                        row(opener, None),
                        margin=14,
                    )
                ),
                1,
            )
            for example, opener in zip(EXAMPLES, self.examples, strict=True)
        )
        self._recent = column(spacing=2)
        purpose = "Phase I/II dose finding with BOIN12, PKBOIN-12, TITE-BOIN12 and TITE-PKBOIN-12."
        content = holder(
            column(
                column(label("PKBOIN", "display"), label(purpose, "lead"), spacing=4),
                row(self.new, self.open, None),
                self._recent,
                column(label("Examples, with synthetic patients", "strong"), row(*cards, spacing=12)),
                label(
                    "Press F1 for the manual and a ten-minute tutorial. The program advises; the committee decides.",
                    "muted",
                ),
                spacing=22,
            )
        )
        content.setMaximumWidth(1000)
        self.setLayout(column(None, row(None, (content, 100), None), None, None, margin=20))
        self.first_focus = self.new

    def showEvent(self, event: QShowEvent) -> None:
        clear(self._recent)
        previous: QWidget = self.open
        if paths := preferences.recent_files()[:5]:
            self._recent.addWidget(label("Recent", "strong"))
        for path in paths:
            link = button(no_mnemonic(path.stem), partial(self.file_chosen.emit, path), "link")
            link.setToolTip(as_tip(str(path)))
            self._recent.addLayout(row(link, (label(str(path.parent), "muted"), 1)))
            self.setTabOrder(previous, link)
            previous = link
        super().showEvent(event)
