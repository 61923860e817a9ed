"""Puts an `Update` into an open workbook. Each step may be begun again, if Excel was busy."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Sequence
from functools import partial

import xlwings as xw

from pitplan.workbook.cells import Area, Value
from pitplan.workbook.update import Sheet, Update
from pitplan_addin.live.charts import draw_chart
from pitplan_addin.live.excel import Excel
from pitplan_addin.live.formats import extent, format_sheet, rectangles
from pitplan_addin.live.view import View

log = logging.getLogger(__name__)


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
            steps = (self._formulas,) if wanted.hidden else (self._formulas, self._formats, self._charts)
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
        self._type(Area(wanted.name, 1, 1), [[wanted.cells[1, 1].value]])
        for chart in reversed(list(sheet.charts)):
            chart.delete()

    def _fill(self, wanted: Sheet) -> None:
        rows, columns = extent(wanted)
        grid: list[list[Value]] = [[None] * columns for _ in range(rows)]
        for (row, column), cell in wanted.cells.items():
            grid[row - 1][column - 1] = cell.value
        self._type(Area(wanted.name, 1, 1, rows, columns), grid)

    def _put(self, area: Area, rows: Sequence[Sequence[Value]]) -> None:
        """Read back, since Excel scrambles a block that is written over filtered rows."""
        cells = self._view.cells(area)
        self._type(area, rows)
        for r in _differing(self._dialect.values(cells), rows):
            for c, value in enumerate(rows[r]):
                self._type(area.cell(r, c), [[value]])
        if _differing(self._dialect.values(cells), rows):
            raise RuntimeError(f"{area} does not hold what was written to it")

    def _formulas(self, wanted: Sheet) -> None:
        formulas = {place: cell.formula for place, cell in wanted.cells.items() if cell.formula}
        for area in rectangles(wanted.name, formulas):
            columns = range(area.left, area.left + area.columns)
            rows = [[formulas[row, column] for column in columns] for row in range(area.top, area.top + area.rows)]
            self._dialect.set_formulas(self._view.cells(area), rows)

    def _formats(self, wanted: Sheet) -> None:
        format_sheet(self._sheets[wanted.name], wanted, self._dialect)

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

    def _type(self, area: Area, rows: Sequence[Sequence[Value]]) -> None:
        """In one call; xlwings' `value` makes a hundred more, to find out where it is."""
        self._view.cells(area).raw_value = [[_typed(value) for value in row] for row in rows]


def _typed(value: Value) -> Value:
    """Writing to a cell is typing into it, and an apostrophe keeps =A1, 007 and 1/2 as text."""
    if isinstance(value, str | None):
        return f"'{value}" if value else ""
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _differing(found: Sequence[Sequence[Value]], written: Sequence[Sequence[Value]]) -> list[int]:
    def same(held: Value, value: Value) -> bool:
        if isinstance(value, int | float) and isinstance(held, float):
            return math.isclose(held, value, rel_tol=1e-12)
        return (held or None) == (value or None) or isinstance(held, str)

    return [r for r, row in enumerate(written) if not all(map(same, found[r], row))]
