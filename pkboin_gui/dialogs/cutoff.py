"""Moving the data date."""

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCheckBox, QDateEdit, QWidget

from pkboin.conduct.phrases import OUTCOME_NAMES
from pkboin.days import Day, show_day, today
from pkboin.record import edits
from pkboin.record.audit import Edit
from pkboin.record.edits import UncheckedNo
from pkboin.record.state import State
from pkboin_gui.dialogs.messages import Dialog
from pkboin_gui.widgets.basics import clear, column, holder, label, named, no_mnemonic, row, scrolling

_JULIAN_DAY_OF_ORDINAL_0 = 1_721_425


class CutoffDialog(Dialog):
    def __init__(self, parent: QWidget, state: State, allows_future: bool) -> None:
        super().__init__(parent, "Data date", "Set the date")
        self._state = state
        self.boxes: dict[UncheckedNo, QCheckBox] = {}
        self.date = named(QDateEdit(), "Data as of")
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("d MMM yyyy")
        self.date.setMinimumDate(_qt_date(state.last_act) if state.last_act else QDate(1970, 1, 1))
        if not allows_future:
            self.date.setMaximumDate(_qt_date(max(today(), state.cutoff)))
        self.date.setDate(_qt_date(today()))
        self._question = label(
            "Each “No” below was entered before its window ended. Tick those that you have checked are still “No”. "
            "The others go back to pending.",
            "strong",
        )
        self._list = column(spacing=4)
        self._area = scrolling(holder(column(self._list, None)))
        meaning = f"The day up to which the data are complete. So far it has been {show_day(state.cutoff)}."
        self.lay_out(label(meaning), row(label("Data as of", wrap=False), self.date, None), self._question, self._area)
        self.date.dateChanged.connect(self._list_unchecked)
        self._list_unchecked()

    @property
    def day(self) -> Day:
        return float(self.date.date().toJulianDay() - _JULIAN_DAY_OF_ORDINAL_0)

    def edit(self) -> Edit:
        return edits.move_cutoff(self._state, self.day, [no for no, box in self.boxes.items() if box.isChecked()])

    def _list_unchecked(self) -> None:
        ticked = {no for no, box in self.boxes.items() if box.isChecked()}
        clear(self._list)
        self.boxes = {}
        previous: QWidget = self.date
        for no in edits.unchecked_nos(self._state, self.day):
            text = f"Patient {no.patient} had no {OUTCOME_NAMES[no.field]} up to {show_day(no.window_end)}"
            self.boxes[no] = box = QCheckBox(no_mnemonic(text))
            box.setChecked(no in ticked)
            self._list.addWidget(box)
            self.setTabOrder(previous, box)
            previous = box
        self._question.setVisible(bool(self.boxes))
        self._area.setVisible(bool(self.boxes))
        self._area.setFixedHeight(min(260, 28 * len(self.boxes) + 4))
        self.fit_height()


def _qt_date(day: Day) -> QDate:
    return QDate.fromJulianDay(int(day) + _JULIAN_DAY_OF_ORDINAL_0)
