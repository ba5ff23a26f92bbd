"""A cohort's outcomes as a grid of DLTs by responses."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QHeaderView

from pkboin.ahead.paths import NextCohort, Path
from pkboin.design import Design
from pkboin.explain import phrases
from pkboin.text import count, percent
from pkboin_gui import theme
from pkboin_gui.models.cells import CENTRE, Cell, Heading
from pkboin_gui.pages.ahead.answers import answer_text
from pkboin_gui.widgets.table import Table

_WIDEST_TEXT, _TALLEST = 200, 420


def paths_at(ahead: NextCohort, dlts: int, responses: int) -> list[Path]:
    """They differ only in how many patients have both."""
    return [path for path in ahead.paths if (path.dlts, path.responses) == (dlts, responses)]


def grid_texts(design: Design, ahead: NextCohort) -> list[list[str]]:
    counts = range(ahead.size + 1)
    return [[_text(design, paths_at(ahead, dlts, responses)) for responses in counts] for dlts in counts]


def _text(design: Design, paths: list[Path]) -> str:
    chances: dict[str, float] = {}
    for path in paths:
        gone = phrases.names(design, (elimination.dose for elimination in path.answer.eliminated))
        text = answer_text(path.answer) + f"\n✕ {gone}" * bool(gone)
        chances[text] = chances.get(text, 0) + path.probability
    joint = "\n" if len(chances) == 1 and "\n" not in next(iter(chances)) else " · "
    return "\n".join(f"{text}{joint}{percent(chance)}" for text, chance in chances.items())


class Grid(Table):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.wraps = True
        self.setShowGrid(True)
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.show()

    def display(self, design: Design | None, ahead: NextCohort | None) -> None:
        if design is None or ahead is None or not ahead.paths:
            self.cells.show([], 0, lambda row: [])
            return
        rows = []
        for dlts, texts in enumerate(grid_texts(design, ahead)):
            cells = []
            for responses, text in enumerate(texts):
                actions = {path.answer.action for path in paths_at(ahead, dlts, responses)}
                colour = theme.ACTION_COLOURS[actions.pop()] if len(actions) == 1 else theme.MUTED
                cells.append(Cell(text, theme.INK, theme.TINTS[colour], tip=text))
            rows.append(cells)
        room = QRect(0, 0, _WIDEST_TEXT, 1000)
        boxes = [self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, c.text) for line in rows for c in line]
        height = max(box.height() for box in boxes) + 6
        self.horizontalHeader().setMinimumSectionSize(max(box.width() for box in boxes) + 14)
        self.verticalHeader().setMinimumSectionSize(height)
        self.setMinimumHeight(min(len(rows) * height + 44, _TALLEST))
        self.cells.row_titles = [count(dlts, "DLT") for dlts in range(len(rows))]
        self.cells.show([Heading(count(n, "response"), CENTRE) for n in range(len(rows))], len(rows), rows.__getitem__)
