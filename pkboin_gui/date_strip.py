"""The strip that says when the data date lags behind the calendar, or behind what has been entered."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame

from pkboin.days import show_day, today
from pkboin.record import edits
from pkboin.text import count
from pkboin_gui.commands import Commands
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import OneLine, restyle, row

_DATES = {"start_date": "start", "dlt_date": "DLT", "response_date": "response", "left_date": "leaving"}


class DateStrip(QFrame):
    """Its buttons are on the left, where none of the card's can come under the pointer when it goes."""

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._wanted = session, (True, True)
        self.change = commands.button(commands.move_cutoff, "Change the date…", "link")
        self.offer, self._label = commands.button(commands.catch_up, "Move the data date", "primary"), OneLine()
        self.setLayout(layout := row(self.change, self.offer, (self._label, 1), spacing=12))
        layout.setContentsMargins(10, 3, 8, 3)
        # As high with the offer as without, so that the table does not jump while it is typed in.
        self.offer.setStyleSheet("padding: 1px 10px")
        self.setFixedHeight(self.fontMetrics().height() + 16)
        self._midnight = QTimer(self, interval=60_000)
        self._midnight.timeout.connect(self.refresh)
        self._midnight.start()

    def text(self) -> str:
        return self._label.text()

    def set_wanted(self, offer: bool, age: bool) -> None:
        """What the page in front has use for."""
        self._wanted = offer, age
        self.refresh()

    def refresh(self) -> None:
        session, text = self._session, ""
        age, ahead = int(today() - session.view.as_of), edits.latest_ahead(session.state)
        if ahead and self._wanted[0]:
            text = f"The {_DATES[ahead.field]} of patient {ahead.patient} is after the data date."
            self.offer.setText(f"Move the data date to {show_day(ahead.day)}")
        elif age > 0 and self._wanted[1] and not session.is_scratch:
            text = f"The data date is {count(age, 'day')} before today. It never moves by itself."
        self._label.setText("" if session.tour else text)
        self.offer.setVisible(ahead is not None)
        restyle(self, "notice", "caution" if ahead else "quiet")
        self.setVisible(bool(self.text()))
