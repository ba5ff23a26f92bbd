"""The import dialog: the file with what each column becomes, how to read it, and what would change."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QProgressBar, QWidget

from pkboin.days import Day, show_day, today
from pkboin.errors import InputError
from pkboin.files.patients.patient_list import Reading, ReadOptions
from pkboin.files.tables.column import quoted
from pkboin.files.tables.load import Sheet, load_sheets
from pkboin.progress import Checkpoint
from pkboin.record import merge
from pkboin.record.audit import Edit
from pkboin.record.import_answers import recalled
from pkboin.record.state import State
from pkboin.text import count, listing, sentence_case
from pkboin_gui import theme
from pkboin_gui.dialogs import import_tables
from pkboin_gui.dialogs.cutoff import EarlyNoDialog
from pkboin_gui.dialogs.import_choices import Choices, typed_day
from pkboin_gui.dialogs.messages import Dialog, wait_for
from pkboin_gui.jobs import Job
from pkboin_gui.widgets import prose
from pkboin_gui.widgets.basics import button, column, holder, label, named, restyle, row, scrolling, tabbed
from pkboin_gui.widgets.date_field import DateField
from pkboin_gui.widgets.table import Table

_MOST_MESSAGES = 100
_FLAG = re.compile(r'--(column|where|day-zero)( "[^"]*"| \S*=\S*[^\s.,])?')


@dataclass(frozen=True)
class Preview:
    """What one set of answers makes of a file. There is a `plan` only if there are no `problems`."""

    sheets: Sequence[Sheet]
    options: ReadOptions
    reading: Reading
    extracted: Day
    plan: merge.ImportPlan | None
    problems: Sequence[str]


def from_file(parent: QWidget, state: State, path: Path) -> Edit | None:
    """The import, with any move of the data date. None if it was cancelled or the file cannot be read."""
    sheets = wait_for(parent, f"Reading {path.name}", lambda control: load_sheets(path, control.checkpoint))
    return None if sheets is None else from_sheets(parent, state, sheets, path.name)


def from_sheets(parent: QWidget, state: State, sheets: Sequence[Sheet], source: str) -> Edit | None:
    first = wait_for(
        parent,
        f"Reading {source}",
        lambda control: _preview(state, sheets, source, recalled(state, sheets), None, control.checkpoint),
    )
    if first is None:
        return None
    dialog = ImportDialog(parent, state, source, first)
    return dialog.edit if dialog.run() else None


def _preview(
    state: State, sheets: Sequence[Sheet], source: str, options: ReadOptions, day: Day | None, checkpoint: Checkpoint
) -> Preview:
    reading, plan = merge.read_for(state, sheets, options, checkpoint), None
    problems = [f"{question.text} Answer under Questions." for question in reading.questions]
    problems += [cause.message for cause in reading.causes]
    extracted = merge.least_extract_date(state, reading) if day is None else day
    checkpoint()
    if not problems:
        try:
            plan = merge.plan_import(state, reading, source, options, day)
        except InputError as error:
            problems = [problem.message.removeprefix(f"{source}: ") for problem in error.problems]
    return Preview(sheets, options, reading, extracted, plan, problems)


class ImportDialog(Dialog):
    """Each answer reads the file again on a worker. Nothing can be imported until that reading is on show."""

    def __init__(self, parent: QWidget, state: State, source: str, first: Preview) -> None:
        super().__init__(parent, f"Import {source}", "Import")
        self._state, self._source, self._shown, self._job = state, source, first, Job()
        self._options = first.options
        self._extracted: Day | None = None
        self.edit: Edit | None = None
        self.choices = Choices(state.design, first.sheets)
        self.choices.changed.connect(self._answer)
        side = scrolling(self.choices)
        side.setFixedWidth(330)
        self.file, self.changes = Table("The file", widest=200), Table("What would change", stretch=3, widest=600)
        self.tabs, self.messages = tabbed("Preview"), prose.Prose("Problems and warnings")
        self.tabs.addTab(self.file, "The file")
        self.tabs.addTab(self.changes, "What would change")
        self.messages.setFixedHeight(132)
        self.date, self.move_date = named(DateField(lambda: self._shown.extracted), "Date of the extract"), QCheckBox()
        self.date.setFixedWidth(150)
        self.date.textEdited.connect(self._set_date)
        self.date.picked.connect(self._set_date)
        self.move_date.setChecked(True)
        self.move_date.toggled.connect(self._enable)
        self._dating = holder(
            row(
                label("The file is complete up to", wrap=False),
                self.date,
                button("Today", self._set_today, "link"),
                self.move_date,
                None,
            )
        )
        self.status, self.bar = label(role="strong"), QProgressBar(minimum=0, maximum=0)
        self.bar.setFixedSize(120, 12)
        main = column((self.tabs, 1), self.messages, self._dating)
        self.lay_out((row(side, (main, 1)), 1), also=holder(row(self.bar, (self.status, 1))))
        self.status.setWordWrap(False)
        self.resize(self.screen().availableSize().boundedTo(QSize(1240, 680)))
        self.finished.connect(self._job.cancel)
        self._show(first)
        if first.plan and state.rows:
            self.tabs.setCurrentWidget(self.changes)
        (
            self.accept_button if self.accept_button.isDefault() else next(iter(self.choices.controls.values()))
        ).setFocus()

    @property
    def is_reading(self) -> bool:
        return self._job.running

    def accept(self) -> None:
        if (plan := self._shown.plan) is None or not self.accept_button.isEnabled():
            return
        self.edit, day = plan.edit, self._shown.extracted
        if self._moves_date:
            confirmed = nos = merge.nos_settled(self._state, plan.edit, day)
            if nos:
                if not (asking := EarlyNoDialog(self, day, nos)).run():
                    return
                confirmed = asking.confirmed
            self.edit = merge.with_cutoff(self._state, plan.edit, day, confirmed)
        super().accept()

    @property
    def _moves_date(self) -> bool:
        return self.move_date.isChecked() and self._shown.extracted > self._state.cutoff

    def _answer(self, options: ReadOptions) -> None:
        self._options = options
        self._read()

    def _set_today(self) -> None:
        self.date.setText(show_day(today()))
        self._set_date()

    def _set_date(self) -> None:
        day = typed_day(self.date.text(), self._state.design)
        restyle(self.date, "bad", day is None)
        self._extracted = self._shown.extracted if day is None else day
        self._read()

    def _read(self) -> None:
        asked = self._state, self._shown.sheets, self._source, self._options, self._extracted
        self._job.start(lambda control: _preview(*asked, control.checkpoint), self._show, self._fail)
        self._enable()

    def _fail(self, message: str) -> None:
        self._show(replace(self._shown, plan=None, problems=[message]))

    def _show(self, preview: Preview) -> None:
        self._shown, reading, plan, design = preview, preview.reading, preview.plan, self._state.design
        self.choices.show_for(reading, preview.options)
        import_tables.show_file(self.file, design, reading)
        import_tables.show_changes(self.changes, design, plan)
        if plan is None:
            self.tabs.setCurrentWidget(self.file)
        if self._extracted is None:
            self.date.setText(show_day(preview.extracted))
        self._dating.setVisible(not reading.is_laboratory or preview.extracted > self._state.cutoff)
        self.move_date.setText(f"Move the data date there, from {show_day(self._state.cutoff)}")
        self.move_date.setVisible(preview.extracted > self._state.cutoff and plan is not None)
        problems = [prose.paragraph(f"⚠ {_worded(text)}", theme.RED) for text in preview.problems]
        warnings = [
            prose.paragraph(_worded(t), theme.AMBER) for t in (*(plan.warnings if plan else ()), *reading.warnings)
        ]
        html = "".join([*problems, *warnings][:_MOST_MESSAGES])
        unread = [
            text for at, text in enumerate(reading.headers) if text and not (reading.columns[at] or at in reading.uses)
        ]
        if unread and not reading.is_laboratory:  # whose warnings name them
            html += prose.paragraph(f"Not read: {listing(map(quoted, unread), most=30)}.", theme.MUTED)
        self.messages.show_html(html or prose.paragraph("Every column is read.", theme.MUTED))
        self._enable()

    def _enable(self) -> None:
        plan, has_date = self._shown.plan, not self.date.property("bad")
        has_work = plan is not None and bool(plan.edit.changes or self._moves_date)
        self.accept_button.setEnabled(has_work and has_date and not self.is_reading)
        # Enter never overwrites or clears what the trial has, nor passes over a DLT.
        only_adds = plan is not None and all(change.only_adds for change in plan.changed)
        self.accept_button.setDefault(only_adds and not self._shown.reading.dlts_left_out)
        self.bar.setVisible(self.is_reading)
        if self.is_reading:
            self.status.setText("Reading…")
        elif not has_date:
            self.status.setText("Type the extract's date, such as 30 Jun 2026.")
        elif plan is None:
            self.status.setText(
                f"Nothing can be imported yet: {count(len(self._shown.problems), 'problem')} to settle."
            )
        else:
            kept = f" {count(len(plan.missing), 'patient')} not in the file will be kept." * bool(plan.missing)
            self.status.setText(
                (f"{plan.summary}." if plan.edit.changes else "The trial already has all of this.") + kept
            )


def _worded(message: str) -> str:
    """The command line's flags are the dialog's choices."""
    text = sentence_case(_FLAG.sub("the choices on the left", message.replace("(--extract-date)", "below")))
    return text if text.endswith(".") else f"{text}."
