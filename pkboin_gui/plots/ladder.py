"""The dose ladder as a drawing, for the screen and for the printed page. Lengths are in ems of its text."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QApplication

from pkboin.explain.ladder import Ladder, Rung
from pkboin.explain.marks import MARK_NAMES, Mark
from pkboin_gui import theme
from pkboin_gui.plots.marks import paint_mark

NARROWEST = 44
_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_WRAP = Qt.TextFlag.TextWordWrap
_MARK, _MARK_STEP = 0.92, 1.12
_LINE, _LEVELS, _ROOMY_ROW, _TALLEST_ROW = 1.2, 1.1, 2.9, 5
_FEW_RUNGS = 8
_LONGEST_BAR = 2.5
"""Times the target. A longer bar ends in a point."""


@dataclass(frozen=True)
class _Column:
    left: float
    width: float

    def box(self, top: float, height: float) -> QRectF:
        return QRectF(self.left, top, self.width, height)


class LadderDrawing:
    """Laid out for a width. With `room`, the rows grow or close up to fill that height as far as they can."""

    def __init__(self, ladder: Ladder, width: float, font_px: int = 13, room: float = 0) -> None:
        self.ladder, self.width, self._em = ladder, width, font_px
        self._plain, self._bold, self._small = _font(font_px), _font(font_px, True), _font(font_px - 2)
        self._reason = _font(font_px - 1) if len(ladder.rungs) <= _FEW_RUNGS else self._small
        self._set_columns()
        # Neighbours that stand alike share one phrase, which leaves room for 20 doses.
        self._runs = [list(run) for _, run in itertools.groupby(ladder.rungs, lambda rung: rung.phrase)]
        self._head, foot = 2.9 * font_px, 2 * font_px
        heights = self._row_heights(room - self._head - foot if room else 0)
        tops = list(itertools.accumulate(heights, initial=self._head))
        self.rows = {r.dose: QRectF(0, t, width, h) for r, t, h in zip(ladder.rungs, tops, heights, strict=False)}
        self.height = tops[-1] + foot

    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint_headings(painter)
        for run in self._runs:
            self._paint_run(painter, run)
        self._paint_arrow(painter)
        self._paint_key(painter)
        painter.restore()

    def mark_at(self, point: QPointF) -> Mark | None:
        placed = (place for rung in self.ladder.rungs for place in self._placed(rung))
        reach = _MARK_STEP * self._em / 2
        return next((mark for mark, x, y in placed if max(abs(x - point.x()), abs(y - point.y())) <= reach), None)

    def _set_columns(self) -> None:
        em, rungs, bold = self._em, self.ladder.rungs, QFontMetricsF(self._bold)
        spare = max(0, self.width / em - NARROWEST)
        longest_word = max(bold.horizontalAdvance(word) for rung in rungs for word in rung.label.split()) / em
        label = min(
            max(bold.horizontalAdvance(r.label) for r in rungs) / em, max(6.5 + spare / 3, min(longest_word, 9))
        )
        spare = max(0, spare - max(0, label - 4))
        most = max(len(rung.marks) for rung in rungs)
        self._per_line = max(6, min(most, 6 + 3 * int(spare / 7)))
        counts = max(bold.horizontalAdvance(text) for rung in rungs for text in (rung.dlts, rung.responses)) / em
        widths = (
            label + 0.2,
            self._per_line * _MARK_STEP + 0.2,
            max(counts, 4),
            max(counts, 4.9),
            (7 + min(spare / 5, 6)) * bool(self.ladder.exposure_title),
        )
        left, columns = 2.5 * em, []
        for width in widths:
            columns.append(_Column(left, width * em))
            left += (width + 0.55 + min(spare / 40, 0.8)) * em * bool(width)
        self._dose, self._marks, self._dlts, self._responses, self._exposure = columns
        self._why = _Column(left + 0.2 * em, self.width - left - 0.6 * em)
        self._bar = _Column(self._exposure.left + 3.5 * em, self._exposure.width - 3.5 * em)
        self._bar_scale = self._bar.width / min(max(1.25, *(rung.exposure or 0 for rung in rungs)), _LONGEST_BAR)

    def _row_heights(self, room: float) -> list[float]:
        em, heights = self._em, []
        for run in self._runs:
            own = [self._counts_height(rung) + _LEVELS * em * bool(rung.levels) for rung in run]
            lacking = max(0, self._phrase_height(run[0], len(run) > 2) + 0.3 * em - sum(own))
            heights += [height + lacking / len(run) for height in own]
        if not room:
            return [max(height, _ROOMY_ROW * em) if len(heights) <= _FEW_RUNGS else height for height in heights]
        # The lowest rows grow first, so that the rungs end up evenly spaced.
        steps = (em * tenths / 10 for tenths in range(round(10 * _TALLEST_ROW), 0, -1))
        least = next((step for step in steps if sum(max(height, step) for height in heights) <= room), 0)
        return [max(height, least) for height in heights]

    def _counts_height(self, rung: Rung) -> float:
        label = _wrapped_height(rung.label, self._bold, self._dose.width) / self._em
        return self._em * max(1.35, label + 0.15, self._mark_lines(rung) * _MARK_STEP + 0.25, 2.5 * _has_pending(rung))

    def _middle(self, rung: Rung) -> float:
        """Of the marks and counts, which make room for a line of levels under them."""
        return self.rows[rung.dose].center().y() - _LEVELS * self._em / 2 * bool(rung.levels)

    def _mark_lines(self, rung: Rung) -> int:
        if self._is_tallied(rung):
            return math.ceil(len({mark.kind for mark in rung.marks}) / (self._per_line // 3))
        return math.ceil(len(rung.marks) / self._per_line)

    def _is_tallied(self, rung: Rung) -> bool:
        return len(rung.marks) > self._per_line * (4 if len(self.ladder.rungs) <= _FEW_RUNGS else 2)

    def _phrase_lines(self, rung: Rung, has_room: bool) -> tuple[float, float]:
        """The heights of the verdict and of the reason under it. The second is 0 if they share a line."""
        em, width = self._em, self._why.width
        verdict = max(_LINE * em, _wrapped_height(rung.verdict, self._bold, width))
        in_one_line = QFontMetricsF(self._bold).horizontalAdvance(rung.verdict) + 0.5 * em
        in_one_line += QFontMetricsF(self._reason).horizontalAdvance(rung.reason)
        crowded = len(self.ladder.rungs) > _FEW_RUNGS and not has_room
        if not rung.reason or (crowded and in_one_line <= width):
            return verdict, 0
        return verdict, _wrapped_height(rung.reason, self._reason, width)

    def _phrase_height(self, rung: Rung, has_room: bool) -> float:
        return sum(self._phrase_lines(rung, has_room))

    def _placed(self, rung: Rung) -> Iterator[tuple[Mark, float, float]]:
        if not self._is_tallied(rung):
            step = _MARK_STEP * self._em
            top = self._middle(rung) - step * (self._mark_lines(rung) - 1) / 2
            for index, mark in enumerate(rung.marks):
                line, place = divmod(index, self._per_line)
                yield mark, self._marks.left + step * (place + 0.5), top + step * line

    def _write(self, painter: QPainter, box: QRectF, text: str, font: QFont, colour: str) -> None:
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(box, _MIDDLE, QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, box.width()))

    def paint_headings(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, self.width, self._head), QColor(theme.PAPER))
        _rule(painter, QPointF(0, self._head), QPointF(self.width, self._head))
        em, ladder, strong = self._em, self.ladder, _font(self._em - 2, True)
        headings = ("Dose", "Patients", "DLTs", "Responses", ladder.exposure_title)
        columns = (self._dose, self._marks, self._dlts, self._responses, self._exposure)
        for column, heading in zip(columns, headings, strict=True):
            self._write(painter, column.box(0.4 * em, _LINE * em).adjusted(0, 0, em, 0), heading, strong, theme.MUTED)
        under = QRectF(self._exposure.left, 1.5 * em, self.width - self._exposure.left, _LINE * em)
        self._write(painter, under, ladder.target_text, self._small, theme.MUTED)

    def _paint_run(self, painter: QPainter, run: list[Rung]) -> None:
        em, first = self._em, run[0]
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
                _rule(painter, QPointF(0, top), QPointF(self._why.left - 0.5 * em, top))
            self._paint_rung(painter, rung)
        verdict, reason = self._phrase_lines(first, len(run) > 2)
        top = box.center().y() - (verdict + reason) / 2
        colour = {"chosen": theme.BLUE, "eliminated": theme.RED, "beaten": theme.INK}.get(first.standing, theme.MUTED)
        _write_wrapped(painter, self._why.box(top, verdict), first.verdict, self._bold, colour)
        painter.setFont(self._reason)
        painter.setPen(QColor(theme.INK if first.standing == "chosen" else theme.MUTED))
        if reason:
            painter.drawText(self._why.box(top + verdict, reason), Qt.TextFlag.TextWordWrap, first.reason)
        else:
            indent = QFontMetricsF(self._bold).horizontalAdvance(first.verdict) + 0.5 * em
            painter.drawText(self._why.box(top, verdict).adjusted(indent, 0.1 * em, 0, 0), _MIDDLE, first.reason)

    def _paint_rung(self, painter: QPainter, rung: Rung) -> None:
        em, middle = self._em, self._middle(rung)
        gone, label = rung.standing == "eliminated", QFont(self._bold)
        label.setStrikeOut(gone)
        colour = theme.BLUE if rung.standing == "chosen" else theme.MUTED if gone or not rung.marks else theme.INK
        _write_wrapped(painter, self._dose.box(middle - 5 * em, 10 * em), rung.label, label, colour)
        if placed := list(self._placed(rung)):
            for mark, x, y in placed:
                paint_mark(painter, mark.kind, x, y, _MARK * em)
        else:
            self._paint_tally(painter, rung)
        for column, text, pending in (
            (self._dlts, rung.dlts, rung.pending_dlts),
            (self._responses, rung.responses, rung.pending_responses),
        ):
            line = column.box(middle - (1.15 if _has_pending(rung) else 0.6) * em, _LINE * em)
            self._write(painter, line, text, self._plain, theme.INK)
            under = line.adjusted(0, 1.1 * em, em, 1.1 * em)
            self._write(painter, under, f"{pending} pending" * bool(pending), self._small, theme.AMBER)
        top = middle + self._counts_height(rung) / 2 - 0.1 * em
        levels = QRectF(self._marks.left, top, self._why.left - self._marks.left - em, _LEVELS * em)
        self._write(painter, levels, rung.levels, self._small, theme.MUTED)
        if rung.exposure is not None:
            number = QRectF(self._exposure.left, middle - em, self._bar.left - self._exposure.left, 2 * em)
            fits = QFontMetricsF(self._plain).horizontalAdvance(rung.exposure_text) < number.width() - 0.2 * em
            self._write(painter, number, rung.exposure_text, self._plain if fits else self._small, theme.INK)
            left, end = self._bar.left, self._bar.left + min(rung.exposure, _LONGEST_BAR) * self._bar_scale
            half, cut = 0.28 * em, 0.4 * em * (rung.exposure > _LONGEST_BAR)
            corners = ((left, -half), (end - cut, -half), (end, 0), (end - cut, half), (left, half))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.BAR))
            painter.drawPolygon(QPolygonF([QPointF(x, middle + y) for x, y in corners]))
            x = left + self._bar_scale
            painter.setPen(QPen(QColor(theme.INK), 0.11 * em))
            painter.drawLine(QPointF(x, middle - 0.55 * em), QPointF(x, middle + 0.55 * em))

    def _paint_tally(self, painter: QPainter, rung: Rung) -> None:
        """In place of more marks than can be told apart."""
        tally, step = Counter(mark.kind for mark in rung.marks), _MARK_STEP * self._em
        top = self._middle(rung) - step * (self._mark_lines(rung) - 1) / 2
        for index, kind in enumerate(kind for kind in MARK_NAMES if tally[kind]):
            line, place = divmod(index, self._per_line // 3)
            x, y = self._marks.left + 3 * step * place, top + step * line
            paint_mark(painter, kind, x + step / 2, y, _MARK * self._em)
            self._write(
                painter, QRectF(x + step, y - step / 2, 2 * step, step), str(tally[kind]), self._small, theme.INK
            )

    def _paint_arrow(self, painter: QPainter) -> None:
        em, now, then = self._em, self.ladder.current, self.ladder.next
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
        side = 0.56 * self._em
        painter.fillRect(QRectF(x - side / 2, y - side / 2, side, side), QColor(theme.BLUE))

    def _paint_key(self, painter: QPainter) -> None:
        em, small, rungs = self._em, QFontMetricsF(self._small), self.ladder.rungs
        top = self.height - 2 * em
        _rule(painter, QPointF(0, top), QPointF(self.width, top))
        x, y = 0.9 * em, top + 1.05 * em

        def name(text: str) -> None:
            nonlocal x
            box = QRectF(x + 0.7 * em, y - em, small.horizontalAdvance(text) + 1, 2 * em)
            self._write(painter, box, text, self._small, theme.MUTED)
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


def _has_pending(rung: Rung) -> bool:
    return bool(rung.pending_dlts or rung.pending_responses)


def _wrapped_height(text: str, font: QFont, width: float) -> float:
    return QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 1e4), _WRAP, text).height()


def _write_wrapped(painter: QPainter, box: QRectF, text: str, font: QFont, colour: str) -> None:
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(box, _MIDDLE | _WRAP, text)


def _rule(painter: QPainter, start: QPointF, end: QPointF) -> None:
    painter.fillRect(QRectF(start.x(), round(start.y()), end.x() - start.x(), 1), QColor(theme.RULE))


def _font(size: int, bold: bool = False) -> QFont:
    """Unhinted, so that text is as wide on paper as it was measured."""
    font = QFont(QApplication.font())
    font.setPixelSize(size)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font
