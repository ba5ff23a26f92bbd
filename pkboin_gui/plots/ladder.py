"""The dose ladder as a drawing, for the screen and for the printed page."""

import math
from collections import Counter

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from pkboin.explain.ladder import Rung
from pkboin.explain.marks import MARK_NAMES
from pkboin_gui import theme
from pkboin_gui.plots.ladder_layout import LEVELS, LINE, LONGEST_BAR, MARK_STEP, LadderLayout, has_pending, sized_font
from pkboin_gui.plots.marks import paint_mark

_MIDDLE, _WRAP = Qt.AlignmentFlag.AlignVCenter, Qt.TextFlag.TextWordWrap
_MARK = 0.92


class LadderDrawing(LadderLayout):
    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint_headings(painter)
        for run in self.runs:
            self._paint_run(painter, run)
        self._paint_arrow(painter)
        self._paint_key(painter)
        painter.restore()

    def _write(self, painter: QPainter, box: QRectF, text: str, font: QFont, colour: str) -> None:
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(box, _MIDDLE, QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, box.width()))

    def paint_headings(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, self.width, self.head), QColor(theme.PAPER))
        _rule(painter, QPointF(0, self.head), QPointF(self.width, self.head))
        em, ladder, strong = self.em, self.ladder, sized_font(self.em - 2, True)
        headings = ("Dose", "Patients", "DLTs", "Responses", ladder.exposure_title)
        columns = (self.dose, self.marks, self.dlts, self.responses, self.exposure)
        for column, heading in zip(columns, headings, strict=True):
            self._write(painter, column.box(0.4 * em, LINE * em).adjusted(0, 0, em, 0), heading, strong, theme.MUTED)
        under = QRectF(self.exposure.left, 1.5 * em, self.width - self.exposure.left, LINE * em)
        self._write(painter, under, ladder.target_text, self.small, theme.MUTED)

    def _paint_run(self, painter: QPainter, run: list[Rung]) -> None:
        em, first = self.em, run[0]
        box = self.rows[first.dose].united(self.rows[run[-1].dose])
        if first.standing == "eliminated":
            painter.fillRect(box, QColor(theme.STRIPE))
        _rule(painter, box.topLeft(), box.topRight())
        if first.standing == "chosen":
            painter.setPen(QPen(QColor(theme.BLUE), 0.12 * em))
            painter.setBrush(QColor(theme.TINTS[theme.BLUE]))
            painter.drawRoundedRect(box.adjusted(2.05 * em, 0.06 * em, -0.15 * em, -0.1 * em), 0.35 * em, 0.35 * em)
        for rung in run:
            if rung is not first:
                top = self.rows[rung.dose].top()
                _rule(painter, QPointF(0, top), QPointF(self.why.left - 0.5 * em, top))
            self._paint_rung(painter, rung)
        verdict, reason = self.phrase_lines(first, len(run) > 2)
        top = box.center().y() - (verdict + reason) / 2
        colour = {"chosen": theme.BLUE, "eliminated": theme.RED, "beaten": theme.INK}.get(first.standing, theme.MUTED)
        _write_wrapped(painter, self.why.box(top, verdict), first.verdict, self.bold, colour)
        painter.setFont(self.reason_font)
        painter.setPen(QColor(theme.INK if first.standing == "chosen" else theme.MUTED))
        if reason:
            painter.drawText(self.why.box(top + verdict, reason), Qt.TextFlag.TextWordWrap, first.reason)
        else:
            indent = QFontMetricsF(self.bold).horizontalAdvance(first.verdict) + 0.5 * em
            painter.drawText(self.why.box(top, verdict).adjusted(indent, 0.1 * em, 0, 0), _MIDDLE, first.reason)

    def _paint_rung(self, painter: QPainter, rung: Rung) -> None:
        em, middle = self.em, self.middle(rung)
        gone, label = rung.standing == "eliminated", QFont(self.bold)
        label.setStrikeOut(gone)
        colour = theme.BLUE if rung.standing == "chosen" else theme.MUTED if gone or not rung.marks else theme.INK
        _write_wrapped(painter, self.dose.box(middle - 5 * em, 10 * em), rung.label, label, colour)
        if placed := list(self.placed(rung)):
            for mark, x, y in placed:
                paint_mark(painter, mark.kind, x, y, _MARK * em)
        else:
            self._paint_tally(painter, rung)
        for column, text, pending in (
            (self.dlts, rung.dlts, rung.pending_dlts),
            (self.responses, rung.responses, rung.pending_responses),
        ):
            line = column.box(middle - (1.15 if has_pending(rung) else 0.6) * em, LINE * em)
            self._write(painter, line, text, self.plain, theme.INK)
            under = line.adjusted(0, 1.1 * em, em, 1.1 * em)
            self._write(painter, under, f"{pending} pending" * bool(pending), self.small, theme.AMBER)
        top = middle + self.counts_height(rung) / 2 - 0.1 * em
        levels = QRectF(self.marks.left, top, self.why.left - self.marks.left - em, LEVELS * em)
        self._write(painter, levels, rung.levels, self.small, theme.MUTED)
        if rung.exposure is not None:
            number = QRectF(self.exposure.left, middle - em, self.bar.left - self.exposure.left, 2 * em)
            fits = QFontMetricsF(self.plain).horizontalAdvance(rung.exposure_text) < number.width() - 0.2 * em
            self._write(painter, number, rung.exposure_text, self.plain if fits else self.small, theme.INK)
            left, end = self.bar.left, self.bar.left + min(rung.exposure, LONGEST_BAR) * self.bar_scale
            half, cut = 0.28 * em, 0.4 * em * (rung.exposure > LONGEST_BAR)
            corners = ((left, -half), (end - cut, -half), (end, 0), (end - cut, half), (left, half))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.BAR))
            painter.drawPolygon(QPolygonF([QPointF(x, middle + y) for x, y in corners]))
            x = left + self.bar_scale
            painter.setPen(QPen(QColor(theme.INK), 0.11 * em))
            painter.drawLine(QPointF(x, middle - 0.55 * em), QPointF(x, middle + 0.55 * em))

    def _paint_tally(self, painter: QPainter, rung: Rung) -> None:
        """In place of more marks than can be told apart."""
        tally, step = Counter(mark.kind for mark in rung.marks), MARK_STEP * self.em
        top = self.middle(rung) - step * (self.mark_lines(rung) - 1) / 2
        for index, kind in enumerate(kind for kind in MARK_NAMES if tally[kind]):
            line, place = divmod(index, self.per_line // 3)
            x, y = self.marks.left + 3 * step * place, top + step * line
            paint_mark(painter, kind, x + step / 2, y, _MARK * self.em)
            self._write(
                painter, QRectF(x + step, y - step / 2, 2 * step, step), str(tally[kind]), self.small, theme.INK
            )

    def _paint_arrow(self, painter: QPainter) -> None:
        em, now, then = self.em, self.ladder.current, self.ladder.next
        edge, bend, tip = 0.55 * em, 0.45 * em, 2 * em
        start = self.rows[now].center().y() - 0.5 * em * (now == then) if now else None
        if then:
            end, path = self.rows[then].center().y() + 0.3 * em * (now == then), QPainterPath()
            if start is None:
                path.moveTo(edge, end)
            else:
                turn = math.copysign(min(bend, abs(end - start) / 2), end - start)
                path.moveTo(1.5 * em, start)
                path.lineTo(edge + bend, start)
                path.quadTo(edge, start, edge, start + turn)
                path.lineTo(edge, end - turn)
                path.quadTo(edge, end, edge + bend, end)
            path.lineTo(tip - 0.5 * em, end)
            painter.strokePath(path, QPen(QColor(theme.BLUE), 0.17 * em))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.BLUE))
            back = tip - 0.7 * em
            painter.drawPolygon([QPointF(tip, end), QPointF(back, end - 0.42 * em), QPointF(back, end + 0.42 * em)])
        if start is not None:
            self._paint_current(painter, 1.5 * em, start)

    def _paint_current(self, painter: QPainter, x: float, y: float) -> None:
        side = 0.56 * self.em
        painter.fillRect(QRectF(x - side / 2, y - side / 2, side, side), QColor(theme.BLUE))

    def _paint_key(self, painter: QPainter) -> None:
        em, small, rungs = self.em, QFontMetricsF(self.small), self.ladder.rungs
        top = self.height - 2 * em
        _rule(painter, QPointF(0, top), QPointF(self.width, top))
        x, y = 0.9 * em, top + 1.05 * em

        def name(text: str) -> None:
            nonlocal x
            box = QRectF(x + 0.7 * em, y - em, small.horizontalAdvance(text) + 1, 2 * em)
            self._write(painter, box, text, self.small, theme.MUTED)
            x = box.right() + 1.3 * em

        shown = {mark.kind for rung in rungs for mark in rung.marks} | {"dlt", "both", "response", "neither"}
        for kind in (kind for kind in MARK_NAMES if kind in shown):
            paint_mark(painter, kind, x, y, 0.85 * em)
            name(MARK_NAMES[kind])
        if self.ladder.current:
            self._paint_current(painter, x, y)
            name("current dose")
        if any(rung.exposure is not None for rung in rungs):
            painter.setPen(QPen(QColor(theme.INK), 0.11 * em))
            painter.drawLine(QPointF(x + 0.2 * em, y - 0.5 * em), QPointF(x + 0.2 * em, y + 0.5 * em))
            name(self.ladder.target_text.split()[0])


def _write_wrapped(painter: QPainter, box: QRectF, text: str, font: QFont, colour: str) -> None:
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(box, _MIDDLE | _WRAP, text)


def _rule(painter: QPainter, start: QPointF, end: QPointF) -> None:
    painter.fillRect(QRectF(start.x(), round(start.y()), end.x() - start.x(), 1), QColor(theme.RULE))
