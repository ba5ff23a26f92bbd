"""A section of a form that is closed until it is wanted."""

from PySide6.QtWidgets import QFrame

from pkboin_gui.widgets.basics import Item, button, column, holder, label, row


class Fold(QFrame):
    """`when` is a sentence on when to use it, which shows while it is closed too."""

    def __init__(self, title: str, when: str, *contents: Item) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._title = title
        self.toggle = button("", lambda: self.set_open(not self.is_open), "link")
        self._body = holder(column(*contents, margin=4, spacing=6))
        self.setLayout(column(row(self.toggle, (label(when, "help"), 1)), self._body, margin=8, spacing=2))
        self.set_open(False)

    @property
    def is_open(self) -> bool:
        return not self._body.isHidden()

    def set_open(self, shown: bool) -> None:
        self._body.setVisible(shown)
        self.toggle.setText(f"{'▾' if shown else '▸'} {self._title}")
