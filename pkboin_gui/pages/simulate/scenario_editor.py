"""The scenarios as a table to type and paste into, beside the chosen one's true curves."""

import copy
import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QCheckBox, QMenu, QPushButton

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.files.scenario_file import read_scenarios, scenarios_in, write_scenarios
from pkboin.files.tables.load import sheet_from_text
from pkboin.reports.study.truth import column_title
from pkboin.simulation.scenarios import Scenario, check_scenarios, full_columns
from pkboin.study.definition import Study
from pkboin.study.scenarios import PAPER_DESIGN, first_target, paper_scenarios, starting_scenarios
from pkboin.text import listing, sentence_case
from pkboin_gui import theme
from pkboin_gui.dialogs import files, messages
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.pages.simulate.drafts import Draft
from pkboin_gui.pages.simulate.panel import Panel
from pkboin_gui.plots.simulation import TruthPlot
from pkboin_gui.widgets.basics import Notice, button, column, label, row
from pkboin_gui.widgets.editable_table import EditableModel, EditableTable

_LEAD = 2  # the columns before the doses
_STARTING = "A starting set, which follows the design until you change it. Add what is known of your drug."


@dataclass
class _Set:
    """What an undo brings back. `filled_in` has the levels whose values were taken from their neighbours."""

    drafts: list[Draft] = field(default_factory=list)
    is_starting: bool = True
    filled_in: tuple[int, ...] = ()


class _Model(EditableModel):
    def is_editable(self, row: int, column: int) -> bool:
        return column >= _LEAD or (column == 0 and self.cell(row, 0).starts_group)


class _Table(EditableTable):
    def __init__(self, put: Callable[[Sequence[tuple[int, int, str]]], None], paste: Callable[[], None]) -> None:
        super().__init__("Scenarios", _Model(), widest=200)
        self._put, self._paste = put, paste

    def enter(self, cells: Sequence[tuple[int, int]], text: str) -> None:
        self._put([(row, column, text) for row, column in cells])

    def paste(self) -> None:
        self._paste()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A number typed on a row's heading goes to its first dose. Lost, it would shift the rest of the row."""
        here = self.currentIndex()
        is_heading = here.isValid() and not self.cells.flags(here) & Qt.ItemFlag.ItemIsEditable
        if is_heading and event.text() and event.text() in "0123456789.,":
            self.select(here.siblingAtColumn(_LEAD))
        super().keyPressEvent(event)


class ScenarioEditor(Panel):
    def __init__(self) -> None:
        super().__init__()
        self._design, self._set, self._earlier = Design(), _Set(), list[_Set]()
        self._with_pk: Design | None = None
        self.table, self.plot, self._about = _Table(self._put, self._paste), TruthPlot(), label(role="help")
        self.checked = button("I have checked them", self._confirm, "link")
        self.notice = Notice("caution", self.checked)
        self.replace_button, menu = QPushButton("Replace with"), QMenu(self)
        menu.addAction("The starting set for this design", lambda: self._replace(()))
        self._paper = menu.addAction("The paper's 14 scenarios", lambda: self._replace(paper_scenarios()))
        menu.addAction("A file…", self._import)
        self.replace_button.setMenu(menu)
        self.add, self.remove = button("Duplicate", self._duplicate), button("Remove", self._remove)
        self.detailed = QCheckBox()
        save = button("Save to a file…", self._save)
        tools = row(self.add, self.remove, self.replace_button, save, self.detailed, (self._about, 1))
        self.setLayout(column(tools, self.notice, (row((self.table, 62), (self.plot, 38)), 1), margin=8, spacing=6))
        undo = QShortcut(QKeySequence("Ctrl+Z"), self.table, context=Qt.ShortcutContext.WidgetShortcut)
        undo.activated.connect(self._undo)
        self.detailed.clicked.connect(self._detail)
        self.table.selectionModel().currentChanged.connect(self._draw)
        self.table.selectionModel().selectionChanged.connect(self._draw)

    def load(self, design: Design, study: Study) -> None:
        self._design, self._with_pk = design, study.exposure_design(design)
        self._set = _Set([*map(Draft.of, study.scenarios)], not study.scenarios, study.filled_in)
        self._earlier = [copy.deepcopy(self._set)]
        self._paper.setEnabled(design.dose_count == PAPER_DESIGN.dose_count)
        graded = design.toxicity_scale.graded or design.efficacy_scale.graded
        parts = ["level"] * graded + ["PK measure"] * bool(design.pk_measures)
        self.detailed.setText(f"Give each {' and '.join(parts)} in this scenario")
        self.detailed.setVisible(bool(parts))
        self._show()

    def set_exposure_design(self, with_pk: Design | None) -> None:
        """Exposures show only while one of the designs compared uses them."""
        if with_pk != self._with_pk:
            self._with_pk = with_pk
            self._show()

    def read(self) -> dict[str, Any]:
        return {"scenarios": () if self._set.is_starting else self.scenarios(), "filled_in": self._set.filled_in}

    def read_what_is_good(self) -> dict[str, Any]:
        """A scenario that was never whole is left out."""
        drafts = [draft.mended() for draft in self._set.drafts]
        with suppress(InputError):
            check_scenarios(self._design, scenarios := tuple(filter(None, map(self._valid, drafts))))
            return {"scenarios": scenarios, "filled_in": self._set.filled_in}
        return {}

    def scenarios(self) -> tuple[Scenario, ...]:
        """Raises `InputError` while any is impossible."""
        scenarios = tuple(draft.scenario(self._design, bool(self._with_pk)) for draft in self._set.drafts)
        check_scenarios(self._design, scenarios)
        return scenarios

    def _lines(self) -> list[tuple[Draft, str]]:
        """What each row of the table holds."""
        return [(draft, head) for draft in self._set.drafts for head in draft.shown(bool(self._with_pk))]

    def _current(self) -> Draft:
        lines = self._lines()
        return lines[min(max(self.table.currentIndex().row(), 0), len(lines) - 1)][0]

    def _valid(self, draft: Draft) -> Scenario | None:
        return draft.if_valid(self._design, bool(self._with_pk))

    def _undo(self) -> None:
        if len(self._earlier) > 1:
            self._set = self._earlier[-2]
            del self._earlier[-2:]
            self._edited(self._set.is_starting)

    def _edited(self, is_starting: bool = False) -> None:
        self._set.is_starting = is_starting
        self._earlier.append(copy.deepcopy(self._set))
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        if self._set.is_starting:
            self._set.drafts = [*map(Draft.of, starting_scenarios(self._design, self._with_pk))]
        design, lines, filled_in = self._design, self._lines(), self._set.filled_in

        def render(index: int) -> list[Cell]:
            (draft, head), first = lines[index], not index or lines[index - 1][0] is not lines[index][0]
            obd = scenario.true_obd(design) if (scenario := self._valid(draft)) else None
            cells = [Cell(draft.name * first, bold=True), Cell(column_title(design, head), theme.MUTED)]
            for level, text in enumerate(draft.texts[head], 1):
                cell = Cell(text, italic=level in filled_in)
                if problem := draft.problem(head, level - 1):
                    cell = Cell(text, theme.RED, theme.TINTS[theme.RED], sign="⚠", tip=problem)
                elif level == obd:
                    cell = Cell(
                        text, theme.BLUE, theme.TINTS[theme.BLUE], True, cell.italic, "The true OBD", "★" * first
                    )
                cells.append(cell)
            return [cell._replace(starts_group=first) for cell in cells]

        headings = [Heading("Scenario"), Heading("True"), *(Heading(name, RIGHT) for name in design.labels)]
        self.table.fill_lazily(headings, len(lines), render)
        self._about.setText(_STARTING * self._set.is_starting)
        self._advise()
        self._draw()

    def _advise(self) -> None:
        advice, confirmable = "", False
        try:
            is_the_papers = self.scenarios() == paper_scenarios()
            if confirmable := bool(self._set.filled_in):
                doses = listing(map(self._design.label, self._set.filled_in))
                advice = f"The values at {doses} were filled in from the neighbouring doses. Check or replace them."
            elif is_the_papers and self._with_pk and first_target(self._with_pk) != PAPER_DESIGN.pk_target:
                advice = "The paper's scenarios are made for a PK target of 6,000. The starting set suits this design."
        except InputError as error:
            advice = f"⚠ {sentence_case(error.problems[0].message)}"
        self.notice.say(advice)
        self.checked.setVisible(confirmable)

    def _confirm(self) -> None:
        self._set.filled_in = ()
        self._edited()

    def _draw(self) -> None:
        if not self._set.drafts:
            return
        draft = self._current()
        self.plot.display(self._design, scenario := self._valid(draft), self._with_pk)
        self.remove.setEnabled(len(self._set.drafts) > 1 and bool(self.table.selectedIndexes()))
        self.detailed.setChecked(draft.is_detailed)
        self.detailed.setEnabled(scenario is not None)

    def _detail(self) -> None:
        if scenario := self._valid(draft := self._current()):
            plain = Scenario(scenario.name, scenario.toxicity, scenario.efficacy, scenario.pk)
            draft.texts = Draft.of(plain, None if draft.is_detailed else full_columns(self._design, plain)).texts
            self._edited()

    def _put(self, cells: Sequence[tuple[int, int, str]]) -> None:
        lines = self._lines()
        for line, place, text in cells:
            draft, head = lines[line]
            if place >= _LEAD:
                draft.put(head, place - _LEAD, text.strip())
            elif place == 0 and head == next(iter(draft.texts)):
                draft.name = text.strip()
        if cells:
            self._edited()

    def _paste(self) -> None:
        """A table under the headers of a scenario file replaces the scenarios; any other block fills cells."""
        try:
            sheet = sheet_from_text(QApplication.clipboard().text())
            texts = [line.texts for line in sheet.rows]
            if texts and {"scenario", "dose"} <= {text.casefold() for text in texts[0]}:
                self._replace_from(partial(scenarios_in, [sheet]))
                return
            if not self.table.selected_cells():
                raise InputError("Select the cell where the copied cells should begin.")
            (top, left), width = min(self.table.selected_cells()), max(map(len, texts), default=0)
            if left + width > _LEAD + self._design.dose_count:
                raise InputError(f"The copied cells are {width} columns wide, which do not fit from here.")
        except InputError as error:
            messages.show_error(self, "Nothing was pasted", str(error))
            return
        while len(self._lines()) < top + len(texts):
            blanks = {head: [""] * self._design.dose_count for head in self._set.drafts[-1].texts}
            self._set.drafts.append(Draft(self._unused_name(), blanks))
        self._put(
            [(top + down, left + across, text) for down, line in enumerate(texts) for across, text in enumerate(line)]
        )

    def _unused_name(self) -> str:
        names = {draft.name for draft in self._set.drafts}
        return next(str(number) for number in itertools.count(len(names) + 1) if str(number) not in names)

    def _duplicate(self) -> None:
        first_line = len(self._lines())
        self._set.drafts.append(replace(copy.deepcopy(self._current()), name=self._unused_name()))
        self._edited()
        self.table.select(self.table.cells.index(first_line, 0))
        self.table.scrollToBottom()
        self.table.setFocus()

    def _remove(self) -> None:
        """Every scenario that has a selected cell, but never the last one left."""
        lines, drafts = self._lines(), self._set.drafts
        chosen = {id(lines[line][0]) for line, _ in self.table.selected_cells()}
        self._set.drafts = [draft for draft in drafts if id(draft) not in chosen] or drafts[:1]
        self._edited()
        self.table.setFocus()

    def _replace(self, scenarios: Sequence[Scenario]) -> None:
        """None at all means the starting set."""
        is_built_in = self._set.is_starting or tuple(map(self._valid, self._set.drafts)) == paper_scenarios()
        question = "The scenarios in the table will be replaced. “Save to a file” keeps a copy of them."
        if is_built_in or messages.ask(self, "Replace the scenarios?", question, ["Replace them"]) is not None:
            self._set = _Set([*map(Draft.of, scenarios)])
            self._edited(is_starting=not scenarios)

    def _replace_from(self, read: Callable[..., Sequence[Scenario]]) -> None:
        """Where the command line would name the flag for the decimal sign, ask."""
        warnings: list[str] = []
        try:
            scenarios = read(self._design, None, warnings.append)
        except InputError as error:
            if not (asked := [problem.message for problem in error.problems if problem.field == "decimal"]):
                raise
            question, signs = asked[0].partition(" Say which")[0], ("point", "comma")
            answer = messages.ask(self, "Which is the decimal sign?", question, [f"The {sign}" for sign in signs])
            if answer is None:
                return
            warnings.clear()
            scenarios = read(self._design, signs[answer], warnings.append)
        if not warnings or messages.ask(self, "Check how it was read", "\n".join(warnings), ["Go on"]) is not None:
            self._replace(scenarios)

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
