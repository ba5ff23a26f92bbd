"""The list of PK measures, and the correlation of each pair."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from pkboin.errors import InputError
from pkboin.measures import FEWEST_MEASURES, MOST_MEASURES, USUAL_CV, Correlation, PkMeasure, correlation_matrix
from pkboin_gui.widgets.basics import button, column, field, holder, label, named, row
from pkboin_gui.widgets.form_field import number_text, typed_number

_PARTS = {"name": ("Measure", 90), "unit": ("Unit", 76), "target": ("Target", 64), "weight": ("Weight", 50)}
_PARTS |= {"cv": ("cv", 50)}
_TEXTS = ("name", "unit")


@dataclass(eq=False)
class MeasureLine:
    entries: dict[str, QLineEdit]
    remove: QPushButton
    widget: QWidget

    @property
    def name(self) -> str:
        return self.entries["name"].text().strip()


class MeasureList(QWidget):
    """Empty for a design with one measure. Otherwise it has at least two lines."""

    changed = Signal()

    def __init__(self, single: dict[str, QLineEdit]) -> None:
        """`single` has the form's fields for one measure, which become the first line."""
        super().__init__()
        self.lines: list[MeasureLine] = []
        self._single, self._rows = single, column(spacing=3)
        self._captions = {part: label(title, "muted", False) for part, (title, _) in _PARTS.items()}
        for part, caption in self._captions.items():
            caption.setFixedWidth(_PARTS[part][1])
        self._heading = holder(row(*self._captions.values(), None, spacing=3))
        self.add = button("", self._add, "link")
        self.setLayout(column(self._heading, self._rows, row(self.add, None), spacing=3))

    def load(self, measures: Sequence[PkMeasure]) -> None:
        for line in self.lines[:]:
            self._drop(line)
        for measure in measures:
            given = measure.settings()
            self._add_line({part: value if part in _TEXTS else number_text(value) for part, value in given.items()})
        self._arrange()

    def value(self) -> list[dict[str, Any]]:
        measures = []
        for number, line in enumerate(self.lines, 1):
            measure: dict[str, Any] = {part: line.entries[part].text() for part in _TEXTS}
            for part in ("target", "weight", "cv"):
                if (text := line.entries[part].text().strip()) or part == "target":
                    try:
                        measure[part] = typed_number(text)
                    except InputError as error:
                        raise error.within(f"the {part} of {line.name or f'measure {number}'}") from None
            measures.append(measure)
        return measures

    def show_weights(self, shown: bool) -> None:
        for widget in (self._captions["weight"], *(line.entries["weight"] for line in self.lines)):
            widget.setVisible(shown)

    def _add(self) -> None:
        if not self.lines:
            self._add_line({part: entry.text() for part, entry in self._single.items()})
        self._add_line({}).entries["name"].setFocus()
        self._arrange()
        self.changed.emit()

    def _add_line(self, texts: dict[str, str]) -> MeasureLine:
        entries = {part: field(title, texts.get(part, ""), width) for part, (title, width) in _PARTS.items()}
        entries["weight"].setPlaceholderText("1")
        entries["cv"].setPlaceholderText(str(USUAL_CV))
        remove = button("Remove", role="link")
        line = MeasureLine(entries, remove, holder(row(*entries.values(), remove, None, spacing=3)))
        for entry in entries.values():
            entry.textEdited.connect(self.changed)
        remove.clicked.connect(partial(self._remove, line))
        self.lines.append(line)
        self._rows.addWidget(line.widget)
        return line

    def _remove(self, line: MeasureLine, _checked: bool = False) -> None:
        self._drop(line)
        if len(self.lines) < FEWEST_MEASURES:
            for part, entry in self._single.items():
                entry.setText(self.lines[0].entries[part].text())
            self._drop(self.lines[0])
        self._arrange()
        self.changed.emit()

    def _drop(self, line: MeasureLine) -> None:
        self.lines.remove(line)
        self._rows.removeWidget(line.widget)
        line.widget.hide()
        line.widget.deleteLater()

    def _arrange(self) -> None:
        self._heading.setVisible(bool(self.lines))
        self.add.setText("Add a measure" if self.lines else "Add a second measure")
        self.add.setEnabled(len(self.lines) < MOST_MEASURES)
        order: list[QWidget] = [self.add]
        for number, line in enumerate(self.lines, 1):
            order += [named(entry, f"{_PARTS[part][0]} {number}") for part, entry in line.entries.items()]
            order.append(named(line.remove, f"Remove measure {number}"))
        for first, second in itertools.pairwise(order):
            self.setTabOrder(first, second)


class Correlations(QWidget):
    """A field for each pair of a list's measures."""

    changed = Signal()

    def __init__(self, measures: MeasureList) -> None:
        super().__init__()
        self._measures, self._rows = measures, column(spacing=3)
        self._loaded: Correlation = 0
        self._pairs: list[tuple[MeasureLine, MeasureLine]] = []
        most = MOST_MEASURES * (MOST_MEASURES - 1) // 2
        self.entries = [field("Correlation", width=64) for _ in range(most)]
        self._captions = [label(wrap=False) for _ in range(most)]
        for entry, caption in zip(self.entries, self._captions, strict=True):
            self._rows.addLayout(row(entry, caption, None))
            entry.textEdited.connect(self.changed)
        self.setLayout(self._rows)
        measures.changed.connect(self._follow)

    def load(self, correlation: Correlation) -> None:
        self._loaded, size = correlation, len(self._measures.lines)
        self._follow()
        matrix = correlation_matrix(size, correlation)
        for entry, pair in zip(self.entries, itertools.combinations(range(size), 2), strict=False):
            entry.setText(number_text(float(matrix[pair])))

    def value(self) -> Correlation:
        size = len(self._measures.lines)
        typed = [typed_number(entry.text()) for entry in self.entries[: len(self._pairs)]]
        matrix = [[1.0] * size for _ in range(size)]
        for (first, second), number in zip(itertools.combinations(range(size), 2), typed, strict=True):
            matrix[first][second] = matrix[second][first] = number
        # A design that is only looked at must come back as it was written.
        if correlation_matrix(size, self._loaded).tolist() == matrix:
            return self._loaded
        return matrix if len(set(typed)) > 1 else sum(typed[:1])

    def _follow(self) -> None:
        """A pair keeps its number when other measures come and go."""
        typed = {pair: entry.text() for pair, entry in zip(self._pairs, self.entries, strict=False)}
        self._pairs = list(itertools.combinations(self._measures.lines, 2))
        for entry, caption, pair in itertools.zip_longest(self.entries, self._captions, self._pairs):
            entry.setVisible(pair is not None)
            caption.setVisible(pair is not None)
            if pair:
                entry.setText(typed.get(pair, "0"))
                caption.setText(" and ".join(line.name or "…" for line in pair))
                named(entry, f"Correlation of {caption.text()}")
