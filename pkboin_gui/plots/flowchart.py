"""Drawing the design's flowchart, with a decision's path lit."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QWidget

from pkboin.explain.flowchart import Flowchart, Stage
from pkboin_gui import theme
from pkboin_gui.widgets.pictures import blank, offer_as_picture

_MARGIN, _GAP, _SMALLEST_SCALE = 10, 15, 0.85
_TEXT = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class _Shape:
    """The widths of the three columns, and the heights of a question and of a stage that only acts."""

    question: int
    result: int
    comparison: int
    row: int
    tall_row: int

    @property
    def result_left(self) -> int:
        return _MARGIN + self.question + 48

    @property
    def comparison_left(self) -> int:
        return self.result_left + self.result + 30

    @property
    def width(self) -> int:
        return self.comparison_left + self.comparison + _MARGIN

    def height_of(self, stage: Stage) -> int:
        return self.row if stage.result else self.tall_row

    def height(self, chart: Flowchart) -> int:
        return 2 * _MARGIN - _GAP + sum(self.height_of(stage) + _GAP for stage in chart.stages)


_SCREEN, _PAPER = _Shape(600, 290, 280, 35, 54), _Shape(350, 190, 190, 50, 84)


def flowchart_picture(chart: Flowchart) -> QImage:
    """Upright, so that its type stays legible on a page."""
    image = blank(_PAPER.width, _PAPER.height(chart))
    with QPainter(image) as painter:
        _draw(painter, chart, _PAPER)
    return image


class FlowchartView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart = Flowchart((), "")
        self.setAccessibleName("Flowchart")
        offer_as_picture(self, "Flowchart", lambda: flowchart_picture(self.chart))

    def display(self, chart: Flowchart) -> None:
        self.chart = chart
        # A long chart scrolls, so that its type stays legible.
        self.setMinimumSize(880, round(_SMALLEST_SCALE * _SCREEN.height(chart)))
        path = (f"{stage.question} {'Yes' if stage.taken else 'No'}." for stage in chart.stages if stage.reached)
        self.setAccessibleDescription(" ".join([*path, chart.outcome]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = min(self.width() / _SCREEN.width, self.height() / _SCREEN.height(self.chart))
        with QPainter(self) as painter:
            painter.translate((self.width() - scale * _SCREEN.width) / 2, 0)
            painter.scale(scale, scale)
            _draw(painter, self.chart, _SCREEN)


def _draw(painter: QPainter, chart: Flowchart, shape: _Shape) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    top = float(_MARGIN)
    compared: list[QRectF] = []
    for stage in chart.stages:
        width = shape.question if stage.result else shape.width - 2 * _MARGIN
        question = QRectF(_MARGIN, top, width, shape.height_of(stage))
        _box(painter, question, stage.question, stage.observed, stage.reached, round_by=10 if stage.result else 2)
        if stage is not chart.stages[-1]:
            down = QPointF(_MARGIN + shape.question / 2, question.bottom())
            _arrow(painter, down, down + QPointF(0, _GAP), "no" * bool(stage.result), stage.reached and not stage.taken)
        if stage.result:
            result = QRectF(shape.result_left, top, shape.result, shape.row)
            middle = result.center().y()
            word = "yes" * (stage is not chart.stages[-1])
            _arrow(painter, QPointF(question.right(), middle), QPointF(result.left(), middle), word, stage.taken)
            # Beside the comparison there is no room for the outcome, so the result stands for it.
            ends_here = stage.taken and not stage.compares and bool(compared)
            _box(painter, result, stage.result, "", stage.taken, solid=ends_here)
            if stage.compares:
                compared.append(result)
                _arrow(
                    painter, QPointF(result.right(), middle), QPointF(shape.comparison_left, middle), "", stage.taken
                )
            elif stage.taken and not ends_here:
                _box(
                    painter,
                    QRectF(shape.comparison_left, top, shape.comparison, shape.row),
                    chart.outcome,
                    "",
                    True,
                    solid=True,
                )
                _arrow(painter, QPointF(result.right(), middle), QPointF(shape.comparison_left, middle), "", True)
        top = question.bottom() + _GAP
    if compared:
        box = QRectF(
            shape.comparison_left, compared[0].top(), shape.comparison, compared[-1].bottom() - compared[0].top()
        )
        _box(painter, box, chart.comparison, chart.comparison_observed * chart.compared, chart.compared)
        if chart.compared:
            outcome = QRectF(box.left(), box.top() - shape.row - _GAP, box.width(), shape.row)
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
        [(text, solid, theme.PAPER if solid else theme.INK)],
    )
    lines += [(f"Seen: {observed}", True, theme.BLUE)] * bool(observed)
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
