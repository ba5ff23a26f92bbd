"""Moving the data date."""

from PySide6.QtWidgets import QCheckBox, QWidget

from pkboin.days import Day, show_day, today
from pkboin.errors import InputError
from pkboin.explain.phrases import OUTCOME_NAMES
from pkboin.files.patients.patient_list import read_cells
from pkboin.record import edits
from pkboin.record.audit import Edit
from pkboin.record.edits import UncheckedNo
from pkboin.record.state import State
from pkboin.text import count, sentence_case
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import button, clear, column, field, holder, label, no_mnemonic, restyle, row, scrolling

_QUESTION = (
    "Each “No” below was entered before its window ended. Tick those that you have checked are still “No”. "
    "The others go back to pending."
)


class CutoffDialog(Dialog):
    """The date is read like a cell of the table. Qt's date box turns half-typed dates into other dates."""

    def __init__(self, parent: QWidget, state: State, allows_future: bool) -> None:
        super().__init__(parent, "Data date", "")
        self._state, self._allows_future, self._day = state, allows_future, state.cutoff
        self.boxes: dict[UncheckedNo, QCheckBox] = {}
        self.date, self.problem = field("Data as of", show_day(today()), 130), label(role="problem")
        self.date.selectAll()
        self.tick_all, self._list = button("Tick all", self._tick_all, "link"), column(spacing=4)
        self._area = scrolling(holder(column(self._list, None)))
        self._checklist = holder(column(label(_QUESTION, "strong"), row(self.tick_all, None), self._area))
        meaning = f"The day up to which the data are complete. So far it has been {show_day(state.cutoff)}."
        self.lay_out(
            label(meaning), row(label("Data as of", wrap=False), self.date, (self.problem, 1)), self._checklist
        )
        self.date.textEdited.connect(self._read)
        self._read()

    def edit(self) -> Edit:
        return edits.move_cutoff(self._state, self._day, [no for no, box in self.boxes.items() if box.isChecked()])

    def _typed_day(self) -> Day:
        read, last_act = read_cells(["start_date"], [[self.date.text()]], self._state.design), self._state.last_act
        if not isinstance(day := read.rows[0].get("start_date"), float):
            reasons = [question.text for question in read.questions] + [problem.message for problem in read.problems]
            raise InputError(reasons[0] if reasons else "Type a date such as 30 Jun 2026.")
        if day > max(today(), self._state.cutoff) and not self._allows_future:
            raise InputError(f"{show_day(day)} is in the future.")
        if last_act is not None and day < last_act:
            raise InputError(f"It cannot go back before the committee's last act, {show_day(last_act)}.")
        return day

    def _read(self) -> None:
        try:
            self._day, problem = self._typed_day(), ""
        except InputError as error:
            self._day, problem = self._state.cutoff, sentence_case(str(error))
        self.problem.setText(problem)
        restyle(self.date, "bad", bool(problem))
        self.accept_button.setEnabled(not problem)
        self._list_unchecked()

    def _list_unchecked(self) -> None:
        ticked = {no for no, box in self.boxes.items() if box.isChecked()}
        clear(self._list)
        self.boxes = {}
        previous: QWidget = self.tick_all
        for no in edits.unchecked_nos(self._state, self._day):
            text = f"Patient {no.patient} had no {OUTCOME_NAMES[no.field]} up to {show_day(no.window_end)}"
            self.boxes[no] = box = QCheckBox(no_mnemonic(text))
            box.setChecked(no in ticked)
            box.toggled.connect(self._say_what_happens)
            self._list.addWidget(box)
            self.setTabOrder(previous, box)
            previous = box
        self._checklist.setVisible(bool(self.boxes))
        self._area.setFixedHeight(min(220, 26 * len(self.boxes) + 4))
        self._say_what_happens()
        self.fit_height()

    def _tick_all(self) -> None:
        for box in self.boxes.values():
            box.setChecked(True)

    def _say_what_happens(self) -> None:
        unticked = sum(not box.isChecked() for box in self.boxes.values())
        date = "the date" if self.problem.text() else show_day(self._day)
        self.accept_button.setText(f"Set {date}" + f", and make {count(unticked, 'outcome')} pending" * bool(unticked))
