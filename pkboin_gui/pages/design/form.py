"""The design form. It is read and checked at every key, and the boundaries and the preview follow."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from pkboin.design import DEFAULTS, METHODS, OPTIONS, PRESETS, Design
from pkboin.errors import InputError, Problem
from pkboin.files.design_file import write_design
from pkboin.record.design_source import design_from, states_pk_target
from pkboin.reports.design_facts import index_note
from pkboin.text import listing
from pkboin_gui.dialogs import files, messages
from pkboin_gui.pages.design import reading, wording
from pkboin_gui.pages.design.boundaries import Boundaries
from pkboin_gui.pages.design.dose_list import DoseLine, DoseList
from pkboin_gui.pages.design.measure_list import Correlations, MeasureList
from pkboin_gui.pages.design.preview import PreviewPanel
from pkboin_gui.pages.design.utility_grid import UtilityGrid
from pkboin_gui.widgets.basics import (
    Item,
    button,
    choice,
    column,
    field,
    holder,
    label,
    offer,
    panel,
    restyle,
    row,
    say,
    scrolling,
)
from pkboin_gui.widgets.fold import Fold
from pkboin_gui.widgets.form_field import FormField, number_text, typed_number

_TEXTS = ("name", "pk_name", "pk_unit")
_UTILITIES = ("utility_neither", "utility_both")
_ONE_MEASURE = {"name": "pk_name", "unit": "pk_unit", "target": "pk_target"}
_SEVERAL_MEASURES = ("pk_combine", "pk_correlation")
_PK_ONLY = (*_ONE_MEASURE.values(), "pk_cutoff", "pk_floor", "pk_outcome", "pk_share", "pk_measures")
_LEVEL_CHOICES = ("start_dose", "titrate_up_to")


class DesignForm(QWidget):
    """`design` is None while any field is bad."""

    changed = Signal()

    def __init__(self, *actions: Item) -> None:
        super().__init__()
        self.design: Design | None = None
        self._amended: Design | None = None
        self._in_use: Collection[int] = ()
        self._chosen_lines: dict[str, DoseLine | None] = {}
        self._loaded, self._first_bad = Design(), ""
        self.entries: dict[str, QLineEdit] = {}
        self.choices: dict[str, QComboBox] = {}
        self.doses, self.grades = DoseList(), UtilityGrid()
        self.boundaries, self.preview = Boundaries(), PreviewPanel()
        self.measures = MeasureList({part: self._entry(name) for part, name in _ONE_MEASURE.items()})
        self.correlations, self.index = Correlations(self.measures), label()
        self.fields = {
            name: FormField(title, self._editor(name), text, wide=name in ("pk_measures", "grades"))
            for name, (title, text) in wording.FIELDS.items()
        }
        for name in ("doses", "pk_correlation"):
            self.fields[name].align_top()
        self._sections = {
            title: panel(column(label(title, "title"), *(self.fields[name] for name in names), margin=12, spacing=6))
            for title, names in wording.SECTIONS.items()
        }
        self.folds = {
            title: Fold(title, when, *(self.fields[name] for name in names), *[self.index] * ("pk_measures" in names))
            for title, (when, names) in wording.FOLDS.items()
        }
        self.problem = button("", self.go_to_problem, "link")
        self.load_button = button("Load a design…", self._load_file)
        self.save_button = button("Save the design…", self._save_file)
        self.area = scrolling(holder(column(*self._sections.values(), *self.folds.values(), None)))
        footer = row(self.load_button, self.save_button, self.problem, None, *actions)
        self.setLayout(column((row((self.area, 1), column(self.preview, (self.boundaries, 1))), 1), footer, margin=8))
        for editor in (self.doses, self.grades, self.measures, self.correlations):
            editor.changed.connect(self._read)

    @property
    def origins(self) -> list[int | None]:
        return [line.origin for line in self.doses.used_lines()]

    def load(
        self, design: Design, has_target: bool = True, amended: Design | None = None, in_use: Collection[int] = ()
    ) -> None:
        """`amended` is the design in force, whose levels are matched by label."""
        self._loaded, self._amended, self._in_use = design, amended, in_use
        old = amended.labels if amended else ()
        origins = [old.index(text) + 1 if text in old else None for text in design.labels]
        self.doses.load([""] * design.doses if isinstance(design.doses, int) else design.labels, origins, in_use)
        self._chosen_lines = {name: [None, *self.doses.lines][getattr(design, name)] for name in _LEVEL_CHOICES}
        for name, entry in self.entries.items():
            entry.setText(getattr(design, name) if name in _TEXTS else number_text(getattr(design, name)))
        if not has_target:
            self.entries["pk_target"].clear()
        for name in ("method", *wording.CHOICES):
            self.choices[name].setCurrentIndex(self.choices[name].findData(getattr(design, name)))
        self.measures.load(design.pk_measures)
        self.correlations.load(design.pk_correlation)
        self.grades.load(design)
        self._unfold([wording.place_of(name) for name in OPTIONS if getattr(design, name) != DEFAULTS[name]])
        self._read()

    def go_to_problem(self) -> None:
        if each := self.fields.get(self._first_bad):
            self.area.ensureWidgetVisible(each)
            (each.editor.findChild(QLineEdit) or each.editor).setFocus()

    def _editor(self, name: str) -> QWidget:
        own = {"doses": self.doses, "grades": self.grades}
        own |= {"pk_measures": self.measures, "pk_correlation": self.correlations}
        if name in own:
            return own[name]
        if name == "plain_utilities":
            return self._utility_table()
        options: dict[str, Any] = {"method": [(m, m) for m in METHODS], **wording.CHOICES}
        options |= dict.fromkeys(("preset", *_LEVEL_CHOICES), ())
        if name not in options:
            return self.entries.get(name) or self._entry(name, 290 if name == "name" else 110)
        self.choices[name] = box = choice(name, options[name])
        box.setMinimumWidth(110)
        box.activated.connect(partial(self._choose, name))
        return box

    def _entry(self, name: str, width: int = 110) -> QLineEdit:
        self.entries[name] = entry = field(name, width=width)
        entry.textEdited.connect(self._read)
        return entry

    def _utility_table(self) -> QWidget:
        neither, both = (self._entry(name, 70) for name in _UTILITIES)
        neither.setAccessibleName("Utility of no DLT and no response")
        both.setAccessibleName("Utility of a DLT and a response")
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        cells: list[list[str | QWidget]] = [
            ["", "Response", "No response"],
            ["No DLT", "  100", neither],
            ["DLT", both, "  0"],
        ]
        for top, line in enumerate(cells):
            for left, cell in enumerate(line):
                grid.addWidget(
                    label(cell, "" if top and left else "muted", False) if isinstance(cell, str) else cell, top, left
                )
        return holder(grid)

    def _unfold(self, fields: Collection[str]) -> None:
        for title, (_, names) in wording.FOLDS.items():
            if any(name in fields for name in names):
                self.folds[title].set_open(True)

    def _choose(self, name: str, _index: int) -> None:
        chosen = self.choices[name].currentData()
        if name in _LEVEL_CHOICES:
            self._chosen_lines[name] = [None, *self.doses.lines][chosen]
        for rule, value in PRESETS.get(chosen, {}).items() if name == "preset" else ():
            self.choices[rule].setCurrentIndex(self.choices[rule].findData(value))
        self._read()

    def _level(self, name: str) -> int:
        """A chosen dose stays chosen when levels are inserted before it."""
        line = self._chosen_lines[name]
        return self.doses.lines.index(line) + 1 if line in self.doses.used_lines() else int(name == "start_dose")

    def _unused(self) -> set[str]:
        """The fields that the other choices make needless. Simulated durations use both windows in any design."""
        method = Design(method=self.choices["method"].currentData())
        needless = (
            (not method.uses_pk, (*_PK_ONLY, *_SEVERAL_MEASURES)),
            (not method.time_to_event, ("suspend",)),
            (not (method.uses_pk or method.time_to_event), ("preset",)),
            (True, _ONE_MEASURE.values() if self.measures.lines else _SEVERAL_MEASURES),
            (self.choices["pk_outcome"].currentData() != "binary", ("pk_share",)),
            (bool(self.grades.scores), ("plain_utilities",)),
        )
        return {name for holds, names in needless if holds for name in names}

    def _typed(self, name: str) -> str | float:
        text = self.entries[name].text()
        if name == "pk_target" and not text.strip():
            raise InputError("type this trial's target: 6000 is only the paper's example")
        return text if name in _TEXTS else typed_number(text)

    def _read(self) -> None:
        unused, labels = self._unused(), self.doses.labels()
        given = {name: self.choices[name].currentData() for name in ("method", *wording.CHOICES)}
        given |= {name: self._level(name) for name in _LEVEL_CHOICES}
        given |= {"doses": labels if any(labels) else len(labels), **self.grades.settings()}
        editors: dict[str, Callable[[], Any]] = {name: partial(given.get, name) for name in given}
        editors |= {name: partial(self._typed, name) for name in self.entries}
        editors |= {"pk_measures": self.measures.value, "pk_correlation": self.correlations.value}
        usable, problems = reading.read(editors | {"utilities": self.grades.utilities}, self._loaded)
        problems = [*self._unlabelled_insertion(labels), *problems]
        problems = [problem for problem in problems if wording.place_of(str(problem.field)) not in unused]
        self.design = None if problems else usable
        self._show(usable, unused, problems, labels)
        self.changed.emit()

    def _unlabelled_insertion(self, labels: Sequence[str]) -> list[Problem]:
        moved = any(origin not in (None, level) for level, origin in enumerate(self.origins, 1))
        if self._in_use and moved and not any(labels):
            return [Problem("give the doses labels, so that inserting a level changes no dose's name", "doses")]
        return []

    def _show(self, usable: Design, unused: set[str], problems: Sequence[Problem], labels: Sequence[str]) -> None:
        complaints = {wording.place_of(str(p.field)): wording.complaint(p) for p in reversed(problems)}
        for name in _UTILITIES:
            restyle(self.entries[name], "bad", any(problem.field == name for problem in problems))
        for name, each in self.fields.items():
            each.setVisible(name not in unused)
            each.complain(complaints.get(name, ""))
        for title, names in wording.SECTIONS.items():
            self._sections[title].setVisible(not unused.issuperset(names))
        for title, (_, names) in wording.FOLDS.items():
            self.folds[title].setVisible(not unused.issuperset(names))
        levels = [(text or f"dose {level}", level) for level, text in enumerate(labels, 1)]
        for name, options in zip(_LEVEL_CHOICES, (levels, [("Off", 0), *levels]), strict=True):
            offer(self.choices[name], options)
            self.choices[name].setCurrentIndex(self.choices[name].findData(self._level(name)))
        preset = next((n for n, rules in PRESETS.items() if rules.items() <= vars(usable).items()), "A mix of the two")
        offer(self.choices["preset"], [(name, name) for name in dict.fromkeys([*PRESETS, preset])])
        self.choices["preset"].setCurrentText(preset)
        self.measures.show_weights(self.choices["pk_combine"].currentData() == "weighted")
        say(self.index, index_note(usable) if usable.pk_measures else "")
        bad = [name for name in wording.FIELDS if name in complaints]
        self._first_bad = bad[0] if bad else ""
        self.problem.setText(f"⚠ To fill in or correct: {listing(map(wording.short_title, bad), most=1)}")
        self.problem.setVisible(bool(bad))
        self._unfold(bad)
        self.save_button.setEnabled(self.design is not None)
        self.boundaries.display(usable, complaints)
        self.preview.follow(self.design)

    def _load_file(self) -> None:
        if path := files.to_open(self, "Load a design", f"{files.DESIGN};;{files.TRIAL}"):
            self.load_file(path)

    def load_file(self, path: Path) -> None:
        try:
            self.load(design_from(path), states_pk_target(path), self._amended, self._in_use)
        except InputError as error:
            messages.show_error(self, "The design cannot be loaded", str(error))

    def _save_file(self) -> None:
        if design := self.design:
            files.save(
                self, "Save the design", design.name or "design", files.DESIGN, lambda path: write_design(path, design)
            )
