"""Labels, buttons and layouts. Every label here shows plain text, so users' text is never taken for markup."""

import html
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

Widget = TypeVar("Widget", bound=QWidget)
Box = TypeVar("Box", bound=QBoxLayout)
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""A widget or layout, the same with its stretch, or None for empty space that stretches."""


def label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def symbol_label(text: str) -> QLabel:
    """For our own captions, in which p_T is set with a real subscript."""
    widget = label()
    widget.setTextFormat(Qt.TextFormat.RichText)
    widget.setText(re.sub(r"_(\w)", r"<sub>\1</sub>", html.escape(text)))
    return widget


def say(widget: QLabel, text: str) -> None:
    """Set a label's text, and hide it while it has none."""
    widget.setText(text)
    widget.setVisible(bool(text))


def button(text: str, clicked: Callable[[], object] | None = None, role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    if clicked:
        widget.clicked.connect(lambda: clicked())
    return widget


def field(name: str, text: str = "", width: int = 0) -> QLineEdit:
    widget = named(QLineEdit(text), name)
    if width:
        widget.setFixedWidth(width)
    return widget


def choice(name: str, options: Iterable[tuple[str, object]] = ()) -> QComboBox:
    widget = named(_Choice(), name)
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    offer(widget, options)
    return widget


def offer(widget: QComboBox, options: Iterable[tuple[str, object]]) -> None:
    """Replace a list's options without a signal, keeping the chosen one if it is still there."""
    chosen, blocked = widget.currentData(), widget.blockSignals(True)
    widget.clear()
    for text, value in options:
        widget.addItem(text, value)
    widget.setCurrentIndex(max(widget.findData(chosen), 0))
    widget.blockSignals(blocked)


def tabbed(name: str) -> QTabWidget:
    tabs = named(QTabWidget(), name)
    named(tabs.tabBar(), name)
    return tabs


def named(widget: Widget, name: str) -> Widget:
    widget.setAccessibleName(name)
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def as_tip(text: str) -> str:
    """Tooltips guess at rich text, so give them real rich text."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def no_mnemonic(text: str) -> str:
    """Users' text for a button, a menu or a tab, where & is special."""
    return text.replace("&", "&&")


def row(*items: Item, margin: int = 0, spacing: int = 8) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, spacing)


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def panel(layout: QLayout) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "panel")
    frame.setLayout(layout)
    return frame


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    for part in (widget, area.viewport()):
        part.setAutoFillBackground(False)
    return area


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a form must not change a choice that passes under the pointer."""
        event.ignore()


class Notice(QFrame):
    """A tinted strip with a message and its buttons. It is hidden while it has no message."""

    def __init__(self, kind: str, *buttons: QPushButton, role: str = "") -> None:
        super().__init__()
        self.setProperty("notice", kind)
        self._label = label(role=role)
        layout = row((self._label, 1), *buttons)
        layout.setContentsMargins(10, 4, 8, 4)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def say(self, text: str) -> None:
        self._label.setText(text)
        self.setVisible(bool(text))


class OneLine(QLabel):
    """A label that never widens its window: what does not fit is elided, and the tooltip has it all."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.split()))
        self.setToolTip(as_tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(40, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class OneLineLink(OneLine):
    """One line that can be clicked. What it leads to must be within the keyboard's reach elsewhere."""

    def __init__(self, clicked: Callable[[], object]) -> None:
        super().__init__()
        self._clicked = clicked
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._clicked()


def _filled(layout: Box, items: Iterable[Item], margin: int, spacing: int) -> Box:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, stretch)
        else:
            layout.addWidget(part, stretch)
    return layout
