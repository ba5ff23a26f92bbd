"""The list of dose levels. Each line remembers which level it was, so that an amendment moves no patient."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from pkboin.design import MAX_DOSES, label_amount
from pkboin_gui.widgets.basics import button, column, field, holder, label, named, row


@dataclass(eq=False)
class DoseLine:
    origin: int | None
    entry: QLineEdit
    insert: QPushButton
    remove: QPushButton
    widget: QWidget


class DoseList(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[DoseLine] = []
        self._in_use: Collection[int] = ()
        self._rows = column(spacing=3)
        self.unit = field("Unit of dose", width=110)
        self.unit.setPlaceholderText("such as mg")
        self.add = button("Add a higher dose", lambda: self._insert_before(None), "link")
        self.setLayout(
            column(row(label("Unit", "muted", False), self.unit, None), self._rows, row(self.add, None), spacing=3)
        )
        self.setFixedWidth(290)
        self.unit.textEdited.connect(self.changed)

    def load(self, labels: Sequence[str], origins: Sequence[int | None], in_use: Collection[int]) -> None:
        self._in_use = in_use
        for line in self.lines[:]:
            self._drop(line)
        units = {
            amount[1] if (amount := label_amount(text)) and text.endswith(f" {amount[1]}") else "" for text in labels
        }
        unit = units.pop() if len(units) == 1 else ""
        self.unit.setText(unit)
        for text, origin in zip(labels, origins, strict=True):
            self._add_line(len(self.lines), text.removesuffix(unit).strip(), origin)
        self._renumber()

    def used_lines(self) -> list[DoseLine]:
        """Blank lines after the last label are spare, unless they are levels that the trial already has."""
        if not any(line.entry.text().strip() for line in self.lines):
            return self.lines
        last = max(n for n, line in enumerate(self.lines) if line.entry.text().strip() or line.origin is not None)
        return self.lines[: last + 1]

    def labels(self) -> list[str]:
        """A bare number gets the unit."""
        texts = (line.entry.text().strip() for line in self.used_lines())
        unit = self.unit.text().strip()
        return [
            f"{text} {unit}".strip() if (amount := label_amount(text)) and not amount[1] else text for text in texts
        ]

    def _add_line(self, position: int, text: str, origin: int | None) -> DoseLine:
        entry, insert, remove = field("Dose", text), button("Insert before", role="link"), button("Remove", role="link")
        line = DoseLine(origin, entry, insert, remove, holder(row((entry, 1), insert, remove, spacing=2)))
        entry.textEdited.connect(self.changed)
        insert.clicked.connect(partial(self._insert_before, line))
        remove.clicked.connect(partial(self._remove, line))
        self.lines.insert(position, line)
        self._rows.insertWidget(position, line.widget)
        return line

    def _insert_before(self, line: DoseLine | None, _checked: bool = False) -> None:
        self._add_line(self.lines.index(line) if line else len(self.lines), "", None).entry.setFocus()
        self._renumber()
        self.changed.emit()

    def _remove(self, line: DoseLine, _checked: bool = False) -> None:
        self._drop(line)
        self._renumber()
        self.changed.emit()

    def _drop(self, line: DoseLine) -> None:
        self.lines.remove(line)
        self._rows.removeWidget(line.widget)
        line.widget.hide()
        line.widget.deleteLater()

    def _renumber(self) -> None:
        room = len(self.lines) < MAX_DOSES
        self.add.setEnabled(room)
        for level, line in enumerate(self.lines, 1):
            line.entry.setPlaceholderText(f"dose {level}")
            named(line.entry, f"Dose {level}")
            named(line.insert, f"Insert a dose before dose {level}").setEnabled(room)
            named(line.remove, f"Remove dose {level}").setEnabled(
                len(self.lines) > 1 and line.origin not in self._in_use
            )
        # The amounts come first, so that they can be typed one after another.
        order: list[QWidget] = [self.unit, *(line.entry for line in self.lines), self.add]
        order += [widget for line in self.lines for widget in (line.insert, line.remove)]
        for first, second in itertools.pairwise(order):
            self.setTabOrder(first, second)
