"""The import dialog's answers: open questions, rows, columns, and where the table is."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from pkboin.days import Day, show_day, today
from pkboin.design import Design
from pkboin.files.patients.fields import list_fields
from pkboin.files.patients.patient_list import Reading, ReadOptions, read_cells
from pkboin.files.patients.qualifiers import EXCLUSIONS, ROW_MARKS
from pkboin.files.tables.column import folded
from pkboin.files.tables.sheet import Sheet
from pkboin.patients import LEVEL_FIELDS, heading
from pkboin.record.import_checks import has_day_numbers
from pkboin_gui import preferences, theme
from pkboin_gui.widgets.basics import button, choice, column, label, named
from pkboin_gui.widgets.date_field import DateField

Options = Sequence[tuple[str, object]]

_MOST_WORDS, _MOST_VALUES = 12, 200
_UNANSWERED = ("Choose…", None)
_PLAIN = {
    "day_first": ("Day and month", (("Day first", True), ("Month first", False))),
    "dose_as": ("Bare doses", (("Levels", "level"), ("Amounts", "amount"))),
    "decimal": ("Decimal sign", (("Point", "point"), ("Comma", "comma"))),
}


def typed_day(text: str, design: Design) -> Day | None:
    read = read_cells(["start_date"], [[text]], design, ReadOptions(day_first=preferences.day_first()))
    return day if isinstance(day := read.rows[0].get("start_date"), float) else None


class Choices(QWidget):
    """The controls are made afresh from each reading. A remembered answer is on show, so is never applied unseen."""

    changed = Signal(ReadOptions)

    def __init__(self, design: Design, sheets: Sequence[Sheet]) -> None:
        super().__init__()
        self._design, self._sheets, self._options, self._reading = design, sheets, ReadOptions(), Reading()
        self.controls: dict[str, QWidget] = {}
        self._section = ""
        self._form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.setVerticalSpacing(4)
        self.setLayout(column(self._form, None, margin=2))

    def show_for(self, reading: Reading, options: ReadOptions) -> None:
        self._reading, self._options = reading, options
        focused = next((name for name, widget in self.controls.items() if widget.hasFocus()), None)
        while self._form.rowCount():
            self._form.removeRow(0)
        self.controls = {}
        for section, add in (
            ("Questions", self._add_questions),
            ("Rows", self._add_rows),
            ("Columns", self._add_columns),
        ):
            self._section = section
            add()
        for first, second in itertools.pairwise(self.controls.values()):
            self.setTabOrder(first, second)
        if focused in self.controls:
            self.controls[focused].setFocus()

    def _set(self, **changes: Any) -> None:
        self._options = replace(self._options, **changes)
        self.changed.emit(self._options)

    def _update(self, option: str, answer: Any) -> None:
        if answer is not None:
            self._set(**vars(self._options.updated(ReadOptions(**{option: answer}))))

    def _add(self, name: str, widget: QWidget) -> None:
        if self._section:
            self._form.addRow(label(self._section, "strong"))
            self._section = ""
        caption = label(" ".join(name.split())[:60])
        caption.setFixedWidth(124)
        self._form.addRow(caption, widget)
        self.controls[name if name not in self.controls else f"{name} {len(self.controls)}"] = widget
        widget.show()

    def _choice(self, name: str, options: Options, chosen: object, answer: Callable[[Any], object]) -> None:
        box = choice(name, ((" ".join(text.split())[:80], index) for index, (text, _) in enumerate(options)))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.setCurrentIndex(next((index for index, (_, value) in enumerate(options) if value == chosen), 0))
        box.activated.connect(lambda index: answer(options[index][1]))
        self._add(name, box)
        if options[box.currentIndex()] is _UNANSWERED:
            box.setStyleSheet(f"QComboBox {{ color: {theme.RED}; font-weight: 600; }}")

    def _add_questions(self) -> None:
        asked = {question.option: question for question in self._reading.questions}
        for question in self._reading.questions:
            if question.option not in _PLAIN:
                name = "Which rows?" if question.option == "where" else "Which column?"
                self._choice(name, [_UNANSWERED, *question.choices], None, partial(self._update, question.option))
        for option, (name, choices) in _PLAIN.items():
            if option in asked or getattr(self._options, option) is not None:
                options = [_UNANSWERED, *(asked[option].choices if option in asked else choices)]
                self._choice(name, options, getattr(self._options, option), partial(self._answer, option))
        if self._options.day_zero is not None or has_day_numbers(self._reading):
            self._add_day_zero()
        for name in dict.fromkeys((*self._options.values, *self._reading.unknown_values)):
            if name in list_fields(self._design):
                self._add_words(name)

    def _answer(self, option: str, answer: object) -> None:
        self._set(**{option: answer})

    def _add_day_zero(self) -> None:
        zero = named(DateField(lambda: self._options.day_zero or today()), "Date of day 0")
        zero.setText("" if self._options.day_zero is None else show_day(self._options.day_zero))
        zero.setPlaceholderText("5 Jan 2026")

        def take() -> None:
            if (day := typed_day(zero.text(), self._design)) != self._options.day_zero:
                self._set(day_zero=day)

        zero.editingFinished.connect(take)
        zero.picked.connect(take)
        self._add("Date of day 0", zero)

    def _add_words(self, name: str) -> None:
        design, mapped = self._design, self._options.values.get(name, {})
        levels = design.scale(name).names if name in LEVEL_FIELDS and design.scale(name).graded else ()
        meanings = design.labels if name == "dose" else (*levels, "Yes", "No", "Pending")
        for text in list(dict.fromkeys([*mapped, *self._reading.unknown_values.get(name, ())]))[:_MOST_WORDS]:
            given = [(mapped[text],) * 2] if text in mapped and mapped[text] not in meanings else []
            options = [_UNANSWERED, *given, *((meaning, meaning) for meaning in meanings)]
            caption = f"{heading(design, name)} “{text}” means"
            self._choice(caption, options, mapped.get(text), partial(self._mean, name, text))

    def _mean(self, name: str, text: str, meaning: str | None) -> None:
        mapped = {**self._options.values.get(name, {}), text: meaning}
        self._set(values={**self._options.values, name: {old: new for old, new in mapped.items() if new is not None}})

    def _add_rows(self) -> None:
        reading = self._reading
        if len(self._sheets) > 1:
            sheets = [(sheet.name, sheet.name) for sheet in self._sheets]
            elsewhere = partial(self._set, header_row=None, columns={}, where=(), where_not=())
            self._choice("Sheet", sheets, reading.sheet, lambda name: elsewhere(sheet=name))
        chosen_row = reading.header_row or self._options.header_row or 1
        number = named(QSpinBox(minimum=1, maximum=9999, value=chosen_row), "Header row")
        number.setKeyboardTracking(False)
        number.valueChanged.connect(lambda value: self._set(header_row=value))
        self._add("Header row", number)
        filtered = self._options.filtered
        for header in filtered:
            self._add_filter(header)
        headers = [(header, header) for header in reading.headers if header and header not in filtered]
        self._choice("Only rows where", [("Add a filter…", None), *headers], None, self._start_filter)
        if self._options != ReadOptions():
            self.controls["Forget"] = button("Forget all choices", partial(self._set, **vars(ReadOptions())), "link")
            self._form.addRow(self.controls["Forget"])

    def _add_filter(self, header: str) -> None:
        kept, barred = (
            tuple(v for h, v in pairs if h == header) for pairs in (self._options.where, self._options.where_not)
        )
        values = self._values_under(header)
        filters = [
            (kept, barred),
            ((), ()),
            *(((value,), ()) for value in values),
            *(((), (value,)) for value in values),
        ]
        choices = [(_filter_text(*each), each) for each in dict.fromkeys(filters)]
        self._choice(f"{header} is", choices, (kept, barred), lambda chosen: self._filter(header, *chosen))

    def _values_under(self, header: str) -> list[str]:
        headers = [folded(text) for text in self._reading.headers]
        if folded(header) not in headers:
            return []
        at = headers.index(folded(header))
        texts = dict.fromkeys(line.cell(at).text for line in self._reading.lines)
        return sorted(texts, key=lambda text: not text)[:_MOST_VALUES]

    def _start_filter(self, header: str | None) -> None:
        if header and (values := self._values_under(header)):
            self._filter(header, values[:1], ())

    def _filter(self, header: str, kept: Sequence[str], barred: Sequence[str]) -> None:
        where, where_not = (
            (*(pair for pair in pairs if pair[0] != header), *((header, value) for value in values))
            for pairs, values in ((self._options.where, kept), (self._options.where_not, barred))
        )
        self._set(where=where, where_not=where_not)

    def _add_columns(self) -> None:
        reading = self._reading
        headers = [("–", None), *((header, header) for header in dict.fromkeys(reading.headers) if header)]
        read_from = {name: source.header for name, source in reading.sources.items()}
        for name in list_fields(self._design):
            was = read_from.get(name)
            self._choice(heading(self._design, name), headers, was, partial(self._map, name, was))
        for at, use in reading.uses.items():
            if use in (*EXCLUSIONS, *ROW_MARKS):
                options = [(str(use), None), ("Leave it unread", {reading.headers[at]: ""})]
                self._choice(reading.headers[at], options, None, partial(self._update, "columns"))

    def _map(self, name: str, was: str | None, header: str | None) -> None:
        if header != was:
            self._update("columns", {header: name} if header else {was: ""})


def _filter_text(kept: Sequence[str], barred: Sequence[str]) -> str:
    either = " or ".join(value or "blank" for value in kept)
    return ", ".join(filter(None, [either, *(f"not {value or 'blank'}" for value in barred)])) or "Any value"
