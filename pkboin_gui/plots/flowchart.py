"""Drawing the design's flowchart, with today's path lit."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from pkboin.conduct.flowchart import Flowchart, Stage
from pkboin_gui import theme
from pkboin_gui.widgets.pictures import blank, offer_as_picture

WIDTH = 1180
_MARGIN, _GAP, _ROW, _TALL_ROW = 10, 15, 38, 54
_QUESTION, _RESULT, _COMPARISON = (10, 560), (620, 250), (915, 255)
_TEXT = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def height_of(chart: Flowchart) -> int:
    return 2 * _MARGIN - _GAP + sum(_row_height(stage) + _GAP for stage in chart.stages)


def flowchart_picture(chart: Flowchart) -> QImage:
    image = blank(WIDTH, height_of(chart))
    with QPainter(image) as painter:
        _draw(painter, chart)
    return image


class FlowchartView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart = Flowchart((), "")
        self.setAccessibleName("Flowchart")
        self.setMinimumSize(700, 380)
        offer_as_picture(self, "Flowchart", lambda: flowchart_picture(self.chart))

    def display(self, chart: Flowchart) -> None:
        self.chart = chart
        path = (f"{stage.question} {'Yes' if stage.taken else 'No'}." for stage in chart.stages if stage.reached)
        self.setAccessibleDescription(" ".join([*path, chart.outcome]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = min(self.width() / WIDTH, self.height() / height_of(self.chart))
        with QPainter(self) as painter:
            painter.translate((self.width() - scale * WIDTH) / 2, 0)
            painter.scale(scale, scale)
            _draw(painter, self.chart)


def _row_height(stage: Stage) -> int:
    return _ROW if stage.result else _TALL_ROW


def _draw(painter: QPainter, chart: Flowchart) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    top, compared = float(_MARGIN), []
    for stage in chart.stages:
        width = _QUESTION[1] if stage.result else WIDTH - 2 * _MARGIN
        question = QRectF(_QUESTION[0], top, width, _row_height(stage))
        _box(painter, question, stage.question, stage.observed, stage.reached, round_by=10 if stage.result else 2)
        if stage is not chart.stages[-1]:
            down = QPointF(_QUESTION[0] + _QUESTION[1] / 2, question.bottom())
            _arrow(painter, down, down + QPointF(0, _GAP), "no" * bool(stage.result), stage.reached and not stage.taken)
        if stage.result:
            result = QRectF(_RESULT[0], top, _RESULT[1], _ROW)
            middle = result.center().y()
            word = "yes" * (stage is not chart.stages[-1])
            _arrow(painter, QPointF(question.right(), middle), QPointF(result.left(), middle), word, stage.taken)
            _box(painter, result, stage.result, "", stage.taken)
            if stage.compares:
                compared.append(result)
                _arrow(painter, QPointF(result.right(), middle), QPointF(_COMPARISON[0], middle), "", stage.taken)
            elif stage.taken:
                _box(painter, QRectF(_COMPARISON[0], top, _COMPARISON[1], _ROW), chart.outcome, "", True, solid=True)
                _arrow(painter, QPointF(result.right(), middle), QPointF(_COMPARISON[0], middle), "", True)
        top = question.bottom() + _GAP
    if compared:
        box = QRectF(_COMPARISON[0], compared[0].top(), _COMPARISON[1], compared[-1].bottom() - compared[0].top())
        _box(painter, box, chart.comparison, chart.comparison_observed * chart.compared, chart.compared)
        if chart.compared:
            outcome = QRectF(box.left(), box.top() - _ROW - _GAP, box.width(), _ROW)
            _arrow(painter, QPointF(box.center().x(), box.top()), QPointF(box.center().x(), outcome.bottom()), "", True)
            _box(painter, outcome, chart.outcome, "", True, solid=True)


def _font(size: int, bold: bool = False) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(size)
    font.setBold(bold)
    return font


def _box(
    painter: QPainter, box: QRectF, text: str, observed: str, lit: bool, round_by: int = 2, solid: bool = False
) -> None:
    painter.setPen(QPen(QColor(theme.BLUE if lit else theme.FAINT), 2.2 if lit else 1))
    painter.setBrush(QColor(theme.BLUE if solid else theme.TINTS[theme.BLUE] if lit else theme.PAPER))
    painter.drawRoundedRect(box, round_by, round_by)
    inside, lines = (
        box.adjusted(8, 1, -8, -1),
        [(text, solid, theme.PAPER if solid else theme.INK if lit else theme.MUTED)],
    )
    lines += [(f"Today: {observed}", True, theme.BLUE)] * bool(observed)
    # Long labels get smaller type rather than being cut off.
    for size in range(13, 6, -1):
        heights = []
        for words, bold, _ in lines:
            painter.setFont(_font(size, bold))
            heights.append(painter.boundingRect(inside, _TEXT, words).height())
        if sum(heights) <= inside.height():
            break
    top = inside.center().y() - sum(heights) / 2
    for (words, bold, colour), height in zip(lines, heights, strict=True):
        painter.setFont(_font(size, bold))
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(inside.left(), top, inside.width(), height), _TEXT, words)
        top += height


def _arrow(painter: QPainter, start: QPointF, end: QPointF, word: str, lit: bool) -> None:
    colour, way = QColor(theme.BLUE if lit else theme.FAINT), end - start
    back = way * (-7 / way.manhattanLength())
    side = QPointF(back.y(), -back.x()) * 0.6
    painter.setPen(QPen(colour, 2.6 if lit else 1))
    painter.drawLine(start, end + back)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon([end, end + back + side, end + back - side])
    painter.setPen(colour)
    painter.setFont(_font(11, lit))
    painter.drawText(start + (QPointF(12, -5) if way.x() else QPointF(9, 11)), word)
