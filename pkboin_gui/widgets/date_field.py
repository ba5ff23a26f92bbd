"""A date that is typed, or picked from a calendar. Qt's own date box turns half-typed dates into other dates."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QDate, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPen, QPixmap, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QWidget

from pkboin.days import Day, show_day, to_date
from pkboin_gui import theme

_WIDTH, _CALENDAR = 126, QSize(280, 230)
_JULIAN_DAY_OF_ZERO = 1_721_425


class DateField(QLineEdit):
    """`near` gives the day at which the calendar opens."""

    picked = Signal()

    def __init__(self, near: Callable[[], Day], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._near = near
        self.calendar: QCalendarWidget | None = None
        self.setMinimumWidth(_WIDTH)
        action = self.addAction(_icon(), QLineEdit.ActionPosition.TrailingPosition)
        action.setText("Calendar (Alt+Down)")
        action.triggered.connect(self.open_calendar)

    def open_calendar(self) -> None:
        if self.isReadOnly():
            return
        self.calendar = calendar = self.calendar or self._new_calendar()
        day = to_date(self._near())
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        size, room = _CALENDAR, self.screen().availableGeometry()
        under = self.mapToGlobal(self.rect().bottomLeft())
        top = under.y() if under.y() + size.height() <= room.bottom() else under.y() - self.height() - size.height()
        calendar.move(QPoint(min(under.x(), room.right() - size.width()), top))
        calendar.show()
        calendar.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.open_calendar()
        else:
            super().keyPressEvent(event)

    def _new_calendar(self) -> QCalendarWidget:
        calendar = QCalendarWidget(self)
        calendar.setWindowFlag(Qt.WindowType.Popup)
        calendar.setFixedSize(_CALENDAR)
        calendar.setAccessibleName("Calendar")
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        calendar.setStyleSheet(
            f"QTableView {{ selection-background-color: {theme.BLUE}; selection-color: {theme.PAPER}; }}"
        )
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        calendar.clicked.connect(self._take)
        calendar.activated.connect(self._take)
        return calendar

    def _take(self, date: QDate) -> None:
        if self.calendar and self.calendar.isVisible():
            self.calendar.hide()
            self.setText(show_day(date.toJulianDay() - _JULIAN_DAY_OF_ZERO))
            self.setModified(True)
            self.picked.emit()


@cache
def _icon() -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        ink = QColor(theme.BLUE)
        painter.setPen(QPen(ink, 2))
        painter.drawRect(3, 5, 26, 24)
        painter.fillRect(3, 5, 26, 7, ink)
        for x in (8, 14, 20):
            for y in (16, 22):
                painter.fillRect(x, y, 4, 4, ink)
    return QIcon(picture)
