"""The strip that says when the data date lags behind the calendar, or behind what has been entered."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame

from pkboin.days import show_day, today
from pkboin.patients import HEADINGS
from pkboin.record import edits
from pkboin.text import count
from pkboin_gui.commands import Commands
from pkboin_gui.session import Session
from pkboin_gui.widgets.basics import OneLine, restyle, row


class DateStrip(QFrame):
    """Its buttons are on the left, where none of the card's can come under the pointer when it goes."""

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._matters = session, True
        self.change = commands.button(commands.move_cutoff, "Change the date…", "link")
        self.offer, self._label = commands.button(commands.catch_up, "Move the data date", "link"), OneLine()
        self.setLayout(layout := row(self.change, self.offer, (self._label, 1), spacing=12))
        layout.setContentsMargins(10, 3, 8, 3)
        self._midnight = QTimer(self, interval=60_000)
        self._midnight.timeout.connect(self.refresh)
        self._midnight.start()

    def text(self) -> str:
        return self._label.text()

    def set_matters(self, matters: bool) -> None:
        """Whether the page in front depends on the data date."""
        self._matters = matters
        self.refresh()

    def refresh(self) -> None:
        session = self._session
        age, ahead = int(today() - session.view.as_of), edits.latest_ahead(session.state)
        text = f"The data date is {count(age, 'day')} before today. It never moves by itself."
        if ahead:
            what = {"left_date": "date of leaving", "dlt_date": "DLT date"}.get(ahead.field)
            text = f"The {what or HEADINGS[ahead.field].lower()} of patient {ahead.patient} is after the data date."
            self.offer.setText(f"Move the data date to {show_day(ahead.day)}")
        self._label.setText(
            text if self._matters and not session.tour and (ahead or (age > 0 and not session.is_scratch)) else ""
        )
        self.offer.setVisible(ahead is not None)
        restyle(self.offer, "role", "primary" if ahead else "link")
        restyle(self, "notice", "caution" if ahead else "quiet")
        self.setVisible(bool(self.text()))
