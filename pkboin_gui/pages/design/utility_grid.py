"""Graded outcomes: the levels' names around a shaded grid of their utilities."""

import itertools
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.levels import MOST_LEVELS, PLAIN_LEVELS
from pkboin_gui import theme
from pkboin_gui.widgets.basics import button, choice, clear, column, field, holder, label, offer, row
from pkboin_gui.widgets.form_field import number_text, typed_number

OUTCOMES = ("toxicity", "efficacy")
_FROM = {"toxicity": ("dlt_from", "A DLT from"), "efficacy": ("response_from", "A response from")}
# For each outcome's starting point: its title, its levels, and the first that counts.
_GRADED = {
    "toxicity": ("Three toxicity grades", ("none", "moderate", "DLT"), "DLT"),
    "efficacy": ("RECIST categories", ("PD", "SD", "PR", "CR"), "PR"),
}
# By whether toxicity, and whether efficacy, is graded. They are places to start, and no recommendation.
_STARTING_UTILITIES = {
    (True, False): ((40, 100), (20, 80), (0, 60)),
    (False, True): ((25, 50, 90, 100), (0, 10, 50, 60)),
    (True, True): ((25, 50, 90, 100), (10, 30, 70, 80), (0, 10, 50, 60)),
}


class UtilityGrid(QWidget):
    """Without `scores` the design is not graded, and only the starting points show."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[str, list[QLineEdit]] = {outcome: [] for outcome in OUTCOMES}
        self.scores: list[list[QLineEdit]] = []
        self._loaded = Design()
        self.starts = {
            title: button(title, partial(self._start, graded), "link")
            for title, graded in (
                (_GRADED["efficacy"][0], (False, True)),
                (_GRADED["toxicity"][0], (True, False)),
                ("Both", (True, True)),
                ("No grades", (False, False)),
            )
        }
        self.first_yes = {outcome: choice(_FROM[outcome][1]) for outcome in OUTCOMES}
        self.more = {o: button(f"Add {'a' if o == 'toxicity' else 'an'} {o} level", role="link") for o in OUTCOMES}
        self.fewer = {outcome: button("Remove the last", role="link") for outcome in OUTCOMES}
        self._grid, sides = QGridLayout(), QGridLayout()
        self._grid.setSpacing(2)
        for line, outcome in enumerate(OUTCOMES):
            self.more[outcome].clicked.connect(partial(self._resize, outcome, 1))
            self.fewer[outcome].clicked.connect(partial(self._resize, outcome, -1))
            self.first_yes[outcome].activated.connect(self.changed)
            caption = label(_FROM[outcome][1], wrap=False)
            for place, widget in enumerate((caption, self.first_yes[outcome], self.more[outcome], self.fewer[outcome])):
                sides.addWidget(widget, line, place)
        self._graded = holder(column(row(self._grid, None), row(sides, None), spacing=6))
        self.setLayout(column(row(label("Start from", "muted", False), *self.starts.values(), None), self._graded))

    def load(self, design: Design) -> None:
        self._loaded = design
        names = {"toxicity": design.toxicity_levels, "efficacy": design.efficacy_levels}
        self._build(names, [[number_text(score) for score in line] for line in design.utilities])
        for outcome, name in zip(OUTCOMES, ("dlt", "response"), strict=True):
            self._choose(outcome, design.scale(name).yes_from)

    def settings(self) -> dict[str, Any]:
        """The design's fields for graded outcomes, but for the utilities."""
        settings: dict[str, Any] = {}
        for outcome in OUTCOMES if self.scores else ():
            names, source = self._texts(outcome), _FROM[outcome][0]
            level = self.first_yes[outcome].currentData()
            # A design that is only looked at must come back as it was written.
            loaded = getattr(self._loaded, source)
            first_yes = names[level] if level else ""
            unchanged = loaded.casefold() == first_yes.casefold() or (not loaded and len(names) == 2)
            settings |= {f"{outcome}_levels": names, source: loaded if unchanged else first_yes}
        return settings

    def utilities(self) -> list[list[float]]:
        return [[self._score(entry) for entry in line] for line in self.scores]

    def _score(self, entry: QLineEdit) -> float:
        try:
            return typed_number(entry.text())
        except InputError as error:
            raise error.within(entry.accessibleName()) from None

    def _texts(self, outcome: str) -> list[str]:
        return [entry.text().strip() for entry in self.names[outcome]]

    def _start(self, graded: tuple[bool, bool]) -> None:
        names = {o: _GRADED[o][1] if on else PLAIN_LEVELS for o, on in zip(OUTCOMES, graded, strict=True)}
        self._loaded = Design()
        self._build(names, [[str(score) for score in line] for line in _STARTING_UTILITIES.get(graded, ())])
        for outcome, on in zip(OUTCOMES, graded, strict=True):
            self._choose(outcome, names[outcome].index(_GRADED[outcome][2]) if on else 1)
        self.changed.emit()

    def _resize(self, outcome: str, step: int, _checked: bool = False) -> None:
        """A new level starts with its neighbour's scores."""
        names = {each: self._texts(each) for each in OUTCOMES}
        scores = [[entry.text() for entry in line] for line in self.scores]
        names[outcome] = [*names[outcome], ""] if step > 0 else names[outcome][:-1]
        if outcome == "toxicity":
            scores = [*scores, scores[-1]] if step > 0 else scores[:-1]
        else:
            scores = [[*line, line[-1]] if step > 0 else line[:-1] for line in scores]
        self._build(names, scores)
        self.names[outcome][-1].setFocus()
        self.changed.emit()

    def _build(self, names: dict[str, Any], scores: Sequence[Sequence[str]]) -> None:
        clear(self._grid)
        self.names = {o: [self._entry(text, 84) for text in names[o]] if scores else [] for o in OUTCOMES}
        self.scores = [[self._entry(text, 84) for text in line] for line in scores]
        self._grid.addWidget(label("Toxicity ↓  Efficacy →", "muted", False), 0, 0)
        for place, entry in enumerate(self.names["efficacy"], 1):
            self._grid.addWidget(entry, 0, place)
        order: list[QWidget] = [self.starts["No grades"], *self.names["efficacy"]]
        for place, (name, line) in enumerate(zip(self.names["toxicity"], self.scores, strict=True), 1):
            name.setFixedWidth(130)
            for across, entry in enumerate((name, *line)):
                self._grid.addWidget(entry, place, across)
                order.append(entry)
        for first, second in itertools.pairwise(order):
            self.setTabOrder(first, second)
        self._graded.setVisible(bool(scores))
        self._follow()

    def _entry(self, text: str, width: int) -> QLineEdit:
        entry = field("", text, width)
        entry.setAlignment(Qt.AlignmentFlag.AlignCenter)
        entry.textEdited.connect(self._follow)
        entry.textEdited.connect(self.changed)
        return entry

    def _choose(self, outcome: str, level: int) -> None:
        self.first_yes[outcome].setCurrentIndex(max(self.first_yes[outcome].findData(level), 0))

    def _follow(self) -> None:
        """Bring the lists, the names that are read aloud and the shading in line with what is typed."""
        for outcome, entries in self.names.items():
            names = self._texts(outcome)
            # With several to choose from, none is taken unasked: a wrong guess would ignore DLTs.
            unchosen = [("Choose…", 0)] * (len(names) > 2)
            offer(self.first_yes[outcome], [*unchosen, *((name, n) for n, name in enumerate(names) if n)])
            self.more[outcome].setEnabled(len(names) < MOST_LEVELS)
            self.fewer[outcome].setEnabled(len(names) > len(PLAIN_LEVELS))
            for number, entry in enumerate(entries, 1):
                entry.setAccessibleName(f"Name of {outcome} level {number}")
                entry.setPlaceholderText("name")
                entry.setStyleSheet("font-weight: 600")
        for toxicity, line in zip(self._texts("toxicity"), self.scores, strict=True):
            for efficacy, entry in zip(self._texts("efficacy"), line, strict=True):
                entry.setAccessibleName(f"the score of “{toxicity}” with “{efficacy}”")
                entry.setStyleSheet(f"background: {_shade(entry.text())}")


def _shade(text: str) -> str:
    """From white at 0 to a tint at 100 on which the ink still reads."""
    try:
        score = typed_number(text)
    except InputError:
        return theme.TINTS[theme.RED]
    colour = QColor(theme.TEAL)
    colour.setAlphaF(0.005 * min(max(score, 0), 100))
    return colour.name(QColor.NameFormat.HexArgb)
