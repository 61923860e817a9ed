"""Puts an `Update` into an open workbook. Each step may be begun again, if Excel was busy."""

from __future__ import annotations

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

import xlwings as xw

from pitplan.workbook.cells import Area, Value
from pitplan.workbook.update import FONT, PLAIN, RULE, Sheet, Style, Update
from pitplan_addin.live.charts import draw_chart
from pitplan_addin.live.excel import Excel
from pitplan_addin.live.view import View, address

log = logging.getLogger(__name__)

Place = tuple[int, int]


class Drawing:
    def __init__(self, excel: Excel, book: xw.Book, view: View) -> None:
        self._excel, self._dialect, self._book, self._view = excel, excel.dialect, book, view
        self._sheets = view.worksheets
        self._unnamed: xw.Sheet | None = None
        self.begun = False
        """Whether the workbook has been changed."""
        self.flawed: list[str] = []
        """Sheets whose figures are right, but where Excel refused a formula, a format or a chart."""

    def draw(self, update: Update) -> None:
        """All of the old results go before any of the new come, so the two are never mixed."""
        for wanted in update.sheets:
            self._prepare(wanted)
        for wanted in update.sheets:
            self._fill(wanted)
        for area, rows in update.values:
            self._put(area, rows)
        for wanted in update.sheets:
            steps = (self._formulas,) if wanted.hidden else (self._formulas, self._dress, self._charts)
            if not all([self._attempt(partial(step, wanted)) for step in steps]):  # noqa: C419
                self.flawed.append(wanted.name)
            self._attempt(partial(self._arrange, wanted))
        if shown := next((wanted for wanted in update.sheets if not wanted.hidden), None):
            corner = self._sheets[shown.name].range("A1")
            self._attempt(partial(self._dialect.go_to, self._excel.app, corner, True))
        self._excel.app.calculate()

    def _attempt(self, step: Callable[[], None]) -> bool:
        """The plan is not given up for its looks; a computer without a printer refuses all page set-up."""
        try:
            step()
        except Exception as error:
            if self._dialect.is_busy(self._excel.app, error):
                raise
            log.exception("Excel refused part of a result sheet")
            return False
        return True

    def _prepare(self, wanted: Sheet) -> None:
        if wanted.name not in self._sheets:
            if self._unnamed is None:
                self._unnamed = self._dialect.add_sheet(self._book)
            self._unnamed.name = wanted.name
            self._sheets[wanted.name], self._unnamed = self._unnamed, None
        sheet = self._sheets[wanted.name]
        self.begun = True
        self._dialect.wipe(sheet)
        sheet.range("A1").value = _typed(wanted.cells[1, 1].value)
        for chart in reversed(list(sheet.charts)):
            chart.delete()

    def _fill(self, wanted: Sheet) -> None:
        rows, columns = extent(wanted)
        grid: list[list[Any]] = [[None] * columns for _ in range(rows)]
        for (row, column), cell in wanted.cells.items():
            grid[row - 1][column - 1] = _typed(cell.value)
        self._sheets[wanted.name].range("A1").value = grid

    def _put(self, area: Area, rows: Sequence[Sequence[Value]]) -> None:
        """Read back, since Excel scrambles a block that is written over filtered rows."""
        cells = self._view.cells(area)
        cells.value = [[_typed(value) for value in row] for row in rows]
        for r in _differing(self._dialect.values(cells), rows):
            for c, value in enumerate(rows[r]):
                self._view.cells(area.cell(r, c)).value = _typed(value)
        if _differing(self._dialect.values(cells), rows):
            raise RuntimeError(f"{area} does not hold what was written to it")

    def _formulas(self, wanted: Sheet) -> None:
        formulas = {place: cell.formula for place, cell in wanted.cells.items() if cell.formula}
        for area in _rectangles(wanted.name, formulas):
            columns = range(area.left, area.left + area.columns)
            rows = [
                [formulas[row, column] for column in columns] for row in range(area.top, area.top + area.rows)
            ]
            self._dialect.set_formulas(self._view.cells(area), rows)

    def _dress(self, wanted: Sheet) -> None:
        sheet = self._sheets[wanted.name]
        styles: dict[Style, list[Place]] = defaultdict(list)
        formats: dict[str, list[Place]] = defaultdict(list)
        for (row, column), cell in wanted.cells.items():
            styles[cell.style] += [(row, column + more) for more in range(cell.span)]
            formats[cell.number_format].append((row, column))
            if cell.span > 1:
                self._view.cells(Area(wanted.name, row, column, 1, cell.span)).impl.merge(False)

        whole = self._view.cells(Area(wanted.name, 1, 1, *extent(wanted)))
        whole.font.name, whole.font.size, whole.vertical_alignment = FONT, PLAIN.size, "center"
        for style, places in styles.items():
            areas = list(_rectangles(wanted.name, places))
            for cells in self._cover(sheet, areas):
                _style(cells, style)
            for cells in self._cover(sheet, [area for area in areas if style.rule and area.rows > 1]):
                cells.borders.set("inside_horizontal", line_style="continuous", color=f"#{RULE}")
        for code, places in formats.items():
            for cells in self._cover(sheet, _rectangles(wanted.name, places)) if code != "General" else ():
                self._dialect.set_number_format(cells, code)
        for width, columns in _by_size(wanted.widths).items():
            for cells in self._cover(sheet, _rectangles(wanted.name, [(1, column) for column in columns])):
                cells.column_width = width
        for height, rows in _by_size(wanted.heights).items():
            for cells in self._cover(sheet, _rectangles(wanted.name, [(row, 1) for row in rows])):
                cells.row_height = height

    def _charts(self, wanted: Sheet) -> None:
        for chart in wanted.charts:
            draw_chart(self._sheets[wanted.name], chart, self._view, self._dialect)

    def _arrange(self, wanted: Sheet) -> None:
        sheet = self._sheets[wanted.name]
        if bool(sheet.visible) == wanted.hidden:
            sheet.visible = not wanted.hidden
        if not wanted.hidden:
            self._dialect.go_to(self._excel.app, sheet.range("A1"), True)
            self._dialect.set_view(self._excel.app, wanted.header_row or 0)
            self._dialect.set_tab_color(sheet, wanted.tab_color)
            self._dialect.set_page(sheet, wanted)

    def _cover(self, sheet: xw.Sheet, areas: Iterable[Area]) -> Iterator[xw.Range]:
        return self._dialect.cover(sheet, [address(area) for area in areas])


def extent(sheet: Sheet) -> tuple[int, int]:
    """Its last row and column."""
    return max(row for row, _ in sheet.cells), max(c + cell.span - 1 for (_, c), cell in sheet.cells.items())


def _typed(value: Value) -> Value:
    """Writing to a cell is typing into it, and an apostrophe keeps =A1, 007 and 1/2 as text."""
    return f"'{value}" if value and isinstance(value, str) else value


def _differing(found: Sequence[Sequence[Value]], written: Sequence[Sequence[Value]]) -> list[int]:
    def same(held: Value, value: Value) -> bool:
        if isinstance(value, int | float) and isinstance(held, float):
            return math.isclose(held, value, rel_tol=1e-12)
        return (held or None) == (value or None) or isinstance(held, str)

    return [r for r, row in enumerate(written) if not all(map(same, found[r], row))]


def _style(cells: xw.Range, style: Style) -> None:
    if style.bold:
        cells.font.bold = True
    if style.size != PLAIN.size:
        cells.font.size = style.size
    if style.color != PLAIN.color:
        cells.font.color = f"#{style.color}"
    if style.fill:
        cells.color = f"#{style.fill}"
    if style.align:
        cells.horizontal_alignment = style.align
    if style.wrap:
        cells.wrap_text = True
    if style.rule:
        cells.borders.set("edge_bottom", line_style="continuous", color=f"#{RULE}")


def _by_size(sizes: Mapping[int, float]) -> dict[float, list[int]]:
    return {size: [line for line in sizes if sizes[line] == size] for size in set(sizes.values())}


def _rectangles(sheet: str, places: Iterable[Place]) -> Iterator[Area]:
    """Runs along each row, joined to a like run on the row above."""
    growing: dict[tuple[int, int], Area] = {}
    for _, group in groupby(enumerate(sorted(set(places))), lambda item: (item[1][0], item[1][1] - item[0])):
        run = [place for _, place in group]
        (row, left), columns = run[0], len(run)
        above = growing.get((left, columns))
        if above and above.top + above.rows == row:
            growing[left, columns] = replace(above, rows=above.rows + 1)
        else:
            yield from [above] if above else []
            growing[left, columns] = Area(sheet, row, left, 1, columns)
    yield from growing.values()
