"""Native Excel charts, from their description in a page."""

from typing import Any

from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series as DrawnSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties

from remanelsp.model.addresses import Area, column_letters
from remanelsp.report.page import INK, Chart, Series


def add_chart(sheet: Any, chart: Chart) -> None:
    drawn = _lines(sheet, chart) if chart.kind == "lines" else _bars(sheet, chart)
    _title(drawn, chart.title, 1300)
    drawn.width, drawn.height = chart.size
    drawn.roundedCorners = False
    for axis in (drawn.x_axis, drawn.y_axis):
        axis.delete = False  # openpyxl's default hides the axes in current Excel
        axis.graphicalProperties = _stroke("BFBFBF")
        if axis.majorGridlines:
            axis.majorGridlines.spPr = _stroke("E5E5E5")
    sheet.add_chart(drawn, f"{column_letters(chart.anchor[1])}{chart.anchor[0]}")


def _range(sheet: Any, area: Area) -> str:
    top, left, bottom, right = area
    return str(Reference(sheet, left, top, right, bottom))


def _stroke(colour: str, width: int = 9525) -> Any:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=width))


def _filled(colour: str | None) -> Any:
    return GraphicalProperties(
        solidFill=colour, noFill=colour is None, ln=LineProperties(noFill=True)
    )


def _title(owner: Any, text: str | None, size: int = 1000) -> None:
    if text:
        owner.title = text
        owner.title.overlay = False
        font = CharacterProperties(sz=size, b=size > 1000, solidFill=INK)
        owner.title.tx.rich.p[0].r[0].rPr = font


def _scale(
    axis: Any, title: str | None, limits: tuple[float, float] | None, number_format: str
) -> None:
    _title(axis, title)
    axis.number_format = number_format
    if limits:
        axis.scaling.min, axis.scaling.max = limits


def _name(sheet: Any, series: Series) -> Any:
    return series.name and SeriesLabel(strRef=StrRef(_range(sheet, series.name * 2)))


def _bars(sheet: Any, chart: Chart) -> Any:
    assert chart.categories
    drawn = BarChart(barDir="bar", gapWidth=45, varyColors=False)
    if chart.kind == "gantt":
        drawn.grouping, drawn.overlap = "stacked", 100
    for index, series in enumerate(chart.series):
        bars = DrawnSeries(
            idx=index,
            order=index,
            tx=_name(sheet, series),
            cat=AxDataSource(strRef=StrRef(_range(sheet, chart.categories))),
            val=NumDataSource(NumRef(_range(sheet, series.values))),
            spPr=_filled(series.colour),
            invertIfNegative=False,
        )
        points = series.point_colours.items()
        bars.dPt = [DataPoint(idx=i, spPr=_filled(c), invertIfNegative=False) for i, c in points]
        if chart.kind == "bars":
            hidden = "showSerName", "showCatName", "showLegendKey", "showPercent", "showBubbleSize"
            bars.dLbls = DataLabelList(showVal=True, **dict.fromkeys(hidden, False))
        drawn.series.append(bars)
    drawn.legend = None
    # The first category goes on top, and the value axis stays at the bottom.
    drawn.x_axis.scaling.orientation, drawn.y_axis.crosses = "maxMin", "max"
    drawn.x_axis.tickLblPos, drawn.x_axis.tickLblSkip, drawn.y_axis.axPos = "low", 1, "b"
    _scale(drawn.y_axis, chart.x_title, chart.x_range, chart.format)
    return drawn


def _lines(sheet: Any, chart: Chart) -> Any:
    drawn = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for index, series in enumerate(chart.series):
        assert series.x and series.colour
        line = XYSeries(
            idx=index,
            order=index,
            tx=_name(sheet, series),
            xVal=AxDataSource(numRef=NumRef(_range(sheet, series.x))),
            yVal=NumDataSource(NumRef(_range(sheet, series.values))),
            smooth=False,
            spPr=_stroke(series.colour, 19050),
            marker=Marker("none"),
        )
        if series.markers:
            line.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
            line.marker = Marker("circle", size=7, spPr=_filled(series.colour))
        drawn.series.append(line)
    drawn.legend.position, drawn.legend.overlay = "b", False
    drawn.x_axis.axPos, drawn.x_axis.tickLblPos = "b", "low"
    _scale(drawn.x_axis, chart.x_title, chart.x_range, "General")
    _scale(drawn.y_axis, chart.y_title, chart.y_range, chart.format)
    return drawn
