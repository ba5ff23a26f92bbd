"""The import dialog: what was read, how to read it, and what would change."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from pkboin.days import is_date, iso_day, parse_day
from pkboin.errors import InputError
from pkboin.files.patients.patient_list import Question, Reading
from pkboin.files.tables.load import Sheet
from pkboin.patients import DATE_FIELDS, FIELDS, heading
from pkboin.record import merge
from pkboin.record.import_answers import recalled
from pkboin.record.rows import shown
from pkboin.record.state import State
from pkboin.text import count
from pkboin_gui import theme
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.models.cells import RIGHT, Cell, Heading
from pkboin_gui.models.patients import YES_NO_FIELDS
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import button, choice, column, field, holder, label, named, row, scrolling, tabbed
from pkboin_gui.widgets.table import Table

_MOST_VALUES = 12
_REMEMBERED = {
    "day_first": ("Order of day and month", (("Day first", True), ("Month first", False))),
    "dose_as": ("Bare numbers in the dose column", (("Levels", "level"), ("Amounts", "amount"))),
    "decimal": ("Decimal sign", (("Point", "point"), ("Comma", "comma"))),
}


class ImportDialog(Dialog):
    """`plan` is set once the file reads cleanly. The controls on the left are rebuilt from each reading."""

    def __init__(self, parent: QWidget, state: State, sheets: Sequence[Sheet], source: str) -> None:
        super().__init__(parent, f"Import {source}", "Import")
        self._state, self._sheets, self._source = state, sheets, source
        self._options = recalled(state, sheets)
        self.plan: merge.ImportPlan | None = None
        self.controls: dict[str, QWidget] = {}
        self._form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        side = scrolling(holder(column(self._form, None, margin=2)))
        side.setFixedWidth(330)
        self.preview, self.changes = Table("What was read", widest=200), Table("What would change", stretch=3)
        self.tabs, self.messages = tabbed("Preview"), prose.Prose("Problems and warnings")
        self.tabs.addTab(self.preview, "What was read")
        self.tabs.addTab(self.changes, "What would change")
        self.messages.setFixedHeight(120)
        self.status = label(role="strong")
        self.lay_out((row(side, (column((self.tabs, 1), self.messages), 1)), 1), self.status)
        self.resize(self.screen().availableSize().boundedTo(QSize(1180, 640)))
        self._read()
        if self.plan and state.rows:
            self.tabs.setCurrentWidget(self.changes)

    def _set(self, **changes: Any) -> None:
        self._options, self.plan = replace(self._options, **changes), None
        self.accept_button.setEnabled(False)
        # Later, because reading again replaces the control that is sending this signal.
        QTimer.singleShot(0, self, self._read)

    def _read(self) -> None:
        reading = merge.read_for(self._state, self._sheets, self._options)
        problems = [question.text for question in reading.questions] + [p.message for p in reading.problems]
        self.plan = None
        if self._has_day_numbers(reading):
            problems.append("The file has day numbers. Give the date of day 0, on the left.")
        if not problems:
            try:
                self.plan = merge.plan_import(self._state, reading, self._source, self._options)
            except InputError as error:
                problems = [problem.message for problem in error.problems]
        self._show_controls(reading)
        self._show_preview(reading)
        self._show_changes()
        html = "".join(prose.paragraph(f"⚠ {text}", theme.RED) for text in problems[:200])
        warnings = (*(self.plan.warnings if self.plan else ()), *reading.warnings)
        html += "".join(prose.paragraph(text, theme.AMBER) for text in warnings)
        self.messages.show_html(html or prose.paragraph("Every cell was read.", theme.MUTED))
        self.accept_button.setEnabled(bool(self.plan and self.plan.edit.changes))
        if (plan := self.plan) is None:
            self.status.setText(f"Nothing can be imported yet: {count(len(problems), 'problem')} to settle.")
        else:
            counts = f"{count(len(plan.new), 'new patient')}, {count(len(plan.changed), 'changed value')}."
            missing = f" {count(len(plan.missing), 'patient')} not in the file will be kept." * bool(plan.missing)
            self.status.setText((counts if plan.edit.changes else "The trial already has all of this.") + missing)

    def _has_day_numbers(self, reading: Reading) -> bool:
        days = (cells.get(name) for cells in reading.rows for name in DATE_FIELDS)
        return any(isinstance(day, float | int) and not is_date(day) for day in days)

    def _show_controls(self, reading: Reading) -> None:
        focused = next((name for name, widget in self.controls.items() if widget.hasFocus()), None)
        while self._form.rowCount():
            self._form.removeRow(0)
        self.controls = {}
        self._add_questions(reading)
        self._add_values(reading)
        self._form.addRow(label("Columns", "strong"))
        design = self._state.design
        for header, name in zip(reading.headers, reading.columns, strict=True):
            if header:
                box = self._choice(header, [("Not used", ""), *((heading(design, f), f) for f in FIELDS)], name)
                box.activated.connect(partial(self._map_column, reading, header, box))
        self._add_location(reading)
        widgets = list(self.controls.values())
        for first, second in itertools.pairwise(widgets):
            self.setTabOrder(first, second)
        if focused in self.controls:
            self.controls[focused].setFocus()

    def _add(self, name: str, widget: QWidget) -> None:
        caption = label(" ".join(name.split()))
        caption.setFixedWidth(140)
        self._form.addRow(caption, widget)
        self.controls[name] = widget
        widget.show()

    def _choice(self, name: str, options: Sequence[tuple[str, object]], chosen: object) -> QComboBox:
        box = choice(name, options)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setCurrentIndex(next((index for index, (_, value) in enumerate(options) if value == chosen), 0))
        self._add(name, box)
        return box

    def _add_questions(self, reading: Reading) -> None:
        """An answered question stays on show, so that a remembered answer is never applied unseen."""
        asked: dict[str, Question] = {question.option: question for question in reading.questions}
        for option, (title, choices) in _REMEMBERED.items():
            if option in asked or getattr(self._options, option) is not None:
                options = [("Choose…", None), *(asked[option].choices if option in asked else choices)]
                box = self._choice(title, options, getattr(self._options, option))
                box.activated.connect(partial(self._answer, option, box))
        if self._options.day_zero is not None or self._has_day_numbers(reading):
            zero = field("Date of day 0", "" if self._options.day_zero is None else iso_day(self._options.day_zero))
            zero.setPlaceholderText("2026-01-05")
            zero.textEdited.connect(self._set_day_zero)
            self._add("Date of day 0", zero)

    def _add_values(self, reading: Reading) -> None:
        design = self._state.design
        for name in ("dose", *YES_NO_FIELDS):
            mapped = self._options.values.get(name, {})
            meanings = design.labels if name == "dose" else ("Yes", "No", "Pending")
            for text in list(dict.fromkeys([*mapped, *reading.unknown_values.get(name, ())]))[:_MOST_VALUES]:
                options = [("Choose…", None), *((meaning, meaning) for meaning in meanings)]
                box = self._choice(f"{heading(design, name)} “{text}” means", options, mapped.get(text))
                box.activated.connect(partial(self._map_value, name, text, box))

    def _add_location(self, reading: Reading) -> None:
        self._form.addRow(label("Where the table is", "strong"))
        if len(self._sheets) > 1:
            sheets = self._choice("Sheet", [(sheet.name, sheet.name) for sheet in self._sheets], reading.sheet)
            sheets.activated.connect(lambda: self._set(sheet=sheets.currentData(), header_row=None))
        number = named(QSpinBox(minimum=1, maximum=9999, value=reading.header_row or 1), "Header row")
        number.setKeyboardTracking(False)
        number.valueChanged.connect(lambda value: self._set(header_row=value))
        self._add("Header row", number)
        if self._options != type(self._options)():
            self._form.addRow(button("Forget these choices", lambda: self._set(**vars(type(self._options)())), "link"))

    def _answer(self, option: str, box: QComboBox, _index: int) -> None:
        self._set(**{option: box.currentData()})

    def _set_day_zero(self, text: str) -> None:
        try:
            if is_date(day := parse_day(text)):
                self._set(day_zero=day)
                return
        except InputError:
            pass
        self.plan = None
        self.accept_button.setEnabled(False)

    def _map_column(self, reading: Reading, header: str, box: QComboBox, _index: int) -> None:
        name = box.currentData()
        displaced = {
            other: "" for other, was in zip(reading.headers, reading.columns, strict=True) if name and was == name
        }
        self._set(columns={**self._options.columns, **displaced, header: name})

    def _map_value(self, name: str, text: str, box: QComboBox, _index: int) -> None:
        mapped = {**self._options.values.get(name, {}), text: box.currentData()}
        self._set(values={**self._options.values, name: {old: new for old, new in mapped.items() if new}})

    def _show_preview(self, reading: Reading) -> None:
        design = self._state.design
        used = [(place, name) for place, name in enumerate(reading.columns) if name]
        used += [(-1, name) for name in sorted(reading.inferred)]
        problems = {(problem.row, problem.field): problem.message for problem in reading.problems}

        def render(index: int) -> list[Cell]:
            cells = [Cell(str(reading.row_numbers[index]), theme.FAINT)]
            for place, name in used:
                text = reading.sources[name].cells[index].text if place >= 0 else ""
                if name in reading.rows[index] and (index, name) not in problems:
                    cells.append(
                        Cell(
                            shown(design, name, reading.rows[index][name]), italic=place < 0, tip=f"In the file: {text}"
                        )
                    )
                else:
                    tip = problems.get((index, name), "")
                    cells.append(Cell(text, theme.RED, theme.TINTS[theme.RED], sign="⚠" if tip else "?", tip=tip))
            return cells

        headings = [Heading("Row", RIGHT), *(Heading(heading(design, name)) for _, name in used)]
        self.preview.fill_lazily(headings, len(reading.rows), render)

    def _show_changes(self) -> None:
        design, rows = self._state.design, []
        if plan := self.plan:
            for change in plan.changed:
                text = f"{change.old or 'blank'} → {change.new or 'blank'}"
                rows.append(
                    [Cell("Changed", theme.ORANGE, bold=True), Cell(change.patient), Cell(change.heading), Cell(text)]
                )
            for name in plan.missing:
                rows.append([Cell("Not in the file", theme.RED, bold=True), Cell(name), Cell(), Cell("Kept as it is")])
            for new in plan.new:
                names = ("cohort", "dose", "dlt", "response", "auc", "start_date")
                cells = ((heading(design, name), shown(design, name, new.cells[name])) for name in names)
                text = ", ".join(f"{title} {value}" for title, value in cells if value)
                rows.append([Cell("New", theme.TEAL, bold=True), Cell(new.patient.id), Cell(), Cell(text)])
        self.changes.fill([Heading(text) for text in ("What", "Patient", "Column", "Values")], rows)
