"""The scenarios as a table to type and paste into, beside the chosen one's true curves."""

import copy
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.scenario_file import read_scenarios, scenarios_in, write_scenarios
from pkboin.files.tables.load import sheet_from_text
from pkboin.simulation.scenarios import CURVES, Scenario, check_scenarios, unmet_range
from pkboin.study.scenarios import paper_scenarios, starting_scenarios
from pkboin_gui import theme
from pkboin_gui.dialogs import files, messages
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.plots.simulation import TruthPlot
from pkboin_gui.widgets.basics import Notice, button, column, row
from pkboin_gui.widgets.editable_table import EditableModel, EditableTable
from pkboin_gui.widgets.form_field import number_text, typed_number

_LEAD = 2  # the columns before the doses


@dataclass
class _Draft:
    """A scenario as typed: for each curve, a text for each dose."""

    name: str
    texts: list[list[str]]

    def problem(self, curve: int, dose: int) -> str:
        try:
            expected = unmet_range(CURVES[curve], typed_number(self.texts[curve][dose]))
        except InputError as error:
            return str(error)
        return f"“{self.texts[curve][dose]}” must be {expected}" * bool(expected)

    def scenario(self) -> Scenario:
        for curve, dose in itertools.product(range(len(CURVES)), range(len(self.texts[0]))):
            if problem := self.problem(curve, dose):
                raise InputError(f"scenario {self.name}, dose {dose + 1}, {CURVES[curve]}: {problem}")
        return Scenario(self.name, *([typed_number(text) for text in texts] for texts in self.texts))

    def if_valid(self) -> Scenario | None:
        try:
            return self.scenario()
        except InputError:
            return None


class _Model(EditableModel):
    def is_editable(self, row: int, column: int) -> bool:
        return column >= _LEAD or (column == 0 and row % len(CURVES) == 0)


class _Table(EditableTable):
    def __init__(self, put: Callable[[Sequence[tuple[int, int, str]]], None], paste: Callable[[], None]) -> None:
        super().__init__("Scenarios", _Model(), widest=150)
        self._put, self._paste = put, paste

    def enter(self, cells: Sequence[tuple[int, int]], text: str) -> None:
        self._put([(row, column, text) for row, column in cells])

    def paste(self) -> None:
        self._paste()


class ScenarioEditor(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._design, self._drafts = Design(), list[_Draft]()
        self.table, self.plot, self.notice = _Table(self._put, self._paste), TruthPlot(), Notice("caution")
        self.replace_button, menu = QPushButton("Replace with"), QMenu(self)
        menu.addAction("A starting set for this design", lambda: self._replace(starting_scenarios(self._design)))
        self._paper = menu.addAction("The paper's 14 scenarios", lambda: self._replace(paper_scenarios()))
        menu.addAction("A file…", self._import)
        self.replace_button.setMenu(menu)
        self.add, self.remove = button("Duplicate", self._duplicate), button("Remove", self._remove)
        tools = row(self.add, self.remove, self.replace_button, button("Save to a file…", self._save), None)
        self.setLayout(column(tools, self.notice, (row((self.table, 62), (self.plot, 38)), 1), margin=8, spacing=6))
        self._earlier: list[list[_Draft]] = []
        undo = QShortcut(QKeySequence("Ctrl+Z"), self.table, context=Qt.ShortcutContext.WidgetShortcut)
        undo.activated.connect(self._undo)
        self.table.selectionModel().currentChanged.connect(self._draw)

    def load(self, design: Design, scenarios: Sequence[Scenario]) -> None:
        """Scenarios made for another number of doses are shown empty, since their levels no longer match."""
        self._design, doses = design, design.dose_count
        self._drafts = [
            _Draft(
                s.name,
                [[*map(number_text, getattr(s, curve))] if len(s.pk) == doses else [""] * doses for curve in CURVES],
            )
            for s in scenarios
        ]
        self._earlier = [copy.deepcopy(self._drafts)]
        self._paper.setEnabled(doses == len(paper_scenarios()[0].pk))
        self._show()

    def scenarios(self) -> tuple[Scenario, ...]:
        """Raises `InputError` while any is impossible."""
        scenarios = tuple(draft.scenario() for draft in self._drafts)
        check_scenarios(self._design, scenarios)
        return scenarios

    def _current(self) -> int:
        return min(max(self.table.currentIndex().row(), 0) // len(CURVES), len(self._drafts) - 1)

    def _undo(self) -> None:
        if len(self._earlier) > 1:
            self._drafts = self._earlier[-2]
            del self._earlier[-2:]
            self._edited()

    def _edited(self) -> None:
        self._earlier.append(copy.deepcopy(self._drafts))
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        design, drafts = self._design, self._drafts
        titles = ("DLT rate", "Response rate", f"Mean {design.pk_name}")

        def render(index: int) -> list[Cell]:
            draft, curve = drafts[index // len(CURVES)], index % len(CURVES)
            obd = scenario.true_obd(design) if (scenario := draft.if_valid()) else None
            cells = [Cell(draft.name * (curve == 0), bold=True), Cell(titles[curve], theme.MUTED)]
            for dose, text in enumerate(draft.texts[curve]):
                if problem := draft.problem(curve, dose):
                    cells.append(Cell(text, theme.RED, theme.TINTS[theme.RED], sign="⚠", tip=problem))
                else:
                    cells.append(
                        Cell(
                            text, theme.BLUE, theme.TINTS[theme.BLUE], True, tip="The true OBD", sign="★" * (curve == 0)
                        )
                        if dose + 1 == obd
                        else Cell(text)
                    )
            return [cell._replace(starts_group=curve == 0) for cell in cells]

        headings = [Heading("Scenario"), Heading("True"), *(Heading(name, RIGHT) for name in design.labels)]
        self.table.fill_lazily(headings, len(CURVES) * len(drafts), render)
        self.remove.setEnabled(len(drafts) > 1)
        self.notice.say(self._advice())
        self._draw()

    def _advice(self) -> str:
        offer = "“Replace with” offers a starting set that suits this design."
        if self._drafts and not any(text for draft in self._drafts for texts in draft.texts for text in texts):
            return f"These scenarios were made for another number of doses. {offer}"
        try:
            scenarios = self.scenarios()
        except InputError as error:
            return f"⚠ {error.problems[0].message}"
        if self._design.uses_pk and scenarios == paper_scenarios() and self._design.pk_target != Design().pk_target:
            return f"The paper's scenarios are made for a PK target of 6,000. {offer}"
        return ""

    def _draw(self) -> None:
        self.plot.display(self._design, self._drafts[self._current()].if_valid() if self._drafts else None)

    def _put(self, cells: Sequence[tuple[int, int, str]]) -> None:
        for line, place, text in cells:
            draft, curve = self._drafts[line // len(CURVES)], line % len(CURVES)
            if place >= _LEAD:
                draft.texts[curve][place - _LEAD] = text.strip()
            elif place == curve == 0:
                draft.name = text.strip()
        self._edited()

    def _paste(self) -> None:
        """A table under the headers of a scenario file replaces the scenarios; any other block fills cells."""
        try:
            sheet = sheet_from_text(QApplication.clipboard().text())
            texts = [line.texts for line in sheet.rows]
            if texts and {"scenario", "dose"} <= {text.casefold() for text in texts[0]}:
                self._replace_from(partial(scenarios_in, [sheet]))
                return
            top, left = min(self.table.selected_cells(), default=(0, _LEAD))
            if texts and left + len(texts[0]) > _LEAD + self._design.dose_count:
                raise InputError(f"The copied cells are {len(texts[0])} columns wide, which do not fit from here.")
        except InputError as error:
            messages.show_error(self, "Nothing was pasted", str(error))
            return
        while len(CURVES) * len(self._drafts) < top + len(texts):
            self._drafts.append(_Draft(self._unused_name(), [[""] * self._design.dose_count for _ in CURVES]))
        self._put(
            [(top + down, left + across, text) for down, line in enumerate(texts) for across, text in enumerate(line)]
        )

    def _unused_name(self) -> str:
        names = {draft.name for draft in self._drafts}
        return next(str(number) for number in itertools.count(len(names) + 1) if str(number) not in names)

    def _duplicate(self) -> None:
        self._drafts.append(_Draft(self._unused_name(), [texts[:] for texts in self._drafts[self._current()].texts]))
        self._edited()
        self.table.setCurrentIndex(self.table.cells.index(len(CURVES) * (len(self._drafts) - 1), 0))
        self.table.scrollToBottom()

    def _remove(self) -> None:
        del self._drafts[self._current()]
        self._edited()

    def _replace(self, scenarios: Sequence[Scenario]) -> None:
        own = tuple(filter(None, (draft.if_valid() for draft in self._drafts)))
        is_built_in = own in ((), paper_scenarios(), starting_scenarios(self._design))
        question = "The scenarios in the table will be replaced. “Save to a file” keeps a copy of them."
        if is_built_in or messages.ask(self, "Replace the scenarios?", question, ["Replace them"]) is not None:
            self.load(self._design, scenarios)
            self.changed.emit()

    def _replace_from(self, read: Callable[[Design, str | None], Sequence[Scenario]]) -> None:
        """Where the command line would name the flag for the decimal sign, ask."""
        try:
            self._replace(read(self._design, None))
        except InputError as error:
            if not (asked := [problem.message for problem in error.problems if problem.field == "decimal"]):
                raise
            question, signs = asked[0].partition(" Say which")[0], ("point", "comma")
            answer = messages.ask(self, "Which is the decimal sign?", question, [f"The {sign}" for sign in signs])
            if answer is not None:
                self._replace(read(self._design, signs[answer]))

    def _import(self) -> None:
        if path := files.to_open(self, "Import scenarios", files.TABLE):
            try:
                self._replace_from(partial(read_scenarios, path))
            except InputError as error:
                messages.show_error(self, "The scenarios cannot be imported", str(error))

    def _save(self) -> None:
        files.save(
            self, "Save the scenarios", "scenarios", files.CSV, lambda path: write_scenarios(path, self.scenarios())
        )
