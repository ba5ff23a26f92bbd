"""Where each part of the dose ladder goes. Lengths are in ems of its text."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF
from PySide6.QtWidgets import QApplication

from pkboin.explain.ladder import Ladder, Rung
from pkboin.explain.marks import Mark

NARROWEST = 44
MARK_STEP = 1.12
LINE, LEVELS, _ROOMY_ROW, _TALLEST_ROW = 1.2, 1.1, 2.9, 5
_FEW_RUNGS = 8
LONGEST_BAR = 2.5
"""Times the target. A longer bar ends in a point."""


@dataclass(frozen=True)
class _Column:
    left: float
    width: float

    def box(self, top: float, height: float) -> QRectF:
        return QRectF(self.left, top, self.width, height)


class LadderLayout:
    """Laid out for a width. With `room`, the rows grow or close up to fill that height as far as they can."""

    def __init__(self, ladder: Ladder, width: float, font_px: int = 13, room: float = 0) -> None:
        self.ladder, self.width, self.em = ladder, width, font_px
        self.plain, self.bold, self.small = sized_font(font_px), sized_font(font_px, True), sized_font(font_px - 2)
        self.reason_font = sized_font(font_px - 1) if len(ladder.rungs) <= _FEW_RUNGS else self.small
        self._set_columns()
        # Neighbours that stand alike share one phrase, which leaves room for 20 doses.
        self.runs = [list(run) for _, run in itertools.groupby(ladder.rungs, lambda rung: rung.phrase)]
        self.head, foot = 2.9 * font_px, 2 * font_px
        heights = self._row_heights(room - self.head - foot if room else 0)
        tops = list(itertools.accumulate(heights, initial=self.head))
        self.rows = {r.dose: QRectF(0, t, width, h) for r, t, h in zip(ladder.rungs, tops, heights, strict=False)}
        self.height = tops[-1] + foot

    def mark_at(self, point: QPointF) -> Mark | None:
        placed = (place for rung in self.ladder.rungs for place in self.placed(rung))
        reach = MARK_STEP * self.em / 2
        return next((mark for mark, x, y in placed if max(abs(x - point.x()), abs(y - point.y())) <= reach), None)

    def _set_columns(self) -> None:
        em, rungs, bold = self.em, self.ladder.rungs, QFontMetricsF(self.bold)
        spare = max(0, self.width / em - NARROWEST)
        longest_word = max(bold.horizontalAdvance(word) for rung in rungs for word in rung.label.split()) / em
        label = min(
            max(bold.horizontalAdvance(r.label) for r in rungs) / em, max(6.5 + spare / 3, min(longest_word, 9))
        )
        spare = max(0, spare - max(0, label - 4))
        most = max(len(rung.marks) for rung in rungs)
        self.per_line = max(6, min(most, 6 + 3 * int(spare / 7)))
        counts = max(bold.horizontalAdvance(text) for rung in rungs for text in (rung.dlts, rung.responses)) / em
        widths = (
            label + 0.2,
            self.per_line * MARK_STEP + 0.2,
            max(counts, 4),
            max(counts, 4.9),
            (7 + min(spare / 5, 6)) * bool(self.ladder.exposure_title),
        )
        left, columns = 2.5 * em, []
        for width in widths:
            columns.append(_Column(left, width * em))
            left += (width + 0.55 + min(spare / 40, 0.8)) * em * bool(width)
        self.dose, self.marks, self.dlts, self.responses, self.exposure = columns
        self.why = _Column(left + 0.2 * em, self.width - left - 0.95 * em)
        self.bar = _Column(self.exposure.left + 3.5 * em, self.exposure.width - 3.5 * em)
        self.bar_scale = self.bar.width / min(max(1.25, *(rung.exposure or 0 for rung in rungs)), LONGEST_BAR)

    def _row_heights(self, room: float) -> list[float]:
        em, heights = self.em, []
        for run in self.runs:
            own = [self.counts_height(rung) + LEVELS * em * bool(rung.levels) for rung in run]
            lacking = max(0, self._phrase_height(run[0], len(run) > 2) + 0.3 * em - sum(own))
            heights += [height + lacking / len(run) for height in own]
        if not room:
            return [max(height, _ROOMY_ROW * em) if len(heights) <= _FEW_RUNGS else height for height in heights]
        # The lowest rows grow first, so that the rungs end up evenly spaced.
        steps = (em * tenths / 10 for tenths in range(round(10 * _TALLEST_ROW), 0, -1))
        least = next((step for step in steps if sum(max(height, step) for height in heights) <= room), 0)
        return [max(height, least) for height in heights]

    def counts_height(self, rung: Rung) -> float:
        label = _wrapped_height(rung.label, self.bold, self.dose.width) / self.em
        return self.em * max(1.35, label + 0.15, self.mark_lines(rung) * MARK_STEP + 0.25, 2.5 * has_pending(rung))

    def middle(self, rung: Rung) -> float:
        """Of the marks and counts, which make room for a line of levels under them."""
        return self.rows[rung.dose].center().y() - LEVELS * self.em / 2 * bool(rung.levels)

    def mark_lines(self, rung: Rung) -> int:
        if self._is_tallied(rung):
            return math.ceil(len({mark.kind for mark in rung.marks}) / (self.per_line // 3))
        return math.ceil(len(rung.marks) / self.per_line)

    def _is_tallied(self, rung: Rung) -> bool:
        return len(rung.marks) > self.per_line * (4 if len(self.ladder.rungs) <= _FEW_RUNGS else 2)

    def phrase_lines(self, rung: Rung, has_room: bool) -> tuple[float, float]:
        """The heights of the verdict and of the reason under it. The second is 0 if they share a line."""
        em, width = self.em, self.why.width
        verdict = max(LINE * em, _wrapped_height(rung.verdict, self.bold, width))
        in_one_line = QFontMetricsF(self.bold).horizontalAdvance(rung.verdict) + 0.5 * em
        in_one_line += QFontMetricsF(self.reason_font).horizontalAdvance(rung.reason)
        crowded = len(self.ladder.rungs) > _FEW_RUNGS and not has_room
        if not rung.reason or (crowded and in_one_line <= width):
            return verdict, 0
        return verdict, _wrapped_height(rung.reason, self.reason_font, width)

    def _phrase_height(self, rung: Rung, has_room: bool) -> float:
        return sum(self.phrase_lines(rung, has_room))

    def placed(self, rung: Rung) -> Iterator[tuple[Mark, float, float]]:
        if not self._is_tallied(rung):
            step = MARK_STEP * self.em
            top = self.middle(rung) - step * (self.mark_lines(rung) - 1) / 2
            for index, mark in enumerate(rung.marks):
                line, place = divmod(index, self.per_line)
                yield mark, self.marks.left + step * (place + 0.5), top + step * line


def has_pending(rung: Rung) -> bool:
    return bool(rung.pending_dlts or rung.pending_responses)


def _wrapped_height(text: str, font: QFont, width: float) -> float:
    return QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 1e4), Qt.TextFlag.TextWordWrap, text).height()


def sized_font(size: int, bold: bool = False) -> QFont:
    """Unhinted, so that text is as wide on paper as it was measured."""
    font = QFont(QApplication.font())
    font.setPixelSize(size)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font
