"""Native Excel charts of a table's columns. Series differ in marker, dash or hatching as well as in colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.colors import ColorChoice
from openpyxl.drawing.fill import PatternFillProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils.cell import range_to_tuple

from pkboin.files.tables.workbook_text import unescaped
from pkboin.reports.excel import styles
from pkboin.reports.plain_text import one_line
from pkboin.text import is_number

SMALL = 9
"""The size of labels, which stay over 8 points on a printer that shrinks the page a little."""

_POINT = 12_700


@dataclass(frozen=True)
class Trace:
    """One series. `values` refers to cells.

    `marker`, `dash` and `hatch` take Excel's names. A trace whose `dash` is None has no line.
    """

    name: str
    values: str
    colour: str
    marker: Any = "none"
    dash: Any = "solid"
    hatch: Any = None
    marker_size: int = 5
    hollow: bool = False
    """Pale and not white, since LibreOffice draws no outline."""
    weight: float = 1.25


@dataclass(frozen=True)
class Axes:
    """`categories` refers to the cells that label the horizontal axis."""

    categories: str
    x_title: str = ""
    y_title: str = ""
    y_format: str = "General"
    top: float | None = None
    step: float | None = None


def line_chart(title: str, axes: Axes, traces: Sequence[Trace]) -> LineChart:
    chart = LineChart()
    for trace in traces:
        draw(_series(chart, axes, trace), trace)
    finish(chart, title, axes)
    return chart


def scale_chart(title: str, axes: Axes, traces: Sequence[Trace]) -> ScatterChart:
    """A line chart whose `categories` are numbers, drawn to scale."""
    chart = ScatterChart(scatterStyle="lineMarker")
    for index, trace in enumerate(traces):
        across, up = AxDataSource(NumRef(axes.categories)), NumDataSource(NumRef(trace.values))
        series = XYSeries(index, index, SeriesLabel(v=one_line(trace.name)), xVal=across, yVal=up)
        draw(series, trace)
        chart.series.append(series)
    finish(chart, title, axes)
    chart.x_axis.majorGridlines = None
    return chart


def bar_chart(title: str, axes: Axes, traces: Sequence[Trace]) -> BarChart:
    chart = BarChart()
    chart.gapWidth = 60
    for trace in traces:
        paint = GraphicalProperties(solidFill=None if trace.hatch else trace.colour, ln=_line(trace.colour))
        if trace.hatch:
            colours: tuple[Any, Any] = trace.colour, styles.WHITE  # the stubs omit that a colour can be text
            paint.pattFill = PatternFillProperties(trace.hatch, *(ColorChoice(srgbClr=colour) for colour in colours))
        _series(chart, axes, trace).graphicalProperties = paint
    finish(chart, title, axes)
    return chart


def cache_values(chart: Any, workbook: Any) -> None:
    """Copy the cells that a chart draws into it. Protected View, mail previews and phones draw from that copy."""

    def filled(reference: Any) -> tuple[int, list[tuple[int, Any]]]:
        sheet, (left, top, right, bottom) = range_to_tuple(reference.f)
        values = [v for row in workbook[sheet].iter_rows(top, bottom, left, right, values_only=True) for v in row]
        return len(values), [(index, value) for index, value in enumerate(values) if value is not None]

    for series in chart.series:
        for source in filter(None, (series.cat, series.val, series.xVal, series.yVal)):
            if source.numRef:
                size, values = filled(source.numRef)
                points = [NumVal(index, v=repr(value)) for index, value in values if is_number(value)]
                source.numRef.numCache = NumData("General", size, points)
            else:
                size, values = filled(source.strRef)
                words = [StrVal(index, one_line(unescaped(str(value)))) for index, value in values]
                source.strRef.strCache = StrData(size, words)


def draw(series: Any, trace: Trace) -> None:
    line = _line(trace.colour, trace.weight, trace.dash) if trace.dash else LineProperties(noFill=True)
    series.graphicalProperties, series.smooth = GraphicalProperties(ln=line), False
    paint = GraphicalProperties(solidFill=styles.SILVER if trace.hollow else trace.colour, ln=_line(trace.colour))
    series.marker = Marker(trace.marker, trace.marker_size, paint)


def _series(chart: Any, axes: Axes, trace: Trace) -> Any:
    series = Series(
        idx=len(chart.series),
        order=len(chart.series),
        tx=SeriesLabel(v=one_line(trace.name)),
        cat=AxDataSource(strRef=StrRef(axes.categories)),
        val=NumDataSource(NumRef(trace.values)),
    )
    chart.series.append(series)
    return series


def finish(chart: Any, title: str, axes: Axes) -> None:
    chart.title, chart.varyColors, chart.roundedCorners = _title(title, 10, bold=True), False, False
    chart.graphical_properties = GraphicalProperties(solidFill=styles.WHITE, ln=LineProperties(noFill=True))
    for axis, name in ((chart.x_axis, axes.x_title), (chart.y_axis, axes.y_title)):
        axis.delete = False  # or Excel hides it
        axis.title, axis.txPr = _title(name, SMALL) if name else None, small_text()
        axis.graphicalProperties = GraphicalProperties(ln=_line(styles.RULE))
    chart.x_axis.axPos, chart.x_axis.majorTickMark = "b", "out"  # ticks keep labels clear of markers at 0
    values = chart.y_axis
    values.numFmt, values.majorUnit = NumFmt(axes.y_format, sourceLinked=False), axes.step
    values.scaling.min, values.scaling.max = 0, axes.top
    values.majorGridlines = ChartLines(GraphicalProperties(ln=_line(styles.RULE, 0.25)))
    chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, small_text()


def _line(colour: str, points: float = 0.75, dash: Any = "solid") -> LineProperties:
    return LineProperties(solidFill=colour, w=int(points * _POINT), prstDash=dash)


def _letters(size: int, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=100 * size, b=bold, solidFill=styles.INK, latin=Font(typeface=styles.FONT))


def small_text() -> RichText:
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=_letters(SMALL)), endParaRPr=_letters(SMALL))])


def _title(text: str, size: int, bold: bool = False) -> Title:
    letters = _letters(size, bold)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=letters), r=[RegularTextRun(letters, one_line(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)
