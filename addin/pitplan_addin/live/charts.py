"""Native charts in an open workbook."""

from __future__ import annotations

from typing import Any

import xlwings as xw

from pitplan.workbook.update import Chart, Series
from pitplan_addin.live.dialect import Dialect
from pitplan_addin.live.view import View

_TYPES = {"column": "column_clustered", "bar": "bar_clustered", "line": "line_markers", "scatter": "xy_scatter_lines"}
_MARKS: dict[str, tuple[Any, int]] = {"solid": ("circle", 4), "points": ("circle", 9), "ticks": ("dash", 16)}


def draw_chart(sheet: xw.Sheet, wanted: Chart, view: View, dialect: Dialect) -> None:
    """The value axis keeps the number format of its cells, which is right in every language."""
    corner = sheet.range((wanted.row, wanted.column))
    chart = sheet.charts.add(corner.left, corner.top, wanted.width, wanted.height, style=None)
    dialect.empty_chart(chart)
    for series in wanted.series:
        dialect.add_series(chart, view.cells(wanted.x), view.cells(series.values))
    chart.chart_type = f"{wanted.kind}_stacked" if wanted.stacked else _TYPES[wanted.kind]
    for drawn, series in zip(chart.series, wanted.series, strict=True):
        _paint(drawn, series, wanted.kind in ("column", "bar"), dialect)

    chart.title = _label(wanted.title)
    chart.legend.visible = len(wanted.series) > 1
    if len(wanted.series) > 1:
        chart.legend.position = "bottom"
    if wanted.x_title:
        chart.category_axis.title = _label(wanted.x_title)
    if wanted.y_title:
        chart.value_axis.title = _label(wanted.y_title)
    if wanted.y_range:
        chart.value_axis.set(minimum_scale=wanted.y_range[0], maximum_scale=wanted.y_range[1])
    if wanted.kind == "bar":
        chart.category_axis.set(reverse_order=True, crosses="maximum")
    dialect.lower_labels(chart.category_axis)


def _paint(drawn: xw.ChartSeries, series: Series, as_bars: bool, dialect: Dialect) -> None:
    color = f"#{series.color}"
    drawn.name = _label(series.name)
    if as_bars:
        drawn.fill_color = color
        return
    if series.look == "solid":
        drawn.line_color = color
    else:
        dialect.hide_line(drawn)
    style, size = _MARKS[series.look]
    drawn.set(marker_style=style, marker_size=size, marker_foreground_color=color, marker_background_color=color)


def _label(text: str) -> str:
    """Excel takes a label that begins with = for a link to a cell."""
    return (f" {text}" if text.startswith("=") else text)[:255]
