"""One click on the ribbon, as the VBA writes it down."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Click:
    button: str
    window: int | None = None
    """On Windows, a window of the Excel that was clicked."""
    book: str = ""
    """The workbook's name. Its path may be a URL, and is never used."""
    sheet: str = ""
    row: int = 0
    method: str | None = None
    """Like `time_limit`, chosen on the ribbon for a workbook that has no cell for it."""
    time_limit: float | None = None

    @classmethod
    def decode(cls, line: str) -> Click:
        button, window, book, selected, method, seconds = (
            bytes.fromhex(field).decode("utf-16-be", "surrogatepass") for field in line.strip().split(",")
        )
        sheet, _, row = selected.rpartition("!")
        return cls(
            button,
            int(window) if window else None,
            book,
            sheet,
            int(row or 0),
            method or None,
            float(seconds) if seconds else None,
        )
