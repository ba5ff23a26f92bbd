"""Moving the data date, and checking each early "no" that this would settle."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from pkboin.days import Day, show_day, today
from pkboin.errors import InputError
from pkboin.explain.phrases import OUTCOME_NAMES
from pkboin.files.patients.patient_list import ReadOptions, read_cells
from pkboin.record.edits import UncheckedNo
from pkboin.record.state import State
from pkboin.text import sentence_case
from pkboin_gui import preferences
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import button, column, holder, label, named, no_mnemonic, restyle, row, scrolling
from pkboin_gui.widgets.date_field import DateField


class CutoffDialog(Dialog):
    """The date is read like a cell of the table."""

    def __init__(self, parent: QWidget, state: State) -> None:
        super().__init__(parent, "Data date", "Move the date")
        self._state, self.day = state, max(today(), state.cutoff)
        self.date, self.reading = named(DateField(lambda: self.day), "Data as of"), label()
        self.date.setText(show_day(self.day))
        self.date.selectAll()
        self.reading.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        meaning = f"The day up to which the data are complete. So far it has been {show_day(state.cutoff)}."
        self.lay_out(label(meaning), row(label("Data as of", wrap=False), self.date, (self.reading, 1)))
        self.date.textChanged.connect(self._read)
        self._read()

    def _typed_day(self) -> Day:
        state, options = self._state, ReadOptions(day_first=preferences.day_first())
        read = read_cells(["start_date"], [[self.date.text()]], state.design, options)
        if not isinstance(day := read.rows[0].get("start_date"), float):
            reasons = [question.text for question in read.questions] + [problem.message for problem in read.problems]
            raise InputError(reasons[0] if reasons else "Type a date such as 30 Jun 2026.")
        if state.latest_day is not None and day > state.latest_day:
            raise InputError(f"{show_day(day)} is in the future.")
        if state.last_act is not None and day < state.last_act:
            raise InputError(f"It cannot go back before the committee's last act, {show_day(state.last_act)}.")
        return day

    def _read(self) -> None:
        try:
            self.day, problem = self._typed_day(), ""
        except InputError as error:
            problem = sentence_case(str(error))
        self.reading.setText(problem or show_day(self.day) * (show_day(self.day) != self.date.text()))
        restyle(self.reading, "role", "problem" if problem else "muted")
        restyle(self.date, "bad", bool(problem))
        self.accept_button.setEnabled(not problem)


class EarlyNoDialog(Dialog):
    """Enter neither confirms what was not ticked nor clears it."""

    def __init__(self, parent: QWidget, day: Day, nos: Sequence[UncheckedNo]) -> None:
        super().__init__(parent, f"Still “No” on {show_day(day)}?", "Move the date", width=600)
        self.boxes = {no: QCheckBox(no_mnemonic(_claim(no))) for no in nos}
        self.tick_all = button("Tick all", self._tick_all, "link")
        self.clear_button = button("Make the unticked pending, and move the date", self.accept)
        area = scrolling(holder(column(*self.boxes.values(), None, spacing=4)))
        area.setFixedHeight(min(220, 26 * len(nos) + 4))
        question = "Each was entered before its window ended, so it meant “none so far”. Tick those you have checked."
        self.lay_out(label(question), area, row(self.tick_all, None), also=self.clear_button)
        for box in self.boxes.values():
            box.toggled.connect(self._enable)
        self._enable()

    @property
    def confirmed(self) -> list[UncheckedNo]:
        return [no for no, box in self.boxes.items() if box.isChecked()]

    def _tick_all(self) -> None:
        for box in self.boxes.values():
            box.setChecked(True)

    def _enable(self) -> None:
        self.accept_button.setEnabled(len(self.confirmed) == len(self.boxes))
        self.clear_button.setEnabled(not self.accept_button.isEnabled())


def _claim(no: UncheckedNo) -> str:
    return (
        f"Patient {no.patient} had no {OUTCOME_NAMES[no.field]} up to {show_day(no.window_end)} "
        f"(last known on {show_day(no.entered)})"
    )
