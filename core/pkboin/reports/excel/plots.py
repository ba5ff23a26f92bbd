"""A document's plots as native scatter charts, and the sheet of numbers that they draw."""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.chart import ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.series import SeriesLabel, XYSeries

from pkboin.reports.content import Plot, Point, Series
from pkboin.reports.excel import charts, styles
from pkboin.reports.excel.workbook import Cells, Column, Report
from pkboin.reports.excel.wrapping import text_width
from pkboin.reports.plain_text import one_line

CHART_DATA = "Chart data"

_ABOVE, _AXIS, _KEY_LINE, _KEY_SIGN, _RIGHT = 26, 28, 15, 56, 18
_DASHES = {"": None, "solid": "solid", "bar": "solid", "dash": "dash", "dot": "sysDot"}


class PlotData:
    """The sheet is hidden, so that it is not printed."""

    def __init__(self, report: Report) -> None:
        self.page = report.page(CHART_DATA, (34, 30, 12, 12), printed=False)
        self.page.title(CHART_DATA, "What the charts draw. A point's height counts the chart's rows from the bottom.")
        self.page.table([Column(name, align="left") for name in ("Chart", "Series", "Value", "Height")], [])

    def add(self, plot: str, series: str, points: Sequence[Point | None]) -> Cells:
        rows = self.page.bare_rows([plot, series, *point] if point else [] for point in points)
        return Cells(self.page.sheet.title, rows, (3, 4))


def plot_height(plot: Plot, width: float) -> float:
    return _ABOVE + plot.pitch * len(plot.rows) + _below(plot, width)


def plot_chart(plot: Plot, data: PlotData, width: float, height: float) -> ScatterChart:
    chart = ScatterChart(scatterStyle="lineMarker")
    for series in plot.series:
        charts.draw(_add(chart, data, plot, series.name, series.points), _trace(series))
    # A scatter chart's axis cannot name its rows. Each name is the label of an unmarked point on that axis.
    letters = charts.small_text()
    # A wrapped name would print over its neighbours. Set the usual way, openpyxl takes "none" for unset.
    vars(letters.bodyPr)["wrap"] = "none"
    for row, name in enumerate(plot.rows, 1):
        named = _add(chart, data, plot, f"{name}\N{NO-BREAK SPACE}", [(0, row)])
        charts.draw(named, charts.Trace(name, "", styles.INK, dash=None))
        unshown = dict.fromkeys(("showLegendKey", "showVal", "showCatName", "showPercent", "showBubbleSize"), False)
        named.dLbls = DataLabelList(dLblPos="l", showSerName=True, txPr=letters, **unshown)
    charts.finish(chart, plot.title, charts.Axes("", plot.scale.title))
    legend: Any = chart.legend
    keyed = {index for index, series in enumerate(plot.series) if series.keyed}
    legend.legendEntry = [LegendEntry(index, True) for index in range(len(chart.series)) if index not in keyed]
    _set_axes(chart, plot)
    left = max(text_width(name, charts.SMALL) for name in plot.rows) + 14
    x, y, w, h = left / width, _ABOVE / height, (width - left - _RIGHT) / width, plot.pitch * len(plot.rows) / height
    chart.layout = Layout(ManualLayout("inner", "edge", "edge", "factor", "factor", x, y, w, h))
    return chart


def _below(plot: Plot, width: float) -> float:
    """Excel gives every entry of a key the width of the longest."""
    entry = max(text_width(series.name, charts.SMALL) for series in plot.key) + _KEY_SIGN
    lines = bool(plot.scale.title) + math.ceil(len(plot.key) / max(1, (width - 20) // entry))
    return _AXIS + _KEY_LINE * lines


def _add(chart: Any, data: PlotData, plot: Plot, name: str, points: Sequence[Point | None]) -> Any:
    cells, index = data.add(plot.title, name, points), len(chart.series)
    across, up = AxDataSource(NumRef(cells.column(0))), NumDataSource(NumRef(cells.column(1)))
    chart.series.append(series := XYSeries(index, index, SeriesLabel(v=one_line(name)), xVal=across, yVal=up))
    return series


def _trace(series: Series) -> charts.Trace:
    colour, weight = styles.INKS[series.ink], 2.5 if series.line == "bar" else 1
    return charts.Trace(
        series.name,
        "",
        colour,
        series.marker or "none",
        _DASHES[series.line],
        marker_size=7,
        hollow=series.hollow,
        weight=weight,
    )


def _set_axes(chart: Any, plot: Plot) -> None:
    across, up, first = chart.x_axis, chart.y_axis, plot.scale.ticks[1]
    across.scaling.min, across.scaling.max, across.majorUnit = 0, plot.scale.end, first.number
    across.numFmt, across.majorGridlines = NumFmt(first.number_format, sourceLinked=False), up.majorGridlines
    up.scaling.min, up.scaling.max, up.majorGridlines = 0.5, len(plot.rows) + 0.5, None
    up.numFmt, up.majorTickMark = NumFmt(";;;", sourceLinked=False), "none"
    across.crosses = up.crosses = "min"
