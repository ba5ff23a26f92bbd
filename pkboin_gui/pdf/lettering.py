"""Text on paper. Lengths are in pixels of 1/96 inch, so the smallest type, of 11, is 8¼ points."""

import re
from functools import cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter

from pkboin.reports.excel.styles import Style
from pkboin.reports.plain_text import one_line

# The workbook's Calibri is smaller for its size than the window's fonts.
_PIXELS_PER_POINT, _LINE_SPACING = 1.25, 1.27


@cache
def colour(code: str) -> QColor:
    return QColor(f"#{code}")


class Lettering:
    """The fonts of one printing. It wraps text itself, so that what is measured is what is drawn."""

    def __init__(self) -> None:
        self._fonts: dict[tuple[float, bool], tuple[QFont, QFontMetricsF, dict[str, float]]] = {}

    def width(self, text: str, style: Style) -> float:
        _, metrics, known = self._font(style)
        if (width := known.get(text)) is None:
            width = known[text] = metrics.horizontalAdvance(text)
        return width

    def line_height(self, style: Style) -> float:
        return int(style.size * _PIXELS_PER_POINT) * _LINE_SPACING

    def wrap(self, text: str, style: Style, room: float) -> list[str]:
        lines = []
        for paragraph in map(one_line, text.split("\n")):
            if self.width(paragraph, style) <= room:
                lines.append(paragraph)
                continue
            line = ""
            for word in re.findall(r" *[^ ]+", paragraph):
                for piece in [word] if self.width(word.lstrip(), style) <= room else word:
                    if line and self.width(line + piece, style) > room:
                        lines.append(line)
                        line = ""
                    line += piece if line else piece.lstrip()
            lines.append(line)
        return lines

    def write(self, painter: QPainter, box: QRectF, lines: list[str], style: Style) -> None:
        """Across the box as the style aligns it, and halfway down."""
        font, metrics, _ = self._font(style)
        painter.setFont(font)
        painter.setPen(colour(style.colour))
        pitch, share = self.line_height(style), {"left": 0, "center": 0.5, "right": 1}[style.align]
        baseline = box.center().y() - pitch * (len(lines) - 1) / 2 + metrics.capHeight() / 2
        for index, line in enumerate(lines):
            left = box.left() + share * (box.width() - self.width(line, style))
            painter.drawText(QPointF(left, baseline + index * pitch), line)

    def _font(self, style: Style) -> tuple[QFont, QFontMetricsF, dict[str, float]]:
        if (key := (style.size, style.bold)) not in self._fonts:
            font = QFont(QGuiApplication.font())
            font.setPixelSize(int(style.size * _PIXELS_PER_POINT))
            font.setBold(style.bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            self._fonts[key] = font, QFontMetricsF(font), {}
        return self._fonts[key]
