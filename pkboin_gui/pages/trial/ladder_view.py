"""The dose ladder on the screen."""

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from pkboin.explain.ladder import Rung, ladder
from pkboin.record.view import Decided
from pkboin_gui.plots.ladder import LadderDrawing
from pkboin_gui.plots.ladder_layout import NARROWEST
from pkboin_gui.plots.trial_plot import about_patient
from pkboin_gui.widgets.basics import as_tip
from pkboin_gui.widgets.pictures import blank, offer_as_picture

_USUAL_TEXT, _LARGEST_TEXT, _SMALLEST_TEXT = 13, 16, 12


class LadderView(QAbstractScrollArea):
    """Its text grows with the room that it has. A ladder that is too long scrolls, and opens at the arrow."""

    cell_wanted = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Dose ladder")
        self.verticalScrollBar().setSingleStep(20)
        self._decided: Decided | None = None
        self.drawing: LadderDrawing | None = None
        offer_as_picture(self, "Dose ladder", self.picture)

    def display(self, decided: Decided) -> None:
        self._decided, before = decided, self.drawing.ladder if self.drawing else None
        shown = ladder(decided.trial, decided.decision)
        self.drawing = self._fitted(LadderDrawing(shown, *self._size()))
        self.setAccessibleDescription("\n".join(map(_in_words, shown.rungs)))
        if before is None or (before.current, before.next) != (shown.current, shown.next):
            self._show_the_arrow()

    def picture(self) -> QImage:
        if not self.drawing:
            return blank(1, 1)
        image = blank(round(self.drawing.width), round(self.drawing.height))
        with QPainter(image) as painter:
            self.drawing.paint(painter)
        return image

    def text_at(self, point: QPointF) -> str:
        if not (self.drawing and self._decided):
            return ""
        if mark := self.drawing.mark_at(point := point + self._scrolled()):
            return about_patient(self._decided.trial.design, mark.patient)
        rows = self.drawing.rows
        return next((_in_words(rung) for rung in self.drawing.ladder.rungs if rows[rung.dose].contains(point)), "")

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.drawing:
            with QPainter(self.viewport()) as painter:
                painter.translate(-self._scrolled())
                self.drawing.paint(painter)
                if down := self._scrolled().y():
                    painter.translate(0, down)
                    self.drawing.paint_headings(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.drawing:
            self.drawing = self._fitted(LadderDrawing(self.drawing.ladder, *self._size()))
            self._show_the_arrow()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        mark = self.drawing.mark_at(event.position() + self._scrolled()) if self.drawing else None
        if mark and event.button() == Qt.MouseButton.LeftButton:
            self.cell_wanted.emit(mark.patient.id, "id")

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), as_tip(self.text_at(QPointF(event.pos()))), self)
            return True
        return super().viewportEvent(event)

    def _size(self) -> tuple[int, int, int]:
        """The drawing's width, its text's size, and the height that it should fill."""
        width, height = self.viewport().width(), self.viewport().height()
        rungs = self._decided.trial.design.dose_count if self._decided else 1
        roomy = min(width // (NARROWEST + 8), height // (2 * rungs + 12), _LARGEST_TEXT)
        text = max(roomy, _USUAL_TEXT if width >= NARROWEST * _USUAL_TEXT and rungs <= 14 else _SMALLEST_TEXT)
        return max(width, NARROWEST * text), text, height

    def _fitted(self, drawing: LadderDrawing) -> LadderDrawing:
        room = self.viewport().size()
        for bar, needed, page in (
            (self.horizontalScrollBar(), drawing.width, room.width()),
            (self.verticalScrollBar(), drawing.height, room.height()),
        ):
            bar.setRange(0, max(0, round(needed) - page))
            bar.setPageStep(page)
        self.viewport().update()
        return drawing

    def _show_the_arrow(self) -> None:
        if self.drawing and (dose := self.drawing.ladder.next or self.drawing.ladder.current):
            self.verticalScrollBar().setValue(
                round(self.drawing.rows[dose].center().y() - self.viewport().height() / 2)
            )

    def _scrolled(self) -> QPointF:
        return QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())


def _in_words(rung: Rung) -> str:
    counts = f" DLTs in {rung.dlts}, responses in {rung.responses}." * bool(rung.dlts)
    return f"{rung.label}.{counts}{f' {rung.levels}.' * bool(rung.levels)} {rung.phrase}."
