"""What every plot shares: its frame, key, hover text, and saving as a picture."""

import math
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QToolTip, QWidget

from pkboin.design import label_amount
from pkboin.explain.decision import Decision, DoseSummary, Status
from pkboin_gui import theme
from pkboin_gui.widgets.basics import as_tip, column
from pkboin_gui.widgets.pictures import PICTURE_SCALE, offer_as_picture, picture_of

Graphic = Any
"""A pyqtgraph item. The library has no type annotations."""

_HOVER_REACH = 45
SOLID, DASH, DOT = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
KeyEntry = tuple[str, str, str]
"""A sign, its colour and its meaning."""


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """Leaves out tick labels that would overlap, but never the starred dose's."""

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        if (specs := super().generateDrawSpecs(painter)) is None:
            return None
        kept, metrics = [], painter.fontMetrics()
        across, taken = self.orientation in ("top", "bottom"), list[tuple[float, float]]()
        for box, flags, text in sorted(specs[2], key=lambda spec: "★" not in spec[2]):
            middle = box.center().x() if across else box.center().y()
            half = (max(map(metrics.horizontalAdvance, text.split("\n"))) + 2 if across else metrics.ascent()) / 2
            if all(abs(middle - other) >= half + reach for other, reach in taken):
                kept.append((box, flags, text))
                taken.append((middle, half))
        return specs[0], specs[1], kept


class Plot(QWidget):
    """`spots` are the places that answer to hovering: a panel, a position in it, and a function giving the text."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.spots: list[tuple[Graphic, float, float, Callable[[], str]]] = []
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.setBackground(theme.PAPER)
        self.canvas.setAntialiasing(True)
        self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.canvas.ci.setContentsMargins(2, 4, 8, 0)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self._key = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self._key.setProperty("role", "help")
        self._key.setContentsMargins(8, 0, 8, 4)
        self.setLayout(column((self.canvas, 1), self._key, spacing=2))
        self.setAccessibleName(title)
        offer_as_picture(self, title, self.picture)

    def add_panel(
        self, position: int = 0, bottom: str = "", below: bool = False, margins: Sequence[str] = ()
    ) -> Graphic:
        """`margins` are the further sides that carry labels, which no line can then cross."""
        sides = ("left", "bottom", *margins)
        panel = self.canvas.addPlot(int(below), position, enableMenu=False, axisItems={s: _Axis(s) for s in sides})
        panel.setMouseEnabled(False, False)
        panel.hideButtons()
        panel.disableAutoRange()
        for side in sides:
            axis = panel.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.PAPER if side in margins else theme.FAINT)
            axis.setTextPen(theme.INK)
            axis.setStyle(tickFont=small_font(), tickLength=4 * (side not in margins), maxTickLevel=0)
        set_axis_title(panel, "bottom", bottom)
        return panel

    def set_key(self, entries: Sequence[KeyEntry], note: str = "") -> None:
        parts = (
            f'<span style="color:{colour}">{sign}</span>&nbsp;{escape(text).replace(" ", "&nbsp;")}'
            for sign, colour, text in entries
        )
        under = f'<br><span style="color:{theme.INK}">{escape(note)}</span>' * bool(note)
        self._key.setText(" &nbsp; ".join(parts) + under)

    def prepare_paint(self) -> None:
        """Do now what the scene would do in later turns of the event loop, each of which costs another paint."""
        scene = self.canvas.scene()
        for _ in range(2):
            self.canvas.ci.layout.activate()
            scene.prepareForPaint()
            QApplication.sendPostedEvents(scene, QEvent.Type.MetaCall)

    def picture(self) -> QImage:
        """Lines do not grow with the picture's scale by themselves."""
        items = self.canvas.scene().items()
        pens = [(item, item.pen) for item in items if isinstance(item, pg.InfiniteLine)]
        pens += [(item, item.opts["pen"]) for item in items if isinstance(item, pg.PlotCurveItem) and item.opts["pen"]]
        for item, usual in pens:
            wider = QPen(usual)
            wider.setWidthF(usual.widthF() * PICTURE_SCALE / self.devicePixelRatio())
            item.setPen(wider)
        image = picture_of(self)
        for item, usual in pens:
            item.setPen(usual)
        return image

    def text_at(self, position: QPointF) -> str:
        def distance(spot: tuple[Graphic, float, float, Callable[[], str]]) -> float:
            offset = spot[0].vb.mapViewToScene(QPointF(spot[1], spot[2])) - position
            return math.hypot(offset.x(), offset.y())

        nearest = min(self.spots, key=distance, default=None)
        return nearest[3]() if nearest and distance(nearest) < _HOVER_REACH else ""

    def _hover(self, position: QPointF) -> None:
        place = self.canvas.mapToGlobal(self.canvas.mapFromScene(position))
        QToolTip.showText(place, as_tip(self.text_at(position)), self)


class Limit:
    """A labelled line across a panel."""

    def __init__(
        self, panel: Graphic, colour: str, style: Qt.PenStyle = DASH, angle: int = 0, under: bool = False
    ) -> None:
        """The label is at the line's right or top end. `under` puts it under the line, or left of an upright one."""
        anchor = (int(under), 0) if angle else (1, int(not under))
        position = 0.005 if angle and panel.vb.yInverted() else 0.995
        options = {"position": position, "color": colour, "anchors": [anchor, anchor], "fill": faded(theme.PAPER, 200)}
        self.line = pg.InfiniteLine(angle=angle, pen=pen(colour, 1, style), label="", labelOpts=options)
        self.line.label.setFont(small_font())
        self.line.label.textItem.document().setDocumentMargin(2)
        self.line.setZValue(1)
        panel.addItem(self.line)

    def place(self, value: float | None, text: str = "") -> None:
        self.line.setVisible(value is not None)
        self.line.label.setVisible(bool(text))
        if value is not None and (value, text) != (self.line.value(), self.line.label.toPlainText()):
            self.line.label.setFormat(text.replace("{", "{{").replace("}", "}}"))
            self.line.setValue(value)
            self.line.label.valueChanged()


def pen(colour: str, width: float = 1.5, style: Qt.PenStyle = SOLID) -> Graphic:
    """pyqtgraph's pens are measured in the screen's own pixels, so they must grow with its scaling."""
    return pg.mkPen(colour, width=width * QApplication.primaryScreen().devicePixelRatio(), style=style)


def faded(colour: str, alpha: int) -> QColor:
    paint = QColor(colour)
    paint.setAlpha(alpha)
    return paint


def small_font() -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(11)
    return font


def add_curve(panel: Graphic, line: Graphic, **options: object) -> Graphic:
    curve = pg.PlotCurveItem(pen=line, antialias=True, **options)
    panel.addItem(curve)
    return curve


def add_points(panel: Graphic, symbol: str, colour: str, size: int = 9, filled: bool = True) -> Graphic:
    points = pg.ScatterPlotItem(
        symbol=symbol, size=size, pen=pen(colour, 1.3), brush=pg.mkBrush(colour if filled else None), antialias=True
    )
    panel.addItem(points)
    return points


def set_points(item: Graphic, points: Sequence[tuple[float, float]]) -> None:
    """Set a curve's or a scatter's points, unless they are those that it has."""
    if getattr(item, "shown_points", None) != points:
        item.shown_points = list(points)
        item.setVisible(bool(points))
        item.setData(x=[float(x) for x, _ in points], y=[float(y) for _, y in points])


def set_axis_title(panel: Graphic, side: str, text: str) -> None:
    axis = panel.getAxis(side)
    if axis.labelText != escape(text):
        axis.setLabel(escape(text), color=theme.MUTED, **{"font-size": "12px"})


def set_ticks(panel: Graphic, side: str, ticks: Sequence[tuple[float, str]]) -> None:
    axis = panel.getAxis(side)
    if getattr(axis, "shown_ticks", None) != ticks:
        axis.shown_ticks = list(ticks)
        axis.setTicks([list(ticks)])


def set_percent_axis(panel: Graphic, side: str) -> None:
    set_ticks(panel, side, [(quarter / 4, f"{25 * quarter}%") for quarter in range(5)])


def round_ticks(low: float, high: float, about: int = 5) -> list[float]:
    """Round values from `low` to `high`."""
    rough = max(high - low, 1e-300) / about
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def short_labels(labels: Sequence[str]) -> tuple[list[str], str]:
    """Tick texts, and the axis title that carries what they share, such as the unit."""
    units = {amount[1] if (amount := label_amount(label)) else None for label in labels}
    if len(units) == 1 and (unit := units.pop()):
        return [label.removesuffix(unit).strip() for label in labels], f"Dose ({unit})"
    if max(map(len, labels)) > 8 or all(label.startswith("dose ") for label in labels):
        return [str(level) for level in range(1, len(labels) + 1)], "Dose level"
    return list(labels), "Dose"


def set_dose_axis(panel: Graphic, side: str, doses: Sequence[DoseSummary]) -> None:
    texts, title = short_labels([dose.label for dose in doses])
    join = "" if side == "bottom" else " "
    signs = ("" if dose.status == "admissible" else theme.STATUS_SIGNS[dose.status] for dose in doses)
    signed = (f"{sign}{join}{text}".strip() for sign, text in zip(signs, texts, strict=True))
    set_ticks(panel, side, list(enumerate(signed, 1)))
    set_axis_title(panel, side, title)


def status_key(decision: Decision) -> list[KeyEntry]:
    names: dict[Status, str] = {
        "recommended": "selected" if decision.action == "complete" else "next dose",
        "eliminated": "eliminated dose",
    }
    shown = {dose.status for dose in decision.doses}
    return [(theme.STATUS_SIGNS[s], theme.STATUS_COLOURS[s], name) for s, name in names.items() if s in shown]


def add_text(panel: Graphic, colour: str, anchor: tuple[float, float]) -> Graphic:
    text = pg.TextItem(color=colour, anchor=anchor)
    text.setFont(small_font())
    panel.addItem(text)
    return text


def set_text(item: Graphic, text: str, x: float, y: float) -> None:
    item.setPlainText(text)
    item.setPos(x, y)
