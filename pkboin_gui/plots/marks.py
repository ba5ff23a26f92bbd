"""The shape of each kind of patient, the same on the ladder and in every plot. Shapes alone tell them apart."""

import math
from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF, QTransform

from pkboin.explain.marks import MarkKind
from pkboin_gui import theme

MARK_COLOURS: dict[MarkKind, str] = {
    "dlt": theme.RED,
    "both": theme.PURPLE,
    "response": theme.TEAL,
    "neither": theme.MUTED,
    "pending": theme.AMBER,
    "not_evaluable": theme.FAINT,
}


@cache
def shape(kind: MarkKind) -> QPainterPath:
    """An outline to fill, within a unit square around the origin."""
    path, centre = QPainterPath(), QPointF()
    if kind == "dlt":
        arm, half = 0.54, 0.13
        corners = [(half, half), (arm, half), (arm, -half)]
        outline = [QTransform().rotate(45 - 90 * turn).map(QPointF(*at)) for turn in range(4) for at in corners]
        path.addPolygon(QPolygonF(outline))
    elif kind == "both":
        path.addPolygon(QPolygonF([QPointF(*at) for at in ((0, -0.56), (0.5, 0), (0, 0.56), (-0.5, 0))]))
    elif kind == "pending":
        for angle in (math.tau * dot / 8 for dot in range(8)):
            path.addEllipse(QPointF(0.39 * math.sin(angle), 0.39 * math.cos(angle)), 0.09, 0.09)
    elif kind == "not_evaluable":
        path.addRect(-0.35, -0.08, 0.7, 0.16)
    else:
        path.addEllipse(centre, 0.46, 0.46)
        if kind == "neither":
            path.addEllipse(centre, 0.34, 0.34)
    path.closeSubpath()
    return path


def paint_mark(painter: QPainter, kind: MarkKind, x: float, y: float, size: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.fillPath(QTransform(size, 0, 0, size, x, y).map(shape(kind)), QColor(MARK_COLOURS[kind]))
