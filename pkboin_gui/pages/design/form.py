"""The design form. It is read and checked at every key, and the boundaries follow."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from pkboin.design import METHODS, PRESETS, Design, design_settings
from pkboin.errors import InputError, Problem
from pkboin.files.design_file import read_design, read_design_settings, write_design
from pkboin.text import listing
from pkboin_gui.dialogs import files, messages
from pkboin_gui.pages.design import wording
from pkboin_gui.pages.design.boundaries import Boundaries
from pkboin_gui.pages.design.dose_list import DoseLine, DoseList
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
    scrolling,
)
from pkboin_gui.widgets.form_field import FormField, number_text, typed_number, without_field_name

_TEXTS = ("name", "pk_name", "pk_unit")
_UTILITIES = ("utility_neither", "utility_both")
_PK_ONLY = ("pk_name", "pk_unit", "pk_target", "pk_cutoff", "pk_floor")


class DesignForm(QWidget):
    """`design` is None while any field is bad."""

    changed = Signal()

    def __init__(self, *actions: Item) -> None:
        super().__init__()
        self.design: Design | None = None
        self._amended: Design | None = None
        self._in_use: Collection[int] = ()
        self._start: DoseLine | None = None
        self._loaded = Design()
        self.doses, self.boundaries = DoseList(), Boundaries()
        self.entries: dict[str, QLineEdit] = {}
        self.choices: dict[str, QComboBox] = {}
        self.fields = {
            name: FormField(title, self._editor(name), text) for name, (title, text) in wording.FIELDS.items()
        }
        self.fields["doses"].align_top()
        self._sections = {
            title: panel(column(label(title, "title"), *(self.fields[name] for name in names), margin=12, spacing=6))
            for title, names in wording.SECTIONS.items()
        }
        self._rare = panel(column(*(self.fields[name] for name in wording.RARELY_CHANGED), margin=12, spacing=6))
        self.more = button("", lambda: self._unfold(self._rare.isHidden()), "link")
        self.problem = button("", self.go_to_problem, "link")
        self._first_bad = ""
        self.load_button, self.save_button = (
            button("Load a design…", self._load_file),
            button("Save the design…", self._save_file),
        )
        self.area = scrolling(holder(column(*self._sections.values(), row(self.more, None), self._rare, None)))
        footer = row(self.load_button, self.save_button, self.problem, None, *actions)
        self.setLayout(column((row((self.area, 1), self.boundaries), 1), footer, margin=8))
        self._unfold(False)
        self.doses.changed.connect(self._read)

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
        self._start = self.doses.lines[design.start_dose - 1]
        for name, entry in self.entries.items():
            entry.setText(getattr(design, name) if name in _TEXTS else number_text(getattr(design, name)))
        if not has_target:
            self.entries["pk_target"].clear()
        for name in ("method", *wording.CHOICES):
            self.choices[name].setCurrentIndex(self.choices[name].findData(getattr(design, name)))
        self._read()

    def go_to_problem(self) -> None:
        if each := self.fields.get(self._first_bad):
            self.area.ensureWidgetVisible(each)
            (each.editor.findChild(QLineEdit) or each.editor).setFocus()

    def _editor(self, name: str) -> QWidget:
        if name == "doses":
            return self.doses
        if name == "utilities":
            return self._utility_table()
        options = {"method": [(m, m) for m in METHODS], "preset": [], "start_dose": [], **wording.CHOICES}
        if name not in options:
            return self._entry(name, 290 if name == "name" else 110)
        self.choices[name] = box = choice(name, options[name])
        box.setMinimumWidth(110)
        box.activated.connect({"preset": self._apply_preset, "start_dose": self._choose_start}.get(name, self._read))
        return box

    def _entry(self, name: str, width: int) -> QLineEdit:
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

    def _unfold(self, shown: bool) -> None:
        self._rare.setVisible(shown)
        self.more.setText(f"{'▾' if shown else '▸'} Rarely changed settings")

    def _apply_preset(self) -> None:
        for name, value in PRESETS.get(self.choices["preset"].currentData(), {}).items():
            self.choices[name].setCurrentIndex(self.choices[name].findData(value))
        self._read()

    def _choose_start(self) -> None:
        self._start = self.doses.lines[self.choices["start_dose"].currentIndex()]
        self._read()

    def _unused(self) -> set[str]:
        """The fields that the chosen method does not use. Simulated durations use both windows in any design."""
        method = Design(method=self.choices["method"].currentData())
        unused = set(() if method.uses_pk else _PK_ONLY) | set(() if method.time_to_event else ("suspend",))
        return unused | set(() if method.uses_pk or method.time_to_event else ("preset",))

    def _read(self) -> None:
        unused, labels = self._unused(), self.doses.labels()
        start = self.doses.lines.index(self._start) + 1 if self._start in self.doses.used_lines() else 1
        settings: dict[str, Any] = {name: self.choices[name].currentData() for name in ("method", *wording.CHOICES)}
        settings |= {"doses": labels if any(labels) else len(labels), "start_dose": start}
        problems = self._unlabelled_insertion(labels)
        for name, entry in self.entries.items():
            try:
                settings[name] = entry.text() if name in _TEXTS else typed_number(entry.text())
            except InputError as error:
                typed = "type this trial's target: 6000 is only the paper's example" * (
                    name == "pk_target" and not entry.text()
                )
                problems.append(Problem(typed or str(error), name))
        try:
            Design(**settings)
        except InputError as error:
            problems += error.problems
        # What is left once the bad fields fall back is enough for the boundaries, and covers hidden fields.
        bad = {problem.field for problem in problems} | (
            {"start_dose"} if any(p.field == "doses" for p in problems) else set()
        )
        fallback: dict[str, Any] = design_settings(self._loaded) | {"start_dose": 1, "doses": len(labels)}
        usable = Design(**(fallback | {name: value for name, value in settings.items() if name not in bad}))
        problems = [problem for problem in problems if problem.field not in unused]
        self.design = None if problems else usable
        self._show(usable, unused, problems, labels, start)
        self.changed.emit()

    def _unlabelled_insertion(self, labels: Sequence[str]) -> list[Problem]:
        moved = any(origin not in (None, level) for level, origin in enumerate(self.origins, 1))
        if self._in_use and moved and not any(labels):
            return [Problem("give the doses labels, so that inserting a level changes no dose's name", "doses")]
        return []

    def _show(
        self, usable: Design, unused: set[str], problems: Sequence[Problem], labels: Sequence[str], start: int
    ) -> None:
        complaints = {problem.field: without_field_name(problem) for problem in reversed(problems)}
        for name in _UTILITIES:
            restyle(self.entries[name], "bad", name in complaints)
            if name in complaints:
                complaints["utilities"] = complaints[name]
        for name, each in self.fields.items():
            each.setVisible(name not in unused)
            each.complain(complaints.get(name, ""))
        for title, names in wording.SECTIONS.items():
            self._sections[title].setVisible(not unused.issuperset(names))
        offer(self.choices["start_dose"], [(text or f"dose {level}", level) for level, text in enumerate(labels, 1)])
        self.choices["start_dose"].setCurrentIndex(start - 1)
        rules = {name: getattr(usable, name) for name in wording.CHOICES}
        preset = next((name for name, values in PRESETS.items() if values == rules), "A mix of the two")
        offer(self.choices["preset"], [(name, name) for name in dict.fromkeys([*PRESETS, preset])])
        self.choices["preset"].setCurrentText(preset)
        bad = [name for name in wording.FIELDS if name in complaints]
        self._first_bad = bad[0] if bad else ""
        self.problem.setText(f"⚠ To fill in or correct: {listing(map(wording.short_title, bad), most=1)}")
        self.problem.setVisible(bool(bad))
        if any(name in complaints for name in wording.RARELY_CHANGED):
            self._unfold(True)
        self.save_button.setEnabled(self.design is not None)
        self.boundaries.display(usable, {name for name in complaints if name})

    def _load_file(self) -> None:
        if path := files.to_open(self, "Load a design", files.DESIGN):
            self.load_file(path)

    def load_file(self, path: Path) -> None:
        try:
            self.load(read_design(path), "pk_target" in read_design_settings(path), self._amended, self._in_use)
        except InputError as error:
            messages.show_error(self, "The design cannot be loaded", str(error))

    def _save_file(self) -> None:
        if design := self.design:
            files.save(
                self, "Save the design", design.name or "design", files.DESIGN, lambda path: write_design(path, design)
            )
