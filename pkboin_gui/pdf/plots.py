"""A report's plot, drawn with lines and letters so that it stays sharp and its type keeps its size."""

import itertools
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from pkboin.reports.content import Plot, Point, Series
from pkboin.reports.excel import styles
from pkboin.reports.plain_text import one_line
from pkboin_gui.pdf.lettering import Lettering, colour

_ABOVE, _RIGHT, _LINE, _KEY_SIGN, _MARK = 28, 22, 16, 26, 4
_PIXELS_PER_POINT = 4 / 3
_LABEL = styles.Style(size=9, align="center")
_DASHES = {"dash": Qt.PenStyle.DashLine, "dot": Qt.PenStyle.DotLine}
_CORNERS = {
    "triangle": ((0, -1.2), (1.15, 0.9), (-1.15, 0.9)),
    "diamond": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
}


class PlotDrawing:
    def __init__(self, plot: Plot, lettering: Lettering, width: float) -> None:
        self.width, self._plot, self._lettering = width, plot, lettering
        left = max(lettering.width(name, _LABEL) for name in plot.rows) + 12
        self._area = QRectF(left, _ABOVE, width - left - _RIGHT, plot.pitch * _PIXELS_PER_POINT * len(plot.rows))
        self._key = self._key_places()
        self.height = self._key[-1].bottom()

    def paint(self, painter: QPainter) -> None:
        plot, area, write = self._plot, self._area, self._lettering.write
        write(painter, QRectF(0, 6, self.width, _LINE), [one_line(plot.title)], styles.STRONG)
        for tick in plot.scale.ticks:
            x = self._place((tick.number, 0)).x()
            painter.setPen(QPen(colour(styles.RULE), 0.6))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            write(painter, QRectF(x, area.bottom(), 0, _LINE), [tick.text], _LABEL)
        painter.setPen(QPen(colour(styles.MUTED), 0.7))
        painter.drawLine(area.bottomLeft(), area.bottomRight())
        write(
            painter,
            QRectF(area.left(), area.bottom() + _LINE, area.width(), _LINE),
            [one_line(plot.scale.title)],
            _LABEL,
        )
        for row, name in enumerate(plot.rows, 1):
            box = QRectF(0, self._place((0, row)).y(), area.left() - 9, 0)
            write(painter, box, [one_line(name)], replace(_LABEL, align="right"))
        for series in plot.series:
            runs = [
                [self._place(p) for p in run if p] for drawn, run in itertools.groupby(series.points, bool) if drawn
            ]
            _line(painter, series, runs)
            _marks(painter, series, [point for run in runs for point in run])
        for series, box in zip(plot.key, self._key, strict=True):
            middle = QPointF(box.left() + (_KEY_SIGN - 6) / 2, box.center().y())
            _line(painter, series, [[middle - QPointF(10, 0), middle + QPointF(10, 0)]])
            _marks(painter, series, [middle])
            write(painter, box.adjusted(_KEY_SIGN, 0, 0, 0), [one_line(series.name)], replace(_LABEL, align="left"))

    def _place(self, point: Point) -> QPointF:
        area, across, up = self._area, point[0] / self._plot.scale.end, (point[1] - 0.5) / len(self._plot.rows)
        return QPointF(area.left() + across * area.width(), area.bottom() - up * area.height())

    def _key_places(self) -> list[QRectF]:
        places, left, top = [], 0.0, self._area.bottom() + _LINE * (1 + bool(self._plot.scale.title)) + 2
        for series in self._plot.key:
            width = _KEY_SIGN + self._lettering.width(series.name, _LABEL)
            if left and left + width > self.width - 8:
                left, top = 0, top + _LINE
            places.append(QRectF(left, top, width, _LINE))
            left += width + 12
        return places


def _line(painter: QPainter, series: Series, runs: list[list[QPointF]]) -> None:
    if series.line:
        dash, weight = _DASHES.get(series.line, Qt.PenStyle.SolidLine), 4 if series.line == "bar" else 1.3
        painter.setPen(QPen(colour(styles.INKS[series.ink]), weight, dash, Qt.PenCapStyle.FlatCap))
        for run in runs:
            painter.drawPolyline(run)


def _marks(painter: QPainter, series: Series, points: list[QPointF]) -> None:
    ink = colour(styles.INKS[series.ink])
    painter.setPen(QPen(ink, 1.6 if series.marker == "x" else 1))
    painter.setBrush(colour(styles.WHITE) if series.hollow else ink)
    for point in points if series.marker else ():
        if series.marker == "circle":
            painter.drawEllipse(point, _MARK, _MARK)
        elif series.marker == "x":
            for arm in (QPointF(_MARK, _MARK), QPointF(_MARK, -_MARK)):
                painter.drawLine(point - arm, point + arm)
        else:
            painter.drawPolygon([point + QPointF(x, y) * _MARK for x, y in _CORNERS[series.marker]])
