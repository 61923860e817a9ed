"""Cells as a back end hands them over."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta


@dataclass(frozen=True)
class CellError:
    """An error value such as #N/A, or a formula that could not be calculated, with the reason."""

    text: str


Value = None | bool | int | float | str | timedelta | datetime | CellError
"""A cell that is formatted as a time of day or a duration is a `timedelta`."""


def column_letters(column: int) -> str:
    return (column_letters((column - 1) // 26) if column > 26 else "") + chr(65 + (column - 1) % 26)


@dataclass(frozen=True)
class Area:
    """A rectangle of cells; rows and columns count from 1."""

    sheet: str
    top: int
    left: int
    rows: int = 1
    columns: int = 1

    def cell(self, row: int, column: int) -> Area:
        """One of its cells, counted from 0."""
        return Area(self.sheet, self.top + row, self.left + column)

    def __str__(self) -> str:
        sheet = self.sheet if re.fullmatch(r"\w+", self.sheet) else "'" + self.sheet.replace("'", "''") + "'"
        first = f"{sheet}!{column_letters(self.left)}{self.top}"
        if self.rows == self.columns == 1:
            return first
        return f"{first}:{column_letters(self.left + self.columns - 1)}{self.top + self.rows - 1}"


@dataclass(frozen=True)
class Block:
    """The values of an area, row by row, and which of them come from formulas (counted from 0)."""

    area: Area
    values: Sequence[Sequence[Value]]
    formulas: frozenset[tuple[int, int]] = frozenset()
